"""The time as the base counts it, which need not be this computer's."""

from collections.abc import Callable
from time import monotonic

from builtin_interfaces.msg import Time
from nav_msgs.msg import Odometry as OdometryMessage
from rclpy.node import Node
from rclpy.subscription import Subscription

from ..._robot.localisation.frames import Odometry
from ..._robot.messages import read_odometry
from ..messages import stamp_at
from ..runtime.node import NEWEST

_LATEST = (2**31 - 1) * 10**9  # ns; a stamp's seconds have 32 bits


class BaseTime:
    """A base may ignore a command whose stamp is old by its own clock, even a stop."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._stamp: Time | None = None
        self._arrival = 0.0
        self.frame = ""
        """The base's own frame."""

    def follow(self, pass_on: Callable[[Odometry], None] = lambda _: None) -> Subscription:
        """Subscribe to the odometry, and pass each message on once its time has been noted."""

        def take(message: OdometryMessage) -> None:
            self._stamp = message.header.stamp
            self._arrival = monotonic()
            self.frame = message.child_frame_id
            pass_on(read_odometry(message))

        return self._node.create_subscription(OdometryMessage, "odom", take, NEWEST)

    def newest(self) -> Time:
        """Return the newest odometry's stamp. Before there is one, this is the node's own time."""
        if self._stamp is None:
            return self._node.get_clock().now().to_msg()
        return self._stamp

    def now(self) -> Time:
        """Return that, plus the time since it came.

        Nothing is added in simulated time, which may stand still, or for a base that leaves
        its stamps at zero.
        """
        if self._stamp is None:
            return self.newest()
        nanoseconds = self._stamp.sec * 10**9 + self._stamp.nanosec
        if nanoseconds and not self._node.get_parameter("use_sim_time").value:
            nanoseconds += round(1e9 * (monotonic() - self._arrival))
        return stamp_at(min(nanoseconds, _LATEST))
