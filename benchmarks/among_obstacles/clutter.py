"""10,000 seeded, crowded worlds, each with a faulty base and a faulty lidar."""

from cmath import rect
from collections import Counter
from collections.abc import Iterator
from math import pi
from multiprocessing import Pool
from random import Random
from typing import Any

from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import load
from wclf_controller._parameters.robot import BodySettings
from wclf_controller._parameters.settings import Settings
from wclf_controller._robot.base.footprint import footprint_of
from wclf_controller._simulation.world import World

from ..free_space.plants import seeded_flaws
from ..table import Line
from .worlds import Episode, Layout, drive_episode

_WORLDS = 10_000
_THINNEST = 0.012  # m, of a rod or a board; with no thickness, one seen edge-on gives no return
_UNDER_WAY = "driving", "aligning"
_CORNERS = (1, 1), (1, -1), (-1, -1), (-1, 1), (1, 1)
_BOX = "[[0.13, 0.1], [0.13, -0.1], [-0.17, -0.1], [-0.17, 0.1]]"
_ROBOTS: list[tuple[str, dict[str, Any]]] = [
    ("turtlebot3_burger", {}),
    ("turtlebot3_burger", {"simulator.scan_driver": "lds02"}),
    ("turtlebot4", {}),
    ("turtlebot3_waffle_pi", {"robot.footprint": _BOX, "obstacles.sensor_x": 0.0}),
    ("jackal", {}),
]


def _robot(seed: int) -> tuple[str, dict[str, Any]]:
    return _ROBOTS[seed // 2 % len(_ROBOTS)]


def clutter_settings(seed: int) -> Settings:
    """Rods, discs and boards between the robot and a near goal. There may be no path."""
    random, (robot, own) = Random(f"clutter {seed}"), _robot(seed)
    settings = load(robot, overrides=own)
    radius = footprint_of(typed(BodySettings, settings)).outer
    goal = rect(random.uniform(0.8, 1.6) + 3.0 * radius, random.uniform(-pi, pi))
    discs: list[float] = []
    walls: list[float] = []
    for _ in range(random.randint(8, 22)):
        centre = goal * complex(random.uniform(-0.4, 1.3), random.gauss(0.0, 0.45))
        if random.random() < 0.4:
            half = rect(random.uniform(0.1, 0.5), random.uniform(0.0, pi))
            side = 0.5j * _THINNEST * half / abs(half)
            corners = [centre + a * half + b * side for a, b in _CORNERS]
            new = Layout([], [corners], 0).flat()
        else:
            new = (
                [
                    centre.real,
                    centre.imag,
                    random.choice([0.5 * _THINNEST, random.uniform(0.02, 0.25)]),
                ],
                [],
            )
        # At the start, nothing may stand in the lidar's blind zone.
        world = World(*new)
        if world.distance(0j) > max(radius + 0.06, 0.22) and world.distance(goal) > radius + 0.08:
            discs, walls = discs + new[0], walls + new[1]
    if seed % 3 or own.get("simulator.scan_driver"):  # that driver is silent in an empty hall
        walls += [-3.5, -3.5, 3.5, -3.5, 3.5, -3.5, 3.5, 3.5, 3.5, 3.5, -3.5, 3.5]
    values = {
        "world.discs": discs,
        "world.walls": walls,
        "simulator.goal": (goal.real, goal.imag, random.uniform(-pi, pi)),
        "simulator.seed": seed,
        "simulator.scan_dropout": random.choice([0.02, 0.1, 0.3]),
        "simulator.scan_strays": 0.03,
        "simulator.odom_distance_drift": random.uniform(-0.03, 0.03),
        "simulator.odom_yaw_drift": random.uniform(-0.02, 0.02),
    }
    return load(robot, overrides=own | seeded_flaws(seed) | values)


def cluttered(seed: int) -> Episode:
    """Drive a fresh controller through one world."""
    return drive_episode(clutter_settings(seed))


def measure() -> Iterator[Line]:
    """The flaws of each base are those of the `bases` benchmark, on top of its file's."""
    with Pool() as pool:
        runs = pool.map(cluttered, range(_WORLDS), chunksize=20)
    yield Line(f"collisions in {_WORLDS} worlds", sum(run.collisions for run in runs), "<= 0")
    yield Line("least gap to an obstacle (m)", min(run.least_gap for run in runs))
    yield Line("longest run (s)", max(run.time for run in runs))
    yield Line("slip alarms", sum(run.slipped for run in runs), "<= 0")
    for state, count in Counter(run.state for run in runs).most_common():
        yield Line(f"runs that end {state}", count, "<= 0" if state in _UNDER_WAY else "")
    for name, jackal in ("360° lidars", False), ("the Jackal's 270°", True):
        own = [run for seed, run in enumerate(runs) if (_robot(seed)[0] == "jackal") == jackal]
        times = [run.time for run in own if run.state == "arrived"]
        yield Line(f"{name}: arrivals of {len(own)}", len(times))
        yield Line("  their mean time (s)", sum(times) / len(times))
