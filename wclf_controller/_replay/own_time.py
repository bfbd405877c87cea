"""A simulation's own time, which may run slower or faster than the recorder's, or stand still."""

from typing import NamedTuple

import numpy as np

_ON_THE_CLOCK = 1.0  # s within which the odometry's stamps follow a /clock that is theirs
_NEARLY_ALL = 0.9  # share of the stamps that have to advance, and at the end evenly
_EVEN = 1.5  # times the usual step between stamps, up to which no message is missing
_SETTLED = 2.0  # s at each end, within which one message was not held up
_OPENING = 0.1  # share of a short recording that may be a backlog from before its start
_LEAST_DRIFT = 0.3  # s; less trips no time-out
_CRYSTAL = 2e-3  # s/s that two real clocks may run apart


class Stamps(NamedTuple):
    """When each message of a topic came by the recorder's clock, and its stamp; in seconds."""

    arrivals: np.ndarray
    values: np.ndarray

    def elapsed(self) -> np.ndarray:
        """Return the time since the first stamp. A reset counts as a usual step."""
        steps = np.diff(self.values)
        return _summed(np.where(steps < 0.0, max(np.median(steps), 0.0), steps))

    def drift(self) -> float:
        """Return the seconds that the stamps lose against the arrivals for good, or gain.

        Messages that were only held up catch up again, or some get lost. A clock that is set
        jumps. A simulation's stamps go on evenly.
        """
        steps = np.diff(self.values)
        losses = np.diff(self.arrivals) - steps
        is_even = (steps > 0.0) & (steps < _EVEN * np.median(steps))
        elapsed = self.elapsed()
        waited = self.arrivals - self.arrivals[0]
        first = (elapsed <= _SETTLED) | (waited <= min(_SETTLED, _OPENING * waited[-1]))
        last = elapsed >= elapsed[-1] - _SETTLED
        if np.mean(is_even[last[1:]]) < _NEARLY_ALL:  # it ends before a bad link has recovered
            return 0.0
        in_all, evenly = (
            lag[last].min() - lag[first].min()
            for lag in (_summed(losses * (steps >= 0.0)), _summed(losses * is_even))
        )
        return float(min(in_all, evenly, key=abs)) if in_all * evenly > 0.0 else 0.0


class OwnTime(NamedTuple):
    """The simulated time at some of the recorder's times. Before and after those, it stands."""

    recorded: np.ndarray
    simulated: np.ndarray
    by_clock: bool
    """Whether it is that of `/clock`, or else of the odometry's stamps."""

    def at(self, time: float) -> float:
        """Return the simulated time for one of the recorder's."""
        return float(np.interp(time, self.recorded, self.simulated))

    def extended(self, stamps: Stamps) -> "OwnTime":
        """Go on for as long as another topic does, so that a topic's end hides no gap."""
        elapsed = stamps.elapsed()
        first, last = self.recorded[[0, -1]]
        before = stamps.arrivals < first
        after = stamps.arrivals > last
        shifts = self.simulated[[0, -1]] - np.interp([first, last], stamps.arrivals, elapsed)
        return self._replace(
            recorded=np.r_[stamps.arrivals[before], self.recorded, stamps.arrivals[after]],
            simulated=np.r_[
                elapsed[before] + shifts[0], self.simulated, elapsed[after] + shifts[1]
            ],
        )


def find_own_time(
    odometry: Stamps | None, scans: Stamps | None, clock: Stamps | None
) -> OwnTime | None:
    """Return `None` for a real robot. A topic is `None` if it has fewer than two stamps."""
    if odometry is None:
        return None
    if clock and _follows(odometry, clock):
        own = OwnTime(clock.arrivals, clock.elapsed(), by_clock=True).extended(odometry)
    elif _is_simulated(odometry, scans):
        own = OwnTime(odometry.arrivals, odometry.elapsed(), by_clock=False)
    else:
        return None
    return own.extended(scans) if scans else own


def _follows(odometry: Stamps, clock: Stamps) -> bool:
    """A real robot's bag may hold the `/clock` of somebody's simulation."""
    offsets = np.interp(odometry.arrivals, clock.arrivals, clock.values) - odometry.values
    return bool(np.median(abs(offsets)) < _ON_THE_CLOCK)


def _is_simulated(odometry: Stamps, scans: Stamps | None) -> bool:
    """If the scans do not drift along with the odometry, one of their clocks is at fault."""
    drift = abs(odometry.drift())
    is_clock = np.mean(np.diff(odometry.values) > 0.0) >= _NEARLY_ALL
    if not is_clock or drift < max(_LEAST_DRIFT, _CRYSTAL * np.ptp(odometry.arrivals)):
        return False
    if scans is None:
        return True
    arrivals = np.interp(scans.arrivals, odometry.arrivals, odometry.elapsed())
    meanwhile = (odometry.arrivals[0] <= scans.arrivals) & (scans.arrivals <= odometry.arrivals[-1])
    by_odometry = Stamps(arrivals[meanwhile], scans.values[meanwhile])
    return bool(meanwhile.sum() < 2 or abs(by_odometry.drift()) < 0.5 * drift)


def _summed(steps: np.ndarray) -> np.ndarray:
    return np.r_[0.0, np.cumsum(steps)]
