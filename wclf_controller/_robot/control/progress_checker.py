"""Notice when a robot has stopped getting anywhere."""

from math import hypot, inf

from ..geometry import Pose, wrap

_NEARER = 0.005  # m
_BETTER = 0.02  # rad, or units of h
_MOVED = 0.05  # m or rad


class ProgressChecker:
    """Counts records rather than motion, so that a robot circling or rocking makes none."""

    def __init__(self) -> None:
        self.idle = 0.0
        """Seconds of driving since the last record."""
        self.waited = 0.0
        """Seconds of waiting since the robot was last nearer than ever."""
        self.moved = False
        """Whether the robot has moved at all in that time."""
        self._nearest = self._least_off = self._distance = self._record = inf
        self._anchor: Pose | None = None

    def note(self, dt: float, waiting: bool, pose: Pose, distance: float, off: float) -> None:
        """Take in the measured pose, the `distance` left and the heading's error `off`."""
        self.waited += dt * waiting
        if distance < self._record - _MOVED:
            self._record, self.waited = distance, 0.0
        anchor = self._anchor = self._anchor or pose
        if distance > self._distance + _MOVED:  # carried off, or a longer way or goal is new
            self._nearest, self._least_off = distance, inf
        self._distance = distance
        shift, turn = hypot(pose[0] - anchor[0], pose[1] - anchor[1]), wrap(pose[2] - anchor[2])
        if distance < self._nearest - _NEARER and shift > _NEARER:
            self._nearest, self._least_off = distance, inf
        elif off < self._least_off - _BETTER and abs(turn) > _BETTER and self._least_off < inf:
            self._least_off = off
        else:
            self._least_off = off if self._least_off == inf else self._least_off
            self._nearest = distance if self._nearest == inf else self._nearest
            self.idle += dt * (not waiting)
            self.moved = self.moved or max(shift, abs(turn)) > _MOVED
            return
        self.idle, self.moved, self._anchor = 0.0, False, pose
