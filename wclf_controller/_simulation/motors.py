"""From a command to the wheels' speeds: firmware, delay, dead bands, gains and lag."""

from collections import deque
from math import copysign, exp, floor, inf, isfinite

from .._parameters.robot import LimitSettings
from .._parameters.simulation import SimulatedBaseSettings
from .._robot.geometry import STOP, Command

_PERIOD = 0.01  # s for which the motors hold a speed while it changes


def _clip(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))


class Motors:
    """Written apart from the controller's model of a base, so that it can contradict that."""

    def __init__(
        self, flaws: SimulatedBaseSettings, limits: LimitSettings, half_track: float
    ) -> None:
        self.flaws = flaws
        self.velocity = STOP
        self._limits = limits
        self._half_track = half_track
        self._queue: deque[tuple[float, Command]] = deque()
        self._wanted = STOP
        self._wanted_at = 0.0
        self._ramped = STOP
        self._accepted = STOP

    def send(self, command: Command, time: float) -> None:
        """Clip and truncate a command, and queue it for the delay."""
        flaws, limits = self.flaws, self._limits
        v, w = command if isfinite(sum(command)) else STOP
        v, w = _clip(v, 1e6), _clip(w, 1e6)
        if flaws.limit_speed:
            v, w = _clip(v, limits.max_linear_velocity), _clip(w, limits.max_angular_velocity)
        if step := flaws.command_step:
            v, w = (copysign(floor(abs(value) / step + 1e-9) * step, value) for value in (v, w))
        v = v if abs(v) >= flaws.linear_dead_band else 0.0
        w = w if abs(w) >= flaws.angular_dead_band else 0.0
        if flaws.servo_limit:
            v, w = self._accepted = self._accepted_by_servos(v, w)
        if flaws.limit_wheels:
            v, w = self._clip_wheels(v, w, limits.max_wheel_velocity or inf)
        self._queue.append((time + flaws.delay, (v, w)))

    def run(self, time: float, end: float) -> tuple[float, float, float]:
        """Run toward `end` for as long as the speeds hold; return seconds, metres and radians."""
        flaws, queue = self.flaws, self._queue
        while queue and queue[0][0] <= time + 1e-9:
            self._wanted_at, self._wanted = queue.popleft()
        if time - self._wanted_at > (flaws.command_timeout or inf):
            self._wanted = STOP
        span = min(end, queue[0][0] if queue else end) - time
        if self._ramped != self._wanted:
            span = min(span, _PERIOD)
            self._ramp(span)
        v, w = self._driven()
        if not flaws.lag:
            self.velocity = v, w
            return span, v * span, w * span
        span = min(span, 2.5 * _PERIOD)
        kept = exp(-span / flaws.lag)
        excess_v = self.velocity[0] - v
        excess_w = self.velocity[1] - w
        self.velocity = v + kept * excess_v, w + kept * excess_w
        spent = flaws.lag * (1.0 - kept)
        return span, v * span + spent * excess_v, w * span + spent * excess_w

    def _ramp(self, span: float) -> None:
        limits, (v, w) = self._limits, self._ramped
        change = dv, dw = self._wanted[0] - v, self._wanted[1] - w
        if self.flaws.limit_acceleration:
            dv = _clip(dv, (limits.max_linear_acceleration or inf) * span)
            dw = _clip(dw, (limits.max_angular_acceleration or inf) * span)
            dv, dw = self._clip_wheels(dv, dw, (limits.max_wheel_acceleration or inf) * span)
        self._ramped = self._wanted if (dv, dw) == change else (v + dv, w + dw)

    def _driven(self) -> Command:
        """Return the speeds that the wheels settle on."""
        flaws = self.flaws
        v, w = self._ramped
        half = self._half_track
        gains = flaws.right_gain, flaws.left_gain
        if gains == (1.0, 1.0) and not (flaws.wheel_dead_band or flaws.wheel_friction):
            return v, w
        right, left = (
            gain * copysign(max(abs(wheel) - flaws.wheel_friction, 0.0), wheel)
            if abs(wheel) >= flaws.wheel_dead_band
            else 0.0
            for gain, wheel in zip(gains, (v + half * w, v - half * w))
        )
        return 0.5 * (right + left), 0.5 * (right - left) / half

    def _accepted_by_servos(self, v: float, w: float) -> Command:
        """A wheel whose command is past its servo's limit keeps the last one that was not."""
        half, limit = self._half_track, self.flaws.servo_limit
        if abs(v) + half * abs(w) <= limit:
            return v, w
        old_v, old_w = self._accepted
        right, left = (
            v + arm * w if abs(v + arm * w) <= limit else old_v + arm * old_w
            for arm in (half, -half)
        )
        return 0.5 * (right + left), 0.5 * (right - left) / half

    def _clip_wheels(self, v: float, w: float, limit: float) -> Command:
        """Clip each wheel on its own, which bends the path."""
        half = self._half_track
        if abs(v) + half * abs(w) <= limit:
            return v, w
        right, left = _clip(v + half * w, limit), _clip(v - half * w, limit)
        return 0.5 * (right + left), 0.5 * (right - left) / half
