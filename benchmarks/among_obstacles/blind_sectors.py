"""Bodies with corners whose lidar sees 180° to 270°, each beside its twin with a full circle.

The runs take the cart, the Jackal and seeded rectangles in turn, with and without reverse. In
every third, a sector of 15° to 60° reads NaN: from the start, or from some time on. A start is any
pose with 0.1 m round the body, so many lie beside a wall that the lidar cannot see.
"""

from cmath import rect
from collections.abc import Iterator
from math import nan, pi, radians, tau
from multiprocessing import Pool
from random import Random
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from wclf_controller._parameters.files import load
from wclf_controller._robot.geometry import Pose, from_frame
from wclf_controller._robot.pilot import Pilot
from wclf_controller._robot.sensors.scan import Scan
from wclf_controller._simulation.base import Base
from wclf_controller._simulation.robot_loop import drive, pilot_and_base
from wclf_controller._simulation.sensors.lidar import Lidar
from wclf_controller._simulation.world import World

from ..table import Line
from .worlds import Layout, box_chain

_RUNS = 1000
_SLOW = {
    "limits.max_linear_velocity": 1.0,
    "limits.max_angular_velocity": 1.2,
    "limits.max_linear_acceleration": 0.8,
    "limits.max_angular_acceleration": 2.0,
    "obstacles.margin": 0.04,
    "simulator.step": 0.05,
    "simulator.scan_rate": 10.0,
}


class Run(NamedTuple):
    """`hemmed_in` is known before the run: see `_is_hemmed_in`."""

    state: str
    time: float
    collisions: int
    least_gap: float
    hemmed_in: bool


class _FailingLidar(Lidar):
    sector = 0.0, 0.0, 0.0  # its middle, its width, and the time at which it fails

    def scan(self, time: float, pose: Pose) -> Scan | None:
        scan, (middle, width, since) = super().scan(time, pose), self.sector
        if scan and time >= since:
            angles = scan.angle_min + scan.angle_increment * np.arange(len(scan.ranges))
            scan.ranges[np.abs(angles - middle) < 0.5 * width] = nan
        return scan


def _body(random: Random, kind: int) -> tuple[np.ndarray, dict[str, Any]]:
    """Return the corners, and the values that differ from the Jackal's."""
    own = random.uniform(0.15, 0.4), random.uniform(0.15, 0.6), random.uniform(0.15, 0.3)
    front, rear, side = [(0.2, 0.6, 0.25), (0.254, 0.254, 0.215), own][kind]
    corners = np.array([front, -rear, -rear, front]) + 1j * side * np.array([1, 1, -1, -1])
    values = {"robot.footprint": str([[c.real, c.imag] for c in corners.tolist()])}
    lidar = [0.19, 0.055, random.uniform(0.0, front - 0.01)][kind]
    return corners, values | {"obstacles.sensor_x": lidar} | (_SLOW if kind != 1 else {})


def _room(random: Random) -> tuple[complex, World, dict[str, Any]]:
    """Return the half sides of a room with furniture, every other one with a partition."""
    half = complex(random.uniform(3.0, 4.5), random.uniform(2.0, 3.5))
    layout = Layout([], [box_chain(0j, half)], 0j)
    if random.random() < 0.5:
        door, width = random.uniform(-1.0, 1.0), random.uniform(1.0, 1.6)
        layout.chains.extend([[1j * s * half.imag, 1j * (door + s * width / 2)] for s in (1, -1)])
    for _ in range(random.randint(2, 7)):
        centre = complex(random.uniform(-1, 1) * half.real, random.uniform(-1, 1) * half.imag)
        if random.random() < 0.5:
            layout.discs.append((centre, random.choice([0.03, random.uniform(0.08, 0.35)])))
        else:
            sides = complex(random.uniform(0.1, 0.5), random.uniform(0.1, 0.3))
            layout.chains.append(box_chain(centre, sides, rect(1.0, random.uniform(0.0, pi))))
    discs, walls = layout.flat()
    return half, World(discs, walls), {"world.discs": discs, "world.walls": walls}


