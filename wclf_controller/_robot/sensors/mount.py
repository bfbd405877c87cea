"""Where a sensor's frame lies on the base, and whether the sensor looks from there."""

from math import cos, radians

import numpy as np
from scipy.spatial.transform import Rotation

from ..._errors import WclfError
from ..geometry import ORIGIN, relative
from ..localisation.frames import MAP_FRAME, Lookup, Odometry, Transform, twin_frames

_LEVEL = radians(2.0)  # tilt up to which a scan cannot meet the floor nearby
_SAME_MOUNT = 0.01  # m, or parts of a quaternion


def find_mount(
    frame: str, robot: Odometry, lookup: Lookup | None
) -> tuple[Transform, Transform | None]:
    """Return the frame's pose on the base and the viewpoint, or raise if tf lacks it.

    Data in one of the base's frames, or in the world's, does not tell where it was seen from.
    """
    frame, odom, base = (name.lstrip("/") for name in (frame, robot.frame, robot.child_frame))
    in_world = frame == odom or frame.rpartition("/")[2] == MAP_FRAME
    parent = odom if in_world else base
    on_base = frame in ("", base, *twin_frames(base))
    found = lookup(parent, frame) if lookup and frame not in ("", parent) else None
    if found is None and not (on_base or frame == odom):
        cause = "tf has no transform" if lookup else "without tf2_ros, nothing leads"
        raise WclfError(f"{cause} from its frame '{frame}' to '{parent}'")
    mount = found or Transform(robot.room if in_world else ORIGIN)
    if in_world and robot.pose and not on_base:
        return Transform(relative(robot.pose, mount.pose), height=mount.height), None
    return mount, None if on_base else mount


def same_mount(a: Transform | None, b: Transform | None) -> bool:
    """Tell whether two viewpoints are about the same."""
    if a is None or b is None:
        return a is b
    first, second = ([*m.pose[:2], m.height, *(m.quaternion or m.pose[2:])] for m in (a, b))
    return max(abs(one - other) for one, other in zip(first, second)) < _SAME_MOUNT


def is_level(mount: Transform) -> bool:
    """Tell whether the frame's z axis is upright, either way up."""
    return bool(abs(_rotation(mount)[2, 2]) > cos(_LEVEL))


def on_base(points: np.ndarray, mount: Transform) -> tuple[np.ndarray, np.ndarray]:
    """Return the places and the heights, in the base's frame, of three rows of x, y and z."""
    x, y, z = _rotation(mount) @ points
    return x + 1j * y + complex(*mount.pose[:2]), z + mount.height


def _rotation(mount: Transform) -> np.ndarray:
    if mount.quaternion is None:
        return Rotation.from_euler("z", mount.pose[2]).as_matrix()
    return Rotation.from_quat(mount.quaternion).as_matrix()
