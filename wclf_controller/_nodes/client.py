"""Send one goal or path to a running controller and follow it to its end."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from os import getpid
from time import monotonic

import rclpy
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rcl_interfaces.srv import GetParameters
from rclpy.node import Node
from std_srvs.srv import Trigger

from .._errors import WclfError
from .._missions.timeouts import Timeouts
from .._parameters.files import NODE_NAMES
from .._parameters.nodes import TimeoutSettings
from .._robot.geometry import Pose
from .entry import STOP_SIGNALS
from .messages import goal_label, path_message, pose_stamped
from .runtime.node import LATCHED
from .runtime.process import start_ros

Status = dict[str, str]
"""The status values, with the state under `state`."""
_POLL = 0.05  # s between looks at Ctrl-C
_ATTEMPTS = 5  # a second apart, since the controller may not have discovered the publisher yet
_SILENCE = 3.0  # s without a status after which the controller counts as gone


def _ended(state: str, reason: str) -> Status:
    return {"state": state, "reason": reason}


class GoalClient(Node):
    """Knows the newest status of the controller and of the simulator, if there is one."""

    def __init__(self, namespace: str) -> None:
        super().__init__(f"wclf_goto_{getpid()}", namespace=namespace)
        self.interrupted = False
        self.status: Status = {}
        self.truth: Status = {}
        self._heard = 0.0
        controller = NODE_NAMES["controller"]
        self._goal = self.create_publisher(PoseStamped, "goal_pose", 1)
        self._path = self.create_publisher(Path, f"{controller}/follow", 1)
        self._cancel = self.create_client(Trigger, f"{controller}/cancel")
        self._settings = self.create_client(GetParameters, f"{controller}/get_parameters")
        self._topic = self.create_subscription(
            DiagnosticStatus, f"{controller}/status", self._on_status, LATCHED
        ).topic_name
        self.create_subscription(
            DiagnosticStatus, f"{NODE_NAMES['simulator']}/status", self._on_truth, LATCHED
        )

    def _on_status(self, message: DiagnosticStatus) -> None:
        self.status = _values(message)
        self._heard = monotonic()

    def _on_truth(self, message: DiagnosticStatus) -> None:
        self.truth = _values(message)

    def wait(self, condition: Callable[[], object], seconds: float) -> bool:
        """Spin until `condition` holds or the time is up, and tell which."""
        deadline = monotonic() + seconds
        while not condition() and monotonic() < deadline:
            rclpy.spin_once(self, timeout_sec=_POLL)
        return bool(condition())

    def connect(self, seconds: float) -> bool:
        """Wait for a controller that can also be cancelled."""

        def found() -> bool:
            return bool(self.status) and self._cancel.service_is_ready()

        self.wait(lambda: self.interrupted or found(), seconds)
        return found() and not self.interrupted

    def go(
        self,
        target: Pose | list[Pose],
        frame: str,
        connect_timeout: float,
        timeout: float,
        show: Callable[[Status], None],
    ) -> Status:
        """Return the status with which the goal ended. An interrupt or a time-out cancels it."""
        if not self.connect(connect_timeout):
            where = f"no controller on {self._topic}: check ROS_DOMAIN_ID and the namespace"
            return _ended("not sent", "interrupted" if self.interrupted else where)
        timeouts, patience = Timeouts(), self._patience()
        if isinstance(target, list):
            publisher, goal = self._path, path_message(target, frame)
        else:
            publisher, goal = self._goal, pose_stamped(target, frame)
        goal.header.stamp = self.get_clock().now().to_msg()
        label, deadline = goal_label(goal), monotonic() + timeout
        for _ in range(_ATTEMPTS):
            publisher.publish(goal)
            if self.wait(lambda: self.interrupted or self.status.get("goal_stamp") == label, 1.0):
                break
        else:
            return self._give_up("the controller did not take the goal")
        while not self.interrupted:
            if self.status.get("goal_stamp") != label:
                return _ended("replaced", "another goal was sent")
            if self.status["goal_active"] == "False":
                return self.status
            if monotonic() - self._heard > _SILENCE:
                return self._give_up("the controller fell silent")
            if monotonic() > deadline:
                return self._give_up(f"not there after {timeout:g} s")
            state, reason = self.status["state"], self.status["reason"]
            left = float(self.status["distance_left"])
            time = float(self.status.get("time", monotonic()))  # a robot's release may differ
            if end := timeouts.check(state, reason, left, time, patience):
                return self._give_up(end[1], state)
            show(self.status)
            rclpy.spin_once(self, timeout_sec=_POLL)
        return self._give_up("interrupted")

    def _patience(self) -> TimeoutSettings:
        """A fault gets as long as a closed door, since the robot may still be starting up."""
        seconds = TimeoutSettings.blocked_timeout
        self.wait(self._settings.service_is_ready, 1.0)
        answer = self._settings.call_async(GetParameters.Request(names=["blocked_timeout"]))
        if self.wait(answer.done, 1.0):
            for value in answer.result().values:
                seconds = value.double_value or value.integer_value
        return TimeoutSettings(seconds, seconds)

    def _give_up(self, reason: str, state: str = "cancelled") -> Status:
        if self.wait(self._cancel.call_async(Trigger.Request()).done, 1.0):
            return _ended(state, reason)
        if self.status.get("goal_active") == "False":
            return self.status
        return _ended("lost", f"{reason}, and the cancel got no answer: check the robot")


def _values(message: DiagnosticStatus) -> Status:
    return {"state": message.message, **{pair.key: pair.value for pair in message.values}}


@contextmanager
def goal_client(namespace: str, ros_arguments: list[str]) -> Iterator[GoalClient]:
    """Start ROS and a client whose `interrupted` follows all that would end or freeze it."""
    start_ros(["wclf", *ros_arguments])
    try:
        try:
            client = GoalClient(namespace)
        except rclpy.exceptions.NameValidationException as error:
            raise WclfError(str(error)) from None
        for number in STOP_SIGNALS:
            signal.signal(number, lambda *_: setattr(client, "interrupted", True))
        yield client
    finally:
        rclpy.try_shutdown()
