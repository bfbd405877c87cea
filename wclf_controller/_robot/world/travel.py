"""Where the robot is and how far it has come, which dates each point."""

from ..geometry import position
from ..localisation.frames import Odometry

_STEP = 0.02  # m of the odometer; smaller ones would sum up noise


class Travel:
    """`odometer` counts the metres driven so far, and `time` is that of the newest `robot`."""

    def __init__(self) -> None:
        self.robot = Odometry(0.0, None)
        self.time = self.odometer = 0.0
        self._counted_at: complex | None = None

    def add(self, robot: Odometry, time: float) -> None:
        """Note a valid pose."""
        assert robot.pose
        self.robot, self.time = robot, time
        here = position(robot.pose)
        if self._counted_at is None:
            self._counted_at = here
        if (step := abs(here - self._counted_at)) > _STEP:
            self.odometer += step
            self._counted_at = here
