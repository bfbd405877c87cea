"""Bridge the poses that a driver repeats under fresh stamps."""

from collections.abc import Callable

from ..geometry import Pose, wheel_travel

# Seconds after which a repeated pose means that the base stands still:
_TRUSTED_WAIT = 0.25  # from a driver that has sent a new pose each time of late
_FIRST_WAIT = 1.0  # from one that is not known yet
_REPEATER_WAIT = 2.0  # from one that has been caught repeating

_CLEAR_TRAVEL = 0.005  # m of a wheel; less proves nothing about the driver
_CAUGHT_UP = 0.6  # share of the expected travel that the pose after a repeat shows, if it was stale
_TRUSTED_AFTER = 20  # new poses in motion, with no repeat between them
_STILL = 0.001  # m of a wheel's expected travel within which an old pose is as good as a new one


class RepeatFilter:
    """A pose that equals the last one means either rest or no news.

    The next change tells which: after no news, the pose catches up with the commands. Once a
    driver has done that, dead reckoning replaces its repeats, until it has earned trust again.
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
        self._fresh_poses = 0
        self._has_repeated = False

    @property
    def behind(self) -> bool:
        """Whether the base should have moved since the pose last changed."""
        return self._repeated_for > 0.0

    def best_guess(self, pose: Pose) -> Pose:
        """Return the newest pose, moved on by dead reckoning whether or not the driver is known."""
        return pose if self.measured else self._reckoned or pose

    def bridge(self, pose: Pose, dt: float) -> Pose:
        """Return the best guess of the pose, for a message `dt` seconds after the last."""
        last = self._last or pose
        trusted = self._fresh_poses >= _TRUSTED_AFTER
        self._last = pose
        if pose != last and trusted and not self.behind:  # the usual case, kept cheap
            self._reckoned = pose
            return pose
        self._reckoned = self._predict(self._reckoned or pose, dt)
        expected = wheel_travel(last, self._reckoned, self._half_track)
        if pose != last:
            self._on_change(pose, wheel_travel(last, pose, self._half_track), expected)
            return pose
        self._repeated_for = self._repeated_for + dt if expected > _STILL else 0.0
        repeater = self._has_repeated and not trusted
        wait = _REPEATER_WAIT if repeater else _TRUSTED_WAIT if trusted else _FIRST_WAIT
        self.measured = not self.behind or self._repeated_for > wait
        return self._reckoned if repeater and not self.measured else pose

    def _on_change(self, pose: Pose, travel: float, expected: float) -> None:
        if travel > max(_CLEAR_TRAVEL, _CAUGHT_UP * expected):
            self._has_repeated |= self.behind
            self._fresh_poses = 0 if self.behind else self._fresh_poses + 1
        self._repeated_for = 0.0
        self._reckoned = pose
        self.measured = True
