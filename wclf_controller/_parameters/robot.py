"""The robot's parameters. The defaults describe a TurtleBot3 Burger."""

from dataclasses import dataclass

from .fields import Group, choice, flag, number, text, texts
from .method import LawSettings, RateSettings
from .nodes import FreshnessSettings

CORRIDOR_HOLE = 1.5  # the radius of the paper's hole round the goal, in the corridor's half-widths

_LIMITS = Group("Robot limits", ("controller", "simulator"), live=True)
_GOING = Group("Going to a goal", ("controller",), live=True)


# fmt: off
@dataclass(frozen=True)
class LimitSettings:
    """What the base can do."""

    group = _LIMITS
    max_linear_velocity: float = number("limits.max_linear_velocity", 0.22, "m/s", 0.01, 100,
        "Top speed.")
    max_angular_velocity: float = number("limits.max_angular_velocity", 2.84, "rad/s", 0.05, 100,
        "Top turn rate.")
    max_wheel_velocity: float = number("limits.max_wheel_velocity", 0.21, "m/s", 0, 100,
        "Top speed of each wheel. 0: no limit. The default is the Burger's: where another body "
        "and a higher top speed are given, it is that speed.")
    max_linear_acceleration: float = number("limits.max_linear_acceleration", 1.0, "m/s^2", 0, 1000,
        "Speeding up and braking. 0: no limit.")
    max_angular_acceleration: float = number(
        "limits.max_angular_acceleration", 4.0, "rad/s^2", 0, 1000,
        "The same for turning. 0: no limit.")
    max_wheel_acceleration: float = number("limits.max_wheel_acceleration", 0.0, "m/s^2", 0, 1000,
        "The same for each wheel. 0: no limit.")
    min_linear_velocity: float = number("limits.min_linear_velocity", 0.01, "m/s", 0, 10,
        "Slowest speed that the base obeys: its dead band or command step.")
    min_angular_velocity: float = number("limits.min_angular_velocity", 0.01, "rad/s", 0, 10,
        "Slowest turn rate that the base obeys.")
    allow_reverse: bool = flag("limits.allow_reverse", False, "Back up to goals that lie behind.")


@dataclass(frozen=True)
class BodySettings:
    """The robot's size."""

    group = _LIMITS
    wheel_separation: float = number("robot.wheel_separation", 0.16, "m", 0.01, 10,
        "Distance between the wheels.")
    radius: float = number("robot.radius", 0.105, "m", 0.01, 10,
        "Radius of a disc round the turning centre that covers the robot.")
    footprint: str = text("robot.footprint", "",
        "The outline in metres, as Nav2 writes it: [[x, y], [x, y], ...]. Replaces robot.radius.")


@dataclass(frozen=True)
class GoalSettings:
    """When a goal is reached, and when it is given up."""

    group = _GOING
    xy_tolerance: float = number("goal.xy_tolerance", 0.02, "m", 0.001, 10,
        "Position error allowed on arrival.")
    yaw_tolerance: float = number("goal.yaw_tolerance", 0.03, "rad", 0.001, 3.2,
        "Heading error allowed on arrival.")
    settle_time: float = number("goal.settle_time", 0.2, "s", 0, 10,
        "Time at rest within tolerance, on top of the base's delay, before arrival.")
    stall_timeout: float = number("goal.stall_timeout", 5.0, "s", 0.5, 600,
        "Time without progress before stalled.")
    time_allowance: float = number("goal.time_allowance", 1.0, "", 0, 1000,
        "Factor on the time limit after which a goal is given up as stalled. 0: no limit.")


@dataclass(frozen=True)
class ProfileSettings:
    """How the robot slows down toward a position or a heading."""

    group = _GOING
    braking: float = number("profile.braking", 0.9, "", 0.05, 1,
        "Share of the acceleration limits that planned braking uses.")
    linear_gain: float = number("profile.linear_gain", 6.0, "1/s", 0.1, 50,
        "Speed per metre left, close to the goal.")
    angular_gain: float = number("profile.angular_gain", 7.0, "1/s", 0.1, 50,
        "Turn rate per radian left, close to the wanted heading.")


@dataclass(frozen=True)
class ConeSettings:
    """The cone pair."""

    group = _GOING
    half_angle: float = number("cone.half_angle", 0.15, "rad", 0.02, 0.8,
        "Bearing error that the cone allows far from the goal.")
    decrease: float = number("cone.decrease", 0.15, "", 0.001, 0.5,
        "Share of the cruise speed that the decrease row insists on.")
    pull: float = number("cone.pull", 2.0, "1/s", 0, 20,
        "Turn rate per radian off the cone's axis that the cost prefers. 0: the rows alone steer.")


@dataclass(frozen=True)
class CorridorSettings:
    """The paper's corridor pair."""

    group = _GOING
    delta: float = number("corridor.delta", 0.04, "m^2", 1e-6, 10,
        "The paper's delta: half-width squared.")
    heading_weight: float = number("corridor.heading_weight", 0.01, "m^2/rad^2", 1e-9, 10,
        "The paper's b.")


