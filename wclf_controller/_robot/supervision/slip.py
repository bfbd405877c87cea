"""Notice a body that is stuck: the odometry counts on, while the walls stay where they were."""

from collections import deque

import numpy as np

from ..matching.lidar_odometry import Match
from ..stopwatch import Stopwatch

_SHORTEST = 0.95  # s over which the two motions are compared
_LONGEST = 8.0  # s; a slow robot looks back this far
_ENOUGH = 0.15  # m that the wheels have to have counted
_STANDING = 0.02  # m in the shortest time
_LEVER = 0.5  # m for each radian, when a turn and a drive are compared
_STUCK = 0.5  # share of the wheels' motion that the body makes at most
_CONFIRMATION = 1.15  # s for which that has to last


class SlipDetector:
    """Lesser slip is only corrected. Where the scans fix nothing, there is none to see."""

    def __init__(self) -> None:
        self._sums: deque[tuple[float, np.ndarray]] = deque()  # of both motions, by time
        self._suspicion = Stopwatch()

    @property
    def suspected(self) -> bool:
        """Whether the body has made too little of the wheels' motion, up to the newest scan."""
        return self._suspicion.running

    def update(self, match: Match) -> bool:
        """Take in a match, and tell whether the wheels have been slipping for long enough."""
        sums = self._sums
        total = sums[-1][1] if sums else np.zeros((2, 3))
        if match.moved:
            total = total + [(each.ahead, each.aside, _LEVER * each.turn) for each in match.moved]
        sums.append((match.time, total))
        while sums[0][0] < match.time - _LONGEST:
            sums.popleft()
        self._suspicion.update(self._is_stuck(), match.time)
        return self._suspicion.elapsed(match.time) > _CONFIRMATION

    def _is_stuck(self) -> bool:
        time, total = self._sums[-1]
        for then, old in reversed(self._sums):
            if time - then >= _SHORTEST:
                wheels, body = total - old
                counted = np.linalg.norm(wheels)
                if counted > _ENOUGH:
                    return bool(body @ wheels < _STUCK * counted**2)
                if counted < _STANDING:
                    break
        return False
