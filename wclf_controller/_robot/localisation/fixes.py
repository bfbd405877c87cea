"""Turn a localiser's poses into the transform that tf would give, for a loop without ROS."""

from collections import deque
from math import inf

from ..geometry import Pose, compose, inverse, position
from .frames import MAP_FRAME, Transform, TransformMissing
from .pose_history import PoseHistory

HISTORY = 30.0  # s by which a fix may be late
_SAME_TIME = 1e-6  # s
_BETTER_ONE = 2.0  # s for which a fix with a measured pose outranks those without
_VALID_FOR = 2.0  # m of driving after a fix has come, beyond which drift has spoilt it
_STEP = 0.05  # m; smaller steps would sum up noise
_MOST_WAITING = 1000  # fixes, so that a stopped odometry cannot fill the memory


class Fixes:
    """A fix is the robot's pose in `map`. It is paired with the odometry's pose of its own time.

    A localiser may be silent while the robot stands, so a fix expires with the distance driven.
    """

    def __init__(self) -> None:
        self.transform: Transform | None = None
        self._history = PoseHistory(HISTORY)
        self._waiting: deque[tuple[float, Pose]] = deque(maxlen=_MOST_WAITING)
        self._time = -inf
        self._repeats: deque[float] = deque(maxlen=_MOST_WAITING)  # their times
        self._paired_exactly = -inf
        self._valid_from = -inf  # the time of the fix in use, or of a jump
        self._driven = 0.0  # since that fix came
        self._counted_at = 0j

    def is_too_late(self, time: float) -> bool:
        """Tell whether the odometry of that time is no longer known."""
        return time < self._time - HISTORY

    def add(self, time: float, pose: Pose) -> None:
        """Take in a fix, which may come before or after the odometry of its time."""
        self._waiting.append((time, pose))

    def on_odometry(self, time: float, pose: Pose, reckoned: bool) -> None:
        """Take in the newest pose, and use the fixes up to its time.

        It is `reckoned` if the driver has repeated an old one while the robot moved.
        """
        if reckoned:
            self._repeats.append(time)
        self._history.add(time, pose)
        self._time = time
        if (step := abs(position(pose) - self._counted_at)) > _STEP:
            self._driven += step
            self._counted_at = position(pose)
        self._valid_from = min(self._valid_from, time)
        waiting = self._waiting
        self._waiting = deque(maxlen=_MOST_WAITING)
        for fix in waiting:
            if fix[0] > time + _SAME_TIME:
                self._waiting.append(fix)
            elif fix[0] >= self._valid_from - _SAME_TIME:
                self._use(*fix)

    def on_jump(self) -> None:
        """The newest pose does not follow from those before, so no earlier fix holds for it."""
        if self._valid_from < self._time - _SAME_TIME:
            self.transform = None
            self._valid_from = self._time

    def lookup(self, parent: str, child: str) -> Transform | None:
        """Answer as tf would, but say what is missing rather than have the goal refused."""
        if (parent, child) != ("odom", MAP_FRAME):
            return None
        if self.transform is None:
            raise TransformMissing("the pose in 'map' is unknown: call localise, on step's clock")
        if self._driven > _VALID_FOR:
            raise TransformMissing(f"the last pose in 'map' is {_VALID_FOR:g} m old: call localise")
        return self.transform

    def _use(self, time: float, fix: Pose) -> None:
        """A fix whose pose was only reckoned serves when no better one comes."""
        if not any(abs(time - repeat) < _SAME_TIME for repeat in self._repeats):
            self._paired_exactly = time
        elif time - self._paired_exactly < _BETTER_ONE:
            return
        self.transform = Transform(compose(self._history.pose_at(self._time - time), inverse(fix)))
        self._valid_from = time
        self._driven = 0.0
