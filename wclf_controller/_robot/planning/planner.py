"""Plan the shortest known path, in slices of work that fit between two odometry messages."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..geometry import clip, distance_to
from ..world.world import World
from .clearance import Clearance, Neighbourhood, free_length, is_free, needed_along
from .free_place import nearest_free_place
from .grid_search import Grid, window_for
from .job import Slices
from .map_route import HOP, MapRoute
from .path import lengths_along
from .smoother import SPACING, continuing, kept_clear, resampled, smoothed, straightened

_CELLS = 30_000  # of a grid that is searched in a few milliseconds
_CELLS_AT_MOST = 160_000  # only if there seems to be no path
_CELLS_THOROUGH = 1_000_000  # likewise, for a search that may take its time
_SHORT = 10.0  # m of a leg for which such a search tries a small window first
_THOROUGH_HOP = 75.0  # m of a leg on a map that such a search takes in one go
_HORIZON = 5.0  # m past all that is known beyond which the line is taken to be free
_AT_HAND = 3.0  # m round a curve or a place within which the map can matter to it
_AHEAD = 3.0  # m of a route past its next pose that are planned
_PADDINGS = (-0.5,) * 6 + (0.5, 1.0)
"""Cells added to the least clearance, for each search of a plan.

A gap may fall between two centres, so the first searches err on the open side. A wall of sparse
points then leaks in more places than they can close, so the last ones err on the other.
"""
_HYSTERESIS = 1.5  # m of the old path that are preferred
_FIRST_SLACK = 2.0  # m of detour that the first, small window allows for
_OLD_DETOUR = 1.3  # times the old path's detour on top of that
_SAMPLING = 0.7  # cells between the points of a chain, so that it misses no cell's weight
_ROUNDING = 0.5  # share of the turning clearance over which corners are rounded
_SHIFT_SHARE = 0.6  # of the least clearance by which a curve may be moved aside
_SHIFT_REACH = 0.1  # m beyond the comfortable clearance within which that can meet an obstacle
_SAME_STRETCH = 5  # points between two that lack clearance in one and the same gap


class PlanRequest(NamedTuple):
    """`places` are the start, the poses to pass, and the goal."""

    places: Sequence[complex]
    world: World
    closed_gaps: np.ndarray
    """Places that count as obstacles too."""
    route: MapRoute
    """The way across the map, which is kept from plan to plan."""
    clearance: Clearance
    budget: float
    """Metres by which a leg may exceed its straight line."""
    old: np.ndarray
    """What is left of the path that the robot is on."""
    blend: float
    """Metres within which the new path leaves the old."""
    thorough: bool = False
    """Search finer grids, in slices that are too long to run between two commands."""


class Plan(NamedTuple):
    """A path, or no `curve` if there is none."""

    curve: np.ndarray | None
    pinches: list[complex]
    """Gaps that looked open on the grid, and are too narrow."""
    legs: tuple[float, ...] = ()
    """The length up to each of the places that the curve reaches."""
    beyond: float = 0.0
    """The metres from its end to the goal."""

    @property
    def length(self) -> float:
        """The metres to the goal; infinite if there is no path."""
        return np.inf if self.curve is None else float(lengths_along(self.curve)[-1] + self.beyond)


def plan(request: PlanRequest) -> Slices[Plan]:
    """Yield between the slices, and return the plan.

    Gaps that turn out too narrow are closed, and the search is repeated.
    """
    pinches = list[complex]()
    request = yield from _with_free_places(request)
    for padding in _PADDINGS:
        closed = np.append(request.closed_gaps, pinches)
        found = yield from _legs(closed, request, padding)
        if found is None:
            break
        chains, rest = found
        whole = np.concatenate(chains)
        curve, narrow = _shaped(whole, _obstacles(request, closed, whole, _AT_HAND), request)
        if not narrow:
            legs = np.cumsum([lengths_along(chain)[-1] for chain in chains])
            legs *= lengths_along(curve)[-1] / (legs[-1] + 1e-9)
            beyond = rest + lengths_along(np.array(request.places[len(chains) :]))[-1]
            return Plan(curve, pinches, tuple(legs[: len(chains) - (rest > 0.0)]), float(beyond))
        pinches += narrow
        yield
    return Plan(None, pinches)


def _obstacles(
    request: PlanRequest, closed: np.ndarray, places: np.ndarray, reach: float
) -> np.ndarray:
    """Return the sensed and the `closed` points, and the map's within `reach` of some places."""
    world = request.world
    mapped = world.map.outline(places, reach) if world.map else world.outline
    return np.concatenate([world.sensed, mapped, closed])  # a grid's cell holds its last point


def _with_free_places(request: PlanRequest) -> Slices[PlanRequest]:
    """Move each pose to pass that is taken, or walled in, to the nearest free place."""
    places, clearance = list(request.places), request.clearance
    ahead = 0.0
    for index in range(1, len(places) - 1):
        before, place = places[index - 1], request.places[index]
        points = _obstacles(request, request.closed_gaps, np.array([place]), _AT_HAND)
        obstructed = free_length(points, before, place, clearance.turning) < np.inf
        taken = distance_to(points, place) < clearance.turning
        if obstructed or taken:
            wanted = clearance.preferred if taken else clearance.least
            free = nearest_free_place(place, before, points, request.world.forbidden, wanted)
            places[index] = place if free is None else free
            yield
        ahead += abs(place - before) if index > 1 else 0.0
        if ahead > _AHEAD:
            break
    return request._replace(places=places)


