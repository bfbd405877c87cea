"""How a base answers its commands: a dead band, gains, a delay and a first-order lag."""

from math import copysign
from typing import NamedTuple

import numpy as np

from ..geometry import Command, clip

_ZERO_CROSSING = 0.002  # m/s of wheel speed over which friction compensation changes its sign


class Response(NamedTuple):
    """A model of the base. The defaults are a base that obeys at once and exactly.

    Each wheel's command passes the dead band. With `S` and `D` for half the sum and half the
    difference of the results, in m/s, the turning centre then moves with

        v = speed_gain·S        ω·half_track = veer·S + turn_gain·D,

    `delay` seconds later and through a first-order lag of `lag` seconds.
    """

    half_track: float
    delay: float = 0.0
    lag: float = 0.0
    cutoff: float = 0.0
    """A wheel ignores commands below this many m/s, as some firmware does."""
    friction: float = 0.0
    """This many m/s are taken off every command of a wheel."""
    speed_gain: float = 1.0
    turn_gain: float = 1.0
    veer: float = 0.0
    centre: complex = 0j
    """The point that stays put in a turn in place, as `x + iy` in the robot's frame."""

    def motion(self, command: Command) -> Command:
        """Return the speed and turn rate that a held command leads to."""
        speed, swing = command[0], command[1] * self.half_track
        if self.cutoff or self.friction:
            right, left = self._passed(speed + swing), self._passed(speed - swing)
            speed, swing = 0.5 * (right + left), 0.5 * (right - left)
        turn = self.veer * speed + self.turn_gain * swing
        return self.speed_gain * speed, turn / self.half_track

    def command(self, motion: Command) -> Command:
        """Return the command for a motion. A cutoff has no inverse: the profiles keep above it."""
        speed = motion[0] / self.speed_gain
        turn = (motion[1] - self.veer * speed / self.half_track) / self.turn_gain
        if not self.friction:
            return speed, turn
        swing = turn * self.half_track
        right, left = self._boosted(speed + swing), self._boosted(speed - swing)
        return 0.5 * (right + left), 0.5 * (right - left) / self.half_track

    def gains(self) -> np.ndarray:
        """Return the matrix from a command to its motion, without the dead band."""
        return np.array([[self.speed_gain, 0.0], [self.veer / self.half_track, self.turn_gain]])

    def wheel_gains(self) -> tuple[float, float]:
        """Return the left and the right wheel's speed over its command, on a straight line."""
        middle = self.speed_gain + self.veer * self.centre.imag / self.half_track
        return middle - self.veer, middle + self.veer

    def status_values(self) -> dict[str, float]:
        """Return the model under the names that users see."""
        left_gain, right_gain = self.wheel_gains()
        return {
            "delay": self.delay,
            "lag": self.lag,
            "left_wheel_gain": left_gain,
            "right_wheel_gain": right_gain,
            "turn_gain": self.turn_gain,
            "wheel_dead_band": self.cutoff,
            "wheel_friction": self.friction,
            "turning_centre": self.centre.real,
        }

    def _passed(self, wheel: float) -> float:
        if abs(wheel) < self.cutoff:
            return 0.0
        return copysign(max(abs(wheel) - self.friction, 0.0), wheel)

    def _boosted(self, wheel: float) -> float:
        return wheel + self.friction * clip(wheel / _ZERO_CROSSING, -1.0, 1.0)
