"""How noisy the odometry is."""

from collections import deque
from typing import NamedTuple

import numpy as np

from ..geometry import Pose

_QUARTILE = 1.42  # the lower quartile of |third difference|, over the deviation of white noise
_POSES = 32  # enough for a quartile, and few enough to follow a change within seconds
_LEAST_POSITION = 0.0015  # m that a wheel's slip and play add
_LEAST_YAW = 0.003  # rad, likewise


class Noise(NamedTuple):
    """Standard deviations of the difference of two poses, in metres and radians."""

    position: float
    yaw: float

    def with_floor(self) -> "Noise":
        """Return no less than even the cleanest odometry has."""
        return Noise(max(self.position, _LEAST_POSITION), max(self.yaw, _LEAST_YAW))


class NoiseGauge:
    """Third differences hide a steady acceleration, and their lower quartile a sudden one."""

    def __init__(self) -> None:
        self._poses: deque[Pose] = deque(maxlen=_POSES)
        self._noise: Noise | None = None  # worked out when it is first asked for

    def add(self, pose: Pose) -> None:
        """Take in the newest pose."""
        self._poses.append(pose)
        self._noise = None

    def noise(self) -> Noise:
        """Return the noise of the last poses."""
        self._noise = self._noise or self._estimate()
        return self._noise

    def _estimate(self) -> Noise:
        position = yaw = 0.0
        if len(self._poses) > 4:
            steps = np.diff(np.array(self._poses), axis=0)
            steps[:, 2] = (steps[:, 2] + np.pi) % (2.0 * np.pi) - np.pi
            sizes = np.sort(np.abs(np.diff(steps, 2, axis=0)), axis=0)
            x, y, yaw = (sizes[len(sizes) // 4] / _QUARTILE).tolist()
            position = 0.5 * (x + y)
        return Noise(2.0**0.5 * position, 2.0**0.5 * yaw)
