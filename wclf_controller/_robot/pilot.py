"""The robot's controller: messages and times in, commands and a snapshot out."""

from cmath import isfinite
from contextlib import suppress
from math import hypot, nan

from .._maps import OccupancyMap
from .._method.law import Step, Verdict
from .._parameters.robot import RobotSettings
from .base.base_model import BaseModel
from .behaviour import Behaviour, Order
from .control.steering import Steering
from .control.teleop import Teleop, guarded
from .geometry import STOP, STOP_REPEATS, Command, Pose, position, relative
from .goal_lifecycle import GoalLifecycle, Phase
from .goal_tracker import GoalTracker
from .guidance.path_source import Route, route_problem
from .localisation.clock import StampClock
from .localisation.fixes import Fixes
from .localisation.frames import Goal, GoalRefused, Lookup, Odometry, TransformMissing
from .localisation.pose_estimator import PoseEstimator
from .matching.lidar_odometry import LidarOdometry
from .sensors.cloud import Cloud
from .sensors.scan import Scan
from .snapshot import Snapshot, read_only
from .state import SIMULATION_PAUSED, Halt, HaltKind, State
from .supervision.supervisor import Supervisor
from .supervision.warnings import lidar_warnings, limit_warnings
from .world.mapper import Mapper

_STEADY_STATUS = 0.5  # s for which teleop still says that it is held back, lest that flicker
_OBSTACLES_TO_BLAME = 2.0  # s after an obstacle's constraint within which it explains a stall
_TELEOP_SILENT = Halt(HaltKind.TELEOP_SILENT, "teleop fell silent")
_SLOWED = "the base is slowed, as by a safety field"
_DELAY_CHECK = "stopped for a moment, to check how soon the base answers"


