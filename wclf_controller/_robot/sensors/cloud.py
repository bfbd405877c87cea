"""Read the points of a `PointCloud2` straight from its bytes."""

from math import ceil, gcd
from typing import NamedTuple

import numpy as np

from ..._errors import WclfError

MAX_POINTS = 2_100_000  # 1920 × 1080 fit
FLOAT32 = 7
FLOAT64 = 8
_TYPES = {FLOAT32: "f4", FLOAT64: "f8"}
_MOST_USED = 20_000  # points of one cloud, which bounds its time
_MOST_ROWS = 120  # of an organised cloud; a lidar with few rings keeps them all
_IMAGE_WIDTHS = 2 * 3 * 5  # the prime factors that they usually have


class Field(NamedTuple):
    """Where one value lies in each point, and its type as `PointField` numbers it."""

    name: str
    offset: int
    datatype: int


class Cloud(NamedTuple):
    """The fields of a `PointCloud2` that matter here, unchecked."""

    stamp: float
    frame: str
    height: int
    width: int
    fields: tuple[Field, ...]
    big_endian: bool
    point_step: int
    row_step: int
    data: bytes | memoryview


def points_of(cloud: Cloud) -> np.ndarray:
    """Return x, y and z of an even sample of the valid points, as three rows; or refuse."""
    count = cloud.height * cloud.width
    if count > MAX_POINTS:
        raise WclfError(f"it has {count:,} points, more than the limit of {MAX_POINTS:,}")
    if not count:
        return np.empty((3, 0))
    rows, columns = _strides(cloud.height, cloud.width)
    with np.errstate(invalid="ignore", over="ignore"):
        axes = [_values(cloud, name)[::rows, ::columns] for name in "xyz"]
        points = np.array(axes, np.float32).reshape(3, -1)
        sizes = np.abs(points).sum(axis=0)
    return points[:, np.isfinite(sizes) & (sizes > 0.0)]  # some drivers write 0, 0, 0 for NaN


def _strides(height: int, width: int) -> tuple[int, int]:
    rows = ceil(height / _MOST_ROWS)
    columns = ceil(ceil(height / rows) * width / _MOST_USED)
    # An image that comes as one row must not be sampled in a few of its columns only.
    while height == 1 and gcd(columns, _IMAGE_WIDTHS) > 1:
        columns += 1
    return rows, columns


def _values(cloud: Cloud, name: str) -> np.ndarray:
    """Return one field of all points, as a view of the data."""
    field = next((each for each in cloud.fields if each.name == name), None)
    if field is None:
        raise WclfError(f"it has no field '{name}'")
    if field.datatype not in _TYPES:
        raise WclfError(f"its field '{name}' must be FLOAT32 or FLOAT64")
    kind = np.dtype((">" if cloud.big_endian else "<") + _TYPES[field.datatype])
    if field.offset + kind.itemsize > cloud.point_step:
        raise WclfError(f"its field '{name}' does not fit in a point_step of {cloud.point_step}")
    packed = cloud.width * cloud.point_step
    row_step = max(cloud.row_step, packed)  # some drivers leave it unset
    needed = (cloud.height - 1) * row_step + packed
    if len(cloud.data) < needed:
        raise WclfError(f"it has {len(cloud.data):,} bytes, but its points need {needed:,}")
    shape = cloud.height, cloud.width
    return np.ndarray(shape, kind, cloud.data, field.offset, (row_step, cloud.point_step))
