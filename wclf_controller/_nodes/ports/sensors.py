"""The subscriptions to the further scans and the point clouds."""

from collections.abc import Callable
from functools import partial
from time import monotonic

from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription
from sensor_msgs.msg import LaserScan, PointCloud2

from ..._parameters.robot import SensorSettings
from ..._robot.messages import read_scan
from ..._robot.sensors.cloud import Cloud
from ..._robot.sensors.scan import Scan
from ..messages import read_cloud
from ..runtime.allocator import keep_freed_memory
from ..runtime.node import NEWEST

_NEWEST_RELIABLY = QoSProfile(depth=1, reliability=ReliabilityPolicy.RELIABLE)


class SensorPort:
    """Passes each message on, with its topic and the time of its arrival."""

    def __init__(
        self, node: Node, settings: SensorSettings, take: Callable[[str, Cloud | Scan, float], None]
    ) -> None:
        self._node = node
        self._take = take
        for topic in settings.scans:
            node.create_subscription(LaserScan, topic, partial(self._on_scan, topic), NEWEST)
        self._clouds = {topic: self._subscribe(topic, NEWEST) for topic in settings.clouds}
        if self._clouds:
            keep_freed_memory()

    def match(self) -> None:
        """Take clouds reliably where all of their publishers offer that.

        A cloud comes in many fragments. At best effort it is lost with any one of them, which
        happens often, even within one computer.
        """
        for topic, subscription in self._clouds.items():
            infos = self._node.get_publishers_info_by_topic(subscription.topic_name)
            offers = {info.qos_profile.reliability for info in infos}
            qos = _NEWEST_RELIABLY if offers == {ReliabilityPolicy.RELIABLE} else NEWEST
            if qos.reliability != subscription.qos_profile.reliability:
                self._node.destroy_subscription(subscription)
                self._clouds[topic] = self._subscribe(topic, qos)

    def _subscribe(self, topic: str, qos: QoSProfile) -> Subscription:
        callback = partial(self._on_cloud, topic)
        return self._node.create_subscription(PointCloud2, topic, callback, qos)

    def _on_scan(self, topic: str, message: LaserScan) -> None:
        self._take(topic, read_scan(message), monotonic())

    def _on_cloud(self, topic: str, message: PointCloud2) -> None:
        self._take(topic, read_cloud(message), monotonic())
