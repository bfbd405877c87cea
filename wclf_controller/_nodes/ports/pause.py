"""Tell a paused simulation from odometry that has died."""

from rclpy.node import Node
from rclpy.subscription import Subscription
from rosgraph_msgs.msg import Clock

from ..._parameters.files import NODE_NAMES
from ..._robot.localisation.clock import StampClock
from ..._robot.messages import seconds
from ..runtime.node import NEWEST

_CLOCK = "/clock"


class PauseDetector:
    """A simulation counts as paused while its odometry is overdue in real time alone.

    That covers one that is very slow, or stepped by hand. `/clock` would keep the node busy, so
    it is read only while the answer depends on it.
    """

    def __init__(self, node: Node, odom_topic: str) -> None:
        self._node = node
        self._odom_topic = odom_topic
        self._subscription: Subscription | None = None
        self._stamp: float | None = None
        self._silence = 0.0  # s by /clock

    def check(self, clock: StampClock, now: float, timeout: float) -> bool:
        """Tell whether it is paused. Call this some ten times a second."""
        silent = clock.arrival is None or clock.is_silent(now, timeout)
        if not silent:
            self._stamp = None
            self._silence = 0.0
        paused = silent and self._silence <= timeout and self._is_simulated()
        self._listen(paused)
        return paused

    def _is_simulated(self) -> bool:
        """Our own simulator need not publish `/clock`. One that has exited publishes nothing."""
        sources = self._node.get_publishers_info_by_topic(self._odom_topic)
        ours = any(source.node_name == NODE_NAMES["simulator"] for source in sources)
        declared = self._node.get_parameter("use_sim_time").value
        return ours or bool(sources and (declared or self._node.count_publishers(_CLOCK)))

    def _listen(self, wanted: bool) -> None:
        node = self._node
        listening = self._subscription in node.subscriptions  # a change of parameters ends it
        if wanted and not listening:
            self._subscription = node.create_subscription(Clock, _CLOCK, self._on_clock, NEWEST)
        elif listening and not wanted:
            node.destroy_subscription(self._subscription)

    def _on_clock(self, message: Clock) -> None:
        stamp = seconds(message.clock)
        if self._stamp is not None:
            self._silence += max(stamp - self._stamp, 0.0)  # a reset sets it back
        self._stamp = stamp
