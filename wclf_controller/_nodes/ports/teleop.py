"""A subscription to an operator's commands, of whichever type is published."""

from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node

from ..._robot.geometry import Command
from ..._robot.messages import read_command
from ..runtime.node import NEWEST


class TeleopPort:
    """A process can hold a topic under one type only, so this follows the publishers."""

    def __init__(self, node: Node, topic: str, hear: Callable[[Command], None]) -> None:
        self._node = node
        self._topic = topic
        self._hear = hear
        self._kind = Twist
        self._other = TwistStamped
        self._subscription: Any = None
        self.open()

    def open(self) -> None:
        """Subscribe, if `match` has let go. The executor frees the old type in between."""
        if self._subscription is None:
            self._subscription = self._node.create_subscription(
                self._kind, self._topic, self._on_command, NEWEST
            )

    def match(self) -> None:
        """Let go of the subscription if only the other type is published."""
        if self._subscription is None:
            return
        topic = self._subscription.topic_name
        infos = self._node.get_publishers_info_by_topic(topic)
        published = {info.topic_type.rpartition("/")[2] for info in infos}
        if self._other.__name__ not in published:
            return
        if self._kind.__name__ in published:
            self._node.get_logger().warning(
                f"{topic} has publishers of both types: {self._other.__name__} is ignored",
                throttle_duration_sec=10.0,
            )
        else:
            self._node.destroy_subscription(self._subscription)
            self._subscription = None
            self._kind, self._other = self._other, self._kind

    def _on_command(self, message: Twist | TwistStamped) -> None:
        self._hear(read_command(message))
