"""Notice odometry that moves as no base could."""

from math import exp, hypot

from ..base.limits import Limits
from ..geometry import Pose, wrap

_OVERSPEED = 1.6  # times its limits that a base may really move
_RADIANS_PER_METRE = 3.0  # turns the threshold for the position into one for the heading
_LONGEST_RUN = 1.5  # s of a gap in the odometry for which the base counts as moving
_SLOWING = 3.0  # s in which a base is taken to follow a limit that has been lowered
_FLICKERS = 5.0  # small jumps within about a second that count as one large one
_FLICKER = 0.35  # share of the threshold from which a small jump counts
_STALE = 0.3  # s for which a repeated pose may hide that someone else drives the base
_FADING = 2.0  # small jumps that are forgotten each second
_RESTART = 0.5  # s of silence in which a driver can have been restarted
_AT_THE_ORIGIN = 0.02  # m and rad; a restarted driver comes back there


class JumpDetector:
    """Compares each pose with the one before."""

    def __init__(self) -> None:
        self._last: Pose | None = None
        self._flickers = self._elapsed = 0.0
        self._repeated_for = 0.0
        self._tops = 0.0, 0.0

    def wait(self, seconds: float) -> None:
        """Note time that passes before the next valid pose."""
        self._elapsed += seconds

    def check(self, pose: Pose, limits: Limits, threshold: float) -> str:
        """Return what was seen, if `pose` cannot follow the last one."""
        last = self._last
        self._last = pose
        elapsed = self._elapsed
        self._elapsed = 0.0
        kept = exp(-elapsed / _SLOWING)
        self._tops = (
            max(limits.v_max, kept * self._tops[0]),
            max(limits.w_max, kept * self._tops[1]),
        )
        if last is None or not threshold:
            return ""
        distance = hypot(pose[0] - last[0], pose[1] - last[1])
        angle = abs(wrap(pose[2] - last[2]))
        restarted = elapsed > _RESTART and hypot(*pose) < _AT_THE_ORIGIN
        time = 0.0 if restarted else _OVERSPEED * min(elapsed, _LONGEST_RUN)
        hidden = _OVERSPEED * min(self._repeated_for, _STALE)
        self._repeated_for = self._repeated_for + elapsed if pose == last else 0.0
        self._flickers = max(0.0, self._flickers - _FADING * elapsed)
        self._flickers += self._excess(distance, angle, time + hidden) > _FLICKER * threshold
        if self._flickers > _FLICKERS:
            self._flickers = _FLICKERS
            return (
                "the odometry keeps jumping: two nodes publish it, or odom_jump is below its noise"
            )
        if self._excess(distance, angle, time) > threshold:
            return (
                f"the odometry jumped by {distance:.2f} m and {angle:.2f} rad: it was reset, or "
                "two nodes publish it. For a localiser's output, raise odom_jump"
            )
        return ""

    def _excess(self, distance: float, angle: float, time: float) -> float:
        """Return the metres by which a move is more than `time` seconds at top speed allow."""
        speed, turn_rate = self._tops
        return max(distance - time * speed, (angle - time * turn_rate) / _RADIANS_PER_METRE)
