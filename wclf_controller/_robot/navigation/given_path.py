"""The guide along a given path: `D` is the length left on it."""

from math import inf

import numpy as np

from ..base.limits import Limits
from ..geometry import Pose, from_frame, position
from ..planning.clearance import Neighbourhood
from ..planning.path import Path
from ..planning.reference import Reference
from ..planning.smoother import SPACING, continuing, kept_clear, resampled, smoothed
from .path_source import PathSource, PlannerInput

_SMOOTHING = 0.12  # m; enough for the staircases of a 5 cm grid
_BLEND = 0.6  # m within which a new path takes over from the old
_WATCHED = 2.0  # m ahead that are checked for obstacles
_NUDGE = 0.04  # m that the robot may leave the path in one go, to keep its margin
_STAND_OFF = 0.05  # m before the first place without room at which it waits
_PATIENCE = 0.5  # s of waiting before that counts as blocked


class GivenPath(PathSource):
    """Keeps to the path, and waits where something stands on it."""

    def __init__(
        self, points: np.ndarray, goal: Pose, pose: Pose, limits: Limits, old: PathSource
    ) -> None:
        """`points` are seen from the `goal`, and end there. `old` has led the robot to `pose`."""
        given = Path(smoothed(resampled(from_frame(goal, points)), _SMOOTHING), limits)
        given.join(position(pose))
        curve = resampled(given.points[min(given.index, len(given.points) - 2) :])
        curve = continuing(curve, old.ahead, _BLEND)
        self._goal, self._profile = goal, limits.linear
        self._given, self.path = Path(curve, limits), Path(curve, limits)
        self._free_until: float = inf
        """The length left on the way at which the robot has to stand."""
        self._revision = -1
        self._waiting_since: float = inf
        if isinstance(old, GivenPath) and old.path:  # until this one has looked for itself
            self._free_until = old._free_until + self.path.left - old.path.left
            self.blocked, self._waiting_since = old.blocked, old._waiting_since

    def reference(self, pose: Pose, goal: Pose, speed: float, dt: float) -> Reference | None:
        if goal != self._goal:
            for path in filter(None, (self.path, self._given)):
                path.move(self._goal, goal)
            self._goal = goal
        reference = super().reference(pose, goal, speed, dt)
        if reference and self.path and self._free_until < inf:
            free = self.path.left - self._free_until
            allowed = self._profile.speed(free) if free > 0.0 else 0.0
            return reference._replace(speed_limit=min(reference.speed_limit, allowed))
        return reference

    def update(self, now: PlannerInput) -> None:
        self._profile = now.limits.linear._replace(braking=0.7 * now.limits.linear.braking)
        path = self.path
        if path and now.obstacle_map.revision != self._revision and len(path.ahead) > 3:
            self._revision = now.obstacle_map.revision
            path = self._look_ahead(path, now)
        waiting = path is not None and self._free_until < inf and path.left <= self._free_until
        self._waiting_since = min(self._waiting_since, now.time) if waiting else inf
        stuck = now.time - self._waiting_since > _PATIENCE or now.held_for > 2.0 * _PATIENCE
        self.blocked = "something stands on the path" if stuck else ""

    def _look_ahead(self, path: Path, now: PlannerInput) -> Path:
        """Find where the path lacks room; shift it a little if that is enough."""
        least, count = now.room.least, int(_WATCHED / SPACING)
        obstacles = Neighbourhood(now.obstacle_map.points, path.ahead[:count], least + 0.2)
        clearances = obstacles.clearances(path.ahead[:count])
        if (clearances[3:] < least + 0.01).any():
            self._given.reference((path.ahead[0].real, path.ahead[0].imag, 0.0), 1.0, 1.0)
            given = self._given.ahead
            if len(given) > 3:
                near = continuing(given[:count], path.ahead, _BLEND)
                near = kept_clear(near, obstacles, least + 0.03, _NUDGE, 0.5 * _SMOOTHING)[0]
                shifted = obstacles.clearances(near)
                if _free_points(shifted, least) > _free_points(clearances, least) + 10 or (
                    shifted[3:].min(initial=inf) > max(least, clearances[3:].min())
                ):
                    path = self.path = Path(resampled(np.append(near, given[count:])), now.limits)
                    clearances = shifted
        free = _free_points(clearances, least)
        stand_at = path.left - free * path.spacing + _STAND_OFF
        self._free_until = stand_at if free < len(clearances) else inf
        return path


def _free_points(clearances: np.ndarray, least: float) -> int:
    """Count the points up to the first that lacks room, and has less of it than the first."""
    lacking = clearances < min(least, clearances[0]) - 0.01
    return int(lacking.argmax()) if lacking.any() else len(clearances)
