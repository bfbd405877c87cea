"""The round trip with all four actions on, while a client drives by them and gets feedback."""

from collections.abc import Iterator
from importlib.util import find_spec
from statistics import median

from rclpy.action import ActionClient

from wclf_controller._nodes.messages import pose_stamped
from wclf_controller._parameters.nodes import ACTIONS

from ..table import Line
from .latency import round_trips
from .rig import BARE, CONTROLLER, local_ros, running


def measure() -> Iterator[Line]:
    """The method is that of latency.py."""
    if not find_spec("nav2_msgs"):
        print("  SKIPPED: nav2_msgs is not installed")
        return
    from nav2_msgs.action import NavigateToPose

    words, feedback = [*CONTROLLER, "-p", f"actions:=[{','.join(ACTIONS)}]"], []
    with local_ros(), running(BARE) as bare, running(words) as ours:
        # Both rigs get a client, whose cost in the rig's own executor counts on both sides.
        _, client = (ActionClient(r.node, NavigateToPose, "navigate_to_pose") for r in (bare, ours))
        if not client.wait_for_server(30.0):
            raise RuntimeError("the action server never appeared")
        ours.send = lambda goal: client.send_goal_async(
            NavigateToPose.Goal(pose=pose_stamped(goal, "odom")), lambda _: feedback.append(1)
        )
        trips, lost = round_trips(bare, ours)
    yield Line("messages with no answer", lost, "<= 0")
    yield Line("feedback messages", len(feedback), ">= 1")
    yield Line("round trip, median (ms): bare node", 1e3 * median(trips[0]))
    yield Line("round trip, median (ms): controller with actions", 1e3 * median(trips[1]))
    yield Line("  controller / bare node", median(trips[1]) / median(trips[0]), "<= 1.4")
