"""What a path source tells the cone: how far is left, and in which direction."""

from math import atan2, cos, hypot, inf, sin
from typing import NamedTuple

from ..._qp.problem import Vector
from ..geometry import Pose, relative, wrap


class Reference(NamedTuple):
    """The path to the goal as seen from one pose. Slopes are changes per metre driven."""

    distance: float
    """`D`: the metres left."""
    bearing: float
    """`β`: the angle from the robot's heading to the direction in which `D` falls."""
    distance_slope: float
    bearing_slope: float
    heading: float
    """`θ`: the robot's heading less the goal's."""
    bend: float = 0.0
    """The turn per metre that the cost expects ahead."""
    speed_limit: float = inf


def along_line(x: Vector, beyond: float = 0.0) -> Reference:
    """Return the reference to the origin from the pose `x`, with `beyond` metres to follow.

    For the distance `r` and the bearing `β`, `ṙ = −v·cos β` and `β̇ = v·sin β / r − ω`.
    """
    px, py, theta = x
    r = hypot(px, py) or 1e-12
    bearing = wrap(atan2(-py, -px) - theta)
    return Reference(r + beyond, bearing, -cos(bearing), sin(bearing) / r, theta)


def toward(place: complex, pose: Pose, beyond: float, yaw: float = 0.0) -> Reference:
    """Return the reference from `pose` straight to a place, with `beyond` metres to follow."""
    return along_line(relative((place.real, place.imag, yaw), pose), beyond)


def standing(distance: float) -> Reference:
    """Return the reference of a robot that stands `distance` metres short, and may face any way."""
    return Reference(distance, 0.0, -1.0, 0.0, 0.0, speed_limit=0.0)
