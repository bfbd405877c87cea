"""Every parameter. Validation, the ROS descriptors and the reference page come from here.

The defaults describe a TurtleBot3 Burger on an ideal plant.
"""

from dataclasses import replace

from .spec import Spec

CONSTANT_PREFIX = "constants."
_FAR = 1e6


def _group(users: str, live: bool, *specs: Spec) -> list[Spec]:
    return [replace(spec, users=tuple(users.split()), live=live) for spec in specs]


def _number(
    name: str, default: float | None, unit: str, low: float, high: float, text: str
) -> Spec:
    return Spec(name, "float", default, text, unit, low, high)


def _choice(name: str, choices: str, text: str) -> Spec:
    return Spec(name, "string", choices.split()[0], text, choices=tuple(choices.split()))


# fmt: off
GROUPS: dict[str, list[Spec]] = {
    "Law": _group(
        "controller system_controller", True,
        _choice("law", "switching relaxed wclf",
                "Which QP is solved. wclf is the baseline that fails."),
        _choice("solver", "osqp daqp", "QP back end."),
        _number("wclf.slack_weight", 500.0, "", 1e-6, 1e9,
                "Lambda: the cost of slack in the relaxed law."),
    ),
    "Linear rates (own systems and the corridor)": _group(
        "controller system_controller", True,
        _number("wclf.rate", 1.0, "1/s", 1e-9, 1e6, "Decrease target W = rate * V."),
        _number("barrier.rate", 1.0, "1/s", 1e-9, 1e6, "alpha(s) = rate * s."),
        _number("barrier.recovery_rate", None, "1/s", 1e-9, 1e6,
                "The same outside the safe set. Unset: barrier.rate."),
        _number("barrier.epsilon", 0.001, "h/s", 0, 1e6,
                "Extra rise of h outside the safe set, so that it is entered in finite time."),
        _number("barrier.active_tolerance", 0.001, "h", 0, 1e6,
                "Pieces of a min or max this close to h are active."),
    ),
    "Robot limits": _group(
        "controller simulator", True,
        _number("limits.max_linear_velocity", 0.22, "m/s", 0.01, 100, "Top speed."),
        _number("limits.max_angular_velocity", 2.84, "rad/s", 0.05, 100, "Top turn rate."),
        _number("limits.max_wheel_velocity", 0.22, "m/s", 0, 100,
                "Top speed of each wheel. 0: no limit."),
        _number("limits.max_linear_acceleration", 1.0, "m/s^2", 0, 1000,
                "Speeding up and braking. 0: no limit."),
        _number("limits.max_angular_acceleration", 4.0, "rad/s^2", 0, 1000,
                "The same for turning. 0: no limit."),
        _number("limits.max_wheel_acceleration", 0.0, "m/s^2", 0, 1000,
                "The same for each wheel. 0: no limit."),
        _number("limits.min_linear_velocity", 0.01, "m/s", 0, 10,
                "Slowest speed that the base obeys: its dead band or command step."),
        _number("limits.min_angular_velocity", 0.01, "rad/s", 0, 10,
                "Slowest turn rate that the base obeys."),
        Spec("limits.allow_reverse", "bool", False, "Back up to goals that lie behind."),
        _number("robot.wheel_separation", 0.16, "m", 0.01, 10, "Distance between the wheels."),
        _number("robot.radius", 0.105, "m", 0.01, 10,
                "Radius of a disc round the turning centre that covers the robot."),
    ),
    "Going to a goal": _group(
        "controller", True,
        _choice("pair", "cone corridor", "WCLF and barrier: the cone, or the paper's corridor."),
        _number("goal.xy_tolerance", 0.02, "m", 0.001, 10, "Position error allowed on arrival."),
        _number("goal.yaw_tolerance", 0.03, "rad", 0.001, 3.2, "Heading error allowed on arrival."),
        _number("goal.settle_time", 0.2, "s", 0, 10,
                "Time at rest within tolerance, on top of robot.delay, before arrival."),
        _number("goal.stall_timeout", 5.0, "s", 0.5, 600, "Time without progress before stalled."),
        _number("robot.delay", 0.05, "s", 0, 1, "Time from a pose being measured to the "
                "wheels obeying the answer. The pose is predicted this far ahead."),
        _number("profile.braking", 0.9, "", 0.05, 1,
                "Share of the acceleration limits that planned braking uses."),
        _number("profile.linear_gain", 6.0, "1/s", 0.1, 50,
                "Speed per metre left, close to the goal."),
        _number("profile.angular_gain", 7.0, "1/s", 0.1, 50,
                "Turn rate per radian left, close to the wanted heading."),
        _number("cone.half_angle", 0.15, "rad", 0.02, 0.8,
                "Bearing error that the cone allows far from the goal."),
        _number("cone.decrease", 0.15, "", 0.001, 0.5,
                "Share of the cruise speed that the decrease row insists on."),
        _number("corridor.delta", 0.04, "m^2", 1e-6, 10, "The paper's delta: half-width squared."),
        _number("corridor.heading_weight", 0.01, "m^2/rad^2", 1e-9, 10, "The paper's b."),
        _number("transform_timeout", 1.0, "s", 0.05, 60,
                "Stop when the goal frame's transform is not renewed for this long."),
    ),
    "Freshness": _group(
        "controller system_controller", True,
        _number("odom_timeout", 0.5, "s", 0.05, 10,
                "Stop when no odometry, or no state, arrives for this long."),
    ),
    "Obstacles": _group(
        "controller", True,
        _choice("obstacles.source", "auto required off", "auto: use scans from the first one on. "
                "required: never move without them. off: ignore them."),
        _number("obstacles.margin", 0.04, "m", 0.005, 2, "Gap kept between robot and obstacles."),
        _number("obstacles.scan_timeout", 0.7, "s", 0.05, 10,
                "Stop when no scan arrives for this long."),
        _number("obstacles.range", 3.0, "m", 0.5, 30, "Returns farther away are ignored."),
        _number("obstacles.max_detour", 3.0, "m", 0, 30,
                "Extra path allowed for a way round. 0: wait, blocked, until the line is free."),
    ),
    "Lidar": _group(
        "controller simulator", True,
        _number("obstacles.sensor_x", -0.032, "m", -5, 5, "Lidar position, where tf lacks it."),
        _number("obstacles.sensor_y", 0.0, "m", -5, 5, "Likewise, to the left."),
        _number("obstacles.sensor_yaw", 0.0, "rad", -6.3, 6.3, "Likewise, its heading."),
        _number("obstacles.blind_range", 0.16, "m", 0, 2,
                "The lidar sees nothing nearer than this, whatever range_min says."),
    ),
    "Command type": _group(
        "controller simulator watchdog", False,
        Spec("enable_stamped_cmd_vel", "bool", None, "TwistStamped instead of Twist. "
             "Unset: match the base's subscription; the simulator then takes Twist."),
    ),
    "Recording": _group(
        "controller system_controller", False,
        Spec("record_file", "string", "",
             "CSV file to record to. If it exists, a number is added to the name."),
    ),
    "Watchdog": _group(
        "watchdog", False,
        _number("watchdog.timeout", 0.5, "s", 0.2, 10,
                "Stop the base when a driving controller is silent for this long."),
    ),
    "Own system": _group(
        "system_controller plant", False,
        Spec("system.states", "strings", None, "Names of the states."),
        Spec("system.inputs", "strings", None, "Names of the inputs."),
        Spec("system.dynamics", "strings", None, "Derivative of each state, affine in the inputs."),
        Spec("system.goal", "floats", None, "Where V is zero. Unset: the origin.", "", -_FAR, _FAR),
        Spec("wclf.V", "string", None, "The weak CLF."),
        Spec("wclf.W", "string", None, "Decrease target. Unset: wclf.rate * V."),
        Spec("barrier.h", "string", None, "The barrier, with min and max nested as needed."),
    ),
    "Own system: levels and limits": _group(
        "system_controller", True,
        _number("wclf.c_bar", 0.0, "V", 0, 1e18, "At or below this level V need not decrease."),
        _number("barrier.gamma", None, "V", 1e-12, 1e18,
                "Make the safe set compact: use min(h, gamma - V)."),
        Spec("limits.lower", "floats", None, "Least value of each input; -.inf for none."),
        Spec("limits.upper", "floats", None, "Greatest value of each input; .inf for none."),
        _number("system.tolerance", 0.05, "", 1e-12, _FAR,
                "Distance from the goal state that counts as converged."),
    ),
    "Simulation": _group(
        "simulator plant", False,
        Spec("simulator.start", "floats", None,
             "Initial state. For a robot x, y, yaw, and unset is the origin.", "", -_FAR, _FAR),
        _number("simulator.step", None, "s", 1e-4, 0.5,
                "Time between states. Unset: 0.05 for a robot, 0.01 for an own system."),
        _number("simulator.speedup", 1.0, "", 0.1, 1000, "Simulated seconds per real second."),
        Spec("simulator.publish_clock", "bool", False, "Publish /clock, for use_sim_time."),
    ),
    "Simulated robot": _group(
        "simulator", False,
        Spec("simulator.limit_speed", "bool", True, "Clip commands to the speed limits."),
        Spec("simulator.limit_wheels", "bool", True, "Clip each wheel on its own."),
        Spec("simulator.limit_acceleration", "bool", True, "Obey the acceleration limits."),
        _number("simulator.command_step", 0.0, "m/s, rad/s", 0, 1, "Truncate commands to this."),
        _number("simulator.linear_dead_band", 0.0, "m/s", 0, 100, "Ignore slower speeds."),
        _number("simulator.angular_dead_band", 0.0, "rad/s", 0, 100, "Ignore slower turn rates."),
        _number("simulator.delay", 0.0, "s", 0, 5, "Time before a command takes effect."),
        _number("simulator.command_timeout", 0.0, "s", 0, 60,
                "The base stops this long after the last command. 0: it keeps driving."),
        _number("simulator.position_noise", 0.0, "m", 0, 1, "Standard deviation in x and y."),
        _number("simulator.yaw_noise", 0.0, "rad", 0, 1, "Standard deviation in yaw."),
        Spec("simulator.seed", "int", 0, "Seed of all noise.", "", 0, 1e9),
        _number("simulator.scan_rate", 5.0, "Hz", 0, 100, "Scans per second. 0: no lidar."),
        Spec("simulator.scan_beams", "int", 360, "Beams in a scan.", "", 8, 20000),
        _number("simulator.scan_range", 3.5, "m", 0.5, 100, "Reach of the lidar."),
        _number("simulator.scan_noise", 0.0, "m", 0, 1, "Standard deviation of a range."),
        _number("simulator.scan_dropout", 0.0, "", 0, 1, "Share of beams that read 0 or NaN."),
        Spec("world.discs", "floats", (), "Round obstacles: x, y, radius of each in turn.",
             "m", -_FAR, _FAR),
        Spec("world.walls", "floats", (), "Walls: x1, y1, x2, y2 of each in turn.",
             "m", -_FAR, _FAR),
    ),
    "The wclf command": _group(
        "", False,
        Spec("simulator.goal", "floats", (0.0, 0.0, 0.0), "A robot's goal: x, y, yaw.",
             "m, rad", -_FAR, _FAR),
        _number("simulator.duration", None, "s", 1e-4, 1e5,
                "Length of a run. Unset: 20 for an own system, at most 600 for a robot."),
        Spec("paper.starts", "floats", (), "The starts that wclf paper draws, one after another.",
             "", -_FAR, _FAR),
        Spec("check.lower", "floats", None, "Lower corner of the box that wclf check searches.",
             "", -_FAR, _FAR),
        Spec("check.upper", "floats", None, "Its upper corner.", "", -_FAR, _FAR),
    ),
}
# fmt: on

SPECS = {spec.name: spec for group in GROUPS.values() for spec in group}
