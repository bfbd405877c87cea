"""One goal from start to end: drive, latch the position, turn in place, settle."""

from collections.abc import Sequence
from dataclasses import replace
from math import hypot, inf
from typing import NamedTuple

from ..._method.law import Mode, Step, Verdict, make_law
from ..._parameters.robot import RobotSettings
from ..._qp.problem import Row
from ..base.limits import Limits
from ..geometry import Command, Pose, relative
from ..state import RobotMode, State
from .pairs import Cone, Heading, driving_pair
from .progress import Progress

_AIM = 0.4  # share of the yaw tolerance at which the final turn ends
_ACCEPT = 0.85  # share of the tolerances that arrival needs; the rest is left for noise
_RELEASE = 2.0  # position tolerances at which the latch lets go in mid-turn
_LINGER = 1.0  # s within a tolerance after which no better is demanded
_MOST_RETRIES = 12
_DETOUR_HALF_ANGLE = 0.05  # rad; the usual cone is too wide to aim through a gap


class Moment(NamedTuple):
    """What one step knows. `pose` is where the robot will be when the command takes effect."""

    time: float
    dt: float
    pose: Pose
    last: Command
    goal: Pose
    via: Pose | None = None
    guards: Sequence[Row] = ()


class Approach:
    """`state` is `driving` or `aligning` until it ends as `arrived` or `stalled`."""

    def __init__(self, settings: RobotSettings) -> None:
        self.configure(settings)
        self.restart()

    def configure(self, s: RobotSettings) -> None:
        """Take new settings, all or none of them."""
        self.law = make_law(s.law)
        self.limits = Limits(s.limits, s.body, s.profile)
        self.pair = driving_pair(s, self.limits)
        narrow = replace(s.cone, half_angle=min(_DETOUR_HALF_ANGLE, s.cone.half_angle))
        self.detour_pair = Cone(narrow, s.goal, s.profile, self.limits)
        self._heading = Heading(self.limits)
        self._xy, self._yaw = s.goal.xy_tolerance, s.goal.yaw_tolerance
        self._settle = s.goal.settle_time + s.delay
        self._stall = s.goal.stall_timeout

    def restart(self) -> None:
        """Begin a new goal. If it is within tolerance already, there is nothing to drive."""
        self.state, self.reason = State.DRIVING, ""
        self._retries = 0
        self._near_since = self._facing_since = -inf
        self._xy_share = self._yaw_share = _ACCEPT
        self._facing = False
        self._resting_since = inf
        self.progress = Progress()

    def needs_to_drive(self, now: Moment) -> bool:
        """Tell whether there is ground left to cover; a turn in place needs no free line."""
        distance = hypot(now.goal[0] - now.pose[0], now.goal[1] - now.pose[1])
        return self.state is State.DRIVING and distance > self._xy

    def step(self, now: Moment) -> Step:
        """Return the next command."""
        x = relative(now.goal, now.pose)
        r, yaw = hypot(x[0], x[1]), abs(x[2])
        self._near_since = min(self._near_since, now.time) if r <= self._xy else inf
        facing = yaw <= self._yaw and r <= _RELEASE * self._xy
        self._facing_since = min(self._facing_since, now.time) if facing else inf

        if self.state is State.ALIGNING and r > _RELEASE * self._xy:
            self._drive_again()
        if self.state is State.DRIVING:
            lingering = now.time - self._near_since >= _LINGER
            if r > self.pair.latch and not lingering:
                step = self.drive(now, x)
                if step.h >= 0.0 or r > 0.7 * self._xy:  # else it is passing, near enough
                    self._watch(now, r, max(0.0, -step.h))
                    return step
            self._xy_share = 1.0 if lingering else max(_ACCEPT, self.pair.latch / self._xy)
            self.state, self._facing, self.progress = State.ALIGNING, False, Progress()
        return self._align(now, x, r, yaw)

    def drive(self, now: Moment, x: Pose) -> Step:
        """Apply the law toward the goal, where the robot is at `x`, or toward the way round."""
        pair = self.pair
        if now.via is not None:
            pair, x = self.detour_pair, relative(now.via, now.pose)
        cruise, direction = pair.cruise(x)
        limits = self.limits.problem(cruise, direction, now.last, now.dt)
        step = self.law.step(pair, x, limits, now.guards)
        if step.mode is Mode.WCLF and step.verdict is not Verdict.STRICT:
            self.state = State.STALLED
            self.reason = f"the wclf law's QP is infeasible {hypot(x[0], x[1]):.2f} m from the goal"
        return step

    def _align(self, now: Moment, x: Pose, r: float, yaw: float) -> Step:
        lingering = now.time - self._facing_since >= _LINGER
        if self._facing and yaw > self._yaw_share * self._yaw:
            self._facing = False
        if not self._facing and (yaw <= _AIM * self._yaw or lingering):
            self._facing, self._resting_since = True, inf
            self._yaw_share = 1.0 if lingering else _ACCEPT

        limits = self.limits.in_place(now.last, now.dt)
        step = self.law.step(
            self._heading, (0.0, 0.0, 0.0 if self._facing else x[2]), limits, now.guards
        )
        resting = self._facing and not any(step.u)
        self._resting_since = min(self._resting_since, now.time) if resting else inf
        if now.time - self._resting_since < self._settle - 1e-6:
            if not resting:
                self._watch(now, 0.0, yaw)
        elif r <= self._xy_share * self._xy:
            self.state = State.ARRIVED
        else:
            self._drive_again()
        return Step(
            step.u,
            x[2] ** 2,
            step.h,
            RobotMode.SETTLE if self._facing else RobotMode.ALIGN,
            step.verdict,
        )

    def _drive_again(self) -> None:
        self.state, self.progress = State.DRIVING, Progress()
        self._retries += 1
        if self._retries > _MOST_RETRIES:
            self.state = State.STALLED
            self.reason = (
                f"left the goal's tolerance {self._retries} times: "
                "check robot.delay, or raise goal.xy_tolerance"
            )

    def _watch(self, now: Moment, distance: float, off: float) -> None:
        idle = self.progress.idle_for(now.dt, now.pose, distance, off, now.via is not None)
        if idle > self._stall and self.state is not State.STALLED:
            self.reason = (
                f"no progress for {self._stall:g} s while {self.state}: check the wheels, and the "
                "dead band (limits.min_linear_velocity, limits.min_angular_velocity)"
            )
            self.state = State.STALLED
