"""The time that a goal may take unless it is blocked. docs/planning.md states it."""

from math import tau

from ..._parameters.robot import RobotSettings
from ..base.limits import Limits

_BASE_TIME = 60.0  # s for planning, retries and settling
_TURNS = 2.0  # full ones, at the top turn rate
_LENGTHS = 4.0  # times the length of the line or the route
_CAUTIOUS_SPEED = 0.25  # m/s; among obstacles, no robot is counted on to be faster
_KEEP_CLOCK = 0.5  # m by which a goal may shift and keep its clock running
LASTING_BLOCK = 10.0  # s after which being blocked no longer counts


def time_allowed(settings: RobotSettings, limits: Limits, length: float) -> float:
    """Return the seconds for a goal `length` metres away, before `goal.time_allowance`."""
    metres = _LENGTHS * length + settings.obstacles.max_detour
    driving = metres / min(limits.linear.top, _CAUTIOUS_SPEED)
    return _BASE_TIME + _TURNS * tau / limits.angular.top + driving


class TimeLimit:
    """Counts shares rather than seconds, because the limits may change under way."""

    def __init__(self) -> None:
        self.elapsed = 0.0
        self._length = 0.0
        self._share = 0.0
        self._blocked_for = 0.0

    def allow_for(self, length: float, left: float, shift: float) -> None:
        """Take in a line or a route of `length` metres, which replaces one that had `left` to go.

        If its end has hardly shifted, it is the same goal, and only the extra metres count.
        """
        if shift > _KEEP_CLOCK:
            self._length = length
            self.elapsed = self._share = 0.0
        else:
            self._length += length - left if length > left + _KEEP_CLOCK else shift

    def is_over(self, dt: float, blocked: bool, settings: RobotSettings, limits: Limits) -> bool:
        """Count `dt` seconds, and tell whether to give up. A blocked robot may wait for ever."""
        self.elapsed += dt
        self._blocked_for = self._blocked_for + dt if blocked else 0.0
        if self._blocked_for < LASTING_BLOCK:
            self._share += dt / time_allowed(settings, limits, self._length)
        return not blocked and 0.0 < settings.goal.time_allowance < self._share
