"""The `cmd_vel` publisher, of whichever type the base wants."""

import time

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Twist, TwistStamped

from .._robot.geometry import STOP, Command
from .base import WclfNode

_TOPIC = "cmd_vel"
_TYPES = {"geometry_msgs/msg/Twist": False, "geometry_msgs/msg/TwistStamped": True}


class CommandPort:
    """Follows the base's subscription, unless `enable_stamped_cmd_vel` is set."""

    def __init__(self, node: WclfNode) -> None:
        self._node = node
        self._forced: bool | None = node.settings["enable_stamped_cmd_vel"]
        self._message = TwistStamped()
        self._open(bool(self._forced))

    def _open(self, stamped: bool) -> None:
        self._stamped = stamped
        self._publisher = self._node.create_publisher(
            TwistStamped if stamped else Twist, _TOPIC, 10
        )

    def match(self) -> bool:
        """Look at the subscriptions, adapt to them, and tell whether any will get the commands."""
        infos = self._node.get_subscriptions_info_by_topic(self._publisher.topic_name)
        wanted = {_TYPES[info.topic_type] for info in infos if info.topic_type in _TYPES}
        if not wanted:
            return False
        logger, topic = self._node.get_logger(), self._publisher.topic_name
        # With both in sight, the Twist one is likely a tool that followed our first choice.
        stamped = max(wanted)
        name = "TwistStamped" if stamped else "Twist"
        if self._forced is None and stamped != self._stamped:
            self._node.destroy_publisher(self._publisher)
            self._open(stamped)
            logger.info(f"publishing {name} on {topic}, to match its subscriber")
        elif self._stamped not in wanted:
            logger.error(
                f"the subscriber of {topic} wants {name} and gets no commands: "
                f"set enable_stamped_cmd_vel to {str(stamped).lower()}, or leave it unset",
                throttle_duration_sec=10.0,
            )
        return self._stamped in wanted

    def send(self, command: Command | None, stamp: Time | None = None, frame: str = "") -> None:
        """Publish a command, if there is one. Without a `stamp` it is stamped now."""
        if command is None:
            return
        message = self._message
        twist = message.twist
        twist.linear.x, twist.angular.z = float(command[0]), float(command[1])
        if self._stamped:
            message.header.stamp = stamp or self._node.get_clock().now().to_msg()
            message.header.frame_id = frame or message.header.frame_id
        self._publisher.publish(message if self._stamped else twist)

    def stop_for_good(self) -> None:
        """Send the last zeros, and give them time to be delivered before the process ends."""
        for _ in range(5):
            self.send(STOP)
            time.sleep(0.03)
