"""Goals behind walls in a map, and the true shortest path to each."""

from functools import cache
from math import gcd, hypot, inf, pi
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import distance_transform_edt, label
from scipy.sparse import coo_matrix, csr_matrix
from scipy.sparse.csgraph import dijkstra

from wclf_controller._map_file import read_map
from wclf_controller._parameters.files import load
from wclf_controller._robot.geometry import from_frame
from wclf_controller._simulation.robot_loop import drive, pilot_and_base
from wclf_controller._simulation.world import World

from ..among_obstacles.worlds import slipped
from .carmen import read_building

_ROBOT = "turtlebot3_burger"
_PASSABLE = 0.145  # m: the Burger's radius and margin
_ROOMY = 0.3  # m round a start or a goal
_MOVES = [(a, b) for a in range(4) for b in range(-3, 4) if gcd(a, b) == 1 and (a, b) > (0, 0)]
"""With their opposites, 32 directions: a path over them is at most 1.3% too long."""
_NO_MAP = {"obstacles.use_map": False}
DRIFT = {
    "simulator.odom_distance_drift": 0.03,
    "simulator.odom_yaw_drift": 0.01,
    "simulator.localiser": "amcl",
}
"""A goal in the odometry frame would drift into a wall, so drift comes with a localiser."""


class Task(NamedTuple):
    """`shortest` is in metres, for a disc that just keeps the margin."""

    start: complex
    goal: complex
    shortest: float


class Result(NamedTuple):
    """`time_ratio` is over the shortest path at top speed."""

    state: str
    collisions: int
    time_ratio: float
    slipped: bool


@cache
def _world(path: Path) -> World:
    return World(grid=read_building(path) if path.suffix == ".gz" else read_map(path))


def _graph(passable: np.ndarray, resolution: float) -> csr_matrix:
    """No move is long enough to cross a wall, which the clearance makes over 5 cells thick."""
    rows, columns = np.nonzero(passable)
    numbers = np.full(np.add(passable.shape, 6), -1)
    numbers[rows + 3, columns + 3] = np.arange(len(rows))
    parts = []
    for up, right in _MOVES:
        ends = numbers[rows + 3 + up, columns + 3 + right]
        starts = np.flatnonzero(ends >= 0)
        parts.append((np.full(len(starts), resolution * hypot(up, right)), starts, ends[starts]))
    lengths, starts, ends = map(np.concatenate, zip(*parts))
    return coo_matrix((lengths, (starts, ends)), (len(rows), len(rows))).tocsr()


def tasks(
    path: Path, count: int, extra: float, longest: float = inf, least: float = 0.0
) -> list[Task]:
    """Return seeded pairs whose shortest path is at least `extra` metres longer than the line.

    Each is from `least` to `longest` metres.
    """
    grid, random = _world(path).grid, Random(0)
    clearance = (distance_transform_edt(~grid.occupied) - 0.5) * grid.resolution
    regions = label((clearance >= _PASSABLE) & (grid.cells >= 0))[0]
    passable = regions == np.bincount(regions[regions > 0]).argmax()
    rows, columns = np.nonzero(passable)
    places = from_frame(grid.origin, (columns + 1j * rows + 0.5 + 0.5j) * grid.resolution)
    roomy, graph = np.flatnonzero(clearance[passable] >= _ROOMY), _graph(passable, grid.resolution)
    found: list[Task] = []
    for _ in range(4 * count):
        start = int(random.choice(roomy))
        lengths = dijkstra(graph, directed=False, indices=start, limit=longest)
        suitable = (lengths - np.abs(places - places[start]) >= extra) & (lengths <= longest)
        suitable &= lengths >= least
        goals = roomy[suitable[roomy]]
        if len(goals):
            goal = random.choice(goals)
            found.append(Task(complex(places[start]), complex(places[goal]), lengths[goal]))
        if len(found) == count:
            break
    return found


def task_settings(task: Task, seed: int, overrides: dict[str, Any] | None = None) -> Any:
    """Return the Burger's file with this task, and seeded headings."""
    random, (start, goal, _) = Random(seed), task
    values = {
        "simulator.start": (start.real, start.imag, random.uniform(-pi, pi)),
        "simulator.goal": (goal.real, goal.imag, random.uniform(-pi, pi)),
        "simulator.seed": seed,
    }
    return load(_ROBOT, overrides=values | (overrides or {}))


def run(path: Path, task: Task, seed: int, overrides: dict[str, Any] | None = None) -> Result:
    """Drive one task with a fresh controller, which is not given the map."""
    pilot, base = pilot_and_base(
        task_settings(task, seed, _NO_MAP | (overrides or {})), _world(path)
    )
    for _ in drive(pilot, base):
        pass
    ideal = task.shortest / pilot.settings.limits.max_linear_velocity
    return Result(pilot.status()[0], base.collisions, base.time / ideal, slipped(pilot))
