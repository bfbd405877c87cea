"""The pursuit of one goal: where it lies, which guide leads there, and the motion for each step."""

from dataclasses import replace
from math import dist, hypot, inf, nan

import numpy as np

from .._method.law import Step
from .._parameters.robot import RobotSettings
from .base.base_model import BaseModel
from .base.limits import clip
from .control.approach import Approach, ApproachInput
from .control.steering import Steering
from .control.time_limit import TimeLimit
from .geometry import ORIGIN, Pose, from_frame, position, relative, to_frame, wrap
from .localisation.clock import StampClock
from .navigation.dirt_probe import DirtProbe
from .navigation.given_path import GivenPath
from .navigation.navigator import Navigator
from .navigation.path_source import PathSource, PlannerInput, Route
from .navigation.substitute_goal import SubstituteGoal
from .navigation.traffic import Traffic
from .obstacles.obstacle_map import ObstacleMap
from .planning.path import lengths_along
from .planning.reference import Reference, along_line, standing
from .state import State

_CROWDED = 20.0  # s of giving way without getting nearer that count as blocked
_LAST_STRETCH = 0.2  # m before the goal from which a localiser's noise no longer moves it
_LAST_SECONDS = 0.5  # s of travel, if that is more
_GOAL_TAKEN = "the goal is inside an obstacle or its margin"
_TRAPPED = "the robot stands inside an obstacle or an unknown area of the map, far from its edge"


