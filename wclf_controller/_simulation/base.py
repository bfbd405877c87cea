"""A simulated base: the one plant of the node, the command and the benchmarks."""

from collections import deque
from math import copysign, floor, inf, isfinite
from random import Random

from .._parameters.simulation import SimulatorSettings
from .._robot.base.limits import Limits
from .._robot.geometry import STOP, Command, Pose, along_arc, wrap
from .lidar import Lidar
from .world import World

_MOTOR_PERIOD = 0.01  # s for which the motors hold a speed while they accelerate


def _clip(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))


class Base:
    """A unicycle that moves on exact arcs, with the flaws that the settings switch on."""

    def __init__(self, s: SimulatorSettings) -> None:
        x, y, yaw = s.run.start or (0.0, 0.0, 0.0)
        self.pose: Pose = x, y, wrap(yaw)
        self.velocity = STOP
        self.time = self.path_length = 0.0
        self.world = World(s.world.discs, s.world.walls)
        self.lidar = Lidar(s, self.world)
        self.collisions = 0
        self.least_gap = inf
        self._touching = False
        self.settings, self._limits = s, Limits(s.limits, s.body, s.profile)
        self._random = Random(s.seed)
        self._queue: deque[tuple[float, Command]] = deque()
        self._wanted, self._wanted_at = STOP, 0.0

    def measure(self) -> Pose:
        """Return the pose as odometry reports it."""
        s, gauss = self.settings, self._random.gauss
        x, y, yaw = self.pose
        noise = s.base.position_noise
        return gauss(x, noise), gauss(y, noise), wrap(gauss(yaw, s.base.yaw_noise))

    def send(self, command: Command) -> None:
        """Take a command, as the firmware would."""
        s, limits = self.settings, self._limits
        v, w = command if isfinite(sum(command)) else STOP
        v, w = _clip(v, 1e6), _clip(w, 1e6)
        if s.base.limit_speed:
            v, w = _clip(v, limits.v_max), _clip(w, limits.w_max)
        if step := s.base.command_step:
            v, w = (copysign(floor(abs(value) / step + 1e-9) * step, value) for value in (v, w))
        v = v if abs(v) >= s.base.linear_dead_band else 0.0
        w = w if abs(w) >= s.base.angular_dead_band else 0.0
        if s.base.limit_wheels:
            v, w = self._clip_wheels(v, w, limits.wheel_max)
        self._queue.append((self.time + s.base.delay, (v, w)))

    def advance(self, duration: float) -> None:
        """Let `duration` seconds pass."""
        end, timeout = self.time + duration, self.settings.base.command_timeout or inf
        while self.time < end - 1e-9:
            while self._queue and self._queue[0][0] <= self.time + 1e-9:
                self._wanted_at, self._wanted = self._queue.popleft()
            if self.time - self._wanted_at > timeout:
                self._wanted = STOP
            span = min(end, self._queue[0][0] if self._queue else end) - self.time
            if self.velocity != self._wanted:
                span = min(span, _MOTOR_PERIOD)
                self._accelerate(span)
            v, w = self.velocity
            self.pose = along_arc(self.pose, v * span, w * span)
            self.path_length += abs(v) * span
            self.time += span
        self.time = end
        if not self.world.empty:
            gap = self.world.distance(complex(*self.pose[:2])) - self.settings.body.radius
            self.collisions += gap < 0.0 and not self._touching
            self._touching, self.least_gap = gap < 0.0, min(gap, self.least_gap)

    def _accelerate(self, span: float) -> None:
        limits, (v, w) = self._limits, self.velocity
        change = dv, dw = self._wanted[0] - v, self._wanted[1] - w
        if self.settings.base.limit_acceleration:
            dv, dw = _clip(dv, limits.v_rate * span), _clip(dw, limits.w_rate * span)
            dv, dw = self._clip_wheels(dv, dw, limits.wheel_rate * span)
        self.velocity = self._wanted if (dv, dw) == change else (v + dv, w + dw)

    def _clip_wheels(self, v: float, w: float, limit: float) -> Command:
        """Clip each wheel on its own, which bends the path."""
        half = self._limits.half_track
        if abs(v) + half * abs(w) <= limit:
            return v, w
        right, left = _clip(v + half * w, limit), _clip(v - half * w, limit)
        return 0.5 * (right + left), 0.5 * (right - left) / half
