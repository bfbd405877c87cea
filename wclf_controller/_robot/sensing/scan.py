"""From a lidar's ranges to points in the odometry frame."""

from math import ceil, isfinite, radians, tau
from typing import NamedTuple

import numpy as np

from ..base.motion import PoseHistory
from .frames import Transform

MAX_BEAMS = 100_000
_SECTOR = radians(1.0)


class Scan(NamedTuple):
    """The fields of a `LaserScan` that matter here."""

    stamp: float
    angle_min: float
    angle_increment: float
    ranges: np.ndarray
    range_min: float = 0.0
    range_max: float = np.inf
    time_increment: float = 0.0
    frame: str = "base_scan"


class View(NamedTuple):
    """What one scan saw. Points are complex numbers `x + iy` in the odometry frame."""

    points: np.ndarray
    silent: np.ndarray
    """Directions in which the beams said nothing."""
    origin: complex
    middle: float
    half_width: float


def place(
    scan: Scan, mount: Transform, history: PoseHistory, age: float | None, reach: float
) -> View | None:
    """Return the nearest return of each degree within `reach`, or `None` for an unusable scan.

    0 and NaN say nothing, +inf is open space, and −inf is something too near to measure.
    `age` is that of the first beam; `None` places the scan at the newest pose.
    """
    count, increment = len(scan.ranges), scan.angle_increment
    if not (0 < count <= MAX_BEAMS and isfinite(scan.angle_min) and 1e-6 < abs(increment) <= tau):
        return None
    ranges, least = scan.ranges, scan.range_min if scan.range_min > 1e-3 else 1e-3
    too_near = ranges == -np.inf
    valid = ranges >= least
    if not (valid.any() or too_near.any()):
        return None

    # Pad to whole sectors, so that one argmin finds the nearest beam of each.
    width = max(1, min(count, round(_SECTOR / abs(increment))))
    sectors = ceil(count / width)
    padded = np.full(sectors * width, np.inf, dtype=np.float32)  # here, inf marks silence
    np.minimum(ranges, reach, out=padded[:count], where=valid, casting="same_kind")
    padded[:count][too_near] = least
    beams = padded.reshape(sectors, width).argmin(axis=1) + width * np.arange(sectors)
    nearest = padded[beams]
    hit = nearest < np.float32(scan.range_max if least < scan.range_max < reach else reach)

    # The robot moves during a sweep, so each beam has its own pose.
    timed = age is not None and 0.0 < scan.time_increment * count < 1.0
    x, y, yaw = history.at((age or 0.0) - (scan.time_increment if timed else 0.0) * beams)
    origins = x + 1j * y + np.exp(1j * yaw) * complex(*mount.pose[:2])
    sense = -1.0 if mount.upside_down else 1.0
    angles = yaw + mount.pose[2] + sense * (scan.angle_min + increment * beams)
    return View(
        origins[hit] + nearest[hit] * np.exp(1j * angles[hit]),
        angles[np.isinf(nearest)],
        complex(origins[sectors // 2]),
        0.5 * float(angles[0] + angles[-1]),
        0.5 * count * abs(increment),
    )
