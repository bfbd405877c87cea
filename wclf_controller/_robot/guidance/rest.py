"""Tell from the measured poses whether the robot has come to rest, and where."""

from collections import deque
from math import hypot

from ..geometry import Pose, wrap

_SHORTEST = 0.2  # s of poses that are compared
_CREEP = 0.008, 0.025  # m/s and rad/s below which the robot counts as standing
_NOISY = 0.6  # s after which the comparison has reached its full length


class RestWatch:
    """Compares the older half of the recent poses with the newer half, which averages noise."""

    def __init__(self) -> None:
        self._poses: deque[tuple[float, Pose]] = deque()

    def reset(self) -> None:
        """Start again, because the robot has been told to move."""
        self._poses.clear()

    def add(self, time: float, error: Pose, lag: float) -> tuple[float, float] | None:
        """Take in a pose, seen from the goal. Once at rest, return the worst final errors.

        What creep there is dies away within the `lag`, and is counted in.
        """
        poses = self._poses
        poses.append((time, error))
        while len(poses) > 4 and poses[1][0] <= time - _NOISY:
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
        if hypot(x_rate, y_rate) > _CREEP[0] or abs(yaw_rate) > _CREEP[1]:
            return None
        x, y, yaw = new
        distance = max(hypot(x, y), hypot(x + lag * x_rate, y + lag * y_rate))
        return distance, max(abs(yaw), abs(yaw + lag * yaw_rate))