def _legs(
    closed: np.ndarray, request: PlanRequest, padding: float
) -> Slices[tuple[list[np.ndarray], float] | None]:
    """Return a chain for each leg that is worth planning, and what is left of the last leg."""
    chains: list[np.ndarray] = []
    ahead = rest = 0.0
    for start, goal in pairwise(request.places):
        found = yield from _coarse_to_fine(start, goal, closed, request, padding)
        if found is None:
            return None
        chain, rest = found
        chains.append(chain)
        ahead += abs(goal - start) if len(chains) > 1 else 0.0
        if rest or ahead > _AHEAD:
            break
    return chains, rest


def _coarse_to_fine(
    start: complex, goal: complex, closed: np.ndarray, request: PlanRequest, padding: float
) -> Slices[tuple[np.ndarray, float] | None]:
    """Return a chain toward the goal, and the metres left from its end.

    On a map, a goal that is far, or has no path near by, is approached hop by hop along a coarse
    route. If a hop fails, the route is made anew, and at last with room to spare in each gap.
    """
    static, route = request.world.map, request.route

    def toward(
        end: complex, rest: float, part: PlanRequest
    ) -> Slices[tuple[np.ndarray, float] | None]:
        if static and not part.thorough:
            part = part._replace(budget=min(part.budget, max(HOP, abs(end - start))))
        points = _obstacles(part, closed, np.array([start, end]), 0.5 * part.budget + _AT_HAND)
        near = _within_horizon(points, start, end)
        chain = yield from _leg(start, near, points, part, padding)
        return None if chain is None else (chain, rest + abs(end - near))

    found = None
    if not static or abs(goal - start) < (_THOROUGH_HOP if request.thorough else HOP):
        found = yield from toward(goal, 0.0, request)
    for spare in (None, -0.5, 1.0):
        if found or not static:
            break
        if spare is not None:
            points = np.append(request.world.sensed, closed)
            yield from route.search(static, points, start, goal, request.clearance.least, spare)
        if hop := route.next_hop(static, start, goal):
            found = yield from toward(*hop, request._replace(thorough=False))
        elif spare is not None:
            break
    return found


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
) -> Slices[np.ndarray | None]:
    """Search ever wider windows, and return a chain of straight pieces."""
    clearance = request.clearance
    budget = request.budget
    line = abs(goal - start)
    if line < SPACING or is_free(points, request.world.poles, start, goal, clearance.comfortable):
        return np.array([start, goal])
    searches = _searches(request, line)
    chain = last = None
    for slack, cells in searches:
        window = window_for(points, start, goal, clearance, min(slack, budget), cells)
        if window == last or (chain is not None and cells == searches[-1][1]):
            continue
        grid = Grid(window, points, request.world.poles, clearance, (start, goal), padding)
        last = window
        yield
        found = grid.cheapest(request.old[: int(_HYSTERESIS / SPACING)])
        yield
        if found is not None:
            even = resampled(
                np.concatenate([[start], found[1:-1], [goal]]), _SAMPLING * window.cell
            )
            chain = np.append(straightened(even, grid.weight)[:-1], goal)
            if lengths_along(chain)[-1] <= line + slack:
                break
    return chain


def _searches(request: PlanRequest, line: float) -> list[tuple[float, int]]:
    """Return the detour that each window allows for, and its cells. The last is a last resort."""
    budget = request.budget
    if request.thorough:
        first = [(_FIRST_SLACK, _CELLS_AT_MOST)] if line < _SHORT else []
        return [*first, (budget, _CELLS_AT_MOST), (budget, _CELLS_THOROUGH)]
    expected = _FIRST_SLACK + _OLD_DETOUR * max(0.0, SPACING * len(request.old) - line)
    return [(expected, _CELLS), (budget, _CELLS), (budget, _CELLS_AT_MOST)]


def _shaped(
    chain: np.ndarray, points: np.ndarray, request: PlanRequest
) -> tuple[np.ndarray, list[complex]]:
    """Smooth a chain, and move it to the middle of tight gaps. Also return those too narrow."""
    clearance = request.clearance
    width = _ROUNDING * clearance.turning
    curve = smoothed(continuing(resampled(chain), request.old, request.blend), width)
    obstacles = Neighbourhood(points, curve, clearance.comfortable + _SHIFT_REACH)
    reach = _SHIFT_SHARE * clearance.least
    curve, best = kept_clear(curve, obstacles, clearance.preferred, reach, width)
    lengths = lengths_along(curve)
    needed = needed_along(lengths, lengths[-1], (best[0], best[-1]), clearance.least)
    lacking = np.flatnonzero(best < needed)
    gaps = np.split(lacking, np.flatnonzero(np.diff(lacking) > _SAME_STRETCH) + 1)
    return curve, [complex(curve[gap[best[gap].argmin()]]) for gap in gaps if len(gap)]
