"""Conversions that need ROS's message classes. `_robot/messages.py` has those that do not."""

from array import array
from collections.abc import Sequence
from math import cos, nan, sin
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from lifecycle_msgs.msg import State
from lifecycle_msgs.srv import GetState
from nav_msgs.msg import OccupancyGrid, Path
from sensor_msgs.msg import LaserScan, PointCloud2, PointField

from .._errors import WclfError
from .._maps import OccupancyMap, check_size
from .._missions.legs import Leg, Place, along, check_count
from .._robot.geometry import Pose, planar_pose
from .._robot.messages import seconds
from .._robot.sensors.cloud import Cloud, Field
from .._robot.sensors.scan import Scan


def stamp_at(nanoseconds: int) -> Time:
    """Return the stamp for a time."""
    return Time(sec=nanoseconds // 10**9, nanosec=nanoseconds % 10**9)


def goal_label(goal: PoseStamped | Path) -> str:
    """Return the text by which the status names a goal: its stamp."""
    return f"{goal.header.stamp.sec}.{goal.header.stamp.nanosec:09d}"


def write_pose(position: Any, orientation: Any, pose: Pose) -> None:
    """Fill in the fields of a pose or a transform."""
    position.x = float(pose[0])
    position.y = float(pose[1])
    orientation.z = sin(0.5 * pose[2])
    orientation.w = cos(0.5 * pose[2])


def pose_stamped(pose: Pose, frame: str) -> PoseStamped:
    """Return a pose message with a zero stamp."""
    message = PoseStamped()
    message.header.frame_id = frame
    write_pose(message.pose.position, message.pose.orientation, pose)
    return message


def read_places(poses: Sequence[PoseStamped]) -> list[Place]:
    """Return a list of poses as they are, or refuse its length."""
    check_count(len(poses))
    parts = ((m.pose.position, m.pose.orientation, m.header.frame_id) for m in poses)
    return [Place(p.x, p.y, (q.x, q.y, q.z, q.w), frame) for p, q, frame in parts]


def read_path(path: Path) -> Leg:
    """Return the leg along a path, or refuse it."""
    return along(read_places(path.poses), path.header.frame_id, goal_label(path), exact=True)


def path_message(poses: Sequence[Pose], frame: str) -> Path:
    """Return a path with a zero stamp."""
    path = Path(poses=[pose_stamped(pose, frame) for pose in poses])
    path.header.frame_id = frame
    return path


def read_map(message: OccupancyGrid) -> OccupancyMap:
    """Return a map, or refuse it."""
    info, count = message.info, len(message.data)
    check_size(info.width, info.height)
    if count != info.width * info.height:
        raise WclfError(f"the map has {count:,} cells, not {info.width} x {info.height}")
    p, q = info.origin.position, info.origin.orientation
    unset = not (q.x or q.y or q.z or q.w)  # as some mappers leave it
    origin = planar_pose(p.x, p.y, q.x, q.y, q.z, 1.0 if unset else q.w) or (p.x, p.y, nan)
    cells = np.asarray(message.data, np.int8).reshape(info.height, info.width)
    return OccupancyMap(cells, info.resolution, origin)


def map_message(grid: OccupancyMap, frame: str) -> OccupancyGrid:
    """Return the message for a map, with a zero stamp."""
    message = OccupancyGrid(data=array("b", grid.cells.tobytes()))
    message.header.frame_id = frame
    info = message.info
    info.resolution = float(grid.resolution)
    info.height, info.width = grid.cells.shape
    write_pose(info.origin.position, info.origin.orientation, grid.origin)
    return message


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
    message.header.stamp = stamp
    message.header.frame_id = scan.frame
    message.ranges.frombytes(scan.ranges.tobytes())
    return message


def read_cloud(message: PointCloud2) -> Cloud:
    """Return a cloud that shares the message's points."""
    return Cloud(
        stamp=seconds(message.header.stamp),
        frame=message.header.frame_id,
        height=message.height,
        width=message.width,
        fields=tuple(Field(field.name, field.offset, field.datatype) for field in message.fields),
        big_endian=message.is_bigendian,
        point_step=message.point_step,
        row_step=message.row_step,
        data=memoryview(message.data),
    )


def cloud_message(cloud: Cloud, stamp: Time) -> PointCloud2:
    """Return the message for a cloud."""
    message = PointCloud2(
        height=cloud.height,
        width=cloud.width,
        fields=[PointField(**field._asdict(), count=1) for field in cloud.fields],
        is_bigendian=cloud.big_endian,
        point_step=cloud.point_step,
        row_step=cloud.row_step,
    )
    message.header.stamp = stamp
    message.header.frame_id = cloud.frame
    message.data.frombytes(cloud.data)
    return message


def lifecycle_state(active: bool) -> GetState.Response:
    """Return what a lifecycle node answers when it is asked for its state."""
    state = State.PRIMARY_STATE_ACTIVE if active else State.PRIMARY_STATE_INACTIVE
    return GetState.Response(
        current_state=State(id=state, label="active" if active else "inactive")
    )
