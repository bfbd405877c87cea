"""The time that time-outs count."""

from .._robot.localisation.clock import StampClock

_MOST_AHEAD = 1.0  # s of the odometry's time that may wait to be counted; it comes in steps


class MissionClock:
    """Follows the odometry, which is slow in a slow simulation, but never outruns real time.

    Without odometry it runs in real time, unless a simulation is paused.
    """

    def __init__(self) -> None:
        self.time = 0.0
        self._last: tuple[float, float] | None = None
        self._ahead = 0.0

    def advance(self, now: float, clock: StampClock, odom_timeout: float, paused: bool) -> None:
        """Call this some ten times a second."""
        last_now, last_time = self._last or (now, clock.time)
        self._last = now, clock.time
        real = now - last_now
        if clock.arrival is None or clock.is_silent(now, odom_timeout):
            self.time += 0.0 if paused else real
            return
        ahead = self._ahead + clock.time - last_time
        self.time += min(real, ahead)
        self._ahead = min(max(ahead - real, 0.0), _MOST_AHEAD)
