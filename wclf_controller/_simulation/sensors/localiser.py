"""A modelled localiser: the true pose plus an error that is renewed now and then."""

from math import hypot, sqrt
from random import Random

from ..._parameters.simulation import SimulatedLocaliserSettings
from ..._robot.geometry import Pose, compose, inverse, relative, wrap
from ..._robot.localisation.frames import MAP_FRAME, Transform

_UPDATE_DISTANCE = 0.25  # m of motion after which AMCL updates, by default
_UPDATE_ANGLE = 0.2  # rad, likewise
_SLAM_PERIOD = 0.2  # s


class Localiser:
    """It reads no scan. Between two updates, `map → odom` stands still, as AMCL's does."""

    def __init__(self, settings: SimulatedLocaliserSettings, seed: int, start: Pose) -> None:
        self._settings = settings
        self._random = Random(f"localiser {seed}")
        self._time = 0.0
        self._error = self._noise()
        self._publish(start, start)

    def lookup(self, parent: str, child: str) -> Transform | None:
        """Answer as tf would, for a loop without ROS."""
        if child != MAP_FRAME or parent != "odom":
            return None
        return Transform(inverse(self.odom_in_map), self._time + 1e-3)

    def advance(self, time: float, true: Pose, odometry: Pose) -> None:
        """Update if that is due. Each update keeps a share of the old error."""
        self._time = time
        x, y, yaw = relative(self._odometry, odometry)
        if self._settings.kind == "slam":
            due = time - self._updated > _SLAM_PERIOD - 1e-6
        else:
            due = hypot(x, y) > _UPDATE_DISTANCE or abs(yaw) > _UPDATE_ANGLE
        if due:
            kept = self._settings.correlation
            renewed = sqrt(1.0 - kept * kept)
            x, y, yaw = (kept * old + renewed * new for old, new in zip(self._error, self._noise()))
            self._error = x, y, yaw
            self._publish(true, odometry)

    def set_pose(self, believed: Pose, true: Pose, odometry: Pose) -> None:
        """Take an `initialpose`. If it is wrong, the error fades over the next updates."""
        self._error = believed[0] - true[0], believed[1] - true[1], wrap(believed[2] - true[2])
        self._publish(true, odometry)

    def _noise(self) -> Pose:
        gauss, position = self._random.gauss, self._settings.noise
        return gauss(0.0, position), gauss(0.0, position), gauss(0.0, self._settings.yaw_noise)

    def _publish(self, true: Pose, odometry: Pose) -> None:
        x, y, yaw = (value + error for value, error in zip(true, self._error))
        self.odom_in_map = compose((x, y, yaw), inverse(odometry))
        """The transform `map → odom`."""
        self._odometry = odometry
        self._updated = self._time
