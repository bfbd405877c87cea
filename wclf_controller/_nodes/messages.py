"""Conversions between ROS messages and plain values."""

from math import cos, sin
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import LaserScan

from .._robot.geometry import Pose, planar_pose
from .._robot.sensing.scan import Scan


def seconds(stamp: Time) -> float:
    """Return a stamp in seconds."""
    return float(stamp.sec + 1e-9 * stamp.nanosec)


def stamp_at(nanoseconds: int) -> Time:
    """Return the stamp for a time."""
    return Time(sec=nanoseconds // 10**9, nanosec=nanoseconds % 10**9)


def goal_label(goal: PoseStamped) -> str:
    """Return the text by which the status names a goal: its stamp."""
    return f"{goal.header.stamp.sec}.{goal.header.stamp.nanosec:09d}"


def read_pose(position: Any, orientation: Any) -> Pose | None:
    """Return the planar pose, or `None` if the fields hold no valid one."""
    q = orientation
    return planar_pose(position.x, position.y, q.x, q.y, q.z, q.w)


def write_pose(position: Any, orientation: Any, pose: Pose) -> None:
    """Fill in the fields of a pose or a transform."""
    position.x, position.y = float(pose[0]), float(pose[1])
    orientation.z, orientation.w = sin(0.5 * pose[2]), cos(0.5 * pose[2])


def pose_stamped(pose: Pose, frame: str) -> PoseStamped:
    """Return a pose message with a zero stamp."""
    message = PoseStamped()
    message.header.frame_id = frame
    write_pose(message.pose.position, message.pose.orientation, pose)
    return message


def read_scan(m: LaserScan) -> Scan:
    """Return a scan that shares the message's ranges."""
    return Scan(
        seconds(m.header.stamp), m.angle_min, m.angle_increment, np.asarray(m.ranges, np.float32),
        m.range_min, m.range_max, m.time_increment, m.header.frame_id, m.scan_time,
    )  # fmt: skip


def scan_message(scan: Scan, stamp: Time) -> LaserScan:
    """Return the message for a scan."""
    message = LaserScan(
        angle_min=scan.angle_min,
        angle_max=scan.angle_min + scan.angle_increment * (len(scan.ranges) - 1),
        angle_increment=scan.angle_increment,
        range_min=scan.range_min,
        range_max=scan.range_max,
        time_increment=scan.time_increment,
        scan_time=scan.scan_time,
    )
    message.header.stamp, message.header.frame_id = stamp, scan.frame
    message.ranges.frombytes(scan.ranges.tobytes())
    return message
