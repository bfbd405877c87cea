"""The names that the robot's status and its record use."""

from enum import Enum, auto
from typing import NamedTuple

from .._enums import TextEnum

SIMULATION_PAUSED = "no odometry: the simulation is paused"
"""The reason for a fault that no time-out counts."""


class State(TextEnum):
    """Where a goal stands. docs/interface.md says what each means to a user."""

    WAITING = "waiting"
    IDLE = "idle"
    DRIVING = "driving"
    ALIGNING = "aligning"
    ARRIVED = "arrived"
    BLOCKED = "blocked"
    STALLED = "stalled"
    FAULT = "fault"
    TELEOP = "teleop"


class HaltKind(Enum):
    """What has ended a goal, or teleop."""

    CANCELLED = auto()
    TELEOP_SILENT = auto()
    ARRIVED = auto()
    STALLED = auto()
    WHEEL_SLIP = auto()
    BUMP = auto()
    TIME_LIMIT = auto()
    OBSTRUCTED = auto()  # a behaviour, which goes round nothing
    REFUSED = auto()
    ABORTED = auto()  # by a fault that will not pass, such as a base that disobeys


_STATE_AFTER = {
    HaltKind.CANCELLED: State.IDLE,
    HaltKind.TELEOP_SILENT: State.IDLE,
    HaltKind.ARRIVED: State.ARRIVED,
    HaltKind.STALLED: State.STALLED,
    HaltKind.WHEEL_SLIP: State.STALLED,
    HaltKind.BUMP: State.STALLED,
    HaltKind.TIME_LIMIT: State.STALLED,
    HaltKind.OBSTRUCTED: State.STALLED,
    HaltKind.REFUSED: State.FAULT,
    HaltKind.ABORTED: State.FAULT,
}


class Halt(NamedTuple):
    """The end of a goal. Code goes by the `kind`; the `cause` is for people."""

    kind: HaltKind
    cause: str = ""

    @property
    def state(self) -> State:
        """The state that a user sees."""
        return _STATE_AFTER[self.kind]

    def status(self) -> tuple[State, str]:
        """Return that state, and the reason for it."""
        reason = f"goal refused: {self.cause}" if self.kind is HaltKind.REFUSED else self.cause
        return self.state, reason


class RobotMode(TextEnum):
    """The modes that a robot has besides those of the law."""

    ALIGN = "align"
    SETTLE = "settle"
    STOP = "stop"
    TELEOP = "teleop"
