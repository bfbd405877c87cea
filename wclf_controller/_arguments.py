"""Check the arguments of `RobotController`, and say what is wrong with them."""

from collections.abc import Sequence
from math import hypot, isfinite
from typing import Any

import numpy as np

from ._errors import WclfError
from ._maps import FARTHEST, check_size
from ._missions.legs import NO_HEADING, Place, check_count, quaternion_of
from ._robot.geometry import Pose, wrap
from ._robot.localisation.frames import MAP_FRAME


def read_vector(name: str, values: Any) -> np.ndarray:
    """Return a list, a row or a column of numbers as a flat array."""
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "iuf" or sum(length > 1 for length in array.shape) > 1:
        raise WclfError(f"{name} must be a flat list of numbers, not {values!r:.60}")
    return array.astype(float).ravel()


def read_number(name: str, value: Any, may_be_infinite: bool = False) -> float:
    """Return one number."""
    try:
        (number,) = read_vector(name, value).tolist()
    except (WclfError, ValueError):
        raise WclfError(f"{name} must be a number, not {value!r:.60}") from None
    if not (isfinite(number) or may_be_infinite):
        raise WclfError(f"{name} must be finite, not {number}")
    return number


def read_pose(name: str, values: Any) -> Pose | None:
    """Return the pose, or `None` if its three numbers make none."""
    numbers = read_vector(name, values).tolist()
    if len(numbers) != 3:
        raise WclfError(f"{name} needs 3 numbers, x, y and yaw, but has {len(numbers)}")
    x, y, yaw = numbers
    return (x, y, wrap(yaw)) if hypot(x, y) < FARTHEST and isfinite(yaw) else None


def read_valid_pose(name: str, values: Any) -> Pose:
    """Return the pose, or refuse it."""
    pose = read_pose(name, values)
    if pose is None:
        raise WclfError(f"{name} must be finite and nearby, not {values!r:.60}")
    return pose


def read_frame(frame: Any) -> str:
    """Return the name that the pilot knows the frame by."""
    if frame is not None and not (isinstance(frame, str) and frame in ("", "odom", MAP_FRAME)):
        raise WclfError(f"frame must be 'map', or None for that of the poses, not {frame!r:.60}")
    return MAP_FRAME if frame == MAP_FRAME else ""


def read_places(points: Any) -> list[Place]:
    """Return the points of a path."""
    rows = isinstance(points, Sequence) or (isinstance(points, np.ndarray) and points.ndim)
    if not rows or isinstance(points, (str, bytes)):
        raise WclfError(f"it must be a list of (x, y) or (x, y, yaw), not {points!r:.60}")
    check_count(len(points))
    places = []
    for index, point in enumerate(points):
        numbers = read_vector(f"point {index}", point).tolist()
        if len(numbers) not in (2, 3):
            raise WclfError(f"point {index} needs x, y and at most a yaw, not {point!r:.60}")
        x, y, *yaw = numbers
        if not all(map(isfinite, numbers)):
            raise WclfError(f"point {index} holds NaN or inf")
        places.append(Place(x, y, quaternion_of(yaw[0]) if yaw else NO_HEADING))
    return places


def read_cells(values: Any) -> np.ndarray:
    """Return the cells as integers; floats pass if they are whole."""
    try:
        cells = np.asarray(values)
    except ValueError:
        raise WclfError("a map's rows must all have the same length") from None
    if cells.ndim != 2:
        raise WclfError("a map's cells must be rows of numbers: reshape them to (height, width)")
    check_size(cells.shape[1], cells.shape[0])
    if cells.dtype.kind == "f" and (np.abs(cells) < 1e4).all() and not (cells % 1.0).any():
        return cells.astype(np.int16)
    return cells
