"""A base's odometry driver: noise, and poses that are sent more often than they are read."""

from math import inf
from random import Random

from ..._parameters.simulation import SimulatedBaseSettings
from ..._robot.geometry import Pose, wrap


class OdometryDriver:
    """Reads the wheels for each message, or on a clock of its own."""

    def __init__(self, flaws: SimulatedBaseSettings, seed: int, start: Pose) -> None:
        self._flaws = flaws
        self._random = Random(seed)
        self._sent: Pose | None = None
        self._reading: Pose | None = start
        self.next_reading = 1.0 / flaws.reading_rate if flaws.reading_rate else inf
        """The time at which the driver's own clock reads the wheels again."""

    def advance(self, time: float, pose: Pose) -> None:
        """Read the wheels, if that is due."""
        if time > self.next_reading - 1e-9:
            self._reading = pose
            self.next_reading += 1.0 / self._flaws.reading_rate

    def message(self, pose: Pose) -> Pose:
        """Return the pose to send, while the wheels have counted up to `pose`."""
        flaws, random = self._flaws, self._random
        reading = self._reading if flaws.reading_rate else pose
        repeats = flaws.repeats and random.random() < flaws.repeats
        if self._sent and (repeats or reading is None):
            return self._sent
        x, y, yaw = reading or pose
        x = random.gauss(x, flaws.position_noise)
        y = random.gauss(y, flaws.position_noise)
        self._sent = x, y, wrap(random.gauss(yaw, flaws.yaw_noise))
        self._reading = None
        return self._sent
