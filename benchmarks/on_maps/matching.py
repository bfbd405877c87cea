"""The true error with `robot.match_scans` and without, where matching helps and where it cannot."""

from cmath import rect
from collections.abc import Callable, Iterator
from itertools import pairwise
from math import hypot, pi
from multiprocessing import Pool
from random import Random
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from wclf_controller._maps import OccupancyMap
from wclf_controller._parameters.files import load
from wclf_controller._robot.geometry import relative
from wclf_controller._robot.localisation.frames import MAP_FRAME
from wclf_controller._simulation.robot_loop import drive, pilot_and_base

from ..table import Line

_RUNS = 50  # of each kind
_ROBOTS = "turtlebot3_burger", "turtlebot3_waffle_pi", "turtlebot4"
_CELL = 0.05  # m
_CORNER, _SIDE = -6.0 - 6.0j, 300  # of a map, and its cells

Wall = tuple[complex, complex]


class Scene(NamedTuple):
    """The robot starts at the origin, and its goal is `length` metres along x."""

    length: float
    walls: list[Wall]
    values: dict[str, Any]
    drawn: list[Wall] | None = None
    """The walls as a map has them. The goal is then in `map`."""


class Visit(NamedTuple):
    """`error` is the true one, in metres."""

    arrived: bool
    error: float
    collisions: int


def _box(centre: complex, half: complex, yaw: float = 0.0) -> list[Wall]:
    corners = half, -half.conjugate(), -half, half.conjugate(), half
    return list(pairwise(centre + rect(1.0, yaw) * corner for corner in corners))


def _furnished(random: Random, length: float) -> list[list[Wall]]:
    """Return a room, and then each piece of furniture along its sides."""
    half = complex(0.5 * length + random.uniform(0.8, 1.5), random.uniform(1.8, 2.5))
    pieces = []
    for _ in range(random.randint(2, 6)):
        size = complex(random.uniform(0.2, 0.9), random.uniform(0.15, 0.35))
        aside = random.choice((-1, 1)) * (half.imag - size.imag - random.uniform(0.0, 0.3))
        pieces.append(_box(complex(random.uniform(0.0, length), aside), size))
    return [_box(0.5 * length, half, random.uniform(-0.1, 0.1)), *pieces]


def _people(random: Random, length: float, count: int) -> dict[str, Any]:
    """They walk to and fro beside the robot's way, on two legs."""
    routes = []
    for _ in range(count):
        side, ends = random.choice((-1, 1)), [-0.5, length + 0.5]
        random.shuffle(ends)
        routes.append(str([[x, side * random.uniform(1.0, 1.5)] for x in ends]))
    speeds = [random.uniform(0.1, 0.8) for _ in routes]
    return {"world.walkers": routes, "world.walker_speeds": speeds, "world.walkers_repeat": True}


def _room(random: Random, length: float) -> Scene:
    return Scene(length, sum(_furnished(random, length), []), {})


def _corridor(random: Random, length: float) -> Scene:
    """In half of them, a cart creeps along ahead."""
    width = random.uniform(0.6, 1.3)
    walls = [(complex(-40.0, y), complex(40.0, y)) for y in (width, -width)]
    cart = [length + 0.6, 0.0, 0.45, random.uniform(0.02, 0.15), 0.0]
    return Scene(length, walls, {"world.movers": cart * random.randint(0, 1)})


def _hall(random: Random, length: float) -> Scene:
    """It has a few round pillars, a wall or a box, or nothing."""
    places = [complex(random.uniform(-1, 5), random.choice((-2, 2))) for _ in range(5)]
    pillars = [v for at in places[2:] for v in (at.real, at.imag, random.uniform(0.1, 0.5))]
    walls = _box(places[0], 0.4 + 0.3j) * random.randint(0, 1)
    walls += [(1.5j * places[1].imag - 20.0, 1.5j * places[1].imag + 20.0)] * random.randint(0, 1)
    return Scene(length, walls, {"world.discs": pillars[: 3 * random.randint(0, 3)]})


