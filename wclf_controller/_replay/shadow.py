"""The node's pilot, fed as the node feeds it, while the recorded commands drive the base."""

from collections.abc import Callable
from dataclasses import replace

from .._parameters.robot import RobotSettings, SensorSettings
from .._robot.geometry import STOP, Command
from .._robot.localisation.frames import Odometry, Transform
from .._robot.pilot import Pilot
from .._robot.sensors.scan import Scan
from .._robot.sensors.sensor import NOT_PLACED
from .._robot.state import State
from .commands import Told

_TICK = 0.05  # s between looks for silence, as in the node
_KEEP_EVERY = 2.0  # s; a halt drops only what was learned since the base last obeyed
_FOR_EVER = 1e9  # s


def _for_replay(settings: RobotSettings) -> RobotSettings:
    """A replay has no map and one lidar, whose scans may be missing. Nor does teleop end."""
    source = "off" if settings.obstacles.source == "off" else "auto"
    obstacles = replace(settings.obstacles, source=source, use_map=False, allow_unknown=True)
    return replace(
        settings, obstacles=obstacles, sensors=SensorSettings(), teleop_timeout=_FOR_EVER
    )


class ShadowPilot:
    """The pilot runs in guarded teleop throughout, and is set going again after each halt.

    So bad data is a cause to stop at any time. The base is judged only while its commands are
    known, and are such as the controller could have sent.
    """

    def __init__(
        self,
        settings: RobotSettings,
        mount: Transform | None,
        on_halt: Callable[[float, str], None],
    ) -> None:
        """`on_halt` is told the time and the reason, for as long as the pilot would stand."""
        self.pilot = Pilot(_for_replay(settings), (lambda *_: mount) if mount else None)
        self.pilot.lidar_odometry.matcher.contradicted = True  # so that the least drift shows
        self.suspected_delays: list[float] = []
        """One for each time that the base has seemed later than can be learned."""
        self.warnings: list[str] = []
        self._on_halt = on_halt
        self._longest_timeout = max(
            settings.freshness.odom_timeout, settings.obstacles.scan_timeout
        )
        self._time = 0.0
        self._kept_at = 0.0

    def wait_until(self, time: float) -> None:
        """Let time pass up to the next message."""
        last_look = min(time, self._time + self._longest_timeout + _TICK)
        while self._time + _TICK < last_look:
            self._tick(self._time + _TICK)
        self._tick(time)

    def on_scan(self, time: float, scan: Scan) -> None:
        """Take in a scan."""
        self.pilot.on_scan(scan, time)

    def on_odometry(self, time: float, odometry: Odometry, told: Told, newest: Command) -> None:
        """Take in the odometry, what the base was told up to it, and the command in force."""
        pilot, base_model = self.pilot, self.pilot.base_model
        was_suspected = base_model.must_stand
        if not told.known:
            base_model.skip_sample()
        if told.foreign:
            base_model.leave_out()
        pilot.on_teleop(STOP, time)  # which lets go, as an operator has to after a halt
        pilot.on_teleop(newest, time)
        pilot.on_odometry(odometry, time, told.command)
        pilot.update()

        state, reason = pilot.status()
        if state is not State.TELEOP:
            self._note(time, reason)
        elif base_model.suspected_delay and not was_suspected:
            self.suspected_delays.append(base_model.suspected_delay)
            self._note(time, reason)
        elif time > self._kept_at + _KEEP_EVERY:
            self._kept_at = time
            base_model.keep()
            self.warnings += pilot.new_warnings()

    def _tick(self, time: float) -> None:
        self._time = time
        self.pilot.tick(time)
        if self.pilot.fault:
            self._note(time, self.pilot.fault)

    def _note(self, time: float, reason: str) -> None:
        if reason != NOT_PLACED:  # that lasts only from the first scan to the next odometry
            self._on_halt(time, reason)
