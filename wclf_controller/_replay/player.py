"""The second pass through a recording: the controller runs, and is watched."""

from collections.abc import Iterable

from .._parameters.robot import RobotSettings
from .._robot.localisation.clock import ScanClock, StampClock
from .._robot.localisation.frames import Odometry, Transform
from .._robot.sensors.scan import Scan, is_valid
from .commands import CommandTrack
from .halts import HaltLog
from .inputs import Input
from .measures.coverage import Coverage
from .measures.drift import DriftMeter
from .measures.forecast import Forecast
from .measures.near_returns import BlindZone, OwnReturns
from .measures.obstacles import ObstacleTally
from .measures.sharpness import Sharpness
from .shadow import ShadowPilot
from .survey import Survey
from .trace import Trace


class LidarMeasures:
    """What the scans show of the lidar itself."""

    def __init__(self, settings: RobotSettings, mount: Transform | None) -> None:
        lidar = settings.lidar
        self.mount = mount or Transform((lidar.x, lidar.y, lidar.yaw))
        self.blind_zone = BlindZone()
        self.own_returns = OwnReturns(self.mount)
        self.sharpness = Sharpness(lidar, self.mount)
        self.sweep_time = 0.0
        """Seconds from the first beam of a scan to the last, by its `time_increment`."""
        self._scan_clock = ScanClock()
        self._pending: Scan | None = None

    def on_scan(self, scan: Scan) -> None:
        """Keep a scan for the next odometry, as the controller does."""
        self._pending = scan if is_valid(scan) else None

    def on_odometry(self, odometry: Odometry, clock: StampClock) -> None:
        """Take in a pose, and the scan that has waited for it."""
        scan = self._pending
        self._pending = None
        if odometry.pose is None:
            return
        self.sharpness.on_odometry(odometry.stamp, odometry.pose)
        if scan:
            age = self._scan_clock.age(scan.stamp, clock) or 0.0
            self.sharpness.on_scan(odometry.stamp - age, scan)
            self.sweep_time = scan.time_increment * len(scan.ranges)
            self.blind_zone.add(scan)
            self.own_returns.add(scan, odometry.pose)


class Player:
    """Hands each input to the pilot, and the pilot's state to the measures."""

    def __init__(self, settings: RobotSettings, survey: Survey, mount: Transform | None) -> None:
        self.shadow = ShadowPilot(settings, mount, self._on_halt)
        self.halts = HaltLog()
        self.coverage = Coverage(survey.limits.half_track)
        self.forecast = Forecast(survey.limits.half_track)
        self.lidar = LidarMeasures(settings, mount)
        self.drift = DriftMeter()
        self.obstacles = ObstacleTally()
        self.trace = Trace()
        self._commands = CommandTrack(survey)

    def play(self, inputs: Iterable[tuple[float, Input]]) -> None:
        """Go through the recording."""
        for time, value in inputs:
            self.shadow.wait_until(time)
            if isinstance(value, Odometry):
                self._on_odometry(time, value)
            elif isinstance(value, Scan):
                self.shadow.on_scan(time, value)
                self.lidar.on_scan(value)
            else:
                self._commands.on_command(time, value)

    def _on_odometry(self, time: float, odometry: Odometry) -> None:
        pilot = self.shadow.pilot
        base_model, clock = pilot.base_model, pilot.clock
        told = self._commands.take(time)
        self.shadow.on_odometry(time, odometry, told, self._commands.newest)
        self.lidar.on_odometry(odometry, clock)
        if odometry.pose and (match := pilot.lidar_odometry.match):
            self.drift.add(match)

        judged = told.known and not base_model.left_out
        model = base_model.estimate if judged and base_model.learned else None
        self.forecast.add(odometry.pose, clock.elapsed, told.command, model)
        self.coverage.add(clock.step, told.command, judged, told.foreign)
        self.obstacles.add(time, self._commands.newest, pilot)
        self.trace.add(time, odometry.pose, self._commands.recorded, pilot)

    def _on_halt(self, time: float, reason: str) -> None:
        self.halts.add(time, reason)
        self.forecast.on_halt()
        self.lidar.sharpness.forget()
        self.drift.forget()
