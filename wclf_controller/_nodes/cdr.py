"""Read what matters of a message from its bytes, where building it in Python takes too long.

An `Odometry` takes rclpy about as long as a control step. A cloud would be copied several times,
and a huge path takes seconds.
"""

from struct import calcsize, unpack_from
from typing import Any

from nav_msgs.msg import Odometry as OdometryMessage
from nav_msgs.msg import Path
from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import PointCloud2

from .._robot.geometry import planar_pose
from .._robot.localisation.frames import Odometry
from .._robot.sensors.cloud import Cloud, Field

Stamp = tuple[int, int]
"""Seconds and nanoseconds."""
_BYTE_ORDERS = {b"\0\0": ">", b"\0\1": "<"}  # by the first two bytes of plain CDR
_ENCAPSULATION = 4  # bytes before the message itself


class _Reader:
    """Goes through plain CDR, in which each number is aligned to its own size."""

    def __init__(self, data: bytes, kind: type) -> None:
        if data[:2] not in _BYTE_ORDERS:  # another encoding is left to the middleware
            data = serialize_message(deserialize_message(data, kind))
        self._order = _BYTE_ORDERS[data[:2]]
        self._data = memoryview(data)[_ENCAPSULATION:]
        self._at = 0

    def numbers(self, codes: str) -> tuple[Any, ...]:
        """Read values of one size."""
        size = calcsize(codes[0])
        start = self._at + -self._at % size
        self._at = start + size * len(codes)
        return unpack_from(self._order + codes, self._data, start)

    def number(self, code: str = "I") -> Any:
        return self.numbers(code)[0]

    def block(self) -> memoryview:
        length = self.number()
        self._at += length
        return self._data[self._at - length : self._at]

    def text(self) -> str:
        return bytes(self.block()[:-1]).decode(errors="replace")

    def header(self) -> tuple[Stamp, str]:
        sec, nanosec = self.numbers("iI")
        return (sec, nanosec), self.text()

    def field(self) -> Field:
        field = Field(self.text(), self.number(), self.number("B"))
        self.number()  # its count
        return field


def unpack_odometry(data: bytes) -> tuple[Odometry, Stamp]:
    """Return an `Odometry`, and its stamp without rounding."""
    reader = _Reader(data, OdometryMessage)
    stamp, frame = reader.header()
    child_frame = reader.text()
    x, y, _, *quaternion = reader.numbers("ddddddd")
    return Odometry(_seconds(stamp), planar_pose(x, y, *quaternion), frame, child_frame), stamp


def unpack_cloud(data: bytes) -> Cloud:
    """Return a `PointCloud2` that shares its points with `data`."""
    reader = _Reader(data, PointCloud2)
    stamp, frame = reader.header()
    return Cloud(
        stamp=_seconds(stamp),
        frame=frame,
        height=reader.number(),
        width=reader.number(),
        fields=tuple(reader.field() for _ in range(reader.number())),
        big_endian=reader.number("?"),
        point_step=reader.number(),
        row_step=reader.number(),
        data=reader.block(),
    )


def path_label_and_count(data: bytes) -> tuple[str, int]:
    """Return a `Path`'s stamp as the status shows it, and the number of its poses."""
    reader = _Reader(data, Path)
    (sec, nanosec), _ = reader.header()
    return f"{sec}.{nanosec:09d}", reader.number()


def _seconds(stamp: Stamp) -> float:
    return stamp[0] + 1e-9 * stamp[1]
