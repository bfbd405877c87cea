"""`watchdog_node`, and the heartbeat by which a controller keeps it quiet.

The heartbeat is the controller's random number: positive while it is in charge of the base,
negative once it has stopped it. So a restarted controller cannot stand the watchdog down for
its predecessor, and the commands of teleop never wake it. The number is odd while the commands
are stamped, so that the watchdog's zeros reach the same subscribers.
"""

from random import SystemRandom
from time import monotonic

from rclpy.node import Node
from std_msgs.msg import Int64

from .._parameters.files import NODE_NAMES
from .._robot.geometry import STOP
from .ports.cmd_vel import CommandPort
from .runtime.node import LATCHED, WclfNode

_TOPIC = f"{NODE_NAMES['controller']}/heartbeat"
_TICK = 0.05  # s between looks at the heartbeat
_REPEATS = 10  # zero commands, in case some are lost


class Heartbeat:
    """The controller's end."""

    def __init__(self, node: Node, port: CommandPort) -> None:
        self._publisher = node.create_publisher(Int64, _TOPIC, LATCHED)
        self._number = 2 * SystemRandom().randrange(1, 2**61)
        self._port = port
        self._in_charge = False

    def send(self, in_charge: bool) -> None:
        """Beat while in charge, and once more on letting go."""
        if in_charge or self._in_charge:
            number = self._number + self._port.stamped
            self._publisher.publish(Int64(data=number if in_charge else -number))
        self._in_charge = in_charge


class WatchdogNode(WclfNode):
    """Sends zeros when a controller that is in charge falls silent, and nothing otherwise."""

    def __init__(self) -> None:
        super().__init__("watchdog", for_robot=True)
        self._port = CommandPort(self)
        self._heard: dict[int, float] = {}
        self._zeros_due = 0
        self._announced = False
        self.create_subscription(Int64, _TOPIC, self._on_heartbeat, LATCHED)
        self._port.base_time.follow()
        self.every(_TICK, self._on_tick)
        self.every(0.5, self._look_around)

    def on_exit(self) -> None:
        """Launch ends this node when the controller dies, which is just when it is needed."""
        if self._heard or self._zeros_due:
            self._port.stop_for_good()

    def _on_heartbeat(self, message: Int64) -> None:
        controller, stamped = divmod(abs(message.data), 2)
        if message.data > 0:
            self._heard[controller] = monotonic()
            self._zeros_due = 0
            self._port.use(bool(stamped), for_good=True)
        else:
            self._heard.pop(controller, None)

    def _look_around(self) -> None:
        if self._port.match() and self._heard and not self._announced:
            self._announced = True
            self.get_logger().info("on guard: it hears the controller and reaches the base")

    def _on_tick(self) -> None:
        deadline = monotonic() - self.settings["watchdog.timeout"]
        alive = {number: time for number, time in self._heard.items() if time > deadline}
        lost = len(alive) < len(self._heard)
        self._heard = alive
        if lost or self._zeros_due:
            self._zeros_due = _REPEATS if lost else self._zeros_due - 1
            self._port.send(STOP)
        if lost:
            self.get_logger().error("the controller died or hangs while driving: base stopped")
