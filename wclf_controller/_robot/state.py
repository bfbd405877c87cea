"""The names that the robot's status and its record use."""

from typing import NamedTuple

from .._enums import TextEnum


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


class Halt(NamedTuple):
    """The state in which a goal ends, and why."""

    state: State
    reason: str


class RobotMode(TextEnum):
    """The modes that a robot has besides those of the law."""

    ALIGN = "align"
    SETTLE = "settle"
    STOP = "stop"
    TELEOP = "teleop"
