"""The goals, feedback and results of Nav2's behaviours."""

from typing import Any

from nav2_msgs.action import AssistedTeleop, BackUp, DriveOnHeading, Spin

from ..._missions import orders
from ..._missions.dispatcher import Feedback
from ..._missions.mission import Ending, Result, Task
from .fields import duration, filled

TYPES = {
    "spin": Spin,
    "backup": BackUp,
    "drive_on_heading": DriveOnHeading,
    "assisted_teleop": AssistedTeleop,
}
_CODES = {  # by name, because the numbers differ from type to type
    Ending.TIMEOUT: "TIMEOUT",
    Ending.REFUSED: "INVALID_INPUT",
    Ending.OBSTRUCTED: "COLLISION_AHEAD",
}


def read_task(kind: Any, request: Any) -> Task:
    """Return what a goal asks for, or refuse it."""
    if kind is AssistedTeleop:
        return orders.AssistedTeleop()
    if kind is Spin:
        return orders.spin(request.target_yaw)
    target = request.target.x, request.target.y, request.target.z
    return (orders.backup if kind is BackUp else orders.drive_on_heading)(target, request.speed)


def feedback_message(kind: Any, now: Feedback) -> Any:
    """Return the feedback on a goal that is under way."""
    return filled(
        kind.Feedback(),
        angular_distance_traveled=float(now.travelled),
        distance_traveled=float(now.travelled),
        current_teleop_duration=duration(now.time),
    )


def result_message(kind: Any, result: Result, elapsed: float) -> Any:
    """Return the result, with as much of the cause as its type can hold."""
    unknown = getattr(kind.Result, "UNKNOWN", 0)
    code = getattr(kind.Result, _CODES.get(result.ending, "UNKNOWN"), unknown)
    return filled(
        kind.Result(),
        total_elapsed_time=duration(elapsed),
        error_code=code if result.ending.is_error else 0,
        error_msg=result.text,
    )