class Pilot:
    """A command is non-zero only while a goal or teleop is active and all data is fresh and valid.

    `now` is always the arrival time on a steady clock. Methods that return a command
    return `None` where nothing should be published.
    """

    def __init__(
        self,
        settings: RobotSettings,
        lookup: Lookup | None = None,
        fixes: Fixes | None = None,
        scan_topic: str = "",
    ) -> None:
        self.estimator = PoseEstimator(lookup, fixes)
        self.settings = settings
        self.base_model = BaseModel(settings)
        self.lidar_odometry = LidarOdometry(self.estimator.room)
        self.lidar_odometry.enabled = settings.match_scans
        self.mapper = Mapper(settings, self.estimator.lookup, self.lidar_odometry, scan_topic)
        self.steering = Steering(settings, self.base_model)
        self.goal_tracker = GoalTracker(settings, self.base_model, self.steering)
        self.behaviour: Behaviour | None = None
        self._goal = GoalLifecycle(self.estimator.lookup)
        self._supervisor = Supervisor(self.base_model, self.mapper)
        self._teleop = Teleop()
        self._step: Step | None = None
        self._update_due = False
        self._stops_due = 0
        self._warned: set[str] = set()

    @property
    def active(self) -> bool:
        """Whether there is a goal to drive to, or a behaviour."""
        return self._goal.phase in (Phase.PENDING, Phase.TRACKING, Phase.BEHAVIOUR)

    @property
    def in_charge(self) -> bool:
        """Whether the base may be moving on this pilot's commands."""
        return self._driving or self._stops_due > 0

    @property
    def outcome(self) -> Halt:
        """How the last goal, or teleop, has ended."""
        return self._goal.outcome

    @property
    def fault(self) -> str:
        """What pauses any goal just now, if anything does."""
        return self._supervisor.fault

    @property
    def clock(self) -> StampClock:
        """The pilot's own time."""
        return self.estimator.clock

    @property
    def _driving(self) -> bool:
        return self._goal.phase is not Phase.IDLE

    def status(self) -> tuple[State, str]:
        """Return the state and the reason for it."""
        if self._supervisor.fault:
            return State.FAULT, self._supervisor.fault
        if self.active:
            state, reason = (self.behaviour or self.goal_tracker).status()
        elif self._driving:
            held_back = self.steering.limited_within(_STEADY_STATUS)
            state = State.TELEOP
            reason = f"held back by {self.steering.hindrance}" if held_back else ""
        else:
            state, reason = self.outcome.status()
        if self.estimator.odometry is None and (self._driving or state is State.IDLE):
            return State.WAITING, "no odometry yet"
        if self._driving and self.base_model.must_stand:
            return State.DRIVING if self.active else State.TELEOP, _DELAY_CHECK
        slowed = _SLOWED if self._driving and self.base_model.slowdown.share < 1.0 else ""
        return state, "; ".join(filter(None, (reason, slowed, self.mapper.static.remark)))

    def new_warnings(self) -> list[str]:
        """Return what is odd but no reason to stop, each kind only the first time."""
        new = {
            kind: text
            for kind, text in (lidar_warnings(self.mapper) | limit_warnings(self.settings)).items()
            if kind not in self._warned
        }
        self._warned.update(new)
        return list(new.values())

    def snapshot(self) -> Snapshot:
        """Return all that there is to show."""
        odometry, pose = self.estimator.odometry, self.estimator.pose
        time, goal = self.clock.time, self._goal.pose
        x, y, yaw = relative(goal, pose) if goal and pose else (nan, nan, nan)
        remaining = self.goal_tracker.remaining()
        return Snapshot(
            *self.status(),
            time=time,
            frame=odometry.frame if odometry else "",
            pose=pose,
            command=self.base_model.command,
            step=self._step,
            goal=goal,
            goal_label=self._goal.label,
            goal_active=self.active,
            xy_error=hypot(x, y),
            yaw_error=yaw,
            distance_left=remaining.distance,
            time_left=remaining.time,
            poses_left=remaining.poses,
            path=read_only(remaining.path),
            safe_headings=remaining.safe_headings,
            obstacles=self.mapper.world.points,
            unseen=self.mapper.world.unseen,
            tracks=tuple(self.mapper.world.moving_discs(time)),
            response=self.base_model.response,
            has_odometry=odometry is not None,
            has_scans=self.mapper.lidar in self.mapper.in_use,
        ).seen_from(self.estimator.room.odometry)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings; on an error the old ones stay."""
        self.steering.configure(settings)  # the only part that can fail
        self.settings = settings
        if self.behaviour:
            self.behaviour.configure(settings)
        self.base_model.configure((self.behaviour or self).settings)
        self.lidar_odometry.enabled = settings.match_scans
        self.mapper.configure(settings)
        self.goal_tracker.configure(settings)

    def set_goal(self, goal: Goal, route: Route | None = None) -> Command | None:
        """Replace the goal. An invalid one ends the old one too; a repeat changes nothing."""
        route = route or Route()
        goal = self._goal.hear(goal, self.clock.time, self.estimator.room.odometry)
        if self._goal.repeats(goal, route):
            return None
        if goal.pose is None:
            return self.refuse("NaN, inf, a zero quaternion or too far away")
        if problem := route_problem(route, position(goal.pose)):
            return self.refuse(problem)
        at_rest = self._goal.rests_in_stream
        self._take_charge()
        aligning = self.goal_tracker.approach.state is State.ALIGNING
        self._goal.accept(goal, route, self.settings.goal, held=aligning)
        if at_rest and self._stands_at_goal():
            self._goal.end(self.outcome)
        else:
            self.goal_tracker.begin(goal.pose, route)
        return None

    def behave(self, order: Order) -> None:
        """Replace the goal by a spin or a straight drive, from wherever the robot is next."""
        self._take_charge()
        self._goal.give_way("behaviour")
        self.goal_tracker.end()
        self.behaviour = Behaviour(order, self.settings, self.base_model, self.steering)
        self.base_model.configure(self.behaviour.settings)

    def await_teleop(self) -> Command | None:
        """Stop, and obey the next teleop command even if the operator has not let go."""
        stop = self.cancel("waiting for teleop")
        self._teleop.locked = False
        return stop

    def refuse(self, problem: str) -> Command | None:
        """Stop, because a goal was sent that cannot be used."""
        return self._end(Halt(HaltKind.REFUSED, problem))

    def cancel(self, reason: str = "cancelled") -> Command | None:
        """Stop and drop the goal."""
        return self._end(Halt(HaltKind.CANCELLED, reason))

    def fail(self, reason: str) -> Command | None:
        """Stop, but keep the goal: the next good odometry clears the fault."""
        self._supervisor.fault = reason
        return self.base_model.stop() if self._driving else None

    def clear(self, dark_too: bool = False) -> None:
        """Forget what the sensors can see again; `dark_too` is a person's word for the rest."""
        self.mapper.clear(dark_too)
        self.goal_tracker.drop_path()

    def set_map(self, grid: OccupancyMap, frame: str) -> None:
        """Replace the static map, which counts while the settings want one."""
        self.mapper.set_map(grid, frame)

    def refuse_map(self, problem: str) -> None:
        """Note that a map has come that is no use. Without an earlier one, the robot stands."""
        self.mapper.static.refusal = problem

    def on_scan(self, scan: Scan, now: float) -> None:
        """Take in a scan. The next odometry places it."""
        self.mapper.lidar.on_message(scan, now)

    def on_sensor(self, topic: str, message: Cloud | Scan, now: float) -> None:
        """Likewise, from one of the further sensors that the settings name."""
        self.mapper.sensors[topic].on_message(message, now)

    def on_teleop(self, command: Command, now: float) -> Command | None:
        """Take over from any goal. The next odometry gets the guarded command."""
        self._teleop.hear(command, now, self.settings.teleop_timeout)
        if not isfinite(complex(*command)):
            return self._end(Halt(HaltKind.ABORTED, "the teleop command holds NaN or inf"))
        if self._goal.phase is not Phase.TELEOP and not self._teleop.locked:
            self._take_charge()
            self._goal.give_way("teleop")
            self.goal_tracker.end()
        return None

    def tick(self, now: float, paused: bool = False) -> Command | None:
        """Notice silence, and repeat a stop. Call this at least ten times a second.

        `paused` says that the silence is that of a simulation whose time stands still.
        """
        if self._teleop_is_silent(now):
            return self._end(_TELEOP_SILENT)
        clock, timeout = self.clock, self.settings.freshness.odom_timeout
        self._supervisor.check_freshness(clock, now, timeout, self._driving)
        if paused and clock.is_silent(now, timeout):
            self._supervisor.fault = SIMULATION_PAUSED
        fault = self._supervisor.fault
        if self._driving and clock.is_silent(now, timeout):
            return self.base_model.stop()  # the link may be down: a zero has to await its return
        if fault and self.base_model.command != STOP:
            return self.base_model.stop()
        if self._stops_due and (fault or not self._driving):
            self._stops_due -= 1
            return STOP
        return None

    def on_odometry(
        self, odometry: Odometry, now: float, recorded: Command | None = None
    ) -> Command | None:
        """Answer one message; while a goal or teleop is active there is always an answer.

        In a replay, `recorded` is what the base was told in place of the last answer.
        """
        self.update()
        self._update_due = True
        self._step = None
        self._supervisor.fault = ""
        clock = self.clock
        odometry = self._sense(odometry, now, recorded)
        if (pose := odometry.pose) is None:
            return self.fail("the odometry holds NaN, inf or a zero quaternion")
        if not self._driving:
            return None
        if self._supervisor.halt:
            return self._end(self._supervisor.halt)
        if self._teleop_is_silent(now):
            return self._end(_TELEOP_SILENT)
        try:
            self._goal.place(odometry, pose, clock, self.settings.transform_timeout)
        except GoalRefused as error:
            return self.refuse(str(error))
        except TransformMissing as error:
            return self.fail(str(error))
        if fault := self._supervisor.find_fault(clock.time, now):
            return self.fail(fault)
        return self._control(pose)

    def update(self) -> None:
        """Map, learn and plan. Call this once the command is out, or the next odometry will."""
        self.mapper.update()
        estimator = self.estimator
        estimator.localiser.improve(self.mapper.static.frame, self.mapper.match_map)
        due = self._update_due
        self._update_due = False
        if due and estimator.wheels and self._driving:
            match = self.lidar_odometry.match
            self._supervisor.observe(estimator.wheels, estimator.room.odometry, match)
            self.goal_tracker.update(self.mapper.world)

    def _sense(self, odometry: Odometry, now: float, recorded: Command | None) -> Odometry:
        """Bring the clock, the pose and the world up to date. Return the pose in the room."""
        estimator, base_model = self.estimator, self.base_model
        clock = estimator.clock
        if clock.is_silent(now, self.settings.freshness.odom_timeout):
            base_model.stop()  # as the watchdog has, if this process was frozen
            base_model.skip_sample()
        clock.advance(odometry.stamp, now)
        base_model.advance(clock.step, recorded)
        wheels = estimator.update(odometry, base_model.repeats)
        assert estimator.odometry
        if jump := self._supervisor.find_jump(wheels, clock.gap, self.settings.odom_jump):
            self._on_jump(jump)
        if wheels:
            self.lidar_odometry.on_odometry(odometry.stamp, wheels, clock.time)
            estimator.localiser.held = self.goal_tracker.closing_in
            drift = estimator.localiser.take_drift()
            self.mapper.on_odometry(estimator.odometry, clock, drift)
        return estimator.odometry

    def _control(self, pose: Pose) -> Command | None:
        """Solve the QP for the goal or for teleop, and return the command."""
        clock = self.clock
        base_model = self.base_model
        world = self.mapper.world
        if base_model.must_stand:
            return base_model.stop()
        doubt = self.estimator.room.doubt if self._supervisor.trusts_odometry else None
        step: Step | None
        if self.behaviour:
            step = self.behaviour.step(pose, world, clock, doubt)
        elif self._goal.pose:
            if doubt and self._goal.localised:
                doubt = self.estimator.localiser.widened(doubt)
            step = self.goal_tracker.step(pose, self._goal.pose, world, clock, doubt)
        else:
            wanted = self._teleop.wanted
            step = guarded(wanted, pose, clock, base_model, self.steering, world)
        self._step = step
        if step is None:
            return base_model.stop()
        if step.verdict is Verdict.SOLVER_FAILED:
            return self.fail("the QP solver gave no valid answer")
        self._stops_due = STOP_REPEATS
        if self._goal.phase is Phase.TELEOP:
            return base_model.send((step.u[0], step.u[1]))
        if halt := (self.behaviour or self.goal_tracker.approach).halt:
            return self._end(halt)
        return base_model.drive((step.u[0], step.u[1]), clock.step)

    def _stands_at_goal(self) -> bool:
        odometry, pose = self.estimator.odometry, self.estimator.pose
        if odometry and pose and not self.fault:
            with suppress(GoalRefused, TransformMissing):  # the next odometry reports those
                self._goal.place(odometry, pose, self.clock, self.settings.transform_timeout)
        return pose is not None and self._goal.is_reached_already(pose, self.settings.goal)

    def _drop_behaviour(self) -> None:
        if self.behaviour:
            self.behaviour = None
            self.base_model.configure(self.settings)
            self.goal_tracker.configure(self.settings)

    def _take_charge(self) -> None:
        self._drop_behaviour()
        if not self._driving:
            self.base_model.begin()
            self.estimator.localiser.restart()
            self._supervisor.restart()

    def _on_jump(self, seen: str) -> None:
        """A goal in another frame waits for the localiser to catch up; any other is aborted.

        The exception is a goal that was sent to a standing robot since the last message: the
        user has probably reset the odometry first.
        """
        clock = self.clock
        self.estimator.on_jump()
        self._supervisor.restart()
        self.mapper.forget()
        self.goal_tracker.drop_path()
        self.base_model.skip_sample()
        just_sent = (
            self._goal.phase is Phase.PENDING
            and self.base_model.command == STOP
            and clock.gap <= self.settings.freshness.odom_timeout
        )
        if self._goal.localised:
            self._supervisor.hold_fault(seen, clock.time + self.settings.transform_timeout)
        elif self._driving and not just_sent:
            self._supervisor.halt = Halt(HaltKind.ABORTED, seen)
            self._goal.pose = None

    def _teleop_is_silent(self, now: float) -> bool:
        silence = now - self._teleop.arrival
        return self._goal.phase is Phase.TELEOP and silence > self.settings.teleop_timeout

    def _end(self, outcome: Halt) -> Command | None:
        was_driving = self._driving
        stalled = outcome.state is State.STALLED
        base_to_blame = stalled and not self.steering.limited_within(_OBSTACLES_TO_BLAME)
        if self._supervisor.halt or base_to_blame:
            self.base_model.distrust()
        if self._goal.phase is Phase.TELEOP and outcome.kind is not HaltKind.TELEOP_SILENT:
            self._teleop.locked = True
        self._supervisor.halt = None
        self._goal.end(outcome)
        self._drop_behaviour()
        self.goal_tracker.end()
        return self.base_model.stop() if was_driving else None
