"""Plan the shortest known way, in slices of work that fit between two odometry messages."""

from collections.abc import Generator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.footprint import Footprint
from ..base.limits import clip
from .clearance import Clearance, Neighbourhood, free_length, needed_along
from .free_place import Forbidden, nearest_free_place
from .grid_search import Grid, window_for
from .path import lengths_along
from .smoother import SPACING, continuing, kept_clear, resampled, smoothed, straightened

_CELLS, _CELLS_AT_MOST = 30_000, 160_000  # of a grid; the second only if there seems to be no way
_HORIZON = 5.0  # m past all that is known beyond which the line is taken to be free
_AHEAD = 3.0  # m of a route past its next pose that are planned
_PADDINGS = (-0.5,) * 6 + (0.5, 1.0)
"""Cells added to the least clearance, for each search of a plan.

A gap may fall between two centres, so the first searches err on the open side. A wall of sparse
points then leaks in more places than they can close, so the last ones err on the other.
"""
_HABIT = 1.5  # m of the old way that are preferred


class PlanRequest(NamedTuple):
    """`places` are the start, the poses to pass, and the goal."""

    places: Sequence[complex]
    points: np.ndarray
    forbidden: Forbidden
    footprint: Footprint
    room: Clearance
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


class _Shape(NamedTuple):
    curve: np.ndarray
    clearances: np.ndarray
    narrow: list[complex]
    """Where the robot does not fit at any heading."""
    scraping: list[complex]
    """Where it does not fit at the curve's heading."""


def plan(request: PlanRequest) -> Generator[None, None, Plan]:
    """Yield between the slices, and return the plan.

    Gaps that turn out too narrow are closed, and the search is repeated. A way on which only
    a corner would come too near is the last resort: the rows may yet steer the robot through.
    """
    pinches, avoided = list[complex](), list[complex]()
    last_resort = Plan(None, pinches)
    request = yield from _with_free_places(request)
    for padding in _PADDINGS:
        chains = yield from _legs(np.append(request.points, pinches + avoided), request, padding)
        if chains is None:
            break
        whole = np.concatenate(chains)
        shape = _shaped(whole, np.append(request.points, pinches), request)
        pinches += shape.narrow
        avoided += shape.scraping
        if not shape.narrow:
            reached = len(chains) - (whole[-1] != request.places[len(chains)])
            legs = np.cumsum([lengths_along(chain)[-1] for chain in chains])
            legs *= lengths_along(shape.curve)[-1] / (legs[-1] + 1e-9)
            beyond = lengths_along(np.array([whole[-1], *request.places[reached + 1 :]]))[-1]
            found = Plan(
                shape.curve, pinches, shape.clearances, tuple(legs[:reached]), float(beyond)
            )
            if not shape.scraping:
                return found
            last_resort = found if last_resort.curve is None else last_resort
        yield
    return last_resort


def _with_free_places(request: PlanRequest) -> Generator[None, None, PlanRequest]:
    """Move each pose to pass that is taken, or walled in, to the nearest free place."""
    places, room = list(request.places), request.room
    ahead = 0.0
    for index in range(1, len(places) - 1):
        before, place = places[index - 1], request.places[index]
        obstructed = free_length(request.points, before, place, room.turning) < np.inf
        taken = np.abs(request.points - place).min(initial=np.inf) < room.turning
        if obstructed or taken:
            clearance = 0.5 * (room.turning + room.comfortable) if taken else room.least
            free = nearest_free_place(place, before, request.points, request.forbidden, clearance)
            places[index] = place if free is None else free
            yield
        ahead += abs(place - before) if index > 1 else 0.0
        if ahead > _AHEAD:
            break
    return request._replace(places=places)


def _legs(
    points: np.ndarray, request: PlanRequest, padding: float
) -> Generator[None, None, list[np.ndarray] | None]:
    """Return a chain for each leg, as far ahead as is worth planning."""
    chains, ahead = list[np.ndarray](), 0.0
    for start, goal in pairwise(request.places):
        end = _within_horizon(points, start, goal)
        chain = yield from _leg(start, end, points, request, padding)
        if chain is None:
            return None
        chains.append(chain)
        ahead += abs(goal - start) if len(chains) > 1 else 0.0
        if end != goal or ahead > _AHEAD:
            break
    return chains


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
    start: complex, goal: complex, points: np.ndarray, request: PlanRequest, padding: float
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
        grid, last = Grid(window, points, room, (start, goal), padding), window
        yield
        found = grid.cheapest(request.old[: int(_HABIT / SPACING)])
        yield
        if found is not None:
            even = resampled(np.concatenate([[start], found[1:-1], [goal]]), 0.7 * window.cell)
            chain = np.append(straightened(even, grid.weight)[:-1], goal)
            if lengths_along(chain)[-1] <= line + slack:
                break
    return chain


def _shaped(chain: np.ndarray, points: np.ndarray, request: PlanRequest) -> _Shape:
    """Smooth a chain, move it to the middle of tight gaps, and see whether the robot fits."""
    room = request.room
    width = 0.5 * room.turning
    curve = smoothed(continuing(resampled(chain), request.old, request.blend), width)
    obstacles = Neighbourhood(points, curve, room.comfortable + 0.1)
    wanted = 0.5 * (room.turning + room.comfortable)
    curve, best = kept_clear(curve, obstacles, wanted, 0.6 * room.least, width)
    lengths = lengths_along(curve)
    narrow = _worst_places(
        curve, best, needed_along(lengths, lengths[-1], (best[0], best[-1]), room.least)
    )
    scraping = []
    if len(request.footprint.corners) and not narrow:
        margin = room.turning - request.footprint.outer
        gaps = obstacles.gaps(curve, request.footprint, margin)
        clear_of_ends = np.minimum(lengths, lengths[-1] - lengths) > room.least
        scraping = _worst_places(curve, gaps, np.where(clear_of_ends, margin, -np.inf))
    return _Shape(curve, obstacles.clearances(curve), narrow, scraping)


def _worst_places(curve: np.ndarray, room: np.ndarray, needed: np.ndarray) -> list[complex]:
    """Return the place with the least `room` of each stretch that has less than it needs."""
    lacking = np.flatnonzero(room < needed)
    stretches = np.split(lacking, np.flatnonzero(np.diff(lacking) > 5) + 1)
    return [
        complex(curve[indices[room[indices].argmin()]]) for indices in stretches if len(indices)
    ]
