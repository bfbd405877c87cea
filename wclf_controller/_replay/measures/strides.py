"""Cut the odometry into stretches that begin and end on a new pose."""

from typing import NamedTuple

from ..._robot.geometry import Movement, Pose, movement

_LONGEST_REPEAT = 0.6  # s for which a pose may be old news; after that the base stands


class Stride(NamedTuple):
    """The poses at both ends of `span` seconds."""

    start: Pose
    end: Pose
    span: float

    @property
    def moved(self) -> Movement:
        """The arc between them."""
        return movement(self.start, self.end, self.span)


class Strider:
    """A speed is meaningless between two poses of which one is a repeat."""

    def __init__(self, span: float) -> None:
        """No stride is shorter than `span` seconds."""
        self._least_span = span
        self._start: Pose | None = None
        self._last: Pose | None = None
        self._span = 0.0
        self._unchanged_for = 0.0

    def add(self, pose: Pose | None, dt: float) -> Stride | None:
        """Take in a pose, `dt` seconds after the last, and return the stride that it ends."""
        self._span += dt
        self._unchanged_for = self._unchanged_for + dt if pose == self._last else 0.0
        self._last = pose
        start, span = self._start, self._span
        old_news = 0.0 < self._unchanged_for < _LONGEST_REPEAT
        if start and pose and (old_news or span < self._least_span):
            return None
        self._start = pose
        self._span = 0.0
        return Stride(start, pose, span) if start and pose else None
