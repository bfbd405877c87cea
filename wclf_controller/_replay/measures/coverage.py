"""Which kinds of command a recording has tried, and so what can be learned from it."""

from ..._robot.base.learning.model_bank import MOST_DEAD_BAND
from ..._robot.geometry import Command

_CLEAR = 0.015  # m/s of a wheel; less is lost in the odometry's noise
_CREEPING = 0.005  # m/s of a wheel from which a command asks for a motion at all


class Coverage:
    """Seconds of each kind, among the commands that the base was learned from."""

    def __init__(self, half_track: float) -> None:
        self.driving = 0.0
        self.turning = 0.0
        self.slow = 0.0
        """Within the widest dead band that can be learned."""
        self.foreign = 0.0
        """Past the controller's limits, and so left out."""
        self.changes = 0.0
        """The m/s by which the wheels' commands have changed in all."""
        self._half_track = half_track
        self._last = 0.0, 0.0

    def add(self, dt: float, command: Command, judged: bool, foreign: bool) -> None:
        """Take in the command of the last `dt` seconds."""
        speed, swing = command[0], self._half_track * command[1]
        self.foreign += dt * foreign
        if judged:
            wheels = abs(speed - swing), abs(speed + swing)
            self.driving += dt * (abs(speed) > _CLEAR)
            self.turning += dt * (abs(swing) > _CLEAR)
            self.slow += dt * any(_CREEPING < wheel < MOST_DEAD_BAND for wheel in wheels)
            self.changes += abs(speed - self._last[0]) + abs(swing - self._last[1])
        self._last = speed, swing
