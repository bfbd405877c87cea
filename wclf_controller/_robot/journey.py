"""The pursuit of one goal: where it lies, which guide leads there, and the motion for each step."""

from math import hypot, inf, nan

import numpy as np

from .._method.law import Step
from .._parameters.robot import RobotSettings
from .base.chassis import Chassis
from .base.limits import clip
from .geometry import Pose, position, relative, to_frame, wrap
from .guidance.approach import Approach, Moment
from .guidance.course import Course, along_line
from .guidance.guide import Guide, Route, Situation
from .guidance.navigator import Navigator
from .guidance.path import PathGuide
from .guidance.traffic import Traffic
from .sensing.clock import StampClock
from .sensing.surroundings import Surroundings
from .state import State
from .steering import Steering

_CROWDED = 20.0  # s of giving way without getting nearer that count as blocked
_LAST_STRETCH = 0.2  # m before the goal from which a localiser's noise no longer moves it
_LAST_SECONDS = 0.5  # s of travel, if that is more


class Journey:
    """Brings the guide, the traffic and the approach together, once for each odometry message."""

    def __init__(
        self, settings: RobotSettings, chassis: Chassis, steering: Steering, world: Surroundings
    ) -> None:
        self._chassis, self._steering, self._world = chassis, steering, world
        self.approach = Approach(settings, chassis, steering)
        self.guide: Guide
        self.configure(settings)
        self.end()
        self.begin((0.0, 0.0, 0.0), Route())

    @property
    def poses_left(self) -> int:
        """How many of the route's poses are yet to be passed."""
        return self.guide.poses_left if self._guided else len(self._route) * (not self._exact)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings."""
        self._settings, self._limits = settings, self._chassis.limits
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
        self._moment: Moment | None = None
        self.closing_in = False
        """Whether the robot is on its last stretch, where the goal has to stand still."""
        self._traffic, self._blocked = Traffic(), ""
        self.approach.restart()

    def status(self) -> tuple[State, str]:
        """Return the state of an active goal, and the reason for it."""
        if self._blocked:
            return State.BLOCKED, self._blocked
        reason = ""
        if self._traffic.yielding:
            reason = "giving way to something that moves"
        elif self.guide.way and not (self._exact or len(self._route)):
            reason = "going round an obstacle"
        return self.approach.state, reason

    def step(self, pose: Pose, goal: Pose, clock: StampClock, certain: bool) -> Step | None:
        """Return the law's answer at the measured `pose`, or `None` while the way is blocked."""
        chassis, world, traffic = self._chassis, self._world, self._traffic
        discs = traffic.discs(world.tracker.movers, position(pose), clock.time)
        rest = self._steering.prepare(clock.time, clock.step, pose, world, discs)
        target = self._for_centre(goal, rest[2])
        if not self._guided:
            self._set_out(rest, goal, target)
        course = self.guide.course(rest, target, chassis.motion[0], clock.step)
        if traffic.refuge is not None:
            refuge = traffic.refuge.real, traffic.refuge.imag, 0.0
            beyond = course.distance if course else abs(position(target) - position(rest))
            course = along_line(relative(refuge, rest), beyond)
        self._note_last_stretch(
            course.distance if course else abs(position(target) - position(rest))
        )
        error = relative(goal, pose)
        crowded = traffic.waiting and self.approach.progress.waited > _CROWDED
        self._blocked = self.guide.blocked or "things that move keep getting in the way" * crowded
        waiting = traffic.yielding or bool(self._blocked)
        self._moment = Moment(clock.time, clock.step, rest, target, error, course, waiting, certain)
        step = self.approach.step(self._moment)  # also while blocked, to see if the rows let go
        return None if self._blocked else step

    def think(self) -> None:
        """Do what can wait until the command is out: a slice of planning, and the traffic."""
        chassis, moment = self._chassis, self._moment
        if chassis.limits is not self._limits:
            self.configure(self._settings)
        if moment is None or not self._guided:
            return
        now = Situation(
            time=moment.time,
            pose=moment.pose,
            goal=moment.goal,
            speed=chassis.motion[0],
            limits=chassis.limits,
            footprint=self._steering.footprint,
            obstacles=self._settings.obstacles,
            surroundings=self._world,
            held_for=0.0 if self._traffic.yielding else self._steering.held_for,
        )
        if self.approach.state is State.DRIVING:
            self.guide.think(now)
            self._traffic.think(now, self.guide.ahead, not self._exact)
        else:
            self._traffic, self.guide.blocked = Traffic(), ""

    def outlook(self) -> tuple[float, float, np.ndarray, tuple[tuple[float, float], ...]]:
        """Return the metres and seconds left, the way, and the safe headings."""
        moment, limits = self._moment, self._chassis.limits
        if moment is None:
            return nan, nan, np.empty(0, complex), ()
        x = relative(moment.goal, moment.pose)
        course: Course = moment.course or along_line(x)
        bearings = self.approach.pair_for(moment.course).safe_bearings(moment.course or x)
        headings = tuple((wrap(moment.pose[2] + middle), half) for middle, half in bearings)
        way = self.guide.ahead if self.guide.way else np.array([position(moment.pose)])
        if not self.guide.way or self.guide.way.beyond:
            way = np.append(way, position(moment.goal))
        turns = abs(x[2]) + (abs(course.bearing) if hypot(x[0], x[1]) > 0.1 else 0.0)
        time = course.distance / limits.linear.top + turns / limits.angular.top
        return course.distance, time, way[: 0 if self.guide.blocked else None], headings

    def _note_last_stretch(self, distance: float) -> None:
        stretch = max(
            _LAST_STRETCH,
            _LAST_SECONDS * abs(self._chassis.motion[0]),
            2.0 * self._settings.goal.xy_tolerance,
        )
        self.closing_in = distance < stretch + (_LAST_STRETCH if self.closing_in else 0.0)

    def _for_centre(self, goal: Pose, yaw: float) -> Pose:
        """Return where the turning centre has to be, at the heading that the robot will end on."""
        if not self._chassis.response.centre:
            return goal
        slack = 0.4 * self._settings.goal.yaw_tolerance
        final = goal[2] + clip(wrap(yaw - goal[2]), -slack, slack)
        x, y, _ = self._chassis.centre_pose((goal[0], goal[1], final))
        return x, y, goal[2]

    def _set_out(self, rest: Pose, goal: Pose, target: Pose) -> None:
        """Choose the guide. A goal that is sent again with small changes is still one goal."""
        points, old = self._route + to_frame(target, position(goal)), self.guide
        if self._exact and len(points):
            self.guide = PathGuide(np.append(points, 0.0), target, rest, self._chassis.limits, old)
        elif len(points) or not (isinstance(old, Navigator) and old.carries_on(target)):
            self.guide = Navigator(points, self._world.odometer)
        x, y, yaw = relative(self._goal, goal) if self._goal else (inf, inf, inf)
        tolerances = self._settings.goal
        if max(hypot(x, y) / tolerances.xy_tolerance, abs(yaw) / tolerances.yaw_tolerance) > 0.25:
            self._goal = goal
            self.approach.restart()
        self._guided = True
