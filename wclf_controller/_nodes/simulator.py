"""`simulator_node`: a simulated base that speaks like a real one."""

from dataclasses import replace
from math import inf
from time import monotonic

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import OccupancyGrid, Odometry
from sensor_msgs.msg import LaserScan, PointCloud2
from visualization_msgs.msg import MarkerArray

from .._maps import OCCUPIED, UNKNOWN, OccupancyMap
from .._parameters.fields import typed
from .._parameters.simulation import SimulatorSettings
from .._robot.localisation.frames import MAP_FRAME, Transform
from .._simulation.base import Base
from .._simulation.sensors.camera import CAMERA_FRAME
from .messages import cloud_message, map_message, scan_message, write_pose
from .ports.localiser import LocaliserPort
from .ports.markers import mover_markers, world_markers
from .ports.status import StatusPort
from .ports.transforms import broadcast, broadcast_mounts
from .runtime.node import LATCHED
from .runtime.stepper import SteppingNode

_ODOM = "odom"
_BASE = "base_footprint"
_LIDAR = "base_scan"
_REPORT_PERIOD = 0.2  # s


class SimulatorNode(SteppingNode):
    """Its status holds the true pose and the number of collisions."""

    def __init__(self) -> None:
        super().__init__("simulator", for_robot=True)
        self._base = Base(typed(SimulatorSettings, self.settings))
        self._driven = False
        if self.settings["enable_stamped_cmd_vel"]:
            self.create_subscription(TwistStamped, "cmd_vel", lambda m: self._on_twist(m.twist), 10)
        else:
            self.create_subscription(Twist, "cmd_vel", self._on_twist, 10)
        self._odom = self.create_publisher(Odometry, "odom", 10)
        self._scan = self.create_publisher(LaserScan, "scan", 10)
        self._clouds = None
        if self._base.camera:
            self._clouds = self.create_publisher(PointCloud2, "camera/points", 1)
        self._send_pose = broadcast(self, _ODOM, _BASE)
        self._send_mounts()
        self._world_frame = _ODOM
        self._localiser = None
        if self._base.localiser:
            self._world_frame = MAP_FRAME
            self._localiser = LocaliserPort(self, self._base, self._base.localiser, _ODOM)
        world = self.create_publisher(MarkerArray, "~/world", LATCHED)
        world.publish(world_markers(self._base.world, self._world_frame))
        if grid := self._base.world.grid:
            # The message has no threshold, so it says outright which cells are obstacles.
            free = np.where(grid.cells < OccupancyMap.occupied_from, grid.cells, UNKNOWN)
            plain = replace(grid, cells=np.where(grid.occupied, OCCUPIED, free))
            message = map_message(plain, self._world_frame)
            self.create_publisher(OccupancyGrid, "map", LATCHED).publish(message)
        self._movers = self.create_publisher(MarkerArray, "~/movers", 1)
        self._base.world.epoch = inf  # moving things wait for the first command, as the robot does
        self._status = StatusPort(self)
        self.every(_REPORT_PERIOD, self._report)

    def step(self, stamp: Time) -> None:
        base = self._base
        base.advance(self.dt)
        if scan := base.lidar.poll(base.time, base.pose):
            self._scan.publish(scan_message(scan, self.stamp(scan.stamp)))
        cloud = base.camera.poll(base.world, base.time, base.pose) if base.camera else None
        if cloud and self._clouds:
            self._clouds.publish(cloud_message(cloud, stamp))
        message, pose = Odometry(child_frame_id=_BASE), base.measure()
        message.header.stamp = stamp
        message.header.frame_id = _ODOM
        write_pose(message.pose.pose.position, message.pose.pose.orientation, pose)
        message.twist.twist.linear.x, message.twist.twist.angular.z = base.velocity
        if self._driven and self.settings["simulator.speedup"] > 1.0:
            self.answer_due = monotonic() + self.dt
        self._driven = False
        self._odom.publish(message)
        self._send_pose(pose, stamp)
        if self._localiser:
            self._localiser.publish(stamp)
        if base.world.moving and self._movers.get_subscription_count():
            self._movers.publish(mover_markers(base.world, base.time, self._world_frame))

    def _on_twist(self, twist: Twist) -> None:
        self._base.send((twist.linear.x, twist.angular.z))
        world = self._base.world
        world.epoch = min(world.epoch, self._base.time)
        self._driven = True
        self.answer_due = 0.0

    def _send_mounts(self) -> None:
        """Without tf2, the camera's clouds have to be in the base's own frame."""
        base, camera = self._base, self._base.camera
        mounts = {_LIDAR: Transform(base.lidar.mount, height=base.settings.world.lidar_height)}
        if camera:
            mounts[CAMERA_FRAME] = camera.mount
        if not broadcast_mounts(self, _BASE, mounts, self.stamp(0.0)) and camera:
            camera.base_frame = _BASE

    def _report(self) -> None:
        base = self._base
        values = {
            **dict(zip(("x", "y", "yaw"), map(repr, base.pose))),
            "collisions": base.collisions,
            "least_gap": base.least_gap,
            "cmd_vel_publishers": self.count_publishers(self.resolve_topic_name("cmd_vel")),
        }
        collided = ("fault", f"{base.collisions} collision(s)")
        self._status.publish(*(collided if base.collisions else ("running", "")), values)
