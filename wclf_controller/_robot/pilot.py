"""The goal state machine: messages and times in, commands and a status out."""

from math import hypot

from .._method.law import Step, Verdict
from .._parameters.robot import RobotSettings
from .base.motion import Predictor
from .geometry import STOP, Command, Pose, relative
from .guidance.approach import Approach, Moment
from .guidance.progress import Progress
from .sensing.avoidance import Avoidance
from .sensing.clock import StampClock
from .sensing.frames import Goal, GoalAnchor, GoalRefused, Lookup, Odometry, TransformMissing
from .state import State

STOP_REPEATS = 5
"""Zero commands that follow the end of a run, before the topic is left to others."""


class Pilot:
    """A command is non-zero only while a goal is active and all data is fresh and valid.

    `now` is always the arrival time on a steady clock. Methods that return a command
    return `None` where nothing should be published.
    """

    def __init__(self, settings: RobotSettings, lookup: Lookup | None = None) -> None:
        self.settings = settings
        self.approach = Approach(settings)
        self.avoidance = Avoidance(settings, lookup)
        self.clock = StampClock()
        self.odometry: Odometry | None = None
        self.goal: Pose | None = None
        """The goal in the odometry frame, as last placed."""
        self.goal_label = ""
        self.step: Step | None = None
        """The law's answer to the newest odometry, if it was asked."""
        self.command = STOP
        self._lookup = lookup
        self._predictor = Predictor()
        self._anchor: GoalAnchor | None = None
        self._outcome = (State.IDLE, "no goal")
        self._fault = ""
        self._zeros_due = 0

    @property
    def active(self) -> bool:
        """Whether there is a goal to drive to."""
        return self._anchor is not None

    @property
    def in_charge(self) -> bool:
        """Whether the base may be moving on this pilot's orders."""
        return self.active or self._zeros_due > 0

    def status(self) -> tuple[State, str]:
        """Return the state and the reason for it."""
        if self._fault:
            return State.FAULT, self._fault
        if self.odometry is None and (self.active or self._outcome[0] is State.IDLE):
            return State.WAITING, "no odometry yet"
        if not self.active:
            return self._outcome
        if self.avoidance.detour.blocked and self.odometry and self.odometry.pose:
            return State.BLOCKED, self.avoidance.blocked(self.odometry.pose)
        going_round = self.avoidance.detour.via is not None and self.approach.state is State.DRIVING
        return self.approach.state, "going round an obstacle" if going_round else ""

    def errors(self) -> tuple[float, float] | None:
        """Return the distance to the goal and the heading error, if both poses are known."""
        if self.goal is None or self.odometry is None or self.odometry.pose is None:
            return None
        x, y, yaw = relative(self.goal, self.odometry.pose)
        return hypot(x, y), yaw

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings; on an error the old ones stay."""
        self.approach.configure(settings)
        self.avoidance.configure(settings)
        self.settings = settings
        self.command = self.approach.limits.admit(self.command)

    def set_goal(self, goal: Goal) -> Command | None:
        """Replace the goal. An invalid one ends the old one too; a repeat changes nothing."""
        self.goal_label = goal.label
        if self._anchor and self._anchor.repeats(goal):
            return None
        self.goal = None
        if goal.pose is None:
            return self._end(
                State.FAULT, "goal refused: NaN, inf, a zero quaternion or too far away"
            )
        self._anchor = GoalAnchor(goal.pose, goal.frame, self._lookup)
        self.approach.restart()
        self.avoidance.restart()
        return None

    def cancel(self, reason: str = "cancelled") -> Command | None:
        """Stop and drop the goal."""
        self.goal = None
        return self._end(State.IDLE, reason)

    def fail(self, reason: str) -> Command | None:
        """Stop, but keep the goal: the next good odometry clears the fault."""
        self._fault = reason
        return self._hold() if self.active else None

    def tick(self, now: float) -> Command | None:
        """Notice silence, and repeat a stop. Call this at least ten times a second."""
        timeout, arrival = self.settings.freshness.odom_timeout, self.clock.arrival
        if arrival is not None and now - arrival > timeout:
            self._fault = f"no odometry for over {timeout:g} s"
            if self.active:  # the link may be down: a zero has to be there when it returns
                return self._hold()
        elif self.active and arrival is not None:
            self._fault = self.avoidance.trouble(now) or self._fault
        if self._fault and self.command != STOP:
            return self._hold()
        if self._zeros_due and (self._fault or not self.active):
            self._zeros_due -= 1
            return STOP
        return None

    def on_odometry(self, odometry: Odometry, now: float) -> Command | None:
        """Answer one message; while a goal is active there is always an answer."""
        clock = self.clock
        if clock.arrival is not None and now - clock.arrival > self.settings.freshness.odom_timeout:
            self.command = STOP  # frozen meanwhile: the watchdog has stopped the base
        clock.advance(odometry.stamp, now)
        self._predictor.hold(self.command, clock.step)
        self.odometry, self.step, self._fault = odometry, None, ""
        if odometry.pose is None:
            return self.fail("the odometry holds NaN, inf or a zero quaternion")
        self.avoidance.on_odometry(odometry, odometry.pose, clock)
        if self._anchor is None:
            return None
        try:
            timeout = self.settings.transform_timeout
            self.goal = self._anchor.place(odometry, odometry.pose, clock, timeout)
        except GoalRefused as error:
            return self._end(State.FAULT, f"goal refused: {error}")
        except TransformMissing as error:
            return self.fail(str(error))
        trouble = self.avoidance.trouble(now)
        return self.fail(trouble) if trouble else self._control(odometry.pose, self.goal)

    def _control(self, measured: Pose, goal: Pose) -> Command | None:
        clock, approach, avoidance = self.clock, self.approach, self.avoidance
        pose = self._predictor.predict(measured, self.settings.delay)
        moment = Moment(clock.time, clock.step, pose, self.command, goal)
        if avoidance.in_use:
            if approach.needs_to_drive(moment):
                avoidance.steer(pose, goal, clock)
            else:
                avoidance.restart()
            if avoidance.detour.blocked:
                approach.progress = Progress()  # it may go on in quite another direction
            if avoidance.detour.halted:
                return self._hold()
            moment = moment._replace(via=avoidance.detour.via, guards=avoidance.guards(pose, clock))

        step = self.step = approach.step(moment)
        if step.verdict is Verdict.SOLVER_FAILED:
            return self.fail("the QP solver gave no valid answer")
        if approach.state in (State.ARRIVED, State.STALLED):
            return self._end(approach.state, approach.reason)
        self.command = step.u[0], step.u[1]
        self._zeros_due = STOP_REPEATS
        return self.command

    def _hold(self) -> Command:
        """Stop at once; a stop is the one command that the acceleration limits do not bind."""
        self.command = STOP
        return STOP

    def _end(self, state: State, reason: str) -> Command | None:
        was_active = self.active
        self._anchor, self._outcome = None, (state, reason)
        return self._hold() if was_active else None
