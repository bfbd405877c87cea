"""The poses of a route that the robot has yet to pass."""

import numpy as np

from ..geometry import Pose, from_frame


class Waypoints:
    """The `points` are seen from the goal, and so follow a localiser's corrections with it."""

    def __init__(self, points: np.ndarray) -> None:
        self.points = points
        self.left = len(points)
        self.along_path: list[float] = []
        """The metres along the present path at which the next ones are passed."""

    def ahead(self, goal: Pose, end_offset: complex) -> np.ndarray:
        """Return those that are left and then the shifted goal, in the room."""
        left = self.points[len(self.points) - self.left :]
        places = from_frame(goal, np.append(left, 0.0))
        places[-1] += end_offset
        return places

    def pass_up_to(self, length: float) -> bool:
        """Tick off those within the first `length` metres of the path; tell if there was one."""
        before = self.left
        while self.left and self.along_path and self.along_path[0] < length:
            del self.along_path[0]
            self.left -= 1
        return self.left < before
