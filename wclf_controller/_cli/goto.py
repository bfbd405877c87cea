"""`wclf goto`."""

import sys
from argparse import Namespace
from contextlib import AbstractContextManager
from time import monotonic
from typing import TYPE_CHECKING

from .._errors import WclfError
from .._missions.route_file import read_route
from .._nodes.entry import NO_ROS
from .._robot.geometry import Pose, relative
from .._robot.localisation.frames import is_base_frame
from .progress import ProgressLine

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


def follow(
    client: "GoalClient", goal: Pose | list[Pose], frame: str, wait: float, timeout: float
) -> bool:
    """Send a goal or a path, show its progress, print how it ended and tell whether it arrived."""
    line = ProgressLine()
    status = client.go(
        goal, frame, wait, timeout, lambda now: line.show(now["state"], _details(now))
    )
    line.clear()
    print(f"{status['state']}: {_details(status)}", flush=True)
    return status["state"] == "arrived"


def run(a: Namespace) -> bool:
    """Send one goal, a path, or each pose of a route in turn until one is not reached."""
    if "route" not in a:
        with open_client(a.namespace, a.ros) as client:
            return follow(client, (a.x, a.y, a.yaw), a.frame, a.wait, a.timeout)
    poses, frame, unread = read_route(a.route, a.path)
    if unread:
        print(
            f"warning: {a.route}: a pose without yaw faces the way that the robot drives; "
            f"these fields are not read: {str(unread)[1:-1]:.500}",
            file=sys.stderr,
        )
    frame = a.frame or frame
    with open_client(a.namespace, a.ros) as client:
        if a.path:
            return follow(client, poses, frame, a.wait, a.timeout)
        goals, deadline = poses, monotonic() + a.timeout
        if is_base_frame(frame):  # the frame moves on with the robot
            goals = poses[:1] + list(map(relative, poses, poses[1:]))
        for number, (goal, (x, y, yaw)) in enumerate(zip(goals, poses), 1):
            print(f"pose {number} of {len(poses)}: {x:g} {y:g} {yaw:.3g}", flush=True)
            if not follow(client, goal, frame, a.wait, max(0.0, round(deadline - monotonic(), 1))):
                return False
    return True
