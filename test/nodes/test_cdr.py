"""What is read from a message's bytes equals what rclpy would build."""

from math import nan
from struct import pack

import pytest
from nav_msgs.msg import Odometry
from rclpy.serialization import deserialize_message, serialize_message

from wclf_controller._nodes.cdr import path_label_and_count, unpack_cloud, unpack_odometry
from wclf_controller._nodes.messages import cloud_message, path_message, stamp_at, write_pose
from wclf_controller._robot.messages import read_odometry

from ..robot.test_clouds import POINTS, cloud_of

FRAMES = ["", "a", "ab", "abc", "abcd", "camera_ü"]


@pytest.mark.parametrize("frame", FRAMES)
def test_a_cloud_reads_as_it_was_sent(frame):
    cloud = cloud_of(POINTS, rows=2, order=">", padding=3)._replace(frame=frame, stamp=12.5)
    read = unpack_cloud(serialize_message(cloud_message(cloud, stamp_at(12_500_000_000))))
    assert read._replace(data=bytes(read.data)) == cloud


@pytest.mark.parametrize("x", [1.5, nan])
@pytest.mark.parametrize("frame", FRAMES)
def test_odometry_reads_as_it_was_sent(frame, x):
    for child_frame in FRAMES:
        message = Odometry(child_frame_id=child_frame)
        message.header.frame_id = frame
        message.header.stamp = stamp_at(-1_999_999_999)
        write_pose(message.pose.pose.position, message.pose.pose.orientation, (x, -2.0, 3.0))
        assert unpack_odometry(serialize_message(message)) == (read_odometry(message), (-2, 1))


@pytest.mark.parametrize(
    "encapsulation, order, padding",
    [(b"\0\0", ">", 4), (b"\0\7", "<", 0)],
    ids=["big-endian", "XCDR2, which aligns doubles to four bytes"],
)
def test_odometry_in_other_encodings(encapsulation, order, padding):
    fields = pack(f"{order}iII8sI4s{padding}x", 5, 6, 5, b"odom", 4, b"abc")
    pose = pack(f"{order}7d", 1.0, 2.0, 0.0, 0.0, 0.0, 0.0, 1.0)
    data = encapsulation + bytes(2) + fields + pose + bytes(8 * (36 + 6 + 36))
    expected = read_odometry(deserialize_message(data, Odometry))
    assert expected.pose == (1.0, 2.0, 0.0)
    assert unpack_odometry(data) == (expected, (5, 6))


@pytest.mark.parametrize("frame", FRAMES)
def test_a_path_is_counted_without_being_built(frame):
    path = path_message([(float(x), 0.0, 0.0) for x in range(7)], frame)
    path.header.stamp = stamp_at(3_000_000_004)
    assert path_label_and_count(serialize_message(path)) == ("3.000000004", 7)
