"""From the numbers that users send for a behaviour to what the pilot takes, or to a refusal."""

from math import isfinite
from typing import NamedTuple

from .._errors import WclfError
from .._robot.behaviour import Spin, Straight
from .._robot.guidance.path_source import MAX_ROUTE_LENGTH

_MOST_ANGLE = 1000.0  # rad
_MOST_BACKWARD = 2.0  # m

Target = tuple[float, float, float]


class AssistedTeleop(NamedTuple):
    """The operator drives, under guard, until told to stop."""


def spin(angle: float) -> Spin:
    """Return the order to turn by `angle` radians."""
    if not abs(angle) <= _MOST_ANGLE:
        raise WclfError(f"the angle is {angle:g}, but must be within ±{_MOST_ANGLE:g} rad")
    return Spin(angle)


def backup(target: Target, speed: float) -> Straight:
    """Return the order to reverse. As in Nav2, the signs do not matter."""
    x, y, z = target
    return drive_on_heading((-abs(x), y, z), -abs(speed))


def drive_on_heading(target: Target, speed: float) -> Straight:
    """Return the order to drive to a `target` that lies straight ahead or behind."""
    x, y, z = target
    if y or z:
        raise WclfError("the target's y and z must be 0: the robot can only drive along x")
    if not -_MOST_BACKWARD <= x <= MAX_ROUTE_LENGTH:
        raise WclfError(
            f"the distance is {x:g} m, but the limits are {_MOST_BACKWARD:g} m backward "
            f"and {MAX_ROUTE_LENGTH:g} m forward"
        )
    if not (speed and isfinite(speed)):
        raise WclfError(f"the speed is {speed:g}, but must be a number other than 0")
    if x * speed < 0.0:
        raise WclfError("the distance and the speed must have the same sign")
    return Straight(x, abs(speed))
