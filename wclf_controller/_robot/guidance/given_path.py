"""Follow a path that the user has given: `D` is the length left on it."""

from math import inf

import numpy as np

from ..base.limits import Limits
from ..geometry import Pose, from_frame, position
from ..planning.clearance import NOISE, Neighbourhood
from ..planning.path import Path
from ..planning.reference import Reference
from ..planning.smoother import SPACING, STAIRCASE, continuing, kept_clear, resampled, smoothed
from ..stopwatch import Stopwatch
from ..world.world import World
from .path_source import PathSource, PlannerInput, free_points

_BLEND = 0.6  # m within which a new path takes over from the old
_WATCHED = 2.0  # m ahead that are checked for obstacles
_BESIDE = 0.2  # m beyond the least clearance within which they can matter to a nudge
_UNDER_THE_ROBOT = 3  # points of the path that it is too late to shift
_NUDGE = 0.04  # m that the robot may leave the path in one go, to keep its margin
_NUDGE_SPARE = 0.03  # m of clearance that a nudge aims to leave, so that one is enough
_WORTH_A_NUDGE = 10  # more points of free path, if a nudge does not free all of it
_REJOIN = 1.0  # m that the robot may have come along the given path since the last nudge
_STAND_OFF = 0.05  # m before the first place without clearance at which the robot waits
_WAITING_TIMEOUT = 0.5  # s of waiting before that counts as blocked
_HELD_TIMEOUT = 1.0  # s of being held by the barriers, likewise


class GivenPath(PathSource):
    """Keeps to the path, and waits where something stands on it."""

    def __init__(
        self, points: np.ndarray, goal: Pose, pose: Pose, limits: Limits, old: PathSource
    ) -> None:
        """`points` are seen from the `goal`, and end there. `old` has led the robot to `pose`."""
        given = Path(smoothed(resampled(from_frame(goal, points)), STAIRCASE), limits)
        given.join(position(pose))
        curve = resampled(given.points[min(given.index, len(given.points) - 2) :])
        curve = continuing(curve, old.ahead, _BLEND)
        self.path = Path(curve, limits)
        self._given = Path(curve, limits)  # without the nudges
        self._goal = goal
        self._checked: World | None = None
        self._waiting: Stopwatch = Stopwatch()
        self._why: str = ""
        if isinstance(old, GivenPath) and old.path:  # until this one has looked for itself
            if old._stand:
                self._stand = old._stand[0] + self.path.left - old.path.left, old._stand[1]
            self._waiting = old._waiting
            self._why = old._why

    @property
    def blocked(self) -> str:
        return self._why

    def unblock(self) -> None:
        self._why = ""

    def reference(self, pose: Pose, goal: Pose, speed: float, dt: float) -> Reference | None:
        if goal != self._goal:
            for path in filter(None, (self.path, self._given)):
                path.move(self._goal, goal)
            self._goal = goal
        return super().reference(pose, goal, speed, dt)

    def update(self, now: PlannerInput) -> None:
        if self.path and now.world is not self._checked and len(self.ahead) > _UNDER_THE_ROBOT:
            self._checked = now.world
            self._look_ahead(self.path, now)
        self._waiting.update(self.at_the_closure, now.time)
        held = now.held_for > _HELD_TIMEOUT
        self._why = f"{now.hindrance} leave no room on the path" if held else ""
        if self._waiting.elapsed(now.time) > _WAITING_TIMEOUT:
            self._why = "something stands on the path"

    def _look_ahead(self, path: Path, now: PlannerInput) -> None:
        """Find where the path lacks clearance; nudge it if that helps."""
        least, count = now.clearance.least, int(_WATCHED / SPACING)
        obstacles = Neighbourhood(now.world.points, path.ahead[:count], least + _BESIDE)
        clearances = obstacles.clearances(path.ahead[:count])
        if (clearances[_UNDER_THE_ROBOT:] < least + NOISE).any():
            self._given.advance(complex(path.ahead[0]), _REJOIN)
            given = self._given.ahead
            if len(given) > _UNDER_THE_ROBOT:
                near = continuing(given[:count], path.ahead, _BLEND)
                wanted = least + _NUDGE_SPARE
                near, _ = kept_clear(near, obstacles, wanted, _NUDGE, 0.5 * STAIRCASE)
                nudged = obstacles.clearances(near)
                if _is_better(nudged, clearances, least):
                    path = self.path = Path(resampled(np.append(near, given[count:])), now.limits)
                    clearances = nudged
        self._stand = None
        if (free := free_points(clearances, least)) < len(clearances):
            self._stand_before(path, free, _STAND_OFF, now)


def _is_better(new: np.ndarray, old: np.ndarray, least: float) -> bool:
    """Tell whether the `new` clearances let the robot get clearly farther, or pass more widely."""
    farther = free_points(new, least) > free_points(old, least) + _WORTH_A_NUDGE
    narrowest = new[_UNDER_THE_ROBOT:].min(initial=inf)
    return bool(farther or narrowest > max(least, old[_UNDER_THE_ROBOT:].min()))
