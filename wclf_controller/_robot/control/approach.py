"""The approach's states: drive, turn in place, come to rest."""

from enum import Enum, auto
from math import hypot, inf
from typing import Literal, NamedTuple

from ..._method.law import Mode, Step, Verdict
from ..._parameters.robot import RobotSettings
from ..._qp.problem import Vector
from ..base.base_model import BaseModel
from ..base.noise import Noise
from ..geometry import Pose, relative
from ..planning.reference import Reference, along_line
from ..state import Halt, HaltKind, RobotMode, State
from ..state_machine import StateMachine
from .goal_checker import GoalChecker, Judgement
from .pairs import Cone, DrivingPair, Heading, driving_pair
from .progress_checker import ProgressChecker
from .steering import Steering

_PASSING = 0.7  # share of the tolerance within which a first try ends once it leaves the cone
_SWERVE = 0.25  # share of the tolerance by which turning may bend the path of a coasting base
_WIDEST_SWING = 1.0  # rad, from which all of that path counts as swung aside
_LATELY = 0.5  # share of the stall time-out within which obstacles get the blame for a stall
_MOST_RETRIES = 12  # after which a base that is too coarse will not get there by luck


class Phase(Enum):
    """A user sees `TURNING` and `SETTLING` as one state, `aligning`."""

    DRIVING = auto()
    TURNING = auto()
    SETTLING = auto()
    ARRIVED = auto()
    STALLED = auto()


Event = Literal["in position", "on heading", "off position", "off heading", "arrived", "given up"]
TRANSITIONS: dict[Phase, dict[Event, Phase]] = {
    Phase.DRIVING: {"in position": Phase.TURNING, "given up": Phase.STALLED},
    Phase.TURNING: {
        "on heading": Phase.SETTLING,
        "off position": Phase.DRIVING,
        "given up": Phase.STALLED,
    },
    Phase.SETTLING: {
        "arrived": Phase.ARRIVED,
        "off heading": Phase.TURNING,
        "off position": Phase.DRIVING,
        "given up": Phase.STALLED,
    },
    Phase.ARRIVED: {},
    Phase.STALLED: {},
}


class ApproachInput(NamedTuple):
    """What one step knows. `pose` and `goal` are the turning centre's, `pose` at rest."""

    time: float
    dt: float
    pose: Pose
    goal: Pose
    error: Pose
    """The measured pose as seen from the goal that was given."""
    reference: Reference | None
    """`None` stands for the straight line to the goal."""
    waiting: bool
    """Whether standing still is the right thing, and no sign of a stall."""
    doubt: Noise | None
    """By how much `error` may be off; `None` if it is no measurement, or is contradicted."""
    turn: float = 0.0
    """Added to the heading's error, which can so exceed half a turn."""
    speed_limit: float = inf
    """On the straight line."""
    curve: Reference | None = None
    """Stands in for that line, to curve into the goal's heading."""


