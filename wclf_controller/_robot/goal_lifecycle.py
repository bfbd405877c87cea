"""The goal's life: who is in charge of the base, and how the last goal ended."""

from enum import Enum, auto
from functools import partial
from math import hypot, inf
from typing import Literal

from .._parameters.robot import GoalSettings
from .geometry import Pose, relative
from .guidance.path_source import Route
from .localisation.clock import StampClock
from .localisation.frames import Anchor, Goal, Lookup, Odometry
from .localisation.goal_filter import GoalFilter
from .state import Halt, HaltKind
from .state_machine import StateMachine

_PAUSE = 1.2  # s between two goals that end a stream


class Phase(Enum):
    """A fault is no phase: it pauses any of them, and the `Supervisor` holds it."""

    IDLE = auto()
    PENDING = auto()  # a goal has come, and its pose in the room is not known yet
    TRACKING = auto()
    BEHAVIOUR = auto()  # a spin or a straight drive
    TELEOP = auto()


Event = Literal["new goal", "placed", "behaviour", "teleop", "halt"]
_FROM_ANY: dict[Event, Phase] = {
    "new goal": Phase.PENDING,
    "behaviour": Phase.BEHAVIOUR,
    "teleop": Phase.TELEOP,
    "halt": Phase.IDLE,
}
TRANSITIONS: dict[Phase, dict[Event, Phase]] = {
    Phase.IDLE: _FROM_ANY,
    Phase.PENDING: {**_FROM_ANY, "placed": Phase.TRACKING},
    Phase.TRACKING: _FROM_ANY,
    Phase.BEHAVIOUR: _FROM_ANY,
    Phase.TELEOP: _FROM_ANY,
}


class GoalLifecycle:
    """Holds the goal from its acceptance to its `outcome`."""

    def __init__(self, lookup: Lookup | None) -> None:
        self.outcome = Halt(HaltKind.CANCELLED, "no goal")
        self.label = ""
        self.pose: Pose | None = None
        """In the room, as last placed. It outlasts the goal, for the final errors."""
        self._machine = StateMachine(TRANSITIONS)
        self._lookup = lookup
        self._anchor: Anchor | None = None
        self._route = Route()
        self._filter = GoalFilter()
        self._streamed = False
        self._heard, self._heard_at = Goal(None), -inf

    @property
    def phase(self) -> Phase:
        """The present state."""
        return self._machine.state

    @property
    def localised(self) -> bool:
        """Whether there is a goal that has been placed through tf."""
        return self._anchor is not None and self._anchor.localised

    @property
    def rests_in_stream(self) -> bool:
        """Whether the robot has arrived at one of the goals that keep coming."""
        return self._streamed and self.phase is Phase.IDLE

    def hear(self, goal: Goal, time: float, room: Pose) -> Goal:
        """Note that a goal has come, and return it with the `room` of the time that it was given.

        Those that do not wait for an ending make a stream, in which a repeat is the same place.
        """
        soon = time - self._heard_at <= _PAUSE
        self._streamed = soon and (self._streamed or self.phase is not Phase.IDLE)
        self._heard_at = time
        self.label = goal.label
        if not self._streamed:
            self._filter = GoalFilter()
        if not (self._streamed and goal[:2] == self._heard[:2]):
            self._heard = goal._replace(room=goal.room or room)
        return self._heard

    def repeats(self, goal: Goal, route: Route) -> bool:
        """Tell whether these are the active goal and its route again."""
        return self._anchor is not None and self._anchor.repeats(goal) and route == self._route

    def accept(self, goal: Goal, route: Route, settings: GoalSettings, held: bool) -> None:
        """Take a valid goal. The same one with another route stays where it was placed."""
        self._route = route
        if self._anchor is None or not self._anchor.repeats(goal):
            self._anchor = Anchor(goal, self._lookup)
            if not route.points:
                self._anchor.refine = partial(self._filter.add, settings=settings, held=held)
            self.pose = None
            self._machine.fire("new goal")

    def is_reached_already(self, robot: Pose, settings: GoalSettings) -> bool:
        """Tell whether the robot is at the placed goal, as far as its noise lets that be known."""
        if self.pose is None:
            return False
        x, y, yaw = relative(self.pose, robot)
        xy_doubt, yaw_doubt = self._filter.doubt
        near = hypot(x, y) <= settings.xy_tolerance + xy_doubt and not self._route.points
        return near and abs(yaw) <= settings.yaw_tolerance + yaw_doubt

    def place(self, odometry: Odometry, robot: Pose, clock: StampClock, timeout: float) -> None:
        """Renew `pose`, if there is a goal. Raises what `Anchor.place` raises."""
        if self._anchor:
            self.pose = self._anchor.place(odometry, robot, clock, timeout)
            self._machine.fire("placed")

    def give_way(self, to: Literal["behaviour", "teleop"]) -> None:
        """Drop any goal for one of these."""
        self._anchor = None
        self.pose = None
        self._machine.fire(to)

    def end(self, outcome: Halt) -> None:
        """End the goal, or teleop."""
        self.outcome = outcome
        self._anchor = None
        if outcome.kind in (HaltKind.CANCELLED, HaltKind.REFUSED):
            self.pose = None
        self._streamed &= outcome.kind is HaltKind.ARRIVED
        self._machine.fire("halt")
