"""The time as the base counts it, which need not be this computer's."""

from collections.abc import Callable
from time import monotonic

from builtin_interfaces.msg import Time
from nav_msgs.msg import Odometry as OdometryMessage
from rclpy.node import Node
from rclpy.subscription import Subscription

from ..._robot.localisation.frames import Odometry
from ..cdr import Stamp, unpack_odometry
from ..messages import stamp_at
from ..runtime.node import NEWEST

_LATEST = (2**31 - 1) * 10**9  # ns; a stamp's seconds have 32 bits


class BaseTime:
    """A base may ignore a command whose stamp is old by its own clock, even a stop."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._stamp: Stamp | None = None
        self._arrival = 0.0
        self.frame = ""
        """The base's own frame."""

    def follow(self, pass_on: Callable[[Odometry], None] = lambda _: None) -> Subscription:
        """Subscribe to the odometry, and pass each message on once its time has been noted."""

        def take(data: bytes) -> None:
            odometry, self._stamp = unpack_odometry(data)
            self._arrival = monotonic()
            self.frame = odometry.child_frame
            pass_on(odometry)

        return self._node.create_subscription(OdometryMessage, "odom", take, NEWEST, raw=True)

    def newest(self) -> Time:
        """Return the newest odometry's stamp. Before there is one, this is the node's own time."""
        if self._stamp is None:
            return self._node.get_clock().now().to_msg()
        return Time(sec=self._stamp[0], nanosec=self._stamp[1])

    def now(self) -> Time:
        """Return that, plus the time since it came.

        Nothing is added in simulated time, which may stand still, or for a base that leaves
        its stamps at zero.
        """
        if self._stamp is None:
            return self.newest()
        nanoseconds = self._stamp[0] * 10**9 + self._stamp[1]
        if nanoseconds and not self._node.get_parameter("use_sim_time").value:
            nanoseconds += round(1e9 * (monotonic() - self._arrival))
        return stamp_at(min(nanoseconds, _LATEST))
