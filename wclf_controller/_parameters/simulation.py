"""The parameters of a simulation."""

from dataclasses import dataclass
from math import tau

from .fields import FAR, Group, choice, flag, integer, number, numbers
from .robot import BodySettings, LidarSettings, LimitSettings
from .world import WorldSettings

ROBOT_STEP, SYSTEM_STEP = 0.05, 0.01
"""Seconds between states where no step is set."""
SYSTEM_DURATION = 20.0
"""Seconds that an own system's run lasts where none are set."""

_ROBOT = Group("Simulated robot", ("simulator",))


# fmt: off
@dataclass(frozen=True)
class TaskSettings:
    """What a run without ROS is to do."""

    group = Group("The wclf command", ())
    goal: tuple[float, ...] = numbers("simulator.goal", (0.0, 0.0, 0.0),
        "A robot's goal: x, y, yaw.", "m, rad", -FAR, FAR)
    duration: float | None = number("simulator.duration", None, "s", 1e-4, 100000.0,
        "Length of a run. Unset: 20 for an own system, at most 600 for a robot.")
    starts: tuple[float, ...] = numbers("paper.starts", (),
        "The starts that wclf paper draws, one after another.", "", -FAR, FAR)


@dataclass(frozen=True)
class RunSettings:
    """Where a run begins, and how its time passes."""

    group = Group("Simulation", ("simulator", "plant"))
    task: TaskSettings = TaskSettings()
    start: tuple[float, ...] | None = numbers("simulator.start", None,
        "Initial state. For a robot x, y, yaw, and unset is the origin.", "", -FAR, FAR)
    step: float | None = number("simulator.step", None, "s", 1e-4, 0.5,
        "Time between states. Unset: 0.05 for a robot, 0.01 for an own system.")
    speedup: float = number("simulator.speedup", 1.0, "", 0.1, 1000,
        "Simulated seconds per real second.")
    publish_clock: bool = flag("simulator.publish_clock", False,
        "Publish /clock, for use_sim_time.")


@dataclass(frozen=True)
class SimulatedBaseSettings:
    """The flaws of the simulated base."""

    group = _ROBOT
    limit_speed: bool = flag("simulator.limit_speed", True, "Clip commands to the speed limits.")
    limit_wheels: bool = flag("simulator.limit_wheels", True, "Clip each wheel on its own.")
    servo_limit: float = number("simulator.servo_limit", 0.0, "m/s", 0, 100,
        "A wheel ignores a faster command, and keeps the one before. 0: no limit.")
    limit_acceleration: bool = flag("simulator.limit_acceleration", True,
        "Obey the acceleration limits.")
    command_step: float = number("simulator.command_step", 0.0, "m/s, rad/s", 0, 1,
        "Truncate commands to this.")
    linear_dead_band: float = number("simulator.linear_dead_band", 0.0, "m/s", 0, 100,
        "Ignore slower speeds.")
    angular_dead_band: float = number("simulator.angular_dead_band", 0.0, "rad/s", 0, 100,
        "Ignore slower turn rates.")
    delay: float = number("simulator.delay", 0.0, "s", 0, 5, "Time before a command takes effect.")
    command_timeout: float = number("simulator.command_timeout", 0.0, "s", 0, 60,
        "The base stops this long after the last command. 0: it keeps driving.")
    lag: float = number("simulator.lag", 0.0, "s", 0, 5, "Time constant of the motors.")
    left_gain: float = number("simulator.left_wheel_gain", 1.0, "", -2, 2,
        "The left wheel's speed over its command.")
    right_gain: float = number("simulator.right_wheel_gain", 1.0, "", -2, 2, "The right wheel's.")
    wheel_dead_band: float = number("simulator.wheel_dead_band", 0.0, "m/s", 0, 100,
        "Each wheel ignores slower commands.")
    wheel_friction: float = number("simulator.wheel_friction", 0.0, "m/s", 0, 100,
        "Taken off every command of a wheel.")
    turning_centre: float = number("simulator.turning_centre", 0.0, "m", -1, 1,
        "How far ahead of its origin the base pivots.")
    distance_drift: float = number("simulator.odom_distance_drift", 0.0, "", -0.5, 0.5,
        "Share by which the odometry overstates distances.")
    yaw_drift: float = number("simulator.odom_yaw_drift", 0.0, "rad/m", -1, 1,
        "Heading that the odometry gains for each metre.")
    position_noise: float = number("simulator.position_noise", 0.0, "m", 0, 1,
        "Standard deviation in x and y.")
    yaw_noise: float = number("simulator.yaw_noise", 0.0, "rad", 0, 1, "Standard deviation in yaw.")
    reading_rate: float = number("simulator.odom_reading_rate", 0.0, "Hz", 0, 1000,
        "The pose changes only this often, and is repeated in between. 0: with each message.")
    repeats: float = number("simulator.odom_repeats", 0.0, "", 0, 1,
        "Share of the messages that repeat the pose before, at random.")
    slip: float = number("simulator.wheel_slip", 0.0, "", 0, 1,
        "Share of the wheels' motion that the odometry counts, but the body does not make.")
    slip_after: float = number("simulator.wheel_slip_after", 0.0, "m", 0, FAR,
        "Distance driven before the wheels begin to slip.")


