"""From one cloud or scan to returns round the robot, with the floor told from the rest."""

from math import ceil, radians
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from ..._errors import WclfError
from ..lidar.scan import SURE_SHARE, Scan, is_valid, range_limits
from ..localisation.frames import Transform
from .cloud import Cloud, points_of

_PITCH_ERROR = 0.015  # rad by which a camera may be off, which lifts the far floor
_LEVEL = radians(2.0)  # tilt up to which a scan cannot meet the floor nearby
_BLIND_CAMERA = 0.8  # m; more than the least depth of any common one
_BLIND_LIDAR = 0.2  # m beyond `range_min`, which drivers understate
_MOST_BEAMS = 4000  # of one scan, which bounds its time


class Reading(NamedTuple):
    """Places are `x + iy` in the base's frame, and heights its z."""

    places: np.ndarray
    heights: np.ndarray
    floor: np.ndarray
    """Marks the returns that are too low to count."""
    silent: np.ndarray
    """Marks the entries that are no returns, but the reach of a beam that met nothing."""
    planar: bool
    blind_range: float
    """Metres within which silence may be a thing that is too near, unless the floor shows."""


def read(message: Cloud | Scan, mount: Transform, min_height: float) -> Reading:
    """Return what a sensor shows, given its frame's pose on the base; or refuse the message."""
    if isinstance(message, Cloud):
        places, heights = _on_base(points_of(message), mount)
        floor = heights < min_height + _PITCH_ERROR * np.abs(places)
        silent = np.zeros(len(places), bool)
        return Reading(places, heights, floor, silent, False, _BLIND_CAMERA)
    points, silent = _beams(message)
    places, heights = _on_base(points, mount)
    level = abs(_rotation(mount)[2, 2]) > np.cos(_LEVEL)
    floor = (heights < min_height) & (not level) & ~silent
    blind_range = range_limits(message)[0] + _BLIND_LIDAR
    return Reading(places, heights, floor, silent, True, blind_range)


def _beams(scan: Scan) -> tuple[np.ndarray, np.ndarray]:
    """Return the end of each beam as x, y and z, and mark those without a return."""
    if not is_valid(scan):
        raise WclfError("it has no beams, too many, or no valid angles")
    least, most = range_limits(scan)
    beams = np.arange(0, len(scan.ranges), ceil(len(scan.ranges) / _MOST_BEAMS))
    ranges = np.where(scan.ranges[beams] == -np.inf, least, scan.ranges[beams].astype(float))
    silent = ~((ranges >= least) & (ranges < np.float32(most)))
    ranges[silent] = SURE_SHARE * most
    angles = scan.angle_min + scan.angle_increment * beams
    return ranges * np.array([np.cos(angles), np.sin(angles), 0.0 * angles]), silent


def _rotation(mount: Transform) -> np.ndarray:
    if mount.quaternion is None:
        return Rotation.from_euler("z", mount.pose[2]).as_matrix()
    return Rotation.from_quat(mount.quaternion).as_matrix()


def _on_base(points: np.ndarray, mount: Transform) -> tuple[np.ndarray, np.ndarray]:
    x, y, z = _rotation(mount) @ points
    return x + 1j * y + complex(*mount.pose[:2]), z + mount.height
