"""All that the controller offers to Nav2's clients: actions, and the services they wait for."""

from collections.abc import Callable
from time import monotonic
from typing import Any

from lifecycle_msgs.srv import GetState
from nav2_msgs.srv import ClearEntireCostmap
from rclpy.time import Time
from std_msgs.msg import Empty

from ..._missions.dispatcher import Dispatcher
from ..._robot.geometry import Command
from ..._robot.pilot import Pilot
from ..messages import lifecycle_state
from ..ports.teleop import TeleopPort
from ..runtime.node import WclfNode
from . import paths
from .missions import MissionActions
from .server import Servers

_FEEDBACK_PERIOD = 0.09  # s; every second tick
_MATCH_PERIOD = 0.5  # s between looks at the type of the operator's commands


class Actions:
    """Calls `done` after each request to move, with whether the robot's trail begins anew."""

    def __init__(
        self, node: WclfNode, pilot: Pilot, dispatcher: Dispatcher, done: Callable[[bool], None]
    ) -> None:
        self._node = node
        self._pilot = pilot
        self._dispatcher = dispatcher
        self._done = done
        self._feedback_due = 0.0
        self._match_due = 0.0
        names = set(node.settings["actions"])
        self._servers = Servers(node)
        self._missions = MissionActions(self._servers, pilot, dispatcher, done)
        self._paths = None
        if names & paths.TYPES.keys():
            self._paths = paths.PathActions(
                node, self._servers, pilot, dispatcher.mission_clock
            ).service
        self._teleop = None
        if "assisted_teleop" in names:
            self._teleop = TeleopPort(node, "cmd_vel_teleop", self._on_teleop)
            node.create_subscription(Empty, "preempt_teleop", self._on_preempt, 1)
        self._serve_services(names)

    def tick(self, now: float) -> None:
        """Send feedback, and look after what waits."""
        if self._paths:
            self._paths.update()
        if self._teleop:
            self._teleop.open()
            if now > self._match_due:
                self._match_due = now + _MATCH_PERIOD
                self._teleop.match()
        if now > self._feedback_due:
            self._feedback_due = now + _FEEDBACK_PERIOD
            stamp = self._node.now()
            if self._node.get_parameter("use_sim_time").value and stamp.sec >= 0:
                # Old results expire by the node's clock, which does not follow /clock.
                self._node.get_clock().set_ros_time_override(Time.from_msg(stamp))
            self._missions.send_feedback(stamp)

    def close(self) -> None:
        """Spin until the last results have left. Call this after closing the dispatcher."""
        if self._paths:
            self._paths.close()
        self._servers.deliver()

    def _serve_services(self, names: set[str]) -> None:
        node = self._node
        navigates = names & {"navigate_to_pose", "navigate_through_poses"}
        if navigates:
            node.create_service(GetState, "bt_navigator/get_state", self._on_get_state)
        for scope, ours in ("global", navigates), ("local", navigates or "follow_path" in names):
            if ours:
                service = f"{scope}_costmap/clear_entirely_{scope}_costmap"
                node.create_service(ClearEntireCostmap, service, self._on_clear)

    def _on_teleop(self, command: Command) -> None:
        if self._dispatcher.assisting:
            in_charge = self._pilot.in_charge
            self._dispatcher.teleop(command, monotonic())
            if self._pilot.in_charge != in_charge:
                self._done(False)

    def _on_preempt(self, message: Empty) -> None:
        self._dispatcher.finish_teleop()
        self._done(False)

    def _on_get_state(self, request: Any, response: Any) -> Any:
        """Active means that a goal can be driven to: odometry has come."""
        return lifecycle_state(self._pilot.snapshot().has_odometry)

    def _on_clear(self, request: Any, response: Any) -> Any:
        self._pilot.clear()
        return response
