"""The parameters of the nodes themselves."""

from dataclasses import dataclass

from .fields import Group, flag, number, text, texts

ACTIONS = (
    *("navigate_to_pose", "navigate_through_poses", "follow_waypoints", "follow_path"),
    *("spin", "backup", "drive_on_heading", "assisted_teleop"),
    *("compute_path_to_pose", "compute_path_through_poses", "smooth_path"),
)


# fmt: off
@dataclass(frozen=True)
class FreshnessSettings:
    """How long a controller goes on without a state."""

    group = Group("Freshness", ("controller", "system_controller"), live=True)
    odom_timeout: float = number("odom_timeout", 0.5, "s", 0.05, 10,
        "Stop when no odometry, or no state, arrives for this long.")


@dataclass(frozen=True)
class CommandSettings:
    """The message type on `cmd_vel`."""

    group = Group("Command type", ("controller", "simulator", "watchdog"))
    stamped: bool | None = flag("enable_stamped_cmd_vel", None,
        "TwistStamped instead of Twist. "
        "Unset: match the base's subscription; the simulator then takes Twist.")


@dataclass(frozen=True)
class ActionSettings:
    """Which of Nav2's actions the controller serves."""

    group = Group("Nav2's actions", ("controller",))
    served: tuple[str, ...] = texts("actions", (),
        "The actions to serve, under these names. They need nav2_msgs.", ACTIONS)


@dataclass(frozen=True)
class TimeoutSettings:
    """When an action fails. A goal from a topic waits for ever."""

    group = Group("Giving up an action", ("controller",), live=True)
    blocked_timeout: float = number("blocked_timeout", 40.0, "s", 0, 86400,
        "An action or wclf goto fails when the robot is blocked for this long without getting "
        "nearer. 0: never.")
    fault_timeout: float = number("fault_timeout", 5.0, "s", 0, 86400,
        "An action fails when odometry, scans or tf are missing or bad for this long. 0: never.")


@dataclass(frozen=True)
class RecordSettings:
    """Where a controller records its run."""

    group = Group("Recording", ("controller", "system_controller"))
    file: str = text("record_file", "",
        "CSV file to record to. If it exists, a number is added to the name.")


@dataclass(frozen=True)
class WatchdogSettings:
    """When the watchdog stops the base."""

    group = Group("Watchdog", ("watchdog",))
    timeout: float = number("watchdog.timeout", 0.5, "s", 0.2, 10,
        "Stop the base when a driving controller is silent for this long.")