def scene(seed: int, full_circle: bool) -> tuple[Pilot, Base]:
    """Return the robot at its start. At the goal, it has room to turn."""
    random = Random(f"blind sectors {seed}")
    corners, values = _body(random, seed % 3)
    half, world, walls = _room(random)

    def pose() -> Pose:
        x, y = (random.uniform(-side, side) for side in (half.real, half.imag))
        return x, y, random.uniform(-pi, pi)

    start, goal, turning = pose(), pose(), np.abs(corners).max() + 0.15
    while min(world.gap(from_frame(start, corners)), world.distance(complex(*start[:2]))) < 0.1:
        start = pose()
    while world.distance(complex(*goal[:2])) < turning:
        goal = pose()
    view = radians(random.choice([180.0, 270.0, random.uniform(180.0, 270.0)]))
    values |= walls | {
        "limits.allow_reverse": seed // 3 % 2 == 1,
        "simulator.start": start,
        "simulator.goal": goal,
        "simulator.seed": seed,
        "simulator.duration": 120.0,
        "simulator.scan_beams": 360,
        "simulator.scan_dropout": 0.02,
        "simulator.scan_field_of_view": tau if full_circle else view,
    }
    pilot, base = pilot_and_base(load("jackal", overrides=values))
    if _has_dead_sector(seed) and not full_circle:
        base.lidar = _FailingLidar(base.settings, base.world)
        middle, width = random.uniform(-0.5, 0.5) * view, radians(random.uniform(15.0, 60.0))
        base.lidar.sector = middle, width, random.choice([0.0, random.uniform(0.0, 4.0)])
    return pilot, base


def _has_dead_sector(seed: int) -> bool:
    return seed // 6 % 3 == 2


def _is_hemmed_in(pilot: Pilot, base: Base) -> bool:
    """Tell whether the robot cannot see, or lacks, its own length of room straight ahead.

    A turn would swing its tail into the unseen, so it may have no motion that keeps to the rule.
    """
    middle, width, since = getattr(base.lidar, "sector", (0.0, 0.0, 1.0))
    corners = pilot.mapper.body.corners
    shifts = np.linspace(0.0, np.ptp(corners.real), 9)
    room = min(base.world.gap(from_frame(base.pose, corners + shift)) for shift in shifts)
    return room < 0.1 or (not since and abs(middle) - 0.5 * width < 0.5 * pi)


def driven(seed: int, full_circle: bool) -> Run:
    """Drive a fresh controller to the goal."""
    pilot, base = scene(seed, full_circle)
    hemmed_in = _is_hemmed_in(pilot, base)
    for _ in drive(pilot, base):
        pass
    time = base.time
    base.send((0.0, 0.0))
    for _ in range(50):
        base.advance(0.05)
    return Run(pilot.status()[0], time, base.collisions, base.least_gap, hemmed_in)


def _lines(name: str, pairs: list[tuple[Run, Run]], targets: bool) -> Iterator[Line]:
    possible = [(own, twin) for own, twin in pairs if twin.state == "arrived"]
    ratios = [own.time / twin.time for own, twin in possible if own.state == "arrived"]
    share = len(ratios) / len(possible)
    yield Line(f"{name}: arrives, of the twins' {len(possible)}", share, ">= 0.95" * targets)
    yield Line("  median time / the twin's", median(ratios), "<= 1.3" * targets)
    yield Line("  mean time / the twin's", sum(ratios) / len(ratios), "<= 1.3" * targets)


def measure() -> Iterator[Line]:
    """Contact is judged on the true footprint."""
    with Pool() as pool:
        own, twins = (
            pool.starmap(driven, [(seed, full) for seed in range(_RUNS)], chunksize=5)
            for full in (False, True)
        )
    yield Line(f"runs of {_RUNS} with a contact", sum(run.collisions > 0 for run in own), "<= 0")
    yield Line("  of their twins", sum(run.collisions > 0 for run in twins), "<= 0")
    yield Line("least gap (m)", min(run.least_gap for run in own))
    pairs = list(zip(own, twins))
    yield from _lines("all", pairs, True)
    yield from _lines("with room to set off", [p for p in pairs if not p[0].hemmed_in], True)
    yield from _lines("hemmed in", [pair for pair in pairs if pair[0].hemmed_in], False)
    dead = [p for seed, p in enumerate(pairs) if _has_dead_sector(seed) and not p[0].hemmed_in]
    yield from _lines("with room, and a dead sector", dead, False)
