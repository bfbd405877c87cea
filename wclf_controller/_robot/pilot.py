"""The goal's life: messages and times in, commands and a snapshot out."""

from cmath import isfinite
from math import hypot, inf, nan

from .._maps import OccupancyMap
from .._method.law import Step, Verdict
from .._parameters.robot import RobotSettings
from .base.base_model import BaseModel
from .control.steering import Steering
from .control.teleop import Teleop, guarded
from .geometry import STOP, Command, Pose, position, relative
from .goal_tracker import GoalTracker
from .lidar.scan import Scan, Sweep
from .localisation.clock import StampClock
from .localisation.fixes import Fixes
from .localisation.frames import Goal, GoalAnchor, GoalRefused, Lookup, Odometry, TransformMissing
from .localisation.localiser_filter import LocaliserFilter
from .navigation.path_source import Route, route_problem
from .obstacles.obstacle_map import ObstacleMap
from .snapshot import Snapshot, read_only
from .state import Halt, State
from .supervision.jumps import JumpDetector
from .supervision.slip import SlipDetector

STOP_REPEATS = 5
"""Zero commands that follow the end of a run, before the topic is left to others."""
_TELEOP_OVER = Halt(State.IDLE, "teleop fell silent")
_DELAY_CHECK = "stopped for a moment, to check how soon the base answers"
_SLIP = Halt(
    State.STALLED, "the wheels slip: the odometry counts on, but the walls stay where they were"
)


