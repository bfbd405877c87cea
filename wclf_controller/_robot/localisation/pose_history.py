"""Where the robot was when each beam was measured."""

from collections import deque

import numpy as np

from ..geometry import Pose

_OLDEST_SCAN = 3.0  # s; one that is older is taken to be on another clock
_FINEST = 0.01  # s between the poses that are kept


class PoseHistory:
    """The last `seconds` of odometry by stamp, thinned out."""

    def __init__(self, seconds: float = _OLDEST_SCAN) -> None:
        self._seconds = seconds
        self._poses: deque[tuple[float, float, float, float]] = deque()

    def add(self, stamp: float, pose: Pose) -> None:
        """Add the newest pose. A stamp that does not advance starts the history anew."""
        poses = self._poses
        if poses and stamp <= poses[-1][0]:
            poses.clear()
        elif len(poses) > 1 and poses[-1][0] - poses[-2][0] < _FINEST:
            poses.pop()
        poses.append((stamp, *pose))
        while poses[0][0] < stamp - self._seconds:
            poses.popleft()

    def pose_at(self, age: float) -> Pose:
        """Return the pose of one age, as `at` finds it."""
        x, y, yaw = (float(values[0]) for values in self.at(np.array([age])))
        return x, y, yaw

    def at(self, ages: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return x, y and yaw at each age, interpolated, and held beyond the ends."""
        oldest = self._poses[-1][0] - ages.max()
        needed = []
        for entry in reversed(self._poses):
            needed.append(entry)
            if entry[0] <= oldest:
                break
        stamps, x, y, yaw = np.array(needed).T
        if yaw.max() - yaw.min() >= np.pi:  # seldom, and it is slow
            yaw = np.unwrap(yaw)
        known = stamps[0] - stamps
        return (
            np.interp(ages, known, x),
            np.interp(ages, known, y),
            np.interp(ages, known, yaw),
        )
