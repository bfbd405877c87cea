"""Plan the shortest known way, in slices of work that fit between two odometry messages."""

from collections.abc import Generator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.limits import clip
from .room import Neighbourhood, Room, free_length, needed_along
from .search import Grid, window_for
from .shaping import SPACING, continuing, kept_clear, resampled, smoothed, straightened
from .way import lengths_along

_CELLS, _CELLS_AT_MOST = 30_000, 160_000  # of a grid; the second only if there seems to be no way
_HORIZON = 5.0  # m past all that is known beyond which the line is taken to be free
_AHEAD = 3.0  # m of a route past its next pose that are planned
_ATTEMPTS = 6  # ways that may turn out too narrow before the search ends
_HABIT = 1.5  # m of the old way that are preferred


class Request(NamedTuple):
    """`places` are the start, the poses to pass, and the goal."""

    places: Sequence[complex]
    points: np.ndarray
    room: Room
    budget: float
    """Metres by which a leg may exceed its straight line."""
    old: np.ndarray
    """What is left of the way that the robot is on."""
    blend: float
    """Metres within which the new way leaves the old."""


class Plan(NamedTuple):
    """A way, or no `curve` if there is none."""

    curve: np.ndarray | None
    pinches: list[complex]
    """Gaps that looked open on the grid, and are too narrow."""
    clearances: np.ndarray = np.empty(0)
    legs: tuple[float, ...] = ()
    """The length up to each of the places that the curve reaches."""
    beyond: float = 0.0
    """The metres from its end to the goal."""


def plan(request: Request) -> Generator[None, None, Plan]:
    """Yield between the slices, and return the plan."""
    room, pinches = request.room, list[complex]()
    for _ in range(_ATTEMPTS):
        points = np.append(request.points, pinches)
        chains: list[np.ndarray] = []
        lengths: list[float] = []
        for start, goal in pairwise(request.places):
            end = _within_horizon(points, start, goal)
            chain = yield from _leg(start, end, points, request)
            if chain is None:
                return Plan(None, pinches)
            chains.append(chain)
            if end != goal:
                break
            lengths.append(sum(lengths[-1:]) + float(lengths_along(chain)[-1]))
            if len(lengths) > 1 and lengths[-1] > lengths[0] + _AHEAD:
                break
        rest = np.array([chains[-1][-1], *request.places[len(lengths) + 1 :]])
        curve, clearances, narrow = _shaped(np.concatenate(chains), points, room, request)
        if not narrow:
            beyond = float(lengths_along(rest)[-1])
            scale = lengths_along(curve)[-1] / (lengths_along(np.concatenate(chains))[-1] + 1e-9)
            return Plan(curve, pinches, clearances, tuple(scale * np.array(lengths)), beyond)
        pinches += narrow
        yield
    return Plan(None, pinches)


def _within_horizon(points: np.ndarray, start: complex, goal: complex) -> complex:
    """Return the goal or, for one far beyond all that is known, a place on the way to it."""
    known = np.append(points, start)
    edge = complex(
        clip(goal.real, known.real.min(), known.real.max()),
        clip(goal.imag, known.imag.min(), known.imag.max()),
    )
    outside = abs(goal - edge)
    return goal if outside <= _HORIZON else edge + (goal - edge) * _HORIZON / outside


def _leg(
    start: complex, goal: complex, points: np.ndarray, request: Request
) -> Generator[None, None, np.ndarray | None]:
    """Search ever wider windows, and return a chain of straight pieces."""
    room, budget, line = request.room, request.budget, abs(goal - start)
    if line < SPACING or free_length(points, start, goal, room.comfortable) == np.inf:
        return np.array([start, goal])
    expected = 2.0 + 1.3 * max(0.0, SPACING * len(request.old) - line)
    chain = last = None
    for slack, cells in ((expected, _CELLS), (budget, _CELLS), (budget, _CELLS_AT_MOST)):
        window = window_for(points, start, goal, room, min(slack, budget), cells)
        if window == last or (chain is not None and cells > _CELLS):
            continue
        grid, last = Grid(window, points, room, (start, goal)), window
        yield
        found = grid.cheapest(request.old[: int(_HABIT / SPACING)])
        yield
        if found is not None:
            even = resampled(np.concatenate([[start], found[1:-1], [goal]]), 0.7 * window.cell)
            chain = straightened(even, grid.weight)
            if lengths_along(chain)[-1] <= line + slack:
                break
    return chain


def _shaped(
    chain: np.ndarray, points: np.ndarray, room: Room, request: Request
) -> tuple[np.ndarray, np.ndarray, list[complex]]:
    """Return the smooth curve, its clearances, and the narrowest place of each gap too narrow."""
    width = 0.5 * room.turning
    curve = smoothed(continuing(resampled(chain), request.old, request.blend), width)
    obstacles = Neighbourhood(points, curve, room.comfortable + 0.1)
    wanted = 0.5 * (room.turning + room.comfortable)
    curve, best = kept_clear(curve, obstacles, wanted, 0.6 * room.least, width)
    lengths = lengths_along(curve)
    short = best < needed_along(lengths, lengths[-1], (best[0], best[-1]), room.least)
    runs = np.split(np.flatnonzero(short), np.flatnonzero(np.diff(np.flatnonzero(short)) > 5) + 1)
    narrow = [complex(curve[run[best[run].argmin()]]) for run in runs if len(run)]
    return curve, obstacles.clearances(curve), narrow
