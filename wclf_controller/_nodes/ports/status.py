"""`~/status` and `/diagnostics`."""

from collections.abc import Mapping
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from ..._method.law import Step
from ..._robot.snapshot import Snapshot
from ..._robot.state import RobotMode, State
from ..runtime.node import LATCHED, WclfNode

_LEVELS: dict[str, Any] = {
    State.WAITING: DiagnosticStatus.WARN,
    State.BLOCKED: DiagnosticStatus.WARN,
    State.STALLED: DiagnosticStatus.ERROR,
    State.FAULT: DiagnosticStatus.ERROR,
}


def step_values(step: Step | None) -> dict[str, Any]:
    """Return the status values that describe the law's newest answer."""
    if step is None:
        return {"V": float("nan"), "h": float("nan"), "mode": RobotMode.STOP, "verdict": ""}
    return {"V": step.V, "h": step.h, "mode": step.mode, "verdict": step.verdict}


def robot_values(snapshot: Snapshot) -> dict[str, Any]:
    """Return a robot's status values: the law's answer, the goal, and the learned base."""
    return {
        **step_values(snapshot.step),
        "xy_error": snapshot.xy_error,
        "yaw_error": snapshot.yaw_error,
        "distance_left": snapshot.distance_left,
        "goal_active": snapshot.goal_active,
        "goal_stamp": snapshot.goal_label,
        **snapshot.response.status_values(),
    }


class StatusPort:
    """Publishes the status, and logs each change of state."""

    def __init__(self, node: WclfNode) -> None:
        self._node = node
        self._status = node.create_publisher(DiagnosticStatus, "~/status", LATCHED)
        self._diagnostics = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self.shown = ("", "")

    def publish(self, state: str, reason: str, values: Mapping[str, Any]) -> None:
        """Publish now."""
        level = _LEVELS.get(state, DiagnosticStatus.OK)
        pairs = [
            KeyValue(key=key, value=f"{value:.6g}" if isinstance(value, float) else str(value))
            for key, value in {**values, "reason": reason}.items()
        ]
        name = self._node.get_fully_qualified_name()
        status = DiagnosticStatus(level=level, name=name, message=str(state), values=pairs)
        self._status.publish(status)
        if self._diagnostics.get_subscription_count():
            array = DiagnosticArray(status=[status])
            array.header.stamp = self._node.now()
            self._diagnostics.publish(array)
        if (state, reason) != self.shown:
            self.shown = (state, reason)
            text = f"{state}: {reason}" if reason else state
            if level == DiagnosticStatus.OK:
                self._node.get_logger().info(text)
            else:
                self._node.get_logger().warning(text)
