"""Paths for others: planned or smoothed in one go, on a copy of what the robot knows."""

from collections.abc import Sequence
from itertools import pairwise
from time import monotonic
from typing import NamedTuple

import numpy as np

from ..._enums import TextEnum
from ..._errors import WclfError
from ..base.footprint import Footprint
from ..geometry import distance_to
from ..obstacles.static_map import StaticMap
from .clearance import Clearance, Neighbourhood
from .free_place import nearest_free_place
from .planner import Plan, PlanRequest, plan
from .smoother import STAIRCASE, kept_clear, resampled, smoothed

_ANY_DETOUR = 1000.0  # m
_SHIFT = 0.1  # m by which a smoothed path may be moved aside at a time, for clearance


class Failure(TextEnum):
    """Why a request has no path."""

    INVALID = "refused"
    NO_POSES = "no poses"
    NO_TRANSFORM = "no transform"
    START_OFF_MAP = "start outside the map"
    GOAL_OFF_MAP = "goal outside the map"
    START_TAKEN = "start occupied"
    GOAL_TAKEN = "goal occupied"
    NO_PATH = "no path"
    COLLISION = "collision"
    TIMEOUT = "timeout"
    CANCELLED = "cancelled"
    FAULT = "fault"


class NoPath(WclfError):
    """Its `args` are the `Failure` and the cause in words."""


class Scene(NamedTuple):
    """All in the odometry frame."""

    points: np.ndarray
    static: StaticMap | None
    footprint: Footprint
    clearance: Clearance
    tolerance: float
    """Metres by which a path may end beside a goal that is taken."""

    def forbidden(self, places: np.ndarray) -> np.ndarray:
        """Mark the places that lie inside the map's obstacles."""
        return self.static.covers(places) if self.static else np.zeros(places.shape, bool)

    def is_taken(self, place: complex) -> bool:
        """Tell whether the robot would touch something there, at any heading."""
        near = distance_to(self.points, place) < self.footprint.inner
        return near or bool(self.forbidden(np.array(place)))

    def is_off_map(self, place: complex) -> bool:
        """Tell whether there is a map, and it does not reach there."""
        return self.static is not None and not self.static.holds(place)


def find_path(scene: Scene, places: Sequence[complex], seconds: float) -> list[np.ndarray]:
    """Return a curve from each place to the next, or raise `NoPath`."""
    deadline = monotonic() + seconds
    start = places[0]
    if scene.is_taken(start):
        failure = Failure.START_OFF_MAP if scene.is_off_map(start) else Failure.START_TAKEN
        raise NoPath(failure, "the robot does not fit at the start")
    ends = [start]
    for index, place in enumerate(places[1:]):
        _check_time(deadline, seconds)
        ends.append(_free_goal(scene, ends[-1], place, index))
    curves = []
    for index, (before, goal) in enumerate(pairwise(ends)):
        found = _plan(scene, before, goal, deadline, seconds)
        if found.curve is None:
            failure = Failure.GOAL_OFF_MAP if scene.is_off_map(goal) else Failure.NO_PATH
            raise NoPath(failure, f"no known way leads to pose {index}")
        curves.append(np.append(found.curve, goal) if found.beyond else found.curve)
    return curves


def smooth_path(scene: Scene, chain: np.ndarray, check: bool) -> list[np.ndarray]:
    """Return the one curve with the same ends. If asked to `check`, refuse one that collides."""
    clearance = scene.clearance
    curve = smoothed(resampled(chain), STAIRCASE)
    obstacles = Neighbourhood(scene.points, curve, clearance.comfortable + 2.0 * _SHIFT)
    curve, _ = kept_clear(curve, obstacles, clearance.preferred, _SHIFT, STAIRCASE)
    if check:
        touching = obstacles.gaps(curve, scene.footprint, _SHIFT) <= 0.0
        touching |= scene.forbidden(curve)
        if touching.any():
            share = touching.argmax() / len(curve)
            raise NoPath(Failure.COLLISION, f"the path meets an obstacle {share:.0%} of the way")
    return [curve]


def _free_goal(scene: Scene, before: complex, goal: complex, index: int) -> complex:
    if not scene.is_taken(goal):
        return goal
    free = nearest_free_place(goal, before, scene.points, scene.forbidden, scene.clearance.turning)
    if free is None or abs(free - goal) > scene.tolerance:
        failure = Failure.GOAL_OFF_MAP if scene.is_off_map(goal) else Failure.GOAL_TAKEN
        raise NoPath(failure, f"the robot does not fit within goal.xy_tolerance of pose {index}")
    return free


def _plan(scene: Scene, start: complex, goal: complex, deadline: float, seconds: float) -> Plan:
    request = PlanRequest(
        places=[start, goal],
        points=scene.points,
        forbidden=scene.forbidden,
        footprint=scene.footprint,
        clearance=scene.clearance,
        budget=_ANY_DETOUR,
        old=np.empty(0, complex),
        blend=0.0,
        thorough=True,
    )
    slices = plan(request)
    while True:
        _check_time(deadline, seconds)
        try:
            next(slices)
        except StopIteration as end:
            return end.value


def _check_time(deadline: float, seconds: float) -> None:
    if monotonic() > deadline:
        raise NoPath(Failure.TIMEOUT, f"planning took over {seconds:g} s")
