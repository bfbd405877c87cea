"""The `cmd_vel` publisher, of whichever type the base wants."""

import time

from geometry_msgs.msg import Twist, TwistStamped

from ..._robot.geometry import STOP, STOP_REPEATS, Command
from ..runtime.node import WclfNode
from .base_time import BaseTime

_TOPIC = "cmd_vel"
_DELIVERY = 0.03  # s that DDS is given for each of the last zeros
_NAMES = {False: "Twist", True: "TwistStamped"}


class CommandPort:
    """Follows the base's subscription, unless `enable_stamped_cmd_vel` is set.

    Once a motion command has reached a subscriber, the type stays: after a change, that
    subscriber could never be told to stop.
    """

    def __init__(self, node: WclfNode) -> None:
        self._node = node
        self._fixed = node.settings["enable_stamped_cmd_vel"] is not None
        self._message = TwistStamped()
        self.base_time = BaseTime(node)
        self._open(bool(node.settings["enable_stamped_cmd_vel"]))

    def _open(self, stamped: bool) -> None:
        self.stamped = stamped
        self._publisher = self._node.create_publisher(
            TwistStamped if stamped else Twist, _TOPIC, 10
        )

    def use(self, stamped: bool, for_good: bool = False) -> None:
        """Publish this type from now on."""
        self._fixed |= for_good
        if stamped != self.stamped:
            self._node.destroy_publisher(self._publisher)
            self._open(stamped)
            self._node.get_logger().info(
                f"publishing {_NAMES[stamped]} on {self._publisher.topic_name}"
            )

    def match(self) -> bool:
        """Look at the subscriptions, adapt to them, and tell whether any will get the commands."""
        topic, other = self._publisher.topic_name, not self.stamped
        infos = self._node.get_subscriptions_info_by_topic(topic)
        wanted = {info.topic_type.rpartition("/")[2] for info in infos}
        if _NAMES[other] in wanted:
            if self._fixed or _NAMES[self.stamped] in wanted:
                self._node.get_logger().error(
                    f"a subscriber of {topic} wants {_NAMES[other]} and gets no commands: if it "
                    f"is the base, set enable_stamped_cmd_vel to {str(other).lower()}",
                    throttle_duration_sec=10.0,
                )
            else:
                self.use(other)
        return _NAMES[self.stamped] in wanted

    def send(self, command: Command | None, as_answer: bool = False) -> None:
        """Publish a command, if there is one. An answer has the stamp of its odometry."""
        if command is None:
            return
        message = self._message
        twist = message.twist
        twist.linear.x = float(command[0])
        twist.angular.z = float(command[1])
        if self.stamped:
            message.header.stamp = self.base_time.newest() if as_answer else self.base_time.now()
            message.header.frame_id = self.base_time.frame
        self._publisher.publish(message if self.stamped else twist)
        if not self._fixed and command != STOP:
            self._fixed = self._publisher.get_subscription_count() > 0

    def stop_for_good(self) -> None:
        """Send the last zeros, and give them time to be delivered before the process ends."""
        for _ in range(STOP_REPEATS):
            self.send(STOP)
            time.sleep(_DELIVERY)
