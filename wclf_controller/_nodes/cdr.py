"""Look at the start of a serialised path, since rclpy takes seconds to build a huge one."""

from struct import unpack_from

from nav_msgs.msg import Path
from rclpy.serialization import deserialize_message, serialize_message

_BYTE_ORDERS = {b"\0\0": ">", b"\0\1": "<"}  # by the first two bytes of plain CDR
_STAMP_AT = 4
_FRAME_AT = 16


def path_label_and_count(data: bytes) -> tuple[str, int]:
    """Return a `Path`'s stamp as the status shows it, and the number of its poses."""
    if data[:2] not in _BYTE_ORDERS:  # another encoding is left to the middleware
        data = serialize_message(deserialize_message(data, Path))
    order = _BYTE_ORDERS[data[:2]]
    sec, nanosec, length = unpack_from(f"{order}iII", data, _STAMP_AT)
    (count,) = unpack_from(f"{order}I", data, _FRAME_AT + length + -length % 4)
    return f"{sec}.{nanosec:09d}", count
