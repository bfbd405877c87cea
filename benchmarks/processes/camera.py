"""The node, with a TurtleBot 4's lidar and clouds of 640 × 480 at 15 Hz, among low boxes.

In real time, with odometry at 20 Hz, in turn with a bare node.
"""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from time import monotonic, sleep

from ..table import Line
from . import depth_camera
from .busy import SECONDS, beside_a_bare_node
from .rig import BARE, Rig, controller, local_ros, running

_TALLY = """
from wclf_controller._robot.pilot import Pilot
tally, on_sensor = open({!r}, "w", 1), Pilot.on_sensor
Pilot.on_sensor = lambda *given: print(given[-1], file=tally) or on_sensor(*given)
"""
"""Runs before the node, and notes when each cloud arrives: lost ones would flatter its load."""


def measure() -> Iterator[Line]:
    """The camera is a third process, which keeps its own time."""
    robot = "turtlebot4"
    python, flag, code, *words = controller(robot)
    words += ["-p", f"obstacles.point_clouds:=[{depth_camera.TOPIC}]"]
    world = {"world.walls": depth_camera.WALLS, "world.boxes": depth_camera.BOXES}
    with NamedTemporaryFile() as tally, local_ros(), running(BARE) as bare:
        words = [python, flag, _TALLY.format(tally.name) + code, *words]
        with running(words, world=world, robot=robot) as ours, _camera(ours):
            _await_a_cloud(ours, Path(tally.name))
            lines = list(beside_a_bare_node(bare, ours, "with a camera", "<= 5", "<= 0.5"))
            began = monotonic() - SECONDS
            clouds = sum(float(arrival) > began for arrival in tally)
    yield from lines
    yield Line("clouds that the node has received, for each second", clouds / SECONDS, ">= 14.5")
    yield Line("contacts", ours.base.collisions, "<= 0")


def _await_a_cloud(rig: Rig, tally: Path) -> None:
    """DDS may take seconds to connect the camera, and they must not count toward the minute."""
    step, deadline = 0.05, monotonic() + 30.0
    while not tally.stat().st_size:
        if monotonic() > deadline:
            raise RuntimeError("the node never received a cloud")
        rig.publish(step)
        sleep(step)


@contextmanager
def _camera(rig: Rig) -> Iterator[None]:
    remapping = "--ros-args", "-r", f"__ns:={rig.node.get_namespace()}"
    process = subprocess.Popen([sys.executable, "-m", depth_camera.__name__, *remapping])
    try:
        yield
    finally:
        process.kill()
        process.wait()