def _crowd(random: Random, length: float) -> Scene:
    """Half of them are in a room."""
    walls = _furnished(random, length)[0] * random.randint(0, 1)
    return Scene(length, walls, _people(random, length, random.randint(6, 14)))


def _on_a_map(random: Random, length: float) -> Scene:
    values = {"simulator.localiser": "amcl", "simulator.localiser_noise": 0.05}
    walls = sum(_furnished(random, length), [])
    return Scene(length, walls, values, walls)


def _stale_map(random: Random, length: float) -> Scene:
    """The furniture has moved, in half of them all alike. So may a wall have."""
    noise = random.choice((0.0, 0.01, 0.03))
    room, *pieces = _furnished(random, length)
    shifts = [rect(random.uniform(0.03, 0.3), random.uniform(-pi, pi)) for _ in range(7)]
    shifts = shifts[:1] * 7 if random.random() < 0.5 else shifts
    moved = [[room[random.randrange(4)]] * random.randint(0, 1), *pieces]
    drawn = [(a + by, b + by) for walls, by in zip(moved, shifts) for a, b in walls]
    values = {
        "simulator.localiser": random.choice(("amcl", "slam")),
        "simulator.localiser_noise": noise,
        "simulator.localiser_yaw_noise": 0.5 * noise,
    }
    kept = [wall for wall in room if wall not in moved[0]]
    return Scene(length, sum(pieces, room), values, kept + drawn)


KINDS: dict[str, Callable[[Random, float], Scene]] = {
    "rooms": _room,
    "corridors": _corridor,
    "halls": _hall,
    "crowds": _crowd,
    "true maps": _on_a_map,
    "stale maps": _stale_map,
}


def _map_of(walls: list[Wall]) -> OccupancyMap:
    places = np.concatenate([np.linspace(*wall, 1000) for wall in walls])
    cells, indices = np.zeros((_SIDE, _SIDE), np.int8), (places - _CORNER) / _CELL
    cells[indices.imag.astype(int), indices.real.astype(int)] = 100
    return OccupancyMap(cells, _CELL, (_CORNER.real, _CORNER.imag, 0.0))


def visit(kind: str, seed: int, match: bool) -> Visit:
    """The odometry drifts by 2 to 3% and 0.02 to 0.05 rad/m, to either side."""
    random = Random(f"{kind} {seed}")
    scene = KINDS[kind](random, random.uniform(2.0, 3.5))
    values = {
        "robot.match_scans": match,
        "simulator.seed": seed,
        "simulator.duration": 90.0,
        "simulator.odom_distance_drift": random.choice((-1, 1)) * random.uniform(0.02, 0.03),
        "simulator.odom_yaw_drift": random.choice((-1, 1)) * random.uniform(0.02, 0.05),
        "simulator.start": [0.0, 0.0, random.uniform(-pi, pi)],
        "world.walls": [v for wall in scene.walls for end in wall for v in (end.real, end.imag)],
    }
    goal = scene.length, 0.0, random.uniform(-pi, pi)
    pilot, base = pilot_and_base(load(_ROBOTS[seed % 3], overrides=values | scene.values))
    if scene.drawn:
        pilot.set_map(_map_of(scene.drawn), MAP_FRAME)
    for _ in drive(pilot, base, goal):
        pass
    base.advance(1.0)
    error = hypot(*relative(goal, base.pose)[:2])
    return Visit(pilot.status()[0] == "arrived", error, base.collisions)


def measure() -> Iterator[Line]:
    """Each run is made twice."""
    with Pool() as pool:
        for kind in KINDS:
            ours, wheels = (
                pool.starmap(visit, [(kind, seed, match) for seed in range(_RUNS)])
                for match in (True, False)
            )
            yield Line(f"{kind}: arrivals", sum(run.arrived for run in ours), f">= {_RUNS}")
            yield Line("  collisions", sum(run.collisions for run in ours), "<= 0")
            yield Line("  median true error (cm)", 100.0 * median(run.error for run in ours))
            yield Line("    without matching", 100.0 * median(run.error for run in wheels))
            excess = max(run.error - other.error for run, other in zip(ours, wheels))
            yield Line("  greatest excess over that (cm)", 100.0 * excess, "<= 2")
