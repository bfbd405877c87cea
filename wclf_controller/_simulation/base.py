"""A simulated base: the one plant of the node, the command and the benchmarks."""

from math import inf
from random import Random

import numpy as np

from .._parameters.simulation import SimulatorSettings
from .._robot.base.footprint import footprint_of
from .._robot.geometry import Command, Pose, along_arc, compose, from_frame, position, wrap
from .lidar import Lidar
from .motors import Motors
from .world import World, build_world


class Base:
    """A unicycle that moves on exact arcs, with the flaws that the settings switch on."""

    def __init__(self, s: SimulatorSettings, world: World | None = None) -> None:
        """`world` stands in for the one that the settings describe."""
        x, y, yaw = s.run.start or (0.0, 0.0, 0.0)
        self.pose: Pose = x, y, wrap(yaw)
        self.time = self.path_length = 0.0
        self.world = world or build_world(s.world)
        self.lidar = Lidar(s, self.world)
        self.motors = Motors(s.base, s.limits, 0.5 * s.body.wheel_separation)
        self.collisions = 0
        self.least_gap = inf
        self.settings = s
        self.reckoned = self.pose
        """The pose as the odometry has it, before noise; it drifts away from the true one."""
        self._footprint = footprint_of(s.body)
        self._touching = False
        self._random = Random(s.seed)

    @property
    def velocity(self) -> Command:
        """The true speed and turn rate."""
        return self.motors.velocity

    def measure(self) -> Pose:
        """Return the pose as odometry reports it."""
        flaws, gauss = self.settings.base, self._random.gauss
        x, y, yaw = self.reckoned if flaws.distance_drift or flaws.yaw_drift else self.pose
        noise = flaws.position_noise
        return gauss(x, noise), gauss(y, noise), wrap(gauss(yaw, flaws.yaw_noise))

    def send(self, command: Command) -> None:
        """Take a command, as the firmware would."""
        self.motors.send(command, self.time)

    def advance(self, duration: float) -> None:
        """Let `duration` seconds pass."""
        end, flaws = self.time + duration, self.settings.base
        while self.time < end - 1e-9:
            span, length, turn = self.motors.run(self.time, end)
            self.pose = self._moved(self.pose, length, turn)
            if flaws.distance_drift or flaws.yaw_drift:
                believed = (1.0 + flaws.distance_drift) * length, turn + flaws.yaw_drift * length
                self.reckoned = self._moved(self.reckoned, *believed)
            self.path_length += abs(length)
            self.time += span
        self.time = end
        if not self.world.empty:
            gap = self._gap()
            self.collisions += gap <= 0.0 and not self._touching
            self._touching, self.least_gap = gap <= 0.0, min(gap, self.least_gap)

    def _moved(self, pose: Pose, length: float, turn: float) -> Pose:
        ahead = self.settings.base.turning_centre
        if not ahead:
            return along_arc(pose, length, turn)
        centre = along_arc(compose(pose, (ahead, 0.0, 0.0)), length, turn)
        return compose(centre, (-ahead, 0.0, 0.0))

    def _gap(self) -> float:
        corners: np.ndarray = self._footprint.corners
        if len(corners):
            return self.world.gap(from_frame(self.pose, corners), 0.0, self.time)
        return self.world.gap(position(self.pose), self._footprint.outer, self.time)
