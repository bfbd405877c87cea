"""The subscriptions to the further scans and the point clouds."""

from collections.abc import Callable
from functools import partial
from time import monotonic

from rclpy.node import Node
from sensor_msgs.msg import LaserScan, PointCloud2

from ..._parameters.robot import SensorSettings
from ..._robot.lidar.scan import Scan
from ..._robot.messages import read_scan
from ..._robot.sensors.cloud import Cloud, unpack
from ..runtime.node import NEWEST


def subscribe_to_sensors(
    node: Node, settings: SensorSettings, take: Callable[[str, Cloud | Scan, float], None]
) -> None:
    """Have each message passed on, with its topic and the time of its arrival."""

    def on_scan(topic: str, message: LaserScan) -> None:
        take(topic, read_scan(message), monotonic())

    def on_cloud(topic: str, data: bytes) -> None:
        take(topic, unpack(data), monotonic())

    for topic in settings.scans:
        node.create_subscription(LaserScan, topic, partial(on_scan, topic), NEWEST)
    for topic in settings.clouds:
        node.create_subscription(PointCloud2, topic, partial(on_cloud, topic), NEWEST, raw=True)
