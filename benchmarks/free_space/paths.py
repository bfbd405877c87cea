"""Planner-like paths, followed by us and by Regulated Pure Pursuit.

Each path is the cheapest chain on a 5 cm grid between ten seeded discs, so it is a staircase;
every second one is smoothed. The start and end headings are random. Both controllers get the
same path once, and drive the same simulated Burger at 20 Hz, with its flaws and limits and
without the discs. The cross-track error is the true position's distance from the given path.

Nav2 stops 0.25 m and 0.25 rad from the goal by default, and we go on to 0.02 m and 0.03 rad.
So the times are compared at equal tolerances, both ways, and also with each at its own.
"""

from collections.abc import Iterator
from math import hypot, pi
from multiprocessing import Pool
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from wclf_controller._parameters.files import load
from wclf_controller._robot.geometry import STOP, position, relative
from wclf_controller._robot.guidance.path_source import Route
from wclf_controller._simulation.robot_loop import drive, pilot_and_base

from ..table import Line
from .pure_pursuit import PurePursuit

_PATHS = 100
_CELL, _SIDE = 0.05, 120
_STEP, _LONGEST = 0.05, 120.0  # s
_TIGHT, _LOOSE = (0.02, 0.03), (0.25, 0.25)


class Trip(NamedTuple):
    """The errors at the end are those of the true pose, once at rest."""

    arrived: bool
    time: float
    cross_track: float
    xy_error: float
    yaw_error: float


def planned_path(seed: int) -> np.ndarray:
    """Return a path across a field of 6 x 6 m, whose cost rises near the discs as in Nav2."""
    random = np.random.default_rng(seed)
    columns, rows = np.divmod(np.arange(_SIDE**2), _SIDE)
    cells = _CELL * (columns + 1j * rows)
    discs = random.uniform(1.0, 5.0, 10) + 1j * random.uniform(0.3, 5.7, 10)
    gaps = (np.abs(cells[:, None] - discs) - random.uniform(0.2, 0.6, 10)).min(axis=1) - 0.105
    costs = np.where(gaps < 0.0, 1e3, 1.0 + 4.0 * np.exp(-3.0 * gaps) * (gaps < 0.45))
    a, b = cKDTree(np.c_[columns, rows]).query_pairs(1.5, output_type="ndarray").T
    weights = np.abs(cells[a] - cells[b]) * (costs[a] + costs[b])
    start, end = random.integers(_SIDE, size=2) + np.array([0, _SIDE * (_SIDE - 1)])
    graph = coo_matrix((weights, (a, b)), shape=(_SIDE**2,) * 2).tocsr()
    toward_end = dijkstra(graph, directed=False, indices=end, return_predecessors=True)[1]
    chain = [start]
    while chain[-1] != end:
        chain.append(toward_end[chain[-1]])
    path = cells[chain]
    if seed % 2:
        path[2:-2] = (uniform_filter1d(path.real, 5) + 1j * uniform_filter1d(path.imag, 5))[2:-2]
    return path


def follow(seed: int, ours: bool, tolerances: tuple[float, float]) -> Trip:
    """Drive one path with one controller."""
    path = planned_path(seed)
    start_yaw, yaw = np.random.default_rng([seed, 1]).uniform(-pi, pi, 2).tolist()
    goal, trail = (float(path[-1].real), float(path[-1].imag), yaw), []
    values = {
        "goal.xy_tolerance": tolerances[0],
        "goal.yaw_tolerance": tolerances[1],
        "obstacles.source": "off",
        "simulator.start": (path[0].real, path[0].imag, start_yaw),
        "simulator.seed": seed,
        "simulator.duration": _LONGEST,
    }
    pilot, base = pilot_and_base(load("turtlebot3_burger", overrides=values))
    if ours:
        for _ in drive(pilot, base, goal, Route(tuple(path[:-1].tolist()), exact=True)):
            trail.append(position(base.pose))
        arrived = pilot.status()[0] == "arrived"
    else:
        peer = PurePursuit(path, yaw, pilot.base_model.command_limits, tolerances)
        while base.time < _LONGEST and (command := peer.step(base.measure(), _STEP)):
            base.send(command)
            base.advance(_STEP)
            trail.append(position(base.pose))
        arrived = base.time < _LONGEST
    time = base.time
    base.send(STOP)
    base.advance(2.0)
    x, y, turn = relative(goal, base.pose)
    starts = path[:-1]
    steps = np.diff(path)
    points = np.array(trail)[:, None]
    feet = starts + steps * ((points - starts) / steps).real.clip(0.0, 1.0)
    return Trip(arrived, time, np.abs(points - feet).min(axis=1).max(), hypot(x, y), abs(turn))


def compare(seed: int) -> list[Trip]:
    """Return our trip and the peer's at our tolerances, and then both at Nav2's."""
    return [follow(seed, ours, limits) for limits in (_TIGHT, _LOOSE) for ours in (True, False)]


def lines(trips: list[list[Trip]]) -> Iterator[Line]:
    """Times are compared on the paths on which both arrive."""
    ours, peer, ours_loose, peer_loose = (Trip(*np.array(runs).T) for runs in zip(*trips))
    yield Line(f"share of {len(trips)} paths on which we arrive", ours.arrived.mean(), ">= 1")
    yield Line("  pure pursuit, at our tolerances", peer.arrived.mean())
    yield Line("worst position error at the end (m)", ours.xy_error.max(), "<= 0.02")
    yield Line("worst heading error at the end (rad)", ours.yaw_error.max(), "<= 0.03")
    yield Line("  pure pursuit at our tolerances: position (m)", peer.xy_error.max())
    yield Line("  pure pursuit at our tolerances: heading (rad)", peer.yaw_error.max())
    yield Line("worst cross-track error (m)", ours.cross_track.max())
    yield Line("  pure pursuit", peer_loose.cross_track.max())
    yield Line("  ours / its", ours.cross_track.max() / peer_loose.cross_track.max(), "<= 0.5")
    yield Line(
        "  the same, median over paths", np.median(ours.cross_track / peer_loose.cross_track)
    )
    for name, a, b, target in (
        ("both at our tolerances", ours, peer, "<= 1"),
        ("both at Nav2's tolerances", ours_loose, peer_loose, ""),
        ("each at its own: it stops 0.25 m short", ours, peer_loose, ""),
    ):
        both = a.arrived * b.arrived > 0.0
        yield Line(
            f"total time, ours / its, {name}", a.time[both].sum() / b.time[both].sum(), target
        )


def measure() -> Iterator[Line]:
    """Four trips for each path."""
    with Pool() as pool:
        yield from lines(pool.map(compare, range(_PATHS)))
