"""The controller's own time, and the age of scans by it."""

from collections import deque
from math import inf
from statistics import median

LONGEST_STEP = 0.25  # s; a gap in the data must not license a jump in the command
_FIRST_STEP = 0.02  # s; short, so that the first command is a cautious one
_LONGEST_GAP = 1.0  # s between two stamps beyond which the clock has probably been set
_PACED_BY = 41  # messages
_SLOWEST = 0.1  # times real time
_SAME_CLOCK = 3.0  # s that a scan on the same clock may be behind the odometry
_EARLY = 0.5  # s that a scan on the same clock may be ahead of the odometry
_DRIFT = 1e-3  # s/s that two clocks may run apart


class StampClock:
    """Runs by odometry stamps, and by arrival times where the stamps make no sense."""

    def __init__(self) -> None:
        self.time = 0.0
        self.step = _FIRST_STEP
        """Seconds since the message before, up to a bound."""
        self.elapsed = _FIRST_STEP
        """The same, however long it is."""
        self.gap = 0.0
        """The longest time that may have passed since the message before."""
        self.stamp = 0.0
        self.arrival: float | None = None
        self._steps: deque[tuple[float, float]] = deque(maxlen=_PACED_BY)  # by stamp and by arrival

    @property
    def pace(self) -> float:
        """The stamps' seconds for each real one, of late: under 1 in a slow simulation."""
        if not self._steps:
            return 1.0
        stamps, arrivals = map(median, zip(*self._steps))
        return max(float(stamps / max(arrivals, stamps)), _SLOWEST)

    def is_silent(self, now: float, timeout: float) -> bool:
        """Tell whether messages have come, but none for over `timeout` seconds."""
        return self.arrival is not None and now - self.arrival > timeout

    def advance(self, stamp: float, arrival: float) -> None:
        """Take in one message."""
        if self.arrival is not None:
            step = stamp - self.stamp
            self.gap = max(step, arrival - self.arrival)
            if not 0.0 < step <= _LONGEST_GAP:
                step = max(arrival - self.arrival, 1e-4)
            self._steps.append((step, arrival - self.arrival))
            self.elapsed = step
            self.step = min(step, LONGEST_STEP)
        self.time += self.step
        self.stamp = stamp
        self.arrival = arrival


class ScanClock:
    """Tells a scan's age from its stamp, although the lidar may be on another clock.

    Delay cannot grow faster than time passes, so a larger change is a clock being set. The
    offset is taken anew only then; a backlog or a frozen driver shows as a growing age.
    """

    def __init__(self) -> None:
        self.offset = 0.0
        """Seconds by which the lidar's clock is behind; 0 if it is the odometry's."""
        self._last: tuple[float, float] | None = None
        self._was_on_one_clock = False

    def age(self, stamp: float, clock: StampClock) -> float | None:
        """Return how far the scan lies behind the newest odometry; `None` if it has no stamp."""
        if stamp == 0.0:
            return None
        lag = clock.stamp - stamp
        last_lag, last_time = self._last or (inf, clock.time)
        elapsed = clock.time - last_time
        self._last = (lag, clock.time)
        if abs(lag - last_lag) > elapsed + _SAME_CLOCK or lag < self.offset - _EARLY:
            self.offset = 0.0 if -_EARLY <= lag <= _SAME_CLOCK else lag
        elif self._was_on_one_clock and abs(lag) <= _EARLY:  # it was the odometry that was late
            self.offset = 0.0
        elif self.offset:  # the quickest scan so far counts as fresh
            self.offset = min(lag, self.offset + _DRIFT * elapsed)
        self._was_on_one_clock |= not self.offset
        return lag - self.offset
