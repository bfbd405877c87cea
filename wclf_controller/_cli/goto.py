"""`wclf goto`."""

from argparse import Namespace
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from .._errors import WclfError
from .._nodes.entry import NO_ROS
from .._robot.geometry import Pose
from .output import ProgressLine

if TYPE_CHECKING:
    from .._nodes.client import GoalClient, Status


def open_client(namespace: str, ros_arguments: list[str]) -> "AbstractContextManager[GoalClient]":
    """Return a client, or say that ROS is missing."""
    try:
        from .._nodes.client import goal_client
    except ImportError as error:
        raise WclfError(NO_ROS.format(error)) from None
    return goal_client(namespace, ros_arguments)


def _details(status: "Status") -> str:
    parts = [status["reason"]]
    if status.get("xy_error", "nan") != "nan":
        parts.append(
            f"error {float(status['xy_error']):.3f} m, {abs(float(status['yaw_error'])):.3f} rad"
        )
    return "; ".join(filter(None, parts))


def follow(client: "GoalClient", goal: Pose, frame: str, wait: float, timeout: float) -> bool:
    """Send the goal, show its progress, print how it ended and tell whether it arrived."""
    line = ProgressLine()
    status = client.go(
        goal, frame, wait, timeout, lambda now: line.show(now["state"], _details(now))
    )
    line.clear()
    print(f"{status['state']}: {_details(status)}", flush=True)
    return status["state"] == "arrived"


def run(a: Namespace) -> bool:
    """Send one goal."""
    with open_client(a.namespace, a.ros) as client:
        return follow(client, (a.x, a.y, a.yaw), a.frame, a.wait, a.timeout)
