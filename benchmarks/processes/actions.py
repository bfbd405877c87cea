"""The round trip with all actions on: while a client drives by them, and while one gets paths."""

import subprocess
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from nav_msgs.msg import OccupancyGrid
from rclpy.action import ActionClient

from wclf_controller._map_file import read_map
from wclf_controller._nodes.messages import map_message, pose_stamped
from wclf_controller._nodes.runtime.node import LATCHED
from wclf_controller._parameters.nodes import ACTIONS

from ..on_maps.long_paths import offices, write_map
from ..table import Line
from .latency import round_trips, unanswered
from .rig import BARE, CONTROLLER, Rig, local_ros, running, side_by_side

_WITH_ACTIONS = [*CONTROLLER, "-p", f"actions:=[{','.join(ACTIONS)}]"]
_SECONDS = 20.0


def measure() -> Iterator[Line]:
    """The method is that of latency.py."""
    if not find_spec("nav2_msgs"):
        print("  SKIPPED: nav2_msgs is not installed")
        return
    with local_ros():
        yield from _driving()
        yield from _planning()


def _client(rig: Rig, kind: Any, name: str) -> ActionClient:
    client = ActionClient(rig.node, kind, name)
    if not client.wait_for_server(30.0):
        raise RuntimeError("the action server never appeared")
    return client


def _driving() -> Iterator[Line]:
    from nav2_msgs.action import NavigateToPose

    feedback = []
    with running(BARE) as bare, running(_WITH_ACTIONS) as ours:
        # Both rigs get a client, whose cost in the rig's own executor counts on both sides.
        ActionClient(bare.node, NavigateToPose, "navigate_to_pose")
        client = _client(ours, NavigateToPose, "navigate_to_pose")
        ours.send = lambda goal: client.send_goal_async(
            NavigateToPose.Goal(pose=pose_stamped(goal, "odom")), lambda _: feedback.append(1)
        )
        trips = round_trips(bare, ours)
    yield from unanswered(trips)
    yield Line("feedback messages", len(feedback), ">= 1")
    yield Line("round trip, median (ms): bare node", 1e3 * median(trips[0]))
    yield Line("round trip, median (ms): controller with actions", 1e3 * median(trips[1]))
    yield Line("  controller / bare node", median(trips[1]) / median(trips[0]), "<= 2")


def _planning() -> Iterator[Line]:
    """The robot drives to and fro in one room of the offices, first undisturbed."""
    with TemporaryDirectory() as folder:
        grid = read_map(write_map(Path(folder), offices))
    words = [*_WITH_ACTIONS, "-p", "obstacles.use_map:=true"]
    with running(BARE) as bare, running(words, world={"simulator.start": (2, 2, 0)}) as ours:
        maps = ours.node.create_publisher(OccupancyGrid, "map", LATCHED)
        maps.publish(map_message(grid, "odom"))
        for rig in (bare, ours):
            rig.first_command()
            rig.drain()

        def to_and_fro(step: int) -> None:
            if step % 100 == 0:  # before it can arrive, and fall silent
                ours.send((4.3 if ours.base.pose[0] < 2.5 else 0.7, 2.0, 0.0))

        to_and_fro(0)
        quiet = side_by_side(bare, ours, _SECONDS, to_and_fro)[1]
        asking = [sys.executable, "-m", f"{__package__}.path_client", ours.node.get_namespace()]
        client = subprocess.Popen([*asking, str(_SECONDS)], stdout=subprocess.PIPE, text=True)
        busy = side_by_side(bare, ours, _SECONDS, to_and_fro)[1]
        while client.poll() is None:
            side_by_side(bare, ours, 0.1, to_and_fro)
    times = [float(line) for line in client.communicate()[0].split()]
    yield Line("paths across 50 × 50 m, one after another", len(times), ">= 20")
    yield Line("  median time from the request to the result (s)", median(times))
    yield Line("  longest (s)", max(times), "<= 0.3")
    for name, trips in ("without requests", quiet), ("with them", busy):
        yield Line(f"round trip {name} (ms): median", 1e3 * median(trips))
        yield Line("  p99", 1e3 * np.percentile(trips, 99))
        yield Line("  longest", 1e3 * max(trips))
    yield Line("median with requests / without", median(busy) / median(quiet), "<= 2")
