"""When the messages of one topic come, and what their stamps say."""

from math import inf, nan
from statistics import median

from .thinned import Thinned

_SAMPLES = 1000  # for a median


class Timing:
    """A *gap* is a silence of over `timeout` seconds, by the recorder's clock."""

    def __init__(self, timeout: float, start: float) -> None:
        """`start` is that clock at time 0."""
        self.timeout = timeout
        self.count = 0
        self.first = inf
        self.last = -inf
        self.longest_silence = 0.0
        self.gaps = 0
        self.held_up = 0
        """The gaps that the stamps do not show: the messages were only late."""
        self.disordered = 0
        """The stamps that are no later than the one before."""
        self._start = start
        self._stamp = nan
        self._periods: Thinned[float] = Thinned(_SAMPLES)
        self._offsets: Thinned[float] = Thinned(_SAMPLES)

    @property
    def rate(self) -> float:
        """Messages a second; 0 if there are too few to tell."""
        return (self.count - 1) / (self.last - self.first) if self.last > self.first else 0.0

    @property
    def period(self) -> float:
        """The usual seconds between two messages."""
        return median(self._periods.items or [0.0])

    @property
    def offset(self) -> float | None:
        """The usual seconds from a stamp to the recorder's time; `None` without stamps."""
        return median(self._offsets.items) if self._offsets.items else None

    def add(self, time: float, stamp: float = 0.0) -> None:
        """Take in a message. A stamp of 0 is none."""
        if self.count:
            silence = time - self.last
            self._periods.add(silence)
            self.longest_silence = max(self.longest_silence, silence)
            if silence > self.timeout:
                self.gaps += 1
                self.held_up += 0.0 < stamp - self._stamp <= self.timeout
        if stamp:
            self._offsets.add(self._start + time - stamp)
            self.disordered += stamp <= self._stamp
        self.count += 1
        self.first = min(self.first, time)
        self.last = time
        self._stamp = stamp
