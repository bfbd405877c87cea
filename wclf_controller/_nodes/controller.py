"""`controller_node`: odometry in, `cmd_vel` out."""

from time import monotonic
from typing import TYPE_CHECKING

from builtin_interfaces.msg import Time
from sensor_msgs.msg import LaserScan

from .._errors import WclfError
from .._missions.dispatcher import Dispatcher
from .._parameters.fields import typed
from .._parameters.nodes import TimeoutSettings
from .._parameters.robot import RobotSettings
from .._parameters.settings import Settings
from .._robot.localisation.frames import Odometry
from .._robot.messages import read_scan
from .._robot.pilot import Pilot
from .ports.cmd_vel import CommandPort
from .ports.goal_inputs import GoalInputs
from .ports.map import MapPort
from .ports.pause import PauseDetector
from .ports.reporter import Reporter
from .ports.sensors import SensorPort
from .ports.transforms import Transforms
from .runtime.node import NEWEST, WclfNode
from .watchdog import Heartbeat

if TYPE_CHECKING:
    from .nav2.actions import Actions

_TICK = 0.05  # s between looks for silence, repeated stops, and heartbeats for the watchdog
_REPORT_PERIOD = 0.5  # s between status messages, pictures and looks at the graph
_GRACE = 2.0  # s for discovery before a missing topic is worth a warning
_OFTEN = 10.0  # s between warnings of what keeps the robot from driving
_SELDOM = 30.0  # s between the others


class ControllerNode(WclfNode):
    """Every callback publishes its command first, and reports afterwards."""

    def __init__(self) -> None:
        super().__init__("controller", for_robot=True)
        self._port = CommandPort(self)
        self._odom = self._port.base_time.follow(self._on_odometry)
        self._pause = PauseDetector(self, self._odom.topic_name)
        self._scan = self.create_subscription(LaserScan, "scan", self._on_scan, NEWEST)
        self._heartbeat = Heartbeat(self, self._port)
        self._transforms = Transforms(self)
        robot = typed(RobotSettings, self.settings)
        self._pilot = Pilot(robot, self._transforms.lookup, scan_topic=self._scan.topic_name)
        self._sensors = SensorPort(self, self._pilot.settings.sensors, self._pilot.on_sensor)
        timeouts = typed(TimeoutSettings, self.settings)
        self._dispatcher = Dispatcher(
            self._pilot, timeouts, self._port.send, self._transforms.lookup
        )
        self._inputs = GoalInputs(self, self._pilot, self._dispatcher, self._on_input)
        self._actions = self._serve_actions() if self.settings["actions"] else None
        self._map = MapPort(self, self._pilot)
        self._map.listen(self._pilot.settings.obstacles.wants_map)
        self._reporter = Reporter(self, self._pilot, self._dispatcher.mission_clock)
        self._started = monotonic()
        self._report_due = 0.0
        self.every(_TICK, self._on_tick)
        if self.on_defaults:
            self.get_logger().warning("no parameter value applied: assuming a TurtleBot3 Burger")

    def configure(self, settings: Settings) -> None:
        self._pilot.configure(typed(RobotSettings, settings))
        self._dispatcher.settings = typed(TimeoutSettings, settings)
        self._map.listen(self._pilot.settings.obstacles.wants_map)

    def now(self) -> Time:
        simulated = self.get_parameter("use_sim_time").value
        return self._port.base_time.now() if simulated else super().now()

    def on_error(self, reason: str) -> None:
        self._port.send(self._pilot.fail(reason))
        self._reporter.publish_status()

    def on_exit(self) -> None:
        if self._pilot.in_charge:
            self._port.stop_for_good()
        self._heartbeat.send(False)
        self._dispatcher.close()
        self._reporter.publish_status(always=True)
        self._reporter.recorder.flush()
        if self._actions:
            self._actions.close()

    def _serve_actions(self) -> "Actions":
        try:
            from .nav2.actions import Actions
        except ImportError as error:
            raise WclfError(
                f"actions need the package nav2_msgs ({error}): install "
                "ros-$ROS_DISTRO-nav2-msgs, or leave the parameter actions empty"
            ) from None
        return Actions(self, self._pilot, self._dispatcher, self._on_input)

    def _on_odometry(self, odometry: Odometry) -> None:
        pilot = self._pilot
        now = monotonic()
        self._transforms.note_time(odometry.stamp)
        command = pilot.on_odometry(odometry, now)
        self._port.send(command, as_answer=True)
        if command is not None and odometry.pose is not None:
            self._reporter.note_command(odometry.pose)
        self._transforms.poll()
        pilot.update()
        self._reporter.publish_status()
        self._dispatcher.collect()
        if now > self._report_due:  # now is the longest time until the next odometry
            self._periodic_report(now)

    def _on_scan(self, message: LaserScan) -> None:
        self._pilot.on_scan(read_scan(message), monotonic())

    def _on_input(self, new_trail: bool) -> None:
        self._port.match()
        self._heartbeat.send(self._pilot.in_charge)  # before the first command can go out
        if new_trail:
            self._reporter.display.restart()
        self._reporter.publish_status(always=True)

    def _on_tick(self) -> None:
        now = monotonic()
        paused = self._pause.check(self._pilot.clock, now, self.settings["odom_timeout"])
        self._port.send(self._pilot.tick(now, paused))
        self._transforms.poll()
        self._dispatcher.update(now, paused)
        self._heartbeat.send(self._pilot.in_charge)
        self._inputs.teleop.open()
        self._reporter.publish_status()
        if self._actions:
            self._actions.tick(now)
        if now > self._report_due + 2 * _TICK:
            self._periodic_report(now)

    def _periodic_report(self, now: float) -> None:
        self._report_due = now + _REPORT_PERIOD
        heard = self._port.match()
        self._inputs.teleop.match()
        self._sensors.match()
        self._reporter.publish_status(always=True)
        snapshot = self._pilot.snapshot()
        self._reporter.display.publish(snapshot)
        self._reporter.recorder.flush()
        if now - self._started < _GRACE:
            return
        warn = self.get_logger().warning
        for text in self._pilot.new_warnings():
            warn(text)
        if not snapshot.has_odometry:
            topic = self._odom.topic_name
            warn(f"nothing on {topic}: is the base running?", throttle_duration_sec=_OFTEN)
        if not snapshot.has_scans and self._pilot.mapper.in_use:
            text = f"nothing on {self._scan.topic_name}: only the further sensors see obstacles"
            warn(text, throttle_duration_sec=_SELDOM)
        if awaited := self._pilot.mapper.static.fault:
            warn(awaited, throttle_duration_sec=_SELDOM)
        if self._pilot.in_charge and not heard:
            warn("nobody receives the commands on cmd_vel", throttle_duration_sec=_OFTEN)
