"""Where the robot was, and where it will be."""

from collections import deque

import numpy as np

from ..geometry import Command, Pose, along_arc

_HISTORY = 3.0  # s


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
