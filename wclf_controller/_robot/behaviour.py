"""Spin by an angle, or drive straight for a distance. Each is a goal for the usual approach."""

from dataclasses import replace
from math import dist, inf
from typing import NamedTuple

from .._method.law import Step
from .._parameters.robot import RobotSettings
from .barriers.unseen import Unseen
from .base.base_model import BaseModel
from .base.noise import Noise
from .control.approach import Approach, ApproachInput
from .control.steering import Steering
from .geometry import Pose, compose, relative, wrap
from .localisation.clock import StampClock
from .state import Halt, HaltKind, RobotMode, State
from .world.world import World

_REVERSE_SPEED = 0.15  # m/s at most
_HELD = 1.0  # s of being held by the constraints after which a behaviour is given up

# Tolerances, unless those for goals are tighter. The start was measured with noise too.
_DISTANCE_TOLERANCE = 0.016  # m
_SPIN_TOLERANCE = 0.025  # rad
_HEADING_TOLERANCE = 0.1  # rad after a straight drive


class Spin(NamedTuple):
    """Turn in place by any `angle`, to the left if it is positive."""

    angle: float


class Straight(NamedTuple):
    """Drive along the present heading at up to `speed`; backward if `distance` is negative."""

    distance: float
    speed: float


Order = Spin | Straight


class Behaviour:
    """Neither plans nor gives way: where the constraints hold the robot, it ends."""

    def __init__(
        self,
        order: Order,
        settings: RobotSettings,
        base_model: BaseModel,
        steering: Steering,
    ) -> None:
        self.travelled = 0.0
        """The radians turned, with their sign; or the metres from the start."""
        self._order = order
        self._base_model = base_model
        self._steering = steering
        self._start: tuple[Pose, float] | None = None  # and the time then
        self._last_yaw = 0.0
        self._approach = Approach(settings, base_model, steering)
        self.configure(settings)

    @property
    def halt(self) -> Halt | None:
        """How it has ended, if it has."""
        return self._approach.halt

    def status(self) -> tuple[State, str]:
        """Return the state, and the reason for it."""
        if isinstance(self._order, Spin):
            return State.ALIGNING, "spinning"
        backward = self._order.distance < 0.0
        return self._approach.state, "backing up" if backward else "driving on its heading"

    def configure(self, settings: RobotSettings) -> None:
        """Take the user's settings, and derive the `settings` that hold meanwhile."""
        straight = isinstance(self._order, Straight)
        heading = _HEADING_TOLERANCE if straight else _SPIN_TOLERANCE
        goal = replace(
            settings.goal,
            xy_tolerance=min(settings.goal.xy_tolerance, _DISTANCE_TOLERANCE),
            yaw_tolerance=heading if straight else min(settings.goal.yaw_tolerance, heading),
        )
        # Also forward: after an overshoot, the robot must not turn round.
        limits = replace(settings.limits, allow_reverse=settings.limits.allow_reverse or straight)
        self.settings = replace(settings, pair="cone", goal=goal, limits=limits)
        self._approach.configure(self.settings)

    def step(self, pose: Pose, world: World, clock: StampClock, doubt: Noise | None) -> Step:
        """Return the law's answer at the measured `pose`."""
        order, approach = self._order, self._approach
        if self._start is None:
            self._start = pose, clock.time
            self._last_yaw = pose[2]
        start, began = self._start
        if approach.limits is not self._base_model.limits:
            approach.configure(self.settings)
        rest = self._steering.prepare(clock.time, clock.step, pose, world)
        now = ApproachInput(clock.time, clock.step, rest, rest, pose, None, False, doubt)
        if isinstance(order, Spin):
            step = approach.step(self._spinning(now, order, pose))
        else:
            step = approach.step(self._driving(now, order, pose, start))
        held_for = min(self._steering.held_for, clock.time - began)
        if isinstance(order, Straight) and order.distance < 0.0 and world.blind:
            approach.give_up(Halt(HaltKind.OBSTRUCTED, self._obstruction(Unseen.hindrance)))
        elif held_for > _HELD and step.mode != RobotMode.SETTLE:
            approach.give_up(Halt(HaltKind.OBSTRUCTED, self._obstruction(self._steering.hindrance)))
        return step

    def _spinning(self, now: ApproachInput, order: Spin, pose: Pose) -> ApproachInput:
        """The goal is wherever the robot comes to rest; only the heading counts."""
        self.travelled += wrap(pose[2] - self._last_yaw)
        self._last_yaw = pose[2]
        error = self.travelled - order.angle
        return now._replace(error=(0.0, 0.0, error), turn=error + wrap(now.pose[2] - pose[2]))

    def _driving(
        self, now: ApproachInput, order: Straight, pose: Pose, start: Pose
    ) -> ApproachInput:
        base_model = self._base_model
        self.travelled = dist(pose[:2], start[:2])
        goal = compose(start, (order.distance, 0.0, 0.0))
        speed = min(order.speed, _REVERSE_SPEED if order.distance < 0.0 else inf)
        return now._replace(
            goal=base_model.centre_pose(goal),
            error=relative(goal, pose),
            speed_limit=max(speed, base_model.limits.linear.floor),
        )

    def _obstruction(self, hindrance: str) -> str:
        order = self._order
        if isinstance(order, Spin):
            return f"{hindrance} leave no room to turn, after {abs(self.travelled):.2f} rad"
        if hindrance == Unseen.hindrance:
            side = "behind" if order.distance < 0.0 else "ahead"
            return f"the space {side} has not been seen to be free, after {self.travelled:.2f} m"
        return f"something is in the way, after {self.travelled:.2f} m"
