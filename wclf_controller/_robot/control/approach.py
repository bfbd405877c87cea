"""One goal from start to end: drive, turn in place, come to rest."""

from math import hypot, inf
from typing import NamedTuple

from ..._method.law import Mode, Step, Verdict
from ..._parameters.robot import RobotSettings
from ..base.base_model import BaseModel
from ..geometry import Pose, relative
from ..planning.reference import Reference, along_line
from ..state import RobotMode, State
from .pairs import Cone, DrivingPair, Heading, driving_pair
from .progress_checker import ProgressChecker
from .rest_detector import RestDetector
from .steering import Steering

# Shares of the tolerances:
_TURN_UNTIL = 0.4  # at which the final turn ends
_PASSING = 0.7  # within which a robot that is not heading for the goal stops, on its first try
_ARRIVAL = 0.85  # that arrival needs; the rest is left for noise
_DRIVE_AGAIN = 2.0  # at which the final turn is broken off
_SWERVE = 0.25  # by which turning may bend the path of a base that still coasts

_LINGER = 1.0  # s within a tolerance after which no better is demanded
_GRACE = 0.2  # s from a pose being in doubt until a lack of progress may end the goal
_MOST_RETRIES = 12


class ApproachInput(NamedTuple):
    """What one step knows. `pose` and `goal` are the turning centre's, `pose` at rest."""

    time: float
    dt: float
    pose: Pose
    goal: Pose
    error: Pose
    """The measured pose as seen from the goal that was given."""
    reference: Reference | None = None
    """The guide's course, unless that is the straight line to the goal."""
    waiting: bool = False
    """Whether standing still is the right thing, and no sign of a stall."""
    certain: bool = True
    """Whether `error` is a measurement that nothing puts in doubt."""


