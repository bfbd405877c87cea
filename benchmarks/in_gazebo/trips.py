"""The way to one goal in Gazebo, judged by the true pose."""

from collections.abc import Callable
from math import hypot
from typing import NamedTuple

from wclf_controller._robot.geometry import Pose, relative, wrap

from .simulator import Gazebo

_LONGEST = 120.0  # s for one goal
_SETTLING = 1.0  # s after the end, before the error is taken


class Trip(NamedTuple):
    """`turned` sums the true turns to both sides, and `jitter` the changes of the wheels' ω."""

    state: str
    time: float
    error: float
    yaw_error: float
    turned: float
    jitter: float
    touched: bool


def travel(
    gazebo: Gazebo, goal: Pose, step: Callable[[], str], give_up: Callable[[], None]
) -> Trip:
    """Call `step`, which advances Gazebo, until it returns how the goal has ended."""
    start, state = gazebo.time, ""
    turned = jitter = 0.0
    gazebo.touched = False
    while not state and gazebo.time < start + _LONGEST:
        yaw, rate = gazebo.pose[2], gazebo.wheels.velocity[1]
        state = step()
        turned += abs(wrap(gazebo.pose[2] - yaw))
        jitter += abs(gazebo.wheels.velocity[1] - rate)
    end = gazebo.time
    if state != "arrived":
        give_up()
    while gazebo.time < end + _SETTLING:
        step()
    x, y, yaw = relative(goal, gazebo.pose)
    return Trip(state or "late", end - start, hypot(x, y), abs(yaw), turned, jitter, gazebo.touched)
