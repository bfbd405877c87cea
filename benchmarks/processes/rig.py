"""A node in a process of its own, and a stand-in for the base that drives it over DDS."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from os import getpid
from pathlib import Path
from time import perf_counter
from typing import Any

import rclpy
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from sensor_msgs.msg import LaserScan

from wclf_controller._isolation import isolate
from wclf_controller._nodes.entry import command
from wclf_controller._nodes.messages import (
    pose_stamped,
    scan_message,
    stamp_at,
    write_pose,
)
from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import find_config, load
from wclf_controller._parameters.simulation import SimulatorSettings
from wclf_controller._robot.geometry import Pose, compose
from wclf_controller._robot.messages import seconds
from wclf_controller._simulation.base import Base

BARE = [sys.executable, str(Path(__file__).with_name("bare_node.py")), "--ros-args"]
_BURGER = "turtlebot3_burger"
_STEP = 0.05  # s
_NUMBERS = count()


def controller(robot: str) -> list[str]:
    """Return the words that start the node with a robot's file."""
    return [*command("controller_node"), "--ros-args", "--params-file", str(find_config(robot))]


CONTROLLER = controller(_BURGER)


class Rig:
    """Closes the loop on a robot's plant, and sets a new goal whenever one is reached."""

    def __init__(
        self, words: list[str], stamped: bool, world: dict[str, Any] | None, robot: str
    ) -> None:
        """With the parameters of a `world`, the rig publishes scans too. Else none is awaited."""
        namespace = f"/bench_{getpid()}_{next(_NUMBERS)}"
        self.node = rclpy.create_node("rig", namespace=namespace, start_parameter_services=False)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.base = Base(typed(SimulatorSettings, load(robot, overrides=world or {})))
        self.answers = 0
        self.answered_at = self.answered_stamp = 0.0
        self.zeros = 0
        self._odom = self.node.create_publisher(Odometry, "odom", 10)
        self._scan = self.node.create_publisher(LaserScan, "scan", 10) if world else None
        self._goal = self.node.create_publisher(PoseStamped, "goal_pose", 1)
        self.node.create_subscription(
            TwistStamped if stamped else Twist, "cmd_vel", self._on_command, 100
        )
        self._message = Odometry(child_frame_id="base_footprint")
        self._message.header.frame_id = "odom"
        self.started = perf_counter()
        blind = [] if world else ["-p", "obstacles.source:=off"]
        self.process = subprocess.Popen(
            [*words, *blind, "-r", f"__ns:={namespace}"], stderr=subprocess.DEVNULL
        )

    def _on_command(self, message: Twist | TwistStamped) -> None:
        self.answered_at = perf_counter()
        self.answers = self.answers + 1
        if isinstance(message, TwistStamped):
            self.answered_stamp = seconds(message.header.stamp)
            message = message.twist
        self.base.send((message.linear.x, message.angular.z))
        self.zeros = 0 if message.linear.x or message.angular.z else self.zeros + 1

    def send(self, goal: Pose) -> None:
        """Send a goal."""
        self._goal.publish(pose_stamped(goal, "odom"))

    def drain(self) -> None:
        """Take in late answers, which would pass for quick ones."""
        for _ in range(50):
            self.executor.spin_once(0.002)

    def send_goal(self) -> None:
        """Send a goal 2 m away, which takes a turn, a drive and a turn."""
        self.send(compose(self.base.pose, (0.5, 1.9, -0.5)))

    def keep_busy(self) -> None:
        """Send the next goal just before the robot would report arrival."""
        if self.zeros >= 3:
            self.zeros = 0
            self.send_goal()

    def publish(self, dt: float) -> float:
        """Advance the plant, publish its odometry and return when that was."""
        self.base.advance(dt)
        if self._scan and (scan := self.base.lidar.poll(self.base.time, self.base.pose)):
            self._scan.publish(scan_message(scan, stamp_at(max(0, round(scan.stamp * 1e9)))))
        placed = self._message.pose.pose
        write_pose(placed.position, placed.orientation, self.base.measure())
        self._message.header.stamp = stamp_at(round(self.base.time * 1e9))
        sent = perf_counter()
        self._odom.publish(self._message)
        return sent

    def round_trip(self, timeout: float = 0.2) -> float | None:
        """Return the time from one odometry message to its answer, if one comes."""
        before, sent = self.answers, self.publish(_STEP)
        while self.answers == before and perf_counter() - sent < timeout:
            self.executor.spin_once(timeout)
        return self.answered_at - sent if self.answers > before else None

    def first_command(self) -> float:
        """Offer odometry and a goal until a command comes, and return the time since the start."""
        while not self.answers:
            if perf_counter() - self.started > 30.0:
                raise RuntimeError("the node never answered")
            self.send_goal()
            self.round_trip(0.01)
        return self.answered_at - self.started

    def memory(self, field: str) -> float:
        """Return `VmRSS` or `VmHWM` of the node in MiB."""
        lines = Path(f"/proc/{self.process.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def side_by_side(
    bare: Rig, ours: Rig, seconds: float, after_step: Callable[[int], None]
) -> list[list[float]]:
    """Drive both in turn and in real time, and return the round trips of each."""
    trips: list[list[float]] = [[], []]
    start = perf_counter()
    for step in range(round(seconds / _STEP)):
        for half, rig in enumerate((bare, ours)):
            while (left := start + (step + 0.5 * half) * _STEP - perf_counter()) > 0.0:
                rig.executor.spin_once(left)
            trips[half].append(rig.round_trip() or 0.2)
        after_step(step)
    return trips


@contextmanager
def local_ros() -> Iterator[None]:
    """Start ROS on a domain of its own, on this machine only."""
    isolate()
    rclpy.init()
    try:
        yield
    finally:
        rclpy.try_shutdown()


@contextmanager
def running(
    words: list[str],
    stamped: bool = False,
    world: dict[str, Any] | None = None,
    robot: str = _BURGER,
) -> Iterator[Rig]:
    """Start a node under a rig, and end both afterwards."""
    rig = Rig(words, stamped, world, robot)
    try:
        yield rig
    finally:
        rig.process.terminate()
        with suppress(subprocess.TimeoutExpired):  # a bare node can miss the signal
            rig.process.wait(5.0)
        rig.process.kill()
        rig.process.wait()
        rig.executor.shutdown()
        rig.node.destroy_node()
