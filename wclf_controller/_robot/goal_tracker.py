"""The pursuit of one goal: from the reference that leads there to the motion for each step."""

from dataclasses import replace
from math import dist, hypot, inf, nan
from typing import NamedTuple

import numpy as np

from .._method.law import Step
from .._parameters.robot import RobotSettings
from .base.base_model import BaseModel
from .base.noise import Noise
from .control.approach import Approach, ApproachInput
from .control.goal_checker import TURN_UNTIL
from .control.steering import Steering
from .control.time_limit import TimeLimit
from .geometry import ORIGIN, Pose, clip, position, relative, wrap
from .guidance.path_source import PlannerInput, Route
from .guidance.reference_selector import LAST_STRETCH, ReferenceSelector
from .guidance.substitute_goal import SubstituteGoal
from .localisation.clock import StampClock
from .planning.reference import along_line
from .state import Halt, HaltKind, State
from .world.world import World

_LAST_SECONDS = 0.5  # s of travel that the last stretch has at least, so that a fast robot has one
_LAST_TOLERANCES = 2.0  # likewise, in position tolerances
_KEEP_APPROACH = 0.25  # share of the tolerances by which a goal may move without a new approach
_NO_BEARING = 0.1  # m from the goal within which its direction is mostly noise


class Remaining(NamedTuple):
    """What lies ahead; `Snapshot` explains the fields."""

    distance: float = nan
    time: float = nan
    poses: int = 0
    path: np.ndarray = np.empty(0, complex)
    safe_headings: tuple[tuple[float, float], ...] = ()


def _distance_left(now: ApproachInput) -> float:
    return now.reference.distance if now.reference else dist(now.goal[:2], now.pose[:2])


