"""Read the robot's inputs from anything with the fields of a ROS message, live or recorded."""

from math import isfinite
from typing import Any

import numpy as np

from .geometry import Command, Pose, planar_pose
from .localisation.frames import Odometry, Transform
from .sensors.scan import Scan


def seconds(stamp: Any) -> float:
    """Return a stamp in seconds."""
    return float(stamp.sec + 1e-9 * stamp.nanosec)


def read_pose(position: Any, orientation: Any) -> Pose | None:
    """Return the planar pose, or `None` if the fields hold no valid one."""
    q = orientation
    return planar_pose(position.x, position.y, q.x, q.y, q.z, q.w)


def read_odometry(message: Any) -> Odometry:
    """Return what counts of an `Odometry`. Its twist does not."""
    header = message.header
    placed = message.pose.pose
    pose = read_pose(placed.position, placed.orientation)
    return Odometry(seconds(header.stamp), pose, header.frame_id, message.child_frame_id)


def read_command(message: Any) -> Command:
    """Return the command of a `Twist` or a `TwistStamped`."""
    twist = getattr(message, "twist", message)
    return twist.linear.x, twist.angular.z


def read_transform(translation: Any, rotation: Any, stamp: float = 0.0) -> Transform | None:
    """Return a transform, or `None` if the fields hold no valid one."""
    pose, q = read_pose(translation, rotation), rotation
    if pose is None or not isfinite(translation.z):
        return None
    return Transform(pose, stamp, q.x**2 + q.y**2 > 0.5, translation.z, (q.x, q.y, q.z, q.w))


def read_scan(message: Any) -> Scan:
    """Return a scan that shares the ranges of a `LaserScan`."""
    return Scan(
        stamp=seconds(message.header.stamp),
        angle_min=message.angle_min,
        angle_increment=message.angle_increment,
        ranges=np.asarray(message.ranges, np.float32),
        range_min=message.range_min,
        range_max=message.range_max,
        time_increment=message.time_increment,
        frame=message.header.frame_id,
        scan_time=message.scan_time,
    )