@dataclass(frozen=True)
class ObstacleSettings:
    """How scans are used."""

    group = Group("Obstacles", ("controller",), live=True)
    source: str = choice("obstacles.source", ("auto", "required", "off"),
        "auto: the node stands until a sensor delivers, and a RobotController uses scans from the "
        "first one on. required: neither moves without the lidar. off: drive blind.")
    margin: float = number("obstacles.margin", 0.04, "m", 0.005, 2,
        "Gap kept between robot and obstacles.")
    mover_radius: float = number("obstacles.mover_radius", 0.22, "m", 0, 2,
        "Least radius of a person or anything else that moves, however little of it shows.")
    scan_timeout: float = number("obstacles.scan_timeout", 0.7, "s", 0.05, 10,
        "Stop when no scan arrives for this long.")
    range: float = number("obstacles.range", 3.0, "m", 0.5, 30, "Returns farther away are ignored.")
    max_detour: float = number("obstacles.max_detour", 100.0, "m", 0, 1000,
        "Extra path allowed for a way round. 0: wait, blocked, until the line is free.")
    retry_time: float = number("obstacles.retry_time", 30.0, "s", 0, 3600,
        "When blocked for this long, go and look again at what is out of sight, up to 3 times. "
        "0: never.")
    use_map: bool | None = flag("obstacles.use_map", None,
        "Unset: the walls and keep-out areas of the map topic count once a map has come. "
        "True: also stand until then. False: ignore the map.")
    allow_unknown: bool = flag("obstacles.allow_unknown", True,
        "False: use the map, and keep out of its unknown cells and of all that lies off it.")

    @property
    def wants_map(self) -> bool:
        """Whether a map counts."""
        return self.use_map is not False or not self.allow_unknown


@dataclass(frozen=True)
class LidarSettings:
    """Where the lidar sits, and what it cannot see."""

    group = Group("Lidar", ("controller", "simulator"), live=True)
    x: float = number("obstacles.sensor_x", -0.032, "m", -5, 5,
        "Lidar position, where tf lacks it.")
    y: float = number("obstacles.sensor_y", 0.0, "m", -5, 5, "Likewise, to the left.")
    yaw: float = number("obstacles.sensor_yaw", 0.0, "rad", -6.3, 6.3, "Likewise, its heading.")
    blind_range: float = number("obstacles.blind_range", 0.16, "m", 0, 2,
        "The lidar sees nothing nearer than this, whatever range_min says.")
    stamp: str = choice("obstacles.scan_stamp", ("start", "end"),
        "The moment of its sweep at which the driver stamps a scan.")
    order: str = choice("obstacles.scan_order", ("first_first", "last_first"),
        "Which beam of a scan is measured first.")
    delay: float = number("obstacles.scan_delay", 0.0, "s", 0, 1,
        "Time by which scans are older than their stamps. wclf replay measures it.")


@dataclass(frozen=True)
class SensorSettings:
    """The sensors besides the main lidar."""

    group = Group("More sensors", ("controller",))
    scans: tuple[str, ...] = texts("obstacles.extra_scans", (),
        "Topics of further LaserScans. The robot stands unless each one delivers.")
    clouds: tuple[str, ...] = texts("obstacles.point_clouds", (),
        "Topics of PointCloud2s, likewise.")

    @property
    def topics(self) -> tuple[str, ...]:
        """Those of both kinds."""
        return self.scans + self.clouds


@dataclass(frozen=True)
class HeightSettings:
    """Which of their returns count, by z in the odometry's child frame."""

    group = Group("Heights", ("controller",), live=True)
    least: float = number("obstacles.min_height", 0.03, "m", -5, 5,
        "Lower returns of the further sensors are the floor. "
        "In a cloud, this rises by 1.5 cm for each metre from the robot.")
    most: float = number("obstacles.max_height", 1.0, "m", -5, 10,
        "The robot passes under higher ones.")


@dataclass(frozen=True)
class RobotSettings:
    """All that the pilot needs."""

    group = _GOING
    law: LawSettings = LawSettings()
    rates: RateSettings = RateSettings()
    freshness: FreshnessSettings = FreshnessSettings()
    limits: LimitSettings = LimitSettings()
    body: BodySettings = BodySettings()
    goal: GoalSettings = GoalSettings()
    profile: ProfileSettings = ProfileSettings()
    cone: ConeSettings = ConeSettings()
    corridor: CorridorSettings = CorridorSettings()
    obstacles: ObstacleSettings = ObstacleSettings()
    lidar: LidarSettings = LidarSettings()
    sensors: SensorSettings = SensorSettings()
    heights: HeightSettings = HeightSettings()
    pair: str = choice("pair", ("cone", "corridor"),
        "WCLF and barrier: the cone, or the paper's corridor.")
    delay: float = number("robot.delay", 0.05, "s", 0, 1,
        "Time from a pose being measured to the wheels obeying the answer. "
        "The learning starts from this value.")
    learn: bool = flag("robot.learn", True,
        "Steer by the learned delay, lag, gains, dead band and turning centre of the base.")
    match_scans: bool = flag("robot.match_scans", True,
        "Correct the odometry by matching the scans. False where it is truer than the lidar, "
        "as from motion capture.")
    odom_jump: float = number("odom_jump", 0.15, "m", 0, 1000,
        "Stop when the pose jumps this much farther than the base could move, or by 3 rad for "
        "each metre of it. Raise it for a localiser's output. 0: never.")
    teleop_timeout: float = number("teleop_timeout", 0.5, "s", 0.05, 10,
        "Stop when ~/cmd_vel_in is silent for this long.")
    transform_timeout: float = number("transform_timeout", 1.0, "s", 0.05, 60,
        "Stop when the goal frame's transform is not renewed for this long.")
