"""How noisy the odometry is."""

from collections import deque
from typing import NamedTuple

import numpy as np

from ..geometry import Pose

_QUARTILE = 1.42  # the lower quartile of |third difference|, over the deviation of white noise
_LEAST = 0.00106, 0.00212  # m and rad that are always allowed for


class Noise(NamedTuple):
    """Standard deviations of the difference of two poses, in metres and radians."""

    position: float
    yaw: float


class NoiseGauge:
    """Third differences hide a steady acceleration, and their lower quartile a sudden one."""

    def __init__(self) -> None:
        self._poses: deque[Pose] = deque(maxlen=32)

    def add(self, pose: Pose) -> None:
        """Take in the newest pose."""
        self._poses.append(pose)

    def noise(self) -> Noise:
        """Return the noise of the last poses."""
        position = yaw = 0.0
        if len(self._poses) > 7:
            steps = np.diff(np.array(self._poses), axis=0)
            steps[:, 2] = (steps[:, 2] + np.pi) % (2.0 * np.pi) - np.pi
            sizes = np.sort(np.abs(np.diff(steps, 2, axis=0)), axis=0)
            x, y, yaw = (sizes[len(sizes) // 4] / _QUARTILE).tolist()
            position = 0.5 * (x + y)
        return Noise(2.0**0.5 * max(position, _LEAST[0]), 2.0**0.5 * max(yaw, _LEAST[1]))
