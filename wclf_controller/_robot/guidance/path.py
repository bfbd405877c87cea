"""The guide along a given path: `D` is the length left on it."""

from math import inf

import numpy as np

from ..base.limits import Limits
from ..geometry import Pose, from_frame, position
from .course import Course
from .guide import Guide, Situation
from .room import Neighbourhood
from .shaping import SPACING, continuing, kept_clear, resampled, smoothed
from .way import Way

_SMOOTHING = 0.12  # m; enough for the staircases of a 5 cm grid
_BLEND = 0.6  # m within which a new path takes over from the old
_WATCHED = 2.0  # m ahead that are checked for obstacles
_NUDGE = 0.04  # m that the robot may leave the path in one go, to keep its margin
_STAND_OFF = 0.05  # m before the first place without room at which it waits
_PATIENCE = 0.5  # s of waiting before that counts as blocked


class PathGuide(Guide):
    """Keeps to the path, and waits where something stands on it."""

    def __init__(
        self, points: np.ndarray, goal: Pose, pose: Pose, limits: Limits, old: Guide
    ) -> None:
        """`points` are seen from the `goal`, and end there. `old` has led the robot to `pose`."""
        given = Way(smoothed(resampled(from_frame(goal, points)), _SMOOTHING), limits)
        given.join(position(pose))
        curve = resampled(given.points[min(given.index, len(given.points) - 2) :])
        curve = continuing(curve, old.ahead, _BLEND)
        self._goal, self._profile = goal, limits.linear
        self._given, self.way = Way(curve, limits), Way(curve, limits)
        self._free_until: float = inf
        """The length left on the way at which the robot has to stand."""
        self._revision = -1
        self._waiting_since: float = inf
        if isinstance(old, PathGuide) and old.way:  # until this one has looked for itself
            self._free_until = old._free_until + self.way.left - old.way.left
            self.blocked, self._waiting_since = old.blocked, old._waiting_since

    def course(self, pose: Pose, goal: Pose, speed: float, dt: float) -> Course | None:
        if goal != self._goal:
            for way in filter(None, (self.way, self._given)):
                way.move(self._goal, goal)
            self._goal = goal
        course = super().course(pose, goal, speed, dt)
        if course and self.way and self._free_until < inf:
            free = self.way.left - self._free_until
            allowed = self._profile.speed(free) if free > 0.0 else 0.0
            return course._replace(speed_limit=min(course.speed_limit, allowed))
        return course

    def think(self, now: Situation) -> None:
        self._profile = now.limits.linear._replace(braking=0.7 * now.limits.linear.braking)
        way = self.way
        if way and now.surroundings.revision != self._revision and len(way.ahead) > 3:
            self._revision = now.surroundings.revision
            way = self._look_ahead(way, now)
        waiting = way is not None and self._free_until < inf and way.left <= self._free_until
        self._waiting_since = min(self._waiting_since, now.time) if waiting else inf
        stuck = now.time - self._waiting_since > _PATIENCE or now.held_for > 2.0 * _PATIENCE
        self.blocked = "something stands on the path" if stuck else ""

    def _look_ahead(self, way: Way, now: Situation) -> Way:
        """Find where the path lacks room; shift it a little if that is enough."""
        least, count = now.room.least, int(_WATCHED / SPACING)
        obstacles = Neighbourhood(now.surroundings.points, way.ahead[:count], least + 0.2)
        clearances = obstacles.clearances(way.ahead[:count])
        if (clearances[3:] < least + 0.01).any():
            self._given.course((way.ahead[0].real, way.ahead[0].imag, 0.0), 1.0, 1.0)
            given = self._given.ahead
            if len(given) > 3:
                near = continuing(given[:count], way.ahead, _BLEND)
                near = kept_clear(near, obstacles, least + 0.03, _NUDGE, 0.5 * _SMOOTHING)[0]
                shifted = obstacles.clearances(near)
                if _free_points(shifted, least) > _free_points(clearances, least) + 10 or (
                    shifted[3:].min(initial=inf) > max(least, clearances[3:].min())
                ):
                    way = self.way = Way(resampled(np.append(near, given[count:])), now.limits)
                    clearances = shifted
        free = _free_points(clearances, least)
        stand_at = way.left - free * way.spacing + _STAND_OFF
        self._free_until = stand_at if free < len(clearances) else inf
        return way


def _free_points(clearances: np.ndarray, least: float) -> int:
    """Count the points up to the first that lacks room, and has less of it than the first."""
    lacking = clearances < min(least, clearances[0]) - 0.01
    return int(lacking.argmax()) if lacking.any() else len(clearances)
