"""What is read from a path's bytes equals what rclpy would build."""

from struct import pack

import pytest
from rclpy.serialization import serialize_message

from wclf_controller._nodes.cdr import path_label_and_count
from wclf_controller._nodes.messages import path_message, stamp_at


@pytest.mark.parametrize("frame", ["", "a", "ab", "abc", "abcd", "camera_ü"])
def test_a_path_is_counted_without_being_built(frame):
    path = path_message([(float(x), 0.0, 0.0) for x in range(7)], frame)
    path.header.stamp = stamp_at(3_000_000_004)
    assert path_label_and_count(serialize_message(path)) == ("3.000000004", 7)


def test_a_big_endian_path_is_counted_too():
    data = bytes(4) + pack(">iII8sI", 5, 6, 5, b"odom", 70_000)
    assert path_label_and_count(data) == ("5.000000006", 70_000)
