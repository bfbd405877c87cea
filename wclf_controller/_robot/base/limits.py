"""What the base can do: as rows of the QP, and as braking profiles."""

from dataclasses import replace
from math import copysign, inf
from typing import Any, NamedTuple

import numpy as np

from ..._parameters.robot import LimitSettings, ProfileSettings
from ..._qp.problem import Problem, Row
from ..geometry import Command, clip
from .response import Response

BRAKING_SHARE = 0.7  # of planned braking, toward obstacles; a turn brings new ones ahead
_ABOVE_DEAD_BAND = 1.1  # times the dead band, so that an estimate that is a bit low still clears it
_HIDDEN_BAND = 0.009  # m/s; a dead band too narrow to have been learned before a slowdown
_LEAST_USABLE = 0.2  # share of a limit that is left however much friction has been learned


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
        return clip(self.speeds(error), self.floor, self.top)

    def distance(self, speed: float) -> float:
        """Return the error from which `speed` is just slow enough."""
        return speed * self.reaction + speed * speed / (2.0 * self.braking)


class Limits:
    """Speed, wheel and acceleration limits on the motion `(v, ω)`.

    The settings limit the commands. These are the limits that they leave to a base with
    the given response; for one that obeys exactly, they are the settings themselves.
    """

    def __init__(
        self,
        limits: LimitSettings,
        profile: ProfileSettings,
        response: Response,
        share: float = 1.0,
    ) -> None:
        """Where only a `share` of each command reaches the base, its dead bands are wider."""
        speed_gain, turn_gain = response.speed_gain, response.turn_gain
        half_track = self.half_track = response.half_track

        def usable(top: float) -> float:
            return max(top - response.friction, _LEAST_USABLE * top)

        self._least_turn = limits.min_angular_velocity
        self.reverse = limits.allow_reverse
        self.v_max = speed_gain * usable(limits.max_linear_velocity)
        swing_max = half_track * limits.max_angular_velocity
        self.w_max = turn_gain * limits.max_angular_velocity * (usable(swing_max) / swing_max)
        self.wheel_max = usable(limits.max_wheel_velocity or inf)
        self.v_rate = speed_gain * (limits.max_linear_acceleration or inf)
        self.w_rate = turn_gain * (limits.max_angular_acceleration or inf)
        self.wheel_rate = limits.max_wheel_acceleration or inf

        veer, swing = response.veer / turn_gain, half_track / turn_gain
        wheels = [((1.0 - veer) / speed_gain, swing), ((1.0 + veer) / speed_gain, -swing)]
        self._wheels = wheels if min(self.wheel_max, self.wheel_rate) < inf else []
        per_speed = max(wheels[0][0], wheels[1][0])
        share = max(share, _LEAST_USABLE)
        cutoff = max(response.cutoff, _HIDDEN_BAND if share < 1.0 else 0.0)
        least_speed = max(limits.min_linear_velocity, cutoff / (1.0 - abs(veer))) / share
        least_turn = max(limits.min_angular_velocity, cutoff / half_track) / share
        self.linear = _profile(
            min(self.v_max, self.wheel_max / per_speed),
            profile.braking * min(self.v_rate, self.wheel_rate / per_speed),
            profile.linear_gain,
            speed_gain * least_speed,
        )
        self.angular = _profile(
            min(self.w_max, self.wheel_max / swing),
            profile.braking * min(self.w_rate, self.wheel_rate / swing),
            profile.angular_gain,
            turn_gain * least_turn,
        )

    def admit(self, motion: Command) -> Command:
        """Shrink a motion along its own arc until it is within the speed limits."""
        v, w = motion
        v = v if self.reverse else max(v, 0.0)
        excess = max(1.0, abs(v) / self.v_max, abs(w) / self.w_max)
        for per_v, per_w in self._wheels:
            excess = max(excess, abs(per_v * v + per_w * w) / self.wheel_max)
        return v / excess, w / excess

    def straightened(self, command: Command) -> Command:
        """Give up no top speed for a turn that is too slow for the base to obey.

        A base that truncates its commands would lose a whole step of speed to it.
        """
        v, w = command
        spare = self.wheel_max - abs(v)
        if abs(w) < self._least_turn and spare < self.half_track * self._least_turn:
            return copysign(min(self.v_max, self.wheel_max), v), 0.0
        return command

    def step_toward(self, wanted: Command, last: Command, dt: float) -> Command:
        """Return `wanted`, or what comes nearest to it within `dt` of `last`, steering first."""
        v, w = self.admit(wanted)
        _, _, lower, upper, rows = self.problem((v, w), 0, last, dt)
        turn_rate = clip(w, lower[1], upper[1])
        low = lower[0]
        high = upper[0]
        for (per_v, per_w), least, most in rows:
            low = max(low, (least - per_w * turn_rate) / per_v - 1e-12)
            high = min(high, (most - per_w * turn_rate) / per_v + 1e-12)
        if low <= high:
            return clip(v, low, high), turn_rate
        # The limits are convex, so every command between `last` and `wanted` is within them.
        dv, dw = v - last[0], w - last[1]
        wheel = max((abs(per_v * dv + per_w * dw) for per_v, per_w in self._wheels), default=0.0)
        needed = max(abs(dv) / self.v_rate, abs(dw) / self.w_rate, wheel / self.wheel_rate, dt)
        return last[0] + dv * dt / needed, last[1] + dw * dt / needed

    def in_place(self, last: Command, dt: float) -> Problem:
        """Return the problem of a turn in place: braking has first call on the wheels."""
        limits = self.problem((0.0, 0.0), 0, last, dt)
        speed = max(0.0, abs(last[0]) - self.linear.braking * dt)
        lower, upper = max(limits.lower[0], -speed), min(limits.upper[0], speed)
        return limits._replace(lower=(lower, limits.lower[1]), upper=(upper, limits.upper[1]))

    def problem(self, target: Command, direction: int, last: Command, dt: float) -> Problem:
        """Return the limits for the motion `dt` after `last`, and a cost that pulls to `target`.

        `direction` is the sign that the speed should have, or 0 for either. A robot that
        moves the other way may do so while it brakes. `last` itself always meets the limits.
        """
        v, w = last
        dv = self.v_rate * dt
        dw = self.w_rate * dt
        dwheel = self.wheel_rate * dt
        v_low = -self.v_max if self.reverse and direction <= 0 else min(v, 0.0)
        v_high = self.v_max if direction >= 0 else max(v, 0.0)
        rows = []
        for wheel in self._wheels:
            speed = wheel[0] * v + wheel[1] * w
            low, high = max(speed - dwheel, -self.wheel_max), min(speed + dwheel, self.wheel_max)
            rows.append(Row(wheel, low, high))
        lower = max(v - dv, v_low), max(w - dw, -self.w_max)
        upper = min(v + dv, v_high), min(w + dw, self.w_max)
        return Problem(target, (self.v_max, self.w_max), lower, upper, rows)

    def speed_while_turning(self, w: float, direction: int) -> float:
        """Return the greatest speed, as a size, that the wheels allow at the turn rate `w`."""
        speed = self.v_max
        for per_v, per_w in self._wheels:
            speed = min(speed, (self.wheel_max - direction * per_w * w) / per_v)
        return speed if speed == self.v_max else max(0.0, speed - 1e-12)


def eased(limits: LimitSettings, half_track: float, last: Command, dt: float) -> LimitSettings:
    """Return the limits for the command `dt` after `last`. One that was lowered is braked to."""
    v, w = abs(last[0]), abs(last[1])
    wheel = v + half_track * w
    speeds = np.array([v, w, wheel])
    tops = limits.max_linear_velocity, limits.max_angular_velocity, limits.max_wheel_velocity or inf
    rates = (
        limits.max_linear_acceleration or inf,
        limits.max_angular_acceleration or inf,
        limits.max_wheel_acceleration or inf,
    )
    stopping = float((speeds / rates).max())
    left = speeds * (1.0 - dt / stopping if stopping else 0.0)
    if (left <= np.add(tops, 1e-6)).all():
        return limits
    v, w, wheel = np.maximum(left, tops).tolist()
    return replace(limits, max_linear_velocity=v, max_angular_velocity=w, max_wheel_velocity=wheel)


def _profile(top: float, braking: float, gain: float, dead_band: float) -> Profile:
    return Profile(top, braking, 1.0 / gain, min(top, _ABOVE_DEAD_BAND * dead_band))