@dataclass(frozen=True)
class SimulatedLidarSettings:
    """The simulated lidar and its flaws."""

    group = _ROBOT
    rate: float = number("simulator.scan_rate", 5.0, "Hz", 0, 100, "Scans per second. 0: no lidar.")
    beams: int = integer("simulator.scan_beams", 360, 8, 20000, "Beams in a scan.")
    range: float = number("simulator.scan_range", 3.5, "m", 0.5, 100, "Reach of the lidar.")
    noise: float = number("simulator.scan_noise", 0.0, "m", 0, 1, "Standard deviation of a range.")
    dropout: float = number("simulator.scan_dropout", 0.0, "", 0, 1,
        "Share of beams that fail.")
    strays: float = number("simulator.scan_strays", 0.0, "", 0, 1,
        "Share of scans with one false short beam.")
    mixed_returns: int = integer("simulator.scan_mixed_returns", 0, 0, 4,
        "Beams beside each edge that return from the air, up to 1 m behind it.")
    dirt: float = number("simulator.scan_dirt", 0.0, "m", 0, 100,
        "The beam that points forward always reads this. 0: the lidar is clean.")
    driver: str = choice("simulator.scan_driver", ("ideal", "lds01", "lds02", "rplidar"),
        "Whose marks, limits, stamp and beam order the scans have. ideal: taken in an instant.")
    delay: float = number("simulator.scan_delay", 0.0, "s", 0, 5,
        "Scans come this late, and their stamps do not say so.")
    field_of_view: float = number("simulator.scan_field_of_view", tau, "rad", 0.1, 6.2832,
        "The angle that the ideal lidar covers.")


@dataclass(frozen=True)
class SimulatedCameraSettings:
    """The simulated depth camera. The defaults are about those of a TurtleBot 4's."""

    group = _ROBOT
    rate: float = number("simulator.camera_rate", 0.0, "Hz", 0, 100,
        "Clouds per second on camera/points. 0: no camera.")
    columns: int = integer("simulator.camera_columns", 80, 8, 1280, "The width of its image.")
    rows: int = integer("simulator.camera_rows", 60, 8, 960, "And the height, in square pixels.")
    field_of_view: float = number("simulator.camera_field_of_view", 1.25, "rad", 0.1, 2.8,
        "From left to right.")
    x: float = number("simulator.camera_x", -0.06, "m", -5, 5, "Its place on the robot.")
    z: float = number("simulator.camera_z", 0.24, "m", 0.01, 5, "Its height above the floor.")
    pitch: float = number("simulator.camera_pitch", 0.0, "rad", -1, 1, "How far it looks down.")
    min_depth: float = number("simulator.camera_min_depth", 0.3, "m", 0, 10,
        "Anything nearer gives NaN.")
    max_depth: float = number("simulator.camera_max_depth", 6.0, "m", 0.5, 100,
        "As does anything farther.")
    noise: float = number("simulator.camera_noise", 0.005, "1/m", 0, 1,
        "Standard deviation of a depth, over the square of that depth.")
    dropout: float = number("simulator.camera_dropout", 0.02, "", 0, 1,
        "Share of the pixels that fail.")


@dataclass(frozen=True)
class SimulatedLocaliserSettings:
    """The simulated localiser and its error."""

    group = _ROBOT
    kind: str = choice("simulator.localiser", ("none", "amcl", "slam"),
        "What gives map -> odom. amcl: updated after 0.25 m or 0.2 rad. "
        "slam: at 5 Hz, at rest too.")
    noise: float = number("simulator.localiser_noise", 0.03, "m", 0, 1,
        "Standard deviation of its error in x and y.")
    yaw_noise: float = number("simulator.localiser_yaw_noise", 0.015, "rad", 0, 1,
        "The same in yaw.")
    correlation: float = number("simulator.localiser_correlation", 0.7, "", 0, 1,
        "Share of its error that an update keeps.")
    takes_initial_pose: bool = flag("simulator.localiser_takes_initialpose", True,
        "False: it answers a pose on initialpose, but keeps its own estimate.")


@dataclass(frozen=True)
class SimulatorSettings:
    """All that the simulated robot needs."""

    group = _ROBOT
    run: RunSettings = RunSettings()
    base: SimulatedBaseSettings = SimulatedBaseSettings()
    scan: SimulatedLidarSettings = SimulatedLidarSettings()
    camera: SimulatedCameraSettings = SimulatedCameraSettings()
    localiser: SimulatedLocaliserSettings = SimulatedLocaliserSettings()
    world: WorldSettings = WorldSettings()
    limits: LimitSettings = LimitSettings()
    body: BodySettings = BodySettings()
    lidar: LidarSettings = LidarSettings()
    seed: int = integer("simulator.seed", 0, 0, 1e9, "Seed of all noise.")
