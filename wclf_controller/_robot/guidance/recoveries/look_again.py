"""Without a path, doubt what is out of sight, and go to look at it again."""

from math import inf

from ...stopwatch import Stopwatch
from ..navigator import Navigator
from .recovery import Plight, Recovery

_STALE = 8.0  # m of driving after which drift may have misplaced a remembered point
_JUST_NOW = 0.3  # m of driving within which a point counts as seen from here
_MOST_RETRIES = 3


class LookAgain(Recovery):
    """At the closure, what was seen before this goal or long ago, and after each `retry_time` all.

    Only the planner doubts. The barriers keep every point until rays have passed through it.
    """

    def __init__(self) -> None:
        self._began_at: float | None = None  # by the odometer
        self._doubted_before = -inf
        self._retries = 0
        self._blocked = Stopwatch()

    def update(self, plight: Plight) -> bool:
        now, navigator = plight.now, plight.source
        world = now.world
        self._began_at = world.odometer if self._began_at is None else self._began_at
        self._blocked.update(bool(navigator.blocked), now.time)
        if not (isinstance(navigator, Navigator) and navigator.waits):
            return False
        retry = (
            0.0 < now.settings.retry_time < self._blocked.elapsed(now.time)
            and self._retries < _MOST_RETRIES
        )
        before = world.odometer - _JUST_NOW
        if retry:
            self._blocked = Stopwatch()
        elif self._doubted_before == -inf:
            before = min(before, max(self._began_at + 1e-6, world.odometer - _STALE))
        else:
            return False
        if ((self._doubted_before <= world.sensed_at) & (world.sensed_at < before)).any():
            self._doubted_before = before
            self._retries += retry
            navigator.doubt(before)
        return False
