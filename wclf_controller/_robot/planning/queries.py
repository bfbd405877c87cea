"""Paths for others: planned or smoothed in one go, on a copy of what the robot knows."""

from collections.abc import Sequence
from itertools import pairwise
from time import monotonic
from typing import NamedTuple

import numpy as np

from ..._enums import TextEnum
from ..._errors import WclfError
from ..base.footprint import Footprint
from ..geometry import NO_POINTS, distance_to
from ..world.world import World
from .clearance import Clearance, Neighbourhood
from .free_place import nearest_free_place
from .map_route import MapRoute
from .planner import Plan, PlanRequest, plan
from .smoother import STAIRCASE, kept_clear, resampled, smoothed

_ANY_DETOUR = 1000.0  # m
_AT_HAND = 2.0  # m within which a free place is sought, or a path may be moved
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
    """All in the room."""

    world: World
    footprint: Footprint
    clearance: Clearance
    tolerance: float
    """Metres by which a path may end beside a goal that is taken."""

    def points_near(self, places: np.ndarray) -> np.ndarray:
        """Return the sensed points, and those of the map that can matter to these places."""
        world, reach = self.world, self.clearance.comfortable + _AT_HAND
        return np.append(world.sensed, world.map.outline(places, reach) if world.map else [])

    def is_taken(self, place: complex) -> bool:
        """Tell whether the robot would touch something there, at any heading."""
        near = distance_to(self.points_near(np.array([place])), place) < self.footprint.inner
        return near or bool(self.world.forbidden(np.array(place)))

    def is_off_map(self, place: complex) -> bool:
        """Tell whether there is a map, and it does not reach there."""
        return self.world.map is not None and not self.world.map.holds(np.array(place))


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
        curve = _curve(scene, before, goal, deadline, seconds)
        if curve is None:
            failure = Failure.GOAL_OFF_MAP if scene.is_off_map(goal) else Failure.NO_PATH
            raise NoPath(failure, f"no known way leads to pose {index}")
        curves.append(curve)
    return curves


def smooth_path(scene: Scene, chain: np.ndarray, check: bool) -> list[np.ndarray]:
    """Return the one curve with the same ends. If asked to `check`, refuse one that collides."""
    clearance = scene.clearance
    curve = smoothed(resampled(chain), STAIRCASE)
    obstacles = Neighbourhood(scene.points_near(curve), curve, clearance.comfortable + 2.0 * _SHIFT)
    curve, _ = kept_clear(curve, obstacles, clearance.preferred, _SHIFT, STAIRCASE)
    if check:
        touching = obstacles.gaps(curve, scene.footprint, _SHIFT) <= 0.0
        touching |= scene.world.forbidden(curve)
        if touching.any():
            share = touching.argmax() / len(curve)
            raise NoPath(Failure.COLLISION, f"the path meets an obstacle {share:.0%} of the way")
    return [curve]


def _free_goal(scene: Scene, before: complex, goal: complex, index: int) -> complex:
    if not scene.is_taken(goal):
        return goal
    points = scene.points_near(np.array([goal]))
    free = nearest_free_place(goal, before, points, scene.world.forbidden, scene.clearance.turning)
    if free is None or abs(free - goal) > scene.tolerance:
        failure = Failure.GOAL_OFF_MAP if scene.is_off_map(goal) else Failure.GOAL_TAKEN
        raise NoPath(failure, f"the robot does not fit within goal.xy_tolerance of pose {index}")
    return free


def _curve(
    scene: Scene, start: complex, goal: complex, deadline: float, seconds: float
) -> np.ndarray | None:
    """Plan hop after hop. Each begins before the last one's end, so that they join smoothly."""
    route, curve = MapRoute(), np.array([start])
    while True:
        request = PlanRequest(
            places=[complex(curve[-1]), goal],
            world=scene.world,
            closed_gaps=NO_POINTS,
            route=route,
            clearance=scene.clearance,
            budget=_ANY_DETOUR,
            old=NO_POINTS,
            blend=0.0,
            thorough=len(curve) == 1,
        )
        found = _plan(request, deadline, seconds)
        if found.curve is None:
            return None
        if not (found.beyond and scene.world.map):
            return np.concatenate([curve[:-1], found.curve, [goal] * bool(found.beyond)])
        curve = np.append(curve[:-1], found.curve[: 2 + 2 * len(found.curve) // 3])


def _plan(request: PlanRequest, deadline: float, seconds: float) -> Plan:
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