class Pilot:
    """A command is non-zero only while a goal or teleop is active and all data is fresh and valid.

    `now` is always the arrival time on a steady clock. Methods that return a command
    return `None` where nothing should be published.
    """

    def __init__(
        self, settings: RobotSettings, lookup: Lookup | None = None, fixes: Fixes | None = None
    ) -> None:
        """Other frames are placed by tf's `lookup`, or by a localiser's `fixes`."""
        self.settings = settings
        self._fixes = fixes
        lookup = fixes.lookup if fixes else lookup
        self.base_model = BaseModel(settings)
        self._localisation = LocaliserFilter(lookup)
        lookup = lookup and self._localisation.lookup
        self.obstacle_map = ObstacleMap(settings, lookup)
        self.steering = Steering(settings, self.base_model)
        self.goal_tracker = GoalTracker(settings, self.base_model, self.steering, self.obstacle_map)
        self._lookup, self._clock = lookup, StampClock()
        self._jump_detector, self._teleop = JumpDetector(), Teleop()
        self._slip = SlipDetector()
        self._sweep: Sweep | None = None  # the scan that came with the newest odometry
        self._odometry: Odometry | None = None
        self._anchor: GoalAnchor | None = None
        self._route, self._label = Route(), ""
        self._goal: Pose | None = None  # in the odometry frame, as last placed
        self._step: Step | None = None
        self._outcome = Halt(State.IDLE, "no goal")
        self._fault = ""  # one that ends when the data is good again
        self._jump, self._jump_until = "", -inf
        self._halt: Halt | None = None  # found between two messages
        self._thought = True
        self._zeros_due = 0

    @property
    def active(self) -> bool:
        """Whether there is a goal to drive to."""
        return self._anchor is not None

    @property
    def in_charge(self) -> bool:
        """Whether the base may be moving on this pilot's orders."""
        return self._driving or self._zeros_due > 0

    @property
    def _driving(self) -> bool:
        return self._anchor is not None or self._teleop.active

    @property
    def _pose_is_certain(self) -> bool:
        """Whether rest and arrival may be judged on the newest pose."""
        in_doubt = self._localisation.in_doubt or self._slip.suspected
        return self.base_model.repeats.measured and not in_doubt

    def status(self) -> tuple[State, str]:
        """Return the state and the reason for it."""
        if self._fault:
            return State.FAULT, self._fault
        if self._odometry is None and (self._driving or self._outcome.state is State.IDLE):
            return State.WAITING, "no odometry yet"
        if self._driving and self.base_model.must_stand:
            return State.TELEOP if self._teleop.active else State.DRIVING, _DELAY_CHECK
        if self._teleop.active:
            return State.TELEOP, "held back by an obstacle" * self.steering.limited_within(0.5)
        return self.goal_tracker.status() if self.active else self._outcome

    def warnings(self) -> tuple[tuple[str, str], ...]:
        """Return what is odd but no reason to stop, as kinds and texts."""
        return self.obstacle_map.lidar.warnings()

    def snapshot(self) -> Snapshot:
        """Return all that there is to show."""
        odometry, world, time = self._odometry, self.obstacle_map, self._clock.time
        pose = odometry and odometry.pose
        x, y, yaw = relative(self._goal, pose) if self._goal and pose else (nan, nan, nan)
        distance_left, time_left, path, safe_headings = self.goal_tracker.outlook()
        return Snapshot(
            *self.status(),
            time=time,
            frame=odometry.frame if odometry else "",
            pose=pose,
            command=self.base_model.command,
            step=self._step,
            goal=self._goal,
            goal_label=self._label,
            goal_active=self.active,
            xy_error=hypot(x, y),
            yaw_error=yaw,
            distance_left=distance_left,
            time_left=time_left,
            poses_left=self.goal_tracker.poses_left if self.active else 0,
            path=read_only(path),
            safe_headings=safe_headings,
            obstacles=read_only(world.remembered),
            tracks=tuple((complex(m.at(time)), m.velocity, m.radius) for m in world.tracker.tracks),
            response=self.base_model.response,
            has_odometry=odometry is not None,
            has_scans=world.lidar.in_use,
            warnings=self.warnings(),
        )

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings; on an error the old ones stay."""
        self.steering.configure(settings)  # the only part that can fail
        self.base_model.configure(settings)
        self.obstacle_map.configure(settings)
        self.goal_tracker.configure(settings)
        self.settings = settings

    def set_goal(self, goal: Goal, route: Route | None = None) -> Command | None:
        """Replace the goal. An invalid one ends the old one too; a repeat changes nothing."""
        route, self._label = route or Route(), goal.label
        same_goal = self._anchor is not None and self._anchor.repeats(goal)
        if same_goal and route == self._route:
            return None
        if goal.pose is None:
            return self.refuse("NaN, inf, a zero quaternion or too far away")
        if problem := route_problem(route, position(goal.pose)):
            return self.refuse(problem)
        if not self._driving:
            self._take_charge()
        if not same_goal:
            self._anchor, self._goal = GoalAnchor(goal.pose, goal.frame, self._lookup), None
        self._route, self._teleop.active = route, False
        self.goal_tracker.begin(goal.pose, route)
        return None

    def refuse(self, problem: str) -> Command | None:
        """Stop, because a goal was sent that cannot be used."""
        self._goal = None
        return self._end(Halt(State.FAULT, f"goal refused: {problem}"))

    def cancel(self, reason: str = "cancelled") -> Command | None:
        """Stop and drop the goal."""
        self._goal = None
        return self._end(Halt(State.IDLE, reason))

    def fail(self, reason: str) -> Command | None:
        """Stop, but keep the goal: the next good odometry clears the fault."""
        self._fault = reason
        return self.base_model.stop() if self._driving else None

    def clear(self) -> None:
        """Forget all that the lidar has seen."""
        self.obstacle_map.lidar.trust()
        self.obstacle_map.clear()
        self.goal_tracker.replan()

    def set_map(self, grid: OccupancyMap, frame: str) -> None:
        """Replace the known map, which counts while the settings want one."""
        self.obstacle_map.set_map(grid, frame)

    def on_scan(self, scan: Scan, now: float) -> None:
        """Take in a scan. The next odometry places it."""
        self.obstacle_map.lidar.on_scan(scan, now)

    def on_teleop(self, command: Command, now: float) -> Command | None:
        """Take over from any goal. The next odometry gets the guarded command."""
        teleop = self._teleop
        teleop.hear(command, now, self.settings.teleop_timeout)
        if not isfinite(complex(*command)):
            return self._end(Halt(State.FAULT, "the teleop command holds NaN or inf"))
        if not (teleop.active or teleop.locked):
            if not self._driving:
                self._take_charge()
            self._anchor, self._goal, teleop.active = None, None, True
            self.goal_tracker.end()
        return None

    def tick(self, now: float) -> Command | None:
        """Notice silence, and repeat a stop. Call this at least ten times a second."""
        if self._teleop_is_silent(now):
            return self._end(_TELEOP_OVER)
        timeout, arrival = self.settings.freshness.odom_timeout, self._clock.arrival
        if arrival is not None and now - arrival > timeout:
            self._fault = f"no odometry for over {timeout:g} s"
            if self._driving:  # the link may be down: a zero has to be there when it returns
                return self.base_model.stop()
        elif self._driving and arrival is not None:
            self._fault = self.obstacle_map.fault(now) or self._fault
        if self._fault and self.base_model.command != STOP:
            return self.base_model.stop()
        if self._zeros_due and (self._fault or not self._driving):
            self._zeros_due -= 1
            return STOP
        return None

    def on_odometry(self, odometry: Odometry, now: float) -> Command | None:
        """Answer one message; while a goal or teleop is active there is always an answer."""
        self.update()
        clock, base_model, pose = self._clock, self.base_model, odometry.pose
        if clock.arrival is not None and now - clock.arrival > self.settings.freshness.odom_timeout:
            base_model.stop()  # frozen meanwhile: the watchdog has stopped the base
            base_model.lose_track()
        clock.advance(odometry.stamp, now)
        base_model.advance(clock.step)
        self._odometry, self._step, self._fault, self._thought = odometry, None, "", False
        self._jump_detector.wait(clock.gap)
        if pose is None:
            return self.fail("the odometry holds NaN, inf or a zero quaternion")
        pose = self._take_pose(odometry, pose)
        self.obstacle_map.correct(pose, self._localisation.take_drift())
        self._sweep = self.obstacle_map.on_odometry(odometry, pose, clock)
        if not self._driving:
            return None
        if self._halt:
            return self._end(self._halt)
        if self._teleop_is_silent(now):
            return self._end(_TELEOP_OVER)
        if self._anchor:
            try:
                timeout = self.settings.transform_timeout
                self._goal = self._anchor.place(odometry, pose, clock, timeout)
            except GoalRefused as error:
                return self.refuse(str(error))
            except TransformMissing as error:
                return self.fail(str(error))
        fault = self._jump if clock.time < self._jump_until else self.obstacle_map.fault(now)
        return self.fail(fault) if fault else self._control(pose)

    def update(self) -> None:
        """Learn and plan. Call this once the command is out; else the next odometry has to."""
        pose = self._odometry and self._odometry.pose
        thought, self._thought = self._thought, True
        if thought or not (pose and self._driving):
            return
        self._halt = self._halt or self.base_model.observe(pose)
        if self._sweep and self._slip.update(self._sweep, self._clock.time):
            self._halt = self._halt or _SLIP
            self.obstacle_map.clear()  # the odometry has misplaced it all
            self.obstacle_map.lidar.dirt.forget()
        if self.active:
            self.goal_tracker.update()

    def _take_charge(self) -> None:
        self.base_model.begin()
        self._restart_pose_checks()

    def _restart_pose_checks(self) -> None:
        self._localisation.restart()
        self._slip = SlipDetector()

    def _take_pose(self, odometry: Odometry, given: Pose) -> Pose:
        """Return the pose to steer by, which is the given one unless the driver has repeated it."""
        base_model, repeats = self.base_model, self.base_model.repeats
        pose = repeats.bridge(given, self._clock.step)
        if self._fixes:
            self._fixes.on_odometry(odometry.stamp, repeats.best_guess(pose), not repeats.measured)
        if pose is not given:
            self._odometry = odometry._replace(pose=pose)
        if not repeats.behind and (
            jump := self._jump_detector.check(
                pose, base_model.command_limits, self.settings.odom_jump
            )
        ):
            self._on_jump(jump)
        self._localisation.advance(odometry.frame, pose, self._clock.time)
        self._localisation.held = self.goal_tracker.closing_in
        return pose

    def _control(self, pose: Pose) -> Command | None:
        clock, base_model, approach = self._clock, self.base_model, self.goal_tracker.approach
        if base_model.must_stand:
            return base_model.stop()
        if self._goal:
            self._step = self.goal_tracker.step(pose, self._goal, clock, self._pose_is_certain)
        else:
            self._step = guarded(
                self._teleop.wanted, pose, clock, base_model, self.steering, self.obstacle_map
            )
        step = self._step
        if step is None:
            return base_model.stop()
        if step.verdict is Verdict.SOLVER_FAILED:
            return self.fail("the QP solver gave no valid answer")
        self._zeros_due = STOP_REPEATS
        if self._teleop.active:
            return base_model.send((step.u[0], step.u[1]))
        if approach.state in (State.ARRIVED, State.STALLED):
            return self._end(Halt(approach.state, approach.reason))
        return base_model.drive((step.u[0], step.u[1]), clock.step)

    def _on_jump(self, seen: str) -> None:
        """A goal in another frame waits for the localisation to catch up; any other is lost.

        One that has only just come to a standing robot is taken to be meant for the new poses.
        """
        if self._fixes:
            self._fixes.on_jump()
        self.obstacle_map.forget()
        self.goal_tracker.replan()
        self.base_model.lose_track()
        self._restart_pose_checks()
        silent = self._clock.gap > self.settings.freshness.odom_timeout
        just_sent = (
            self.active and self._goal is None and self.base_model.command == STOP and not silent
        )
        if self._anchor and self._anchor.localised:
            self._jump, self._jump_until = seen, self._clock.time + self.settings.transform_timeout
        elif self._driving and not just_sent:
            self._halt, self._goal = Halt(State.FAULT, seen), None

    def _teleop_is_silent(self, now: float) -> bool:
        return self._teleop.active and now - self._teleop.arrival > self.settings.teleop_timeout

    def _end(self, outcome: Halt) -> Command | None:
        was_driving = self._driving
        stuck = outcome.state is State.STALLED and not self.steering.limited_within(2.0)
        if self._halt or stuck:
            self.base_model.distrust()
        self._teleop.locked |= self._teleop.active and outcome is not _TELEOP_OVER
        self._anchor, self._teleop.active, self._halt, self._outcome = None, False, None, outcome
        self.goal_tracker.end()
        return self.base_model.stop() if was_driving else None