class Approach:
    """`state` is `driving` or `aligning` until it ends as `arrived` or `stalled`."""

    def __init__(self, settings: RobotSettings, base_model: BaseModel, steering: Steering) -> None:
        self._base_model, self._steering = base_model, steering
        self.configure(settings)
        self.restart()

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings, or the limits that have been learned meanwhile."""
        limits = self._base_model.limits
        self._goal = settings.goal
        self.pair = driving_pair(settings, limits)
        self._cone = Cone(settings.cone, settings.goal, settings.profile, limits)
        self._heading = Heading(limits)

    def restart(self) -> None:
        """Begin a new goal. If it is within tolerance already, there is nothing to drive."""
        self.state, self.reason = State.DRIVING, ""
        self.progress = ProgressChecker()
        self._rest = RestDetector()
        self._retries = 0
        self._near_since = self._facing_since = -inf
        self._position_share = self._heading_share = _ARRIVAL
        self._facing = False
        self._still_since = inf

    def pair_for(self, reference: Reference | None) -> DrivingPair:
        """Return the pair to drive with: only the cone can follow a course."""
        return self._cone if reference else self.pair

    def step(self, now: ApproachInput) -> Step:
        """Return the next motion."""
        x = relative(now.goal, now.pose)
        distance, tolerance = hypot(x[0], x[1]), self._goal.xy_tolerance
        near = distance <= tolerance and not now.reference
        self._near_since = min(self._near_since, now.time) if near else inf
        roughly_near = distance <= _DRIVE_AGAIN * tolerance and not now.reference
        facing = roughly_near and abs(x[2]) <= self._goal.yaw_tolerance
        self._facing_since = min(self._facing_since, now.time) if facing else inf

        if self.state is State.ALIGNING and not roughly_near:
            self._drive_again()
        if self.state is State.DRIVING:
            lingering = now.time - self._near_since >= _LINGER
            if now.reference or (distance > self.pair.stop_radius and not lingering):
                step = self.drive(now, x)
                passing = step.h < 0.0 and distance <= _PASSING * tolerance and not self._retries
                if now.reference or not passing:
                    self._watch(now, now.reference.distance if now.reference else distance, -step.h)
                    return step
            least_share = self.pair.stop_radius / tolerance
            self._position_share = 1.0 if lingering else max(_ARRIVAL, least_share)
            self.state, self._facing, self.progress = State.ALIGNING, False, ProgressChecker()
        return self._align(now, x[2])

    def drive(self, now: ApproachInput, x: Pose) -> Step:
        """Apply the law along the course, or toward the goal, which sees the robot at `x`."""
        pair, last = self.pair_for(now.reference), self._base_model.motion
        state = now.reference or (along_line(x) if isinstance(pair, Cone) else x)
        target, direction = pair.preference(state, last[0])
        problem = self._base_model.limits.problem(target, direction, last, now.dt)
        step = self._steering.solve(pair, state, problem)
        if step.mode is Mode.WCLF and step.verdict is not Verdict.STRICT:
            self.stall(f"the wclf law's QP is infeasible {hypot(x[0], x[1]):.2f} m from the goal")
        return step

    def _align(self, now: ApproachInput, yaw: float) -> Step:
        base_model, goal = self._base_model, self._goal
        limits, tolerance = base_model.limits, goal.yaw_tolerance
        lingering = now.time - self._facing_since >= _LINGER
        if self._facing and abs(yaw) > self._heading_share * tolerance:
            self._facing = False
        half_a_step = min(0.55 * limits.angular.floor * now.dt, 0.8 * tolerance)
        if not self._facing and (
            abs(yaw) <= max(_TURN_UNTIL * tolerance, half_a_step) or lingering
        ):
            self._facing, self._heading_share = True, 1.0 if lingering else _ARRIVAL

        # A base that lags still coasts, and a turn would swing that travel aside.
        swing = min(abs(yaw), 0.5 * limits.angular.top * base_model.response.lag, 1.0)
        coasting = swing * abs(base_model.coasting[0]) > _SWERVE * goal.xy_tolerance
        turn = 0.0 if self._facing or coasting else yaw
        problem = limits.in_place(base_model.motion, now.dt)
        step = self._steering.solve(self._heading, (0.0, 0.0, turn), problem)

        still = self._facing and not any(step.u) and not any(base_model.command)
        self._still_since = min(self._still_since, now.time) if still else inf
        if now.time - self._still_since < base_model.response_time - 0.06:
            self._rest.reset()
            if not (still or coasting):
                self._watch(now, 0.0, abs(yaw))
        elif now.certain:
            self._judge_rest(now)
        mode = RobotMode.SETTLE if self._facing else RobotMode.ALIGN
        return Step(step.u, yaw**2, step.h, mode, step.verdict)

    def _judge_rest(self, now: ApproachInput) -> None:
        """Arrival rests on the measured pose alone, never on the prediction."""
        goal, base_model = self._goal, self._base_model
        noise = base_model.noise
        errors = self._rest.add(now.time, now.error, base_model.estimate.lag, noise)
        waited = now.time - self._still_since - base_model.response_time
        if errors is None or waited < goal.settle_time - 1e-6:
            if waited > goal.stall_timeout + goal.settle_time:
                self.stall("the pose does not come to rest: is it noisy, or is the robot pushed?")
        elif errors[0] > _allowed(self._position_share, goal.xy_tolerance, noise.position):
            self._drive_again()
        elif errors[1] > _allowed(self._heading_share, goal.yaw_tolerance, noise.yaw):
            self._facing, self._heading_share = False, 1.0
            self._count_retry()
        else:
            self.state = State.ARRIVED

    def _drive_again(self) -> None:
        self.state, self.progress = State.DRIVING, ProgressChecker()
        self._count_retry()

    def _count_retry(self) -> None:
        self._retries += 1
        self._still_since = self._near_since = self._facing_since = inf
        if self._retries > _MOST_RETRIES:
            self.stall(
                f"came to rest outside the tolerance {self._retries} times: the base or its "
                "odometry is too coarse for goal.xy_tolerance and goal.yaw_tolerance"
            )

    def _watch(self, now: ApproachInput, distance: float, off: float) -> None:
        progress, timeout = self.progress, self._goal.stall_timeout
        progress.note(now.dt, now.waiting, now.error, distance, max(off, 0.0))
        if not now.certain:  # once it is, the checks on the base may know the cause
            progress.idle = min(progress.idle, timeout - _GRACE)
        if progress.idle <= timeout or self.state is State.STALLED:
            return
        if self._steering.limited_within(0.5 * timeout):
            cause = (
                f"obstacles leave no room to {'drive' if self.state is State.DRIVING else 'turn'}"
            )
        elif progress.moved:
            cause = "the robot moves, but gets no nearer: check robot.delay and the odometry"
        else:
            cause = (
                "the base ignores small commands: check the wheels, and set "
                "limits.min_linear_velocity and limits.min_angular_velocity"
            )
        self.stall(f"no progress for {timeout:g} s while {self.state}: {cause}")

    def stall(self, reason: str) -> None:
        """Give the goal up."""
        self.state, self.reason = State.STALLED, reason


def _allowed(share: float, tolerance: float, noise: float) -> float:
    """Return the measured error that still means a true one within the tolerance."""
    return min(share * tolerance, max(tolerance - noise, _ARRIVAL * tolerance))
