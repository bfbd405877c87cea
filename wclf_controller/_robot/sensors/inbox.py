"""A sensor's newest message, on its way to the pose at its stamp."""

from typing import NamedTuple

import numpy as np

from ..geometry import Pose
from ..lidar.scan import Scan
from ..localisation.clock import ScanClock, StampClock
from ..localisation.frames import Odometry
from ..localisation.pose_history import PoseHistory
from .cloud import Cloud


class Timed(NamedTuple):
    """A message, the robot at its stamp, and that stamp on the pilot's clock."""

    message: Cloud | Scan
    robot: Odometry
    time: float


class Inbox:
    """A message waits for the next odometry, which brings the pose at its stamp."""

    def __init__(self) -> None:
        self.arrival: float | None = None
        """When the newest one came, if any has."""
        self._clock = ScanClock()
        self._history = PoseHistory()
        self._waiting: Cloud | Scan | None = None

    def forget_poses(self) -> None:
        """Place no message by the poses so far."""
        self._history = PoseHistory()

    def put(self, message: Cloud | Scan, now: float) -> None:
        """Replace the one that waits."""
        self._waiting = message
        self.arrival = now

    def take(self, odometry: Odometry, pose: Pose, clock: StampClock) -> Timed | None:
        """Note the pose, and return the message that waited for it."""
        self._history.add(odometry.stamp, pose)
        message = self._waiting
        self._waiting = None
        if message is None:
            return None
        age = self._clock.age(message.stamp, clock) or 0.0
        x, y, yaw = (float(values[0]) for values in self._history.at(np.array([age])))
        return Timed(message, odometry._replace(pose=(x, y, yaw)), clock.time - age)
