"""Bridge the poses that a driver repeats under fresh stamps."""

from collections.abc import Callable
from math import hypot

from ..geometry import Pose, relative

_FIRST_WAIT = 0.25  # s after which a repeated pose means rest, from a driver not known to repeat
_LONGEST_WAIT = 1.5  # s; the same for one that is
_CLEAR_TRAVEL = 0.005  # m of a wheel; less proves nothing about the driver
_CAUGHT_UP = 0.6  # share of the expected travel that the pose after a repeat shows, if it was stale
_PROOF_LIFE = 40  # new poses in motion without a repeat, after which the driver is trusted again
_STILL = 0.001  # m of a wheel's expected travel within which an old pose is as good as a new one


class RepeatFilter:
    """A pose that equals the last one means either rest or no news.

    The next change tells which: after no news, the pose catches up with the commands. Once a
    driver has done that, its repeats are replaced by dead reckoning.
    """

    def __init__(self, half_track: float, predict: Callable[[Pose, float], Pose]) -> None:
        """`predict` moves a pose on by what the base should have done in that many seconds."""
        self.measured = True
        """Whether the newest pose says where the robot is now."""
        self._half_track = half_track
        self._predict = predict
        self._last: Pose | None = None
        self._reckoned: Pose | None = None
        self._repeated_for = 0.0
        self._proof = 0

    def bridge(self, pose: Pose, dt: float) -> Pose:
        """Return the best guess of the pose, for a message `dt` seconds after the last."""
        last, self._last = self._last or pose, pose
        if pose != last and not (self._repeated_for or self._proof):
            self._reckoned = pose
            return pose
        reckoned = self._predict(self._reckoned or pose, dt)
        expected = self._wheel_travel(last, reckoned)
        if pose != last:
            if self._wheel_travel(last, pose) > max(_CLEAR_TRAVEL, _CAUGHT_UP * expected):
                self._proof = _PROOF_LIFE if self._repeated_for else self._proof - 1
            self._repeated_for = 0.0
            self._reckoned = pose
            self.measured = True
            return pose
        self._reckoned = reckoned
        self._repeated_for = self._repeated_for + dt if expected > _STILL else 0.0
        wait = _LONGEST_WAIT if self._proof else _FIRST_WAIT
        self.measured = not 0.0 < self._repeated_for <= wait
        return reckoned if self._proof and not self.measured else pose

    def _wheel_travel(self, before: Pose, after: Pose) -> float:
        x, y, turn = relative(before, after)
        return hypot(x, y) + self._half_track * abs(turn)
