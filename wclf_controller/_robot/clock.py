"""The controller's own time, the age of scans, and where the robot was and will be."""

from collections import deque
from math import inf

import numpy as np

from .geometry import Command, Pose, along_arc

_LONGEST_STEP = 0.25  # s; a gap in the data must not license a jump in the command
_HISTORY = 3.0  # s
_EARLY = 0.5  # s that a scan on the same clock may be ahead of the odometry
_DRIFT = 1e-3  # s/s that two clocks may run apart


class StampClock:
    """Runs by odometry stamps, and by arrival times where the stamps make no sense."""

    def __init__(self) -> None:
        self.time = 0.0
        self.step = 0.02
        self.stamp = 0.0
        self.arrival: float | None = None

    def advance(self, stamp: float, arrival: float) -> None:
        """Take in one message."""
        if self.arrival is not None:
            step = stamp - self.stamp
            if not 0.0 < step <= 1.0:
                step = max(arrival - self.arrival, 1e-4)
            self.step = min(step, _LONGEST_STEP)
        self.time += self.step
        self.stamp, self.arrival = stamp, arrival


class Predictor:
    """Moves a pose ahead by the commands that are still on their way to the wheels."""

    def __init__(self) -> None:
        self._held: deque[tuple[Command, float]] = deque(maxlen=1000)

    def hold(self, command: Command, duration: float) -> None:
        """Note that `command` has been in force for `duration`."""
        self._held.appendleft((command, duration))

    def predict(self, pose: Pose, delay: float) -> Pose:
        """Return the pose at which a command sent now takes effect."""
        length = turn = 0.0
        for (v, w), duration in self._held:
            span = min(duration, delay)
            length, turn, delay = length + v * span, turn + w * span, delay - span
            if delay < 1e-6:
                break
        return along_arc(pose, length, turn)


class PoseHistory:
    """Recent odometry by stamp, thinned to about 100 poses a second."""

    def __init__(self) -> None:
        self._poses: deque[tuple[float, float, float, float]] = deque()

    def add(self, stamp: float, pose: Pose) -> None:
        """Add the newest pose. A stamp that does not advance starts the history anew."""
        poses = self._poses
        if poses and stamp <= poses[-1][0]:
            poses.clear()
        elif len(poses) > 1 and poses[-1][0] - poses[-2][0] < 0.01:
            poses.pop()
        poses.append((stamp, *pose))
        while poses[0][0] < stamp - _HISTORY:
            poses.popleft()

    def at(self, ages: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return x, y and yaw at each age, interpolated, and held beyond the ends."""
        oldest = self._poses[-1][0] - ages.max()
        needed = []
        for entry in reversed(self._poses):
            needed.append(entry)
            if entry[0] <= oldest:
                break
        stamps, x, y, yaw = np.array(needed).T
        known = stamps[0] - stamps
        return (
            np.interp(ages, known, x),
            np.interp(ages, known, y),
            np.interp(ages, known, np.unwrap(yaw)),
        )


class ScanClock:
    """Tells a scan's age from its stamp, although the lidar may be on another clock.

    Delay cannot grow faster than time passes, so a larger change is a clock being set. The
    offset is taken anew only then; a backlog or a frozen driver shows as a growing age.
    """

    def __init__(self) -> None:
        self._offset = 0.0
        self._last: tuple[float, float] | None = None

    def age(self, stamp: float, clock: StampClock) -> float | None:
        """Return how far the scan lies behind the newest odometry; `None` if it has no stamp."""
        if stamp == 0.0:
            return None
        lag = clock.stamp - stamp
        last_lag, last_time = self._last or (inf, clock.time)
        elapsed, self._last = clock.time - last_time, (lag, clock.time)
        if abs(lag - last_lag) > elapsed + _HISTORY or lag < self._offset - _EARLY:
            self._offset = 0.0 if -_EARLY <= lag <= _HISTORY else lag
        elif self._offset:  # the quickest scan so far counts as fresh
            self._offset = min(lag, self._offset + _DRIFT * elapsed)
        return lag - self._offset