class GoalTracker:
    """Brings the reference and the approach together, once for each odometry message."""

    def __init__(
        self,
        settings: RobotSettings,
        base_model: BaseModel,
        steering: Steering,
    ) -> None:
        self.approach = Approach(settings, base_model, steering)
        self._settings = settings
        self._base_model = base_model
        self._steering = steering
        self.end()

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings. A substitute goal leaves less of the position tolerance."""
        self._settings = settings
        substitute = self.selector.substitute
        tolerance = substitute.tolerance(settings.goal.xy_tolerance)
        if substitute.offset and tolerance is not None:
            settings = replace(settings, goal=replace(settings.goal, xy_tolerance=tolerance))
        self.approach.configure(settings)

    def begin(self, goal: Pose, route: Route) -> None:
        """Start toward a goal. How much of an active one carries over shows once it is placed."""
        self.selector.set_route(goal, route)

    def drop_path(self) -> None:
        """Forget the planned path, because what it was planned on is gone."""
        self.closing_in = False
        self.selector.drop_path()

    def end(self) -> None:
        """Let go of the goal, so that nothing of it carries over to the next."""
        self.selector = ReferenceSelector(self._base_model)
        self.closing_in = False
        """Whether the robot is on its last stretch, where the goal has to stand still."""
        self._goal: Pose | None = None  # as it was when the approach began
        self._target = ORIGIN  # the goal for the turning centre
        self._input: ApproachInput | None = None  # of the last step
        self._time_limit = TimeLimit()
        self.configure(self._settings)
        self.approach.restart()

    def status(self) -> tuple[State, str]:
        """Return the state of an active goal, and the reason for it."""
        if self.selector.blocked:
            return State.BLOCKED, self.selector.blocked
        return self.approach.state, self.selector.activity

    def step(
        self, pose: Pose, goal: Pose, world: World, clock: StampClock, doubt: Noise | None
    ) -> Step | None:
        """Return the law's answer at the measured `pose`, or `None` while the robot is blocked."""
        selector = self.selector
        rest = self._steering.prepare(clock.time, clock.step, pose, world)
        target = self._for_centre(goal, rest[2])
        if not selector.started:
            self._start(rest, goal, target)
        self._target = target
        tolerance = self._settings.goal.xy_tolerance
        reference = selector.select(
            rest, target, world, clock, tolerance, self.approach.progress.waited
        )
        blocked = bool(selector.blocked)
        self._input = ApproachInput(
            time=clock.time,
            dt=clock.step,
            pose=rest,
            goal=selector.substitute.shifted(target),
            error=relative(selector.substitute.shifted(goal), pose),
            reference=reference,
            waiting=selector.avoidance.yielding or blocked,
            doubt=doubt,
            curve=selector.curve.reference(rest, target, self._base_model.motion[0] * clock.step),
        )
        self._note_last_stretch(self._input)
        # Also while blocked, because only the QP tells whether obstacles still hold the robot.
        step = self.approach.step(self._input)
        limit = self._time_limit
        if limit.is_over(clock.step, blocked, self._settings, self._base_model.limits):
            cause = f"no arrival after {limit.elapsed:.0f} s: see goal.time_allowance"
            self.approach.give_up(Halt(HaltKind.TIME_LIMIT, cause))
        return None if blocked else step

    def update(self, world: World) -> None:
        """Do what can wait until the command is out: a slice of planning, and the avoidance."""
        base_model, selector = self._base_model, self.selector
        if self._input is None or not selector.started:
            return
        offset = selector.substitute.offset
        now = PlannerInput(
            time=self._input.time,
            pose=self._input.pose,
            goal=self._target,
            speed=base_model.motion[0],
            turn_rate=base_model.motion[1],
            limits=base_model.limits,
            footprint=self._steering.footprint,
            settings=self._settings.obstacles,
            world=world,
            held_for=0.0 if selector.avoidance.yielding else self._steering.held_for,
            hindrance=self._steering.hindrance,
            waited=self.approach.progress.waited,
        )
        final_turn = self.approach.state is not State.DRIVING
        selector.update(now, final_turn, self._settings)
        if base_model.limits is not self.approach.limits or offset != selector.substitute.offset:
            self.configure(self._settings)

    def remaining(self) -> Remaining:
        """Return what is left to drive, as of the last step."""
        last, limits = self._input, self._base_model.limits
        if last is None:
            return Remaining(poses=self.selector.poses_left)
        x = relative(last.goal, last.pose)
        reference = last.reference or along_line(x)
        pair = self.approach.pair_for(last.reference)
        bearings = pair.safe_bearings(last.reference or last.curve or x)
        turns = abs(x[2]) + (abs(reference.bearing) if hypot(x[0], x[1]) > _NO_BEARING else 0.0)
        ahead = self.selector.source.to_goal(position(last.pose), position(last.goal))
        curve = self.selector.curve.points
        return Remaining(
            distance=reference.distance,
            time=reference.distance / limits.linear.top + turns / limits.angular.top,
            poses=self.selector.poses_left,
            path=curve if last.curve and len(curve) else ahead,
            safe_headings=tuple((wrap(last.pose[2] + middle), half) for middle, half in bearings),
        )

    def _note_last_stretch(self, now: ApproachInput) -> None:
        stretch = max(
            LAST_STRETCH,
            _LAST_SECONDS * abs(self._base_model.motion[0]),
            _LAST_TOLERANCES * self._settings.goal.xy_tolerance,
        )
        self.closing_in = _distance_left(now) < stretch + (LAST_STRETCH if self.closing_in else 0.0)

    def _for_centre(self, goal: Pose, yaw: float) -> Pose:
        """Return where the turning centre has to be, at the heading that the robot will end on."""
        if not self._base_model.centre:
            return goal
        slack = TURN_UNTIL * self._settings.goal.yaw_tolerance
        final = goal[2] + clip(wrap(yaw - goal[2]), -slack, slack)
        x, y, _ = self._base_model.centre_pose((goal[0], goal[1], final))
        return x, y, goal[2]

    def _start(self, rest: Pose, goal: Pose, target: Pose) -> None:
        """Set out on a route. A goal that is sent again with small changes is still one goal."""
        left = _distance_left(self._input) if self._input else nan
        shift = dist(target[:2], self._target[:2]) if self._input else inf
        length = self.selector.start(rest, goal, target)
        self._time_limit.allow_for(length, left, shift)
        x, y, yaw = relative(self._goal, goal) if self._goal else (inf, inf, inf)
        if hypot(x, y) > LAST_STRETCH:
            self.selector.substitute = SubstituteGoal()
            self.configure(self._settings)
        tolerances = self._settings.goal
        moved = max(hypot(x, y) / tolerances.xy_tolerance, abs(yaw) / tolerances.yaw_tolerance)
        if moved > _KEEP_APPROACH:
            self._goal = goal
            self.approach.restart()
