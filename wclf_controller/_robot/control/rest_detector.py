"""Tell from the measured poses whether the robot has come to rest, and where."""

from collections import deque
from math import hypot

from ..base.noise import Noise
from ..geometry import Pose, wrap

_SHORTEST = 0.2  # s of poses that are compared
_CREEP = 0.008  # m/s below which the robot counts as standing
_TURN_CREEP = 0.025  # rad/s, likewise
_LONGEST = 0.6  # s after which the comparison has reached its full length


class RestDetector:
    """Compares the older half of the recent poses with the newer half, which averages noise."""

    def __init__(self) -> None:
        self._poses: deque[tuple[float, Pose]] = deque()

    def reset(self) -> None:
        """Start again, because the robot has been told to move."""
        self._poses.clear()

    def add(self, time: float, error: Pose, lag: float, noise: Noise) -> tuple[float, float] | None:
        """Take in a pose, seen from the goal. Once at rest, return the worst final errors.

        What creep there is dies away within the `lag`, and is counted in.
        """
        poses = self._poses
        poses.append((time, error))
        while len(poses) > 4 and poses[1][0] <= time - _LONGEST:
            poses.popleft()
        span = time - poses[0][0]
        if span < _SHORTEST - 1e-6:
            return None
        half = len(poses) // 2
        errors = [(x, y, error[2] + wrap(yaw - error[2])) for _, (x, y, yaw) in poses]
        old, new = (
            [sum(values) / half for values in zip(*part)]
            for part in (errors[:half], errors[-half:])
        )
        x_rate, y_rate, yaw_rate = (2.0 * (b - a) / span for a, b in zip(old, new))
        # Only a full comparison may put a rate down to noise.
        by_noise = 2.0 / (span * half**0.5) if span >= _LONGEST - 1e-6 else 0.0
        moving = hypot(x_rate, y_rate) > max(_CREEP, by_noise * noise.position)
        if moving or abs(yaw_rate) > max(_TURN_CREEP, by_noise * noise.yaw):
            return None
        x, y, yaw = new
        distance = max(hypot(x, y), hypot(x + lag * x_rate, y + lag * y_rate))
        return distance, max(abs(yaw), abs(yaw + lag * yaw_rate))
