"""Poses in the plane: `(x, y, yaw)` in metres and radians."""

from cmath import rect
from math import atan2, cos, hypot, inf, remainder, sin, tau
from typing import Any, NamedTuple

import numpy as np

from .._maps import FARTHEST

Pose = tuple[float, float, float]
Command = tuple[float, float]
"""Speed `v` in m/s and turn rate `ω` in rad/s."""

STOP: Command = (0.0, 0.0)
STOP_REPEATS = 5
"""Zero commands that follow the end of a run, before the topic is left to others."""
ORIGIN: Pose = (0.0, 0.0, 0.0)
NO_POINTS = np.empty(0, complex)


class Disc(NamedTuple):
    """A round obstacle in the room, and its velocity."""

    centre: complex
    radius: float
    velocity: complex = 0j


def clip(value: float, low: float, high: float) -> float:
    """Return the number from `low` to `high` that is nearest to `value`."""
    return max(low, min(value, high))


def wrap(angle: float) -> float:
    """Return the same angle within `[−π, π]`."""
    return remainder(angle, tau)


def compose(base: Pose, offset: Pose) -> Pose:
    """Return the pose that lies at `offset` as seen from `base`."""
    c, s = cos(base[2]), sin(base[2])
    x, y, yaw = offset
    return base[0] + c * x - s * y, base[1] + s * x + c * y, wrap(base[2] + yaw)


def relative(base: Pose, pose: Pose) -> Pose:
    """Return `pose` as seen from `base`."""
    c, s = cos(base[2]), sin(base[2])
    dx, dy = pose[0] - base[0], pose[1] - base[1]
    return c * dx + s * dy, c * dy - s * dx, remainder(pose[2] - base[2], tau)


def inverse(pose: Pose) -> Pose:
    """Return the origin as seen from `pose`."""
    return relative(pose, ORIGIN)


def along_arc(pose: Pose, length: float, turn: float) -> Pose:
    """Return the pose after a circular arc: the unicycle's exact motion under a held input."""
    half = 0.5 * turn
    chord = length * sin(half) / half if half else length
    x, y, yaw = pose
    return x + chord * cos(yaw + half), y + chord * sin(yaw + half), remainder(yaw + turn, tau)


class Movement(NamedTuple):
    """What the odometry's origin did over `span` seconds: metres ahead and to the left, radians."""

    span: float
    ahead: float
    aside: float
    turn: float


def movement(before: Pose, after: Pose, span: float) -> Movement:
    """Return the arc between two poses, as seen from the heading halfway."""
    x, y, turn = relative(before, after)
    half = 0.5 * turn
    arc = complex(x, y) * rect(half / sin(half) if half else 1.0, -half)
    return Movement(span, arc.real, arc.imag, turn)


def wheel_travel(before: Pose, after: Pose, half_track: float) -> float:
    """Return about how many metres the outer wheel rolls from one pose to a nearby one."""
    x, y, turn = relative(before, after)
    return hypot(x, y) + half_track * abs(turn)


def position(pose: Pose) -> complex:
    """Return a pose's place as `x + iy`, the form that all points have."""
    return complex(pose[0], pose[1])


def distance_to(points: np.ndarray, place: complex) -> float:
    """Return the metres from a place to the nearest of the points; infinite if there are none."""
    return float(np.abs(points - place).min(initial=inf))


def is_among(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Mark the points that are also in `others`, which is not empty. `np.isin` is much slower."""
    ordered = np.sort(others)
    return ordered.take(ordered.searchsorted(points), mode="clip") == points


def rolled(values: np.ndarray, shift: int) -> np.ndarray:
    """Return `np.roll` along the first axis, without its overhead: each scan needs a dozen."""
    cut = -shift % len(values) if len(values) else 0
    return np.concatenate([values[cut:], values[:cut]])


def as_columns(points: np.ndarray) -> np.ndarray:
    """Return the points as rows of `x` and `y`, which is how SciPy takes them."""
    return np.ascontiguousarray(points, complex).view(float).reshape(-1, 2)


def to_frame(base: Pose, points: Any) -> Any:
    """Return one point or an array of them as seen from `base`."""
    return (points - position(base)) * rect(1.0, -base[2])


def from_frame(base: Pose, points: Any) -> Any:
    """Return one point or an array of them that was seen from `base`."""
    return position(base) + points * rect(1.0, base[2])


def planar_pose(x: float, y: float, qx: float, qy: float, qz: float, qw: float) -> Pose | None:
    """Return the pose for a position and a quaternion of any length, or `None` if it has none."""
    length = hypot(qx, qy, qz, qw)
    if not (1e-6 < length < inf and hypot(x, y) < FARTHEST):
        return None
    qx = qx / length
    qy = qy / length
    qz = qz / length
    qw = qw / length
    return x, y, atan2(2.0 * (qw * qz + qx * qy), 1.0 - 2.0 * (qy * qy + qz * qz))
