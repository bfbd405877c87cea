"""The names that the robot's status and its record use."""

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


class RobotMode(TextEnum):
    """The modes that a robot has besides those of the law."""

    ALIGN = "align"
    SETTLE = "settle"
    STOP = "stop"