class Approach:
    """Chooses the pair and the cost for each step. `halt` is set once the goal has ended."""

    def __init__(self, settings: RobotSettings, base_model: BaseModel, steering: Steering) -> None:
        self._base_model = base_model
        self._steering = steering
        self._checker = GoalChecker(settings.goal, base_model)
        self.configure(settings)
        self.restart()

    @property
    def state(self) -> State:
        """The state that a user sees."""
        phase = self._machine.state
        return State.ALIGNING if phase in (Phase.TURNING, Phase.SETTLING) else State[phase.name]

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings, or the limits that have been learned meanwhile."""
        self.limits = self._base_model.limits
        """Those that the pairs were made for."""
        self._checker.settings = settings.goal
        self._pair = driving_pair(settings, self.limits)
        if isinstance(self._pair, Cone):
            self._cone = self._pair
        else:
            self._cone = Cone(settings.cone, settings.goal, settings.profile, self.limits)
        self._heading = Heading(self.limits)

    def restart(self) -> None:
        """Begin a new goal."""
        self.halt: Halt | None = None
        self.progress = ProgressChecker()
        self._machine = StateMachine(TRANSITIONS)
        self._checker = GoalChecker(self._checker.settings, self._base_model)
        self._retries = 0
        self._top_turn_rate = 0.0

    def pair_for(self, reference: Reference | None) -> DrivingPair:
        """Return the pair to drive with: only the cone can follow a reference."""
        return self._cone if reference else self._pair

    def give_up(self, halt: Halt) -> None:
        """End the goal, unless it has ended."""
        self.halt = self.halt or halt
        self._machine.fire("given up")

    def step(self, now: ApproachInput) -> Step:
        """Return the next motion."""
        x = relative(now.goal, now.pose)
        yaw = x[2] + now.turn
        distance = inf if now.reference else hypot(x[0], x[1])  # only the line ends at the goal
        if (top := self._base_model.allowed.max_angular_velocity) < self._top_turn_rate:
            self.progress = ProgressChecker()  # slip has carried the robot off
        self._top_turn_rate = top
        self._checker.doubt = now.doubt or self._checker.doubt
        self._checker.note(now.time, distance, yaw)
        if self.state is State.ALIGNING and self._checker.off_position(distance):
            self._retries -= now.waiting  # a dodge is no failure
            self._retry("off position")
        if self._machine.state is Phase.DRIVING:
            if step := self._drive_on(now, x, distance):
                return step
            self._machine.fire("in position")
            self.progress = ProgressChecker()
        return self._align(now, yaw)

    def drive(self, now: ApproachInput, x: Pose) -> Step:
        """Apply the law along the reference, or toward the goal, which sees the robot at `x`."""
        pair, last = self.pair_for(now.reference), self._base_model.motion
        state: Vector = x
        if isinstance(pair, Cone):
            line = now.curve or along_line(x)._replace(speed_limit=now.speed_limit)
            state = now.reference or line
        target, direction = pair.preference(state, last[0])
        problem = self._base_model.limits.problem(target, direction, last, now.dt)
        return self._steering.solve(pair, state, problem)

    def _drive_on(self, now: ApproachInput, x: Pose, distance: float) -> Step | None:
        """Return the next motion, or `None` if the drive is over."""
        if self._checker.accept_position(now.time, distance, self._pair.stop_radius):
            return None
        step = self.drive(now, x)
        close = distance <= _PASSING * self._checker.settings.xy_tolerance
        if close and step.h < 0.0 and not self._retries:
            return None
        if step.mode is Mode.WCLF and step.verdict is not Verdict.STRICT:
            self._stall(f"the wclf law's QP is infeasible {hypot(x[0], x[1]):.2f} m from the goal")
        self._check_progress(now, now.reference.distance if now.reference else distance, -step.h)
        return step

    def _align(self, now: ApproachInput, yaw: float) -> Step:
        machine = self._machine
        checker = self._checker
        base_model = self._base_model
        if checker.off_heading(yaw):
            machine.fire("off heading")
        if machine.state is Phase.TURNING and checker.accept_heading(now.time, yaw, now.dt):
            machine.fire("on heading")
        settling, coasting = machine.state is Phase.SETTLING, self._would_swerve(yaw)
        problem = base_model.limits.in_place(base_model.motion, now.dt)
        turn = 0.0 if settling or coasting else yaw
        step = self._steering.solve(self._heading, (0.0, 0.0, turn), problem)

        told_to_stand = settling and not any(step.u) and not any(base_model.command)
        if checker.has_stopped(now.time, told_to_stand):
            if now.doubt and (judgement := checker.judge(now.time, now.error)):
                self._act_on(judgement)
                settling = judgement != "off heading"
        elif not (told_to_stand or coasting):
            self._check_progress(now, 0.0, abs(yaw))
        mode = RobotMode.SETTLE if settling else RobotMode.ALIGN
        return Step(step.u, yaw**2, step.h, mode, step.verdict)

    def _would_swerve(self, yaw: float) -> bool:
        """Tell whether a base that lags still coasts, so that a turn would swing it aside."""
        base_model = self._base_model
        mean_turn = 0.5 * base_model.limits.angular.top * base_model.response.lag
        swing = min(abs(yaw), mean_turn, _WIDEST_SWING)
        return swing * abs(base_model.coasting[0]) > _SWERVE * self._checker.settings.xy_tolerance

    def _act_on(self, judgement: Judgement) -> None:
        if judgement == "arrived":
            self.halt = Halt(HaltKind.ARRIVED)
            self._machine.fire(judgement)
        elif judgement == "not settled":
            self._stall("the pose does not come to rest: is it noisy, or is the robot pushed?")
        else:
            self._retry(judgement)

    def _retry(self, event: Event) -> None:
        self._machine.fire(event)
        self._checker.restart_clocks()
        if event == "off position":
            self.progress = ProgressChecker()
        self._retries += 1
        if self._retries > _MOST_RETRIES:
            self._stall(
                f"came to rest outside the tolerance {self._retries} times: the base or its "
                "odometry is too coarse for goal.xy_tolerance and goal.yaw_tolerance"
            )

    def _check_progress(self, now: ApproachInput, distance: float, angle: float) -> None:
        progress, timeout = self.progress, self._checker.settings.stall_timeout
        progress.note(now.dt, now.waiting, now.error, distance, max(angle, 0.0))
        if not progress.has_stalled(timeout, now.doubt is not None):
            return
        if self._steering.limited_within(_LATELY * timeout):
            motion = "drive" if self.state is State.DRIVING else "turn"
            cause = f"{self._steering.hindrance} leave no room to {motion}"
        elif progress.moved:
            cause = "the robot moves, but gets no nearer: check robot.delay and the odometry"
        else:
            cause = (
                "the base ignores small commands: check the wheels, and set "
                "limits.min_linear_velocity and limits.min_angular_velocity"
            )
        self._stall(f"no progress for {timeout:g} s while {self.state}: {cause}")

    def _stall(self, cause: str) -> None:
        self.give_up(Halt(HaltKind.STALLED, cause))
