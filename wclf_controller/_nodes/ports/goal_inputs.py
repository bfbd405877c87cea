"""The inputs that need no action: a goal, a path, teleop, cancel and clear."""

from collections.abc import Callable
from time import monotonic

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.node import Node
from rclpy.serialization import deserialize_message
from std_srvs.srv import Trigger

from ..._errors import WclfError
from ..._missions.dispatcher import Dispatcher
from ..._missions.legs import Leg, check_count
from ..._robot.geometry import Command
from ..._robot.localisation.frames import Goal
from ..._robot.messages import read_pose
from ..._robot.pilot import Pilot
from ..._robot.state import State
from ..cdr import path_label_and_count
from ..messages import goal_label, read_path
from .teleop import TeleopPort


class GoalInputs:
    """Calls `done` after each input, with whether the robot's trail begins anew."""

    def __init__(
        self, node: Node, pilot: Pilot, dispatcher: Dispatcher, done: Callable[[bool], None]
    ) -> None:
        self._pilot = pilot
        self._dispatcher = dispatcher
        self._done = done
        node.create_subscription(PoseStamped, "goal_pose", self._on_goal, 1)
        node.create_subscription(Path, "~/follow", self._on_path, 1, raw=True)
        node.create_service(Trigger, "~/cancel", self._on_cancel)
        node.create_service(Trigger, "~/clear", self._on_clear)
        self.teleop = TeleopPort(node, "~/cmd_vel_in", self._on_teleop)

    def _on_goal(self, message: PoseStamped) -> None:
        pose = read_pose(message.pose.position, message.pose.orientation)
        self._dispatcher.go(Leg(Goal(pose, message.header.frame_id, goal_label(message))))
        self._done(True)

    def _on_path(self, data: bytes) -> None:
        label, count = path_label_and_count(data)
        under_way = self._pilot.active
        try:
            check_count(count)
            self._dispatcher.go(read_path(deserialize_message(data, Path)))
        except WclfError as error:
            self._dispatcher.refuse(str(error), label)
        self._done(not under_way)

    def _on_teleop(self, command: Command) -> None:
        before = self._pilot.in_charge, self._pilot.active
        self._dispatcher.teleop(command, monotonic())
        if (self._pilot.in_charge, self._pilot.active) != before:
            self._done(True)

    def _on_cancel(self, request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        response.success = True
        response.message = "there was no goal"
        if self._pilot.active or self._pilot.status()[0] is State.TELEOP:
            response.message = "stopped, goal dropped"
        self._dispatcher.cancel()
        self._done(False)
        return response

    def _on_clear(self, request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._pilot.clear(dark_too=True)
        response.success = True
        response.message = "forgot what can be seen again"
        return response
