"""A simulated base: the one plant of the node, the command and the benchmarks."""

from cmath import rect
from math import inf

from .._parameters.simulation import SimulatorSettings
from .._robot.base.footprint import footprint_of
from .._robot.geometry import Command, Disc, Pose, along_arc, compose, from_frame, position, wrap
from .._robot.localisation.frames import Transform
from .motors import Motors
from .sensors.camera import CAMERA_FRAME, Camera
from .sensors.lidar import Lidar
from .sensors.localiser import Localiser
from .sensors.odometry import OdometryDriver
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
        self.camera = Camera(s.camera, s.seed) if s.camera.rate else None
        self.motors = Motors(s.base, s.limits, 0.5 * s.body.wheel_separation)
        self.collisions = 0
        self.least_gap = inf
        self.settings = s
        self.localiser: Localiser | None = None
        if s.localiser.kind != "none":
            self.localiser = Localiser(s.localiser, s.seed, self.pose)
        self._driver = OdometryDriver(s.base, s.seed, self.pose)
        drifts = s.base.distance_drift or s.base.yaw_drift or s.base.slip
        self._drifted = self.pose if drifts else None
        self._footprint = footprint_of(s.body)
        self._touching = False

    @property
    def velocity(self) -> Command:
        """The true speed and turn rate."""
        return self.motors.velocity

    @property
    def disc(self) -> Disc:
        """The robot as others see it: a disc round its body, at its true velocity."""
        velocity = rect(self.velocity[0], self.pose[2])
        return Disc(position(self.pose), self._footprint.outer, velocity)

    @property
    def reckoned(self) -> Pose:
        """The pose as the wheels have counted it, before noise. Drift and slip make it wrong."""
        return self._drifted or self.pose

    def lookup(self, parent: str, child: str) -> Transform | None:
        """Answer as tf would, for a loop without ROS."""
        if self.camera and child == CAMERA_FRAME:
            return self.camera.mount
        return self.localiser.lookup(parent, child) if self.localiser else None

    def measure(self) -> Pose:
        """Return the pose as odometry reports it."""
        return self._driver.message(self.reckoned)

    def send(self, command: Command) -> None:
        """Take a command, as the firmware would."""
        self.motors.send(command, self.time)

    def advance(self, duration: float) -> None:
        """Let `duration` seconds pass."""
        end, flaws = self.time + duration, self.settings.base
        while self.time < end - 1e-9:
            span, length, turn = self.motors.run(self.time, min(end, self._driver.next_reading))
            grip = 1.0 - flaws.slip if self.path_length >= flaws.slip_after else 1.0
            self.pose = self._moved(self.pose, grip * length, grip * turn)
            if self._drifted:
                believed = (1.0 + flaws.distance_drift) * length, turn + flaws.yaw_drift * length
                self._drifted = self._moved(self._drifted, *believed)
            self.path_length += grip * abs(length)
            self.time += span
            self._driver.advance(self.time, self.reckoned)
        self.time = end
        if self.localiser:
            self.localiser.advance(end, self.pose, self.reckoned)
        if not self.world.empty:
            self.world.advance(end, self.disc)
            gap = self._gap()
            self.collisions += gap <= 0.0 and not self._touching
            self._touching = gap <= 0.0
            self.least_gap = min(gap, self.least_gap)

    def _moved(self, pose: Pose, length: float, turn: float) -> Pose:
        ahead = self.settings.base.turning_centre
        if not ahead:
            return along_arc(pose, length, turn)
        centre = along_arc(compose(pose, (ahead, 0.0, 0.0)), length, turn)
        return compose(centre, (-ahead, 0.0, 0.0))

    def _gap(self) -> float:
        corners = self._footprint.corners
        if len(corners):
            return self.world.gap(from_frame(self.pose, corners), 0.0, self.time)
        return self.world.gap(position(self.pose), self._footprint.outer, self.time)