class GoalTracker:
    """Brings the guide, the traffic and the approach together, once for each odometry message."""

    def __init__(
        self, settings: RobotSettings, base_model: BaseModel, steering: Steering, world: ObstacleMap
    ) -> None:
        self._base_model, self._steering, self._world = base_model, steering, world
        self.approach = Approach(settings, base_model, steering)
        self.guide: PathSource
        self._settings = settings
        self.end()
        self.begin((0.0, 0.0, 0.0), Route())

    @property
    def poses_left(self) -> int:
        """How many of the route's poses are yet to be passed."""
        return self.guide.poses_left if self._guided else len(self._route) * (not self._exact)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings."""
        self._settings, self._limits = settings, self._base_model.limits
        tolerance = self._stand_in.tolerance(settings.goal.xy_tolerance)
        if self._stand_in.offset and tolerance is not None:
            settings = replace(settings, goal=replace(settings.goal, xy_tolerance=tolerance))
        self.approach.configure(settings)

    def begin(self, goal: Pose, route: Route) -> None:
        """Start toward a goal. How much of an active one carries over shows once it is placed."""
        self._route = to_frame(goal, np.array(route.points, complex))
        self._exact, self._guided = route.exact, False

    def replan(self) -> None:
        """Forget the planned way, because what it was planned on is gone."""
        self.closing_in = False
        if not self._exact:
            self._route = self._route[len(self._route) - self.poses_left :]
            self.guide, self._guided = Navigator(np.empty(0, complex), 0.0), False

    def end(self) -> None:
        """Let go of the goal, so that nothing of it carries over to the next."""
        self.guide = Navigator(np.empty(0, complex), 0.0)
        self._goal: Pose | None = None  # as it was when the approach began
        self._moment: ApproachInput | None = None
        self.closing_in = False
        """Whether the robot is on its last stretch, where the goal has to stand still."""
        self._traffic, self._blocked = Traffic(), ""
        self._target = ORIGIN  # the goal for the turning centre
        self._stand_in, self._time_limit = SubstituteGoal(), TimeLimit()
        self._dirt_probe = DirtProbe()
        self.configure(self._settings)
        self.approach.restart()

    def status(self) -> tuple[State, str]:
        """Return the state of an active goal, and the reason for it."""
        if self._blocked:
            return State.BLOCKED, self._blocked
        reason = ""
        if self._traffic.yielding:
            reason = "giving way to something that moves"
        elif self.guide.path and not (self._exact or len(self._route)):
            reason = "going round an obstacle"
        return self.approach.state, reason

    def step(self, pose: Pose, goal: Pose, clock: StampClock, certain: bool) -> Step | None:
        """Return the law's answer at the measured `pose`, or `None` while the way is blocked."""
        world, traffic = self._world, self._traffic
        discs = traffic.discs(world.tracker.tracks, position(pose), clock.time)
        rest = self._steering.prepare(clock.time, clock.step, pose, world, discs)
        target = self._for_centre(goal, rest[2])
        if not self._guided:
            self._set_out(rest, goal, target)
        self._target = target
        reference, blocked = self._course(rest, clock.step)
        target, goal = self._stand_in.shifted(target), self._stand_in.shifted(goal)
        distance = reference.distance if reference else dist(target[:2], rest[:2])
        self._note_last_stretch(distance)
        in_doubt = bool(blocked) and world.lidar.dirt.has_suspect
        if probing := self._dirt_probe.reference(rest, clock.time, distance, in_doubt):
            reference, blocked = probing, ""
        self._blocked = blocked
        waiting = traffic.yielding or bool(blocked)
        error = relative(goal, pose)
        self._moment = ApproachInput(
            clock.time, clock.step, rest, target, error, reference, waiting, certain
        )
        step = self.approach.step(self._moment)  # also while blocked, to see if the rows let go
        limit = self._time_limit
        if limit.is_over(clock.step, bool(blocked), self._settings, self._base_model.limits):
            self.approach.stall(f"no arrival after {limit.elapsed:.0f} s: see goal.time_allowance")
        return None if blocked else step

    def update(self) -> None:
        """Do what can wait until the command is out: a slice of planning, and the traffic."""
        base_model, moment = self._base_model, self._moment
        if moment is None or not self._guided:
            return
        now = PlannerInput(
            time=moment.time,
            pose=moment.pose,
            goal=self._target,
            speed=base_model.motion[0],
            limits=base_model.limits,
            footprint=self._steering.footprint,
            obstacles=self._settings.obstacles,
            obstacle_map=self._world,
            held_for=0.0 if self._traffic.yielding else self._steering.held_for,
        )
        offset = self._stand_in.offset
        if self.approach.state is not State.DRIVING:
            self._traffic, self.guide.blocked = Traffic(), ""
        elif self._world.map.exit is None:
            self._stand_in.update(now)
            self.guide.end_offset = self._stand_in.offset
            self.guide.update(now)
            self._traffic.update(now, self.guide.ahead, not self._exact)
        if base_model.limits is not self._limits or offset != self._stand_in.offset:
            self.configure(self._settings)

    def outlook(self) -> tuple[float, float, np.ndarray, tuple[tuple[float, float], ...]]:
        """Return the metres and seconds left, the way, and the safe headings."""
        moment, limits = self._moment, self._base_model.limits
        if moment is None:
            return nan, nan, np.empty(0, complex), ()
        x = relative(moment.goal, moment.pose)
        reference: Reference = moment.reference or along_line(x)
        bearings = self.approach.pair_for(moment.reference).safe_bearings(moment.reference or x)
        headings = tuple((wrap(moment.pose[2] + middle), half) for middle, half in bearings)
        path = self.guide.ahead if self.guide.path else np.array([position(moment.pose)])
        if not self.guide.path or self.guide.path.beyond:
            path = np.append(path, position(moment.goal))
        turns = abs(x[2]) + (abs(reference.bearing) if hypot(x[0], x[1]) > 0.1 else 0.0)
        time = reference.distance / limits.linear.top + turns / limits.angular.top
        return reference.distance, time, path[: 0 if self.guide.blocked else None], headings

    def _course(self, rest: Pose, dt: float) -> tuple[Reference | None, str]:
        """Return the course, `None` for the line to the goal, and why it is blocked, if it is."""
        traffic, known_map = self._traffic, self._world.map
        reference = self.guide.reference(rest, self._target, self._base_model.motion[0], dt)
        line = along_line(relative(self._stand_in.shifted(self._target), rest))
        aside = traffic.refuge if known_map.exit is None else known_map.exit
        if aside is not None:
            beyond = (reference or line).distance
            reference = along_line(relative((aside.real, aside.imag, 0.0), rest), beyond)
        if known_map.trapped:
            return standing(line.distance), _TRAPPED
        if known_map.exit is not None:
            return reference, ""
        if traffic.waiting and self.approach.progress.waited > _CROWDED:
            return reference, self.guide.blocked or "things that move keep getting in the way"
        if self._stand_in.offset and aside is None:
            return self._to_stand_in(reference, line)
        return reference, self.guide.blocked

    def _to_stand_in(
        self, reference: Reference | None, line: Reference
    ) -> tuple[Reference | None, str]:
        """Arrive there if that is near enough to the goal, and else go there and wait."""
        tolerance = self._settings.goal.xy_tolerance
        if self._stand_in.tolerance(tolerance) is not None:
            if self._exact and reference and reference.distance < tolerance + _LAST_STRETCH:
                self.guide.path, reference = None, None  # the rest of the path cannot be driven
            return reference, self.guide.blocked
        reference = reference or line
        if not self._stand_in.is_parked(reference.distance):
            return reference, self.guide.blocked
        stands = self._blocked or abs(self._base_model.motion[0]) <= self._limits.linear.floor
        return standing(reference.distance), _GOAL_TAKEN if stands else ""

    def _note_last_stretch(self, distance: float) -> None:
        stretch = max(
            _LAST_STRETCH,
            _LAST_SECONDS * abs(self._base_model.motion[0]),
            2.0 * self._settings.goal.xy_tolerance,
        )
        self.closing_in = distance < stretch + (_LAST_STRETCH if self.closing_in else 0.0)

    def _for_centre(self, goal: Pose, yaw: float) -> Pose:
        """Return where the turning centre has to be, at the heading that the robot will end on."""
        if not self._base_model.response.centre:
            return goal
        slack = 0.4 * self._settings.goal.yaw_tolerance
        final = goal[2] + clip(wrap(yaw - goal[2]), -slack, slack)
        x, y, _ = self._base_model.centre_pose((goal[0], goal[1], final))
        return x, y, goal[2]

    def _set_out(self, rest: Pose, goal: Pose, target: Pose) -> None:
        """Choose the guide. A goal that is sent again with small changes is still one goal."""
        left = self.outlook()[0]
        shift = dist(target[:2], self._target[:2]) if self._moment else inf
        points, old = self._route + to_frame(target, position(goal)), self.guide
        if self._exact and len(points):
            self.guide = GivenPath(
                np.append(points, 0.0), target, rest, self._base_model.limits, old
            )
        elif len(points) or not (isinstance(old, Navigator) and old.carries_on(target)):
            self.guide = Navigator(points, self._world.odometer)
        if self._exact and self.guide.path:
            places = self.guide.ahead  # the robot joins a path where it is
        else:
            places = from_frame(target, np.append(points, 0.0))
        length = lengths_along(np.append(position(rest), places))[-1]
        self._time_limit.allow_for(length, left, shift)
        x, y, yaw = relative(self._goal, goal) if self._goal else (inf, inf, inf)
        if hypot(x, y) > _LAST_STRETCH:
            self._stand_in = SubstituteGoal()
            self.configure(self._settings)
        tolerances = self._settings.goal
        if max(hypot(x, y) / tolerances.xy_tolerance, abs(yaw) / tolerances.yaw_tolerance) > 0.25:
            self._goal = goal
            self.approach.restart()
        self._guided = True
