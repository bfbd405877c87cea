"""Gazebo on ROS's topics, in real time, and a client of `navigate_to_pose`."""

from time import monotonic

import rclpy
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Twist
from nav2_msgs.action import NavigateToPose
from nav_msgs.msg import Odometry
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan

from wclf_controller._nodes.messages import pose_stamped, scan_message, stamp_at, write_pose
from wclf_controller._nodes.ports.transforms import broadcast, broadcast_mounts
from wclf_controller._robot.geometry import ORIGIN, STOP, Pose
from wclf_controller._robot.localisation.frames import MAP_FRAME, Transform
from wclf_controller._robot.sensors.scan import Scan

from .simulator import Gazebo
from .trips import Trip, travel

_BASE = "base_footprint"
_MOUNTS = {
    "base_link": Transform(ORIGIN, height=0.01),
    "base_scan": Transform((-0.064, 0.0, 0.0), height=0.132),
}
_START_UP = 90.0  # s at most
_WARMING = 10.0  # s from the action's appearance until its server is active, and has its costmaps


class Bridge:
    """Stands in for `ros_gz_bridge` and the state publisher of Nav2's Waffle."""

    def __init__(self, gazebo: Gazebo) -> None:
        self.lost = 0.0
        """The seconds by which Gazebo has fallen behind real time."""
        self.node = node = rclpy.create_node("gazebo_bridge")
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        self._gazebo = gazebo
        self._command = STOP
        self._due = monotonic()
        self._clock = node.create_publisher(Clock, "clock", 10)
        self._odometry = node.create_publisher(Odometry, "odom", 10)
        self._scans = node.create_publisher(LaserScan, "scan", 10)
        self._send_pose = broadcast(node, "odom", _BASE)
        broadcast_mounts(node, _BASE, _MOUNTS, stamp_at(0))
        node.create_subscription(Twist, "cmd_vel", self._on_twist, 10)
        self._client = ActionClient(node, NavigateToPose, "navigate_to_pose")

    def await_server(self) -> None:
        """Run until a goal can be sent."""
        while not self._client.server_is_ready():
            self._step()
            if self._gazebo.time > _START_UP:
                raise RuntimeError("navigate_to_pose never appeared")
        ready = self._gazebo.time + _WARMING
        while self._gazebo.time < ready:
            self._step()
        self.lost = 0.0

    def drive(self, goal: Pose, on_map: Pose) -> Trip:
        """Send a true pose, as it lies on the map."""
        sent = self._client.send_goal_async(
            NavigateToPose.Goal(pose=pose_stamped(on_map, MAP_FRAME))
        )
        while not sent.done():
            self._step()
        if not (handle := sent.result()).accepted:
            raise RuntimeError("navigate_to_pose has rejected a goal")
        outcome = handle.get_result_async()

        def step() -> str:
            self._step()
            if not outcome.done():
                return ""
            return "arrived" if outcome.result().status == GoalStatus.STATUS_SUCCEEDED else "failed"

        return travel(self._gazebo, goal, step, handle.cancel_goal_async)

    def _on_twist(self, twist: Twist) -> None:
        self._command = twist.linear.x, twist.angular.z

    def _step(self) -> None:
        messages = self._gazebo.step(self._command)
        self._clock.publish(Clock(clock=stamp_at(round(1e9 * self._gazebo.time))))
        for message in messages:
            stamp = stamp_at(round(1e9 * message.stamp))
            if isinstance(message, Scan):
                self._scans.publish(scan_message(message, stamp))
                continue
            odometry = Odometry(child_frame_id=_BASE)
            odometry.header.stamp, odometry.header.frame_id = stamp, "odom"
            write_pose(odometry.pose.pose.position, odometry.pose.pose.orientation, message.pose)
            odometry.twist.twist.linear.x, odometry.twist.twist.angular.z = message.velocity
            self._send_pose(message.pose, stamp)
            self._odometry.publish(odometry)

        self._due += self._gazebo.period
        late = max(monotonic() - self._due, 0.0)
        self.lost += late
        self._due += late
        self._executor.spin_once(0.0)
        while (left := self._due - monotonic()) > 0.0:
            self._executor.spin_once(left)
