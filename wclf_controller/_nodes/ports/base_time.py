"""The time as the base counts it, which need not be this computer's."""

from time import monotonic

from builtin_interfaces.msg import Time
from nav_msgs.msg import Odometry
from rclpy.node import Node

from ..messages import stamp_at

_LATEST = (2**31 - 1) * 10**9  # ns; a stamp's seconds have 32 bits


class BaseTime:
    """A base may ignore a command whose stamp is old by its own clock, even a stop."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._stamp: Time | None = None
        self._arrival = 0.0
        self.frame = ""
        """The base's own frame."""

    def note(self, odometry: Odometry) -> None:
        """Take in the newest odometry."""
        self._stamp = odometry.header.stamp
        self._arrival = monotonic()
        self.frame = odometry.child_frame_id

    def now(self) -> Time:
        """Return the newest odometry's stamp, plus the time since it came.

        Nothing is added in simulated time, which may stand still, or for a base that leaves
        its stamps at zero. Before any odometry, this is the node's own time.
        """
        if self._stamp is None:
            return self._node.get_clock().now().to_msg()
        nanoseconds = self._stamp.sec * 10**9 + self._stamp.nanosec
        if nanoseconds and not self._node.get_parameter("use_sim_time").value:
            nanoseconds += round(1e9 * (monotonic() - self._arrival))
        return stamp_at(min(nanoseconds, _LATEST))
