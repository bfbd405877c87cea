"""What the base can do: as rows of the QP, and as braking profiles."""

from math import inf
from typing import Any, NamedTuple

from ..._parameters.robot import BodySettings, LimitSettings, ProfileSettings
from ..._qp.problem import Problem, Row
from ..geometry import Command

_ABOVE_DEAD_BAND = 1.1


class Profile(NamedTuple):
    """The fastest approach from which a `reaction` time and then `braking` still stop in time."""

    top: float
    braking: float
    reaction: float
    floor: float = 0.0

    def speeds(self, error: Any) -> Any:
        """Solve `error = s·reaction + s²/(2·braking)` for `s`, for a number or an array.

        This is `error / reaction` close by and `√(2·braking·error)` far away. Unlike the
        minimum of those two, it never asks for more than `braking` where they meet.
        """
        _, braking, reaction, _ = self
        return 2.0 * error / (reaction + (reaction * reaction + 2.0 * error / braking) ** 0.5)

    def speed(self, error: float) -> float:
        """Return that speed, kept within the floor and the top."""
        speed: float = self.speeds(error)
        return self.top if speed > self.top else speed if speed > self.floor else self.floor


class Limits:
    """Speed, wheel and acceleration limits."""

    def __init__(self, limits: LimitSettings, body: BodySettings, profile: ProfileSettings) -> None:
        self.v_max: float = limits.max_linear_velocity
        self.w_max: float = limits.max_angular_velocity
        self.wheel_max: float = limits.max_wheel_velocity or inf
        self.v_rate: float = limits.max_linear_acceleration or inf
        self.w_rate: float = limits.max_angular_acceleration or inf
        self.wheel_rate: float = limits.max_wheel_acceleration or inf
        self.half_track: float = 0.5 * body.wheel_separation
        self.reverse: bool = limits.allow_reverse
        self.linear = _profile(
            min(self.v_max, self.wheel_max),
            profile.braking * min(self.v_rate, self.wheel_rate),
            profile.linear_gain,
            limits.min_linear_velocity,
        )
        self.angular = _profile(
            min(self.w_max, self.wheel_max / self.half_track),
            profile.braking * min(self.w_rate, self.wheel_rate / self.half_track),
            profile.angular_gain,
            limits.min_angular_velocity,
        )
        self._scale = self.v_max, self.w_max
        has_wheel_rows = min(self.wheel_max, self.wheel_rate) < inf
        self._wheels = [(1.0, self.half_track), (1.0, -self.half_track)] if has_wheel_rows else []

    def admit(self, command: Command) -> Command:
        """Shrink a command made under other limits until it fits these."""
        v, w = command
        v = v if self.reverse else max(v, 0.0)
        wheel = abs(v) + self.half_track * abs(w)
        excess = max(1.0, abs(v) / self.v_max, abs(w) / self.w_max, wheel / self.wheel_max)
        return v / excess, w / excess

    def in_place(self, last: Command, dt: float) -> Problem:
        """Return the same for a turn in place: braking has first call on the wheels."""
        limits, v = self.problem(0.0, 0, last, dt), last[0]
        speed = max(0.0, abs(v) - self.linear.braking * dt)
        lower, upper = max(limits.lower[0], -speed), min(limits.upper[0], speed)
        return limits._replace(lower=(lower, limits.lower[1]), upper=(upper, limits.upper[1]))

    def problem(self, cruise: float, direction: int, last: Command, dt: float) -> Problem:
        """Return the limits for the command `dt` after `last`, and a cost that pulls to `cruise`.

        `direction` is the sign that the speed should have, or 0 for either. A robot that
        moves the other way may do so while it brakes. `last` itself always meets the limits.
        """
        v, w = last
        dv, dw, dwheel = self.v_rate * dt, self.w_rate * dt, self.wheel_rate * dt
        v_low = -self.v_max if self.reverse and direction <= 0 else v if v < 0.0 else 0.0
        v_high = self.v_max if direction >= 0 else v if v > 0.0 else 0.0
        top = self.wheel_max
        rows: list[Row] = []
        for wheel in self._wheels:
            speed = v + wheel[1] * w
            low, high = speed - dwheel, speed + dwheel
            rows.append(Row(wheel, low if low > -top else -top, high if high < top else top))
        w_max = self.w_max  # conditionals, because calls of min and max cost more than all else
        lower = v - dv if v - dv > v_low else v_low, w - dw if w - dw > -w_max else -w_max
        upper = v + dv if v + dv < v_high else v_high, w + dw if w + dw < w_max else w_max
        return Problem((cruise, 0.0), self._scale, lower, upper, rows)


def _profile(top: float, braking: float, gain: float, dead_band: float) -> Profile:
    return Profile(top, braking, 1.0 / gain, min(top, _ABOVE_DEAD_BAND * dead_band))
