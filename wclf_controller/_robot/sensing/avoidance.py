"""Everything between a scan and the QP: freshness, placing, barrier rows and the way round."""

from ..._parameters.robot import RobotSettings
from ..._qp.problem import Row
from ..base.limits import Limits
from ..base.motion import PoseHistory
from ..geometry import Pose
from ..guidance.detour import Detour
from .clock import ScanClock, StampClock
from .frames import Lookup, Odometry, Transform
from .obstacles import ObstaclePoints
from .scan import Scan, place

_BRAKING_SHARE = 0.7  # of planned braking; turning brings new points ahead, which needs a reserve


class Avoidance:
    """Follows the scans all the time, so that the blind zone is known before a goal comes."""

    def __init__(self, settings: RobotSettings, lookup: Lookup | None) -> None:
        self.obstacles = ObstaclePoints()
        self.detour = Detour()
        self.in_use = False
        self._lookup = lookup
        self._history, self._scan_clock = PoseHistory(), ScanClock()
        self._pending: Scan | None = None
        self._arrival = self._taken = 0.0
        self._trouble = "no scan has been placed yet"
        self._replan = False
        self.configure(settings)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings. Switching obstacles off forgets all that was seen."""
        self._settings, self._limits = (
            settings,
            Limits(settings.limits, settings.body, settings.profile),
        )
        self._source = settings.obstacles.source
        self._clearance = settings.body.radius + settings.obstacles.margin
        if self._source == "off":
            self.obstacles, self.in_use, self._pending = ObstaclePoints(), False, None
            self.restart()

    def restart(self) -> None:
        """Begin a new goal."""
        self.detour, self._replan = Detour(), True

    def on_scan(self, scan: Scan, now: float) -> None:
        """Keep the scan for the next odometry, which brings the poses of its last beams."""
        if self._source != "off":
            self._pending, self._arrival, self.in_use = scan, now, True

    def on_odometry(self, odometry: Odometry, pose: Pose, clock: StampClock) -> None:
        """Note the pose, and place the scan that waits for it."""
        self._history.add(odometry.stamp, pose)
        if self._pending is None:
            return
        scan, self._pending, s = self._pending, None, self._settings
        mount = self._lookup(odometry.child_frame, scan.frame) if self._lookup else None
        mount = mount or Transform((s.lidar.x, s.lidar.y, s.lidar.yaw))
        age = self._scan_clock.age(scan.stamp, clock)
        if age is not None and age > s.obstacles.scan_timeout:
            self._trouble = "scans are stamped behind the odometry: check the lidar and the clocks"
            return
        view = place(scan, mount, self._history, age, s.obstacles.range)
        if view is None:
            self._trouble = (
                "the last scan has no usable beam; in an empty hall, see obstacles.source"
            )
            return
        least = scan.range_min if 0.0 < scan.range_min < 2.0 else 0.0
        self.obstacles.update(view, max(least, s.lidar.blind_range), least)
        self._trouble, self._replan = "", True
        self._taken = clock.time - max(age or 0.0, 0.0)

    def trouble(self, now: float) -> str:
        """Return why the scans forbid driving, if they do."""
        if not self.in_use:
            return (
                "no scan yet, and obstacles.source is required"
                if self._source == "required"
                else ""
            )
        if now - self._arrival > self._settings.obstacles.scan_timeout:
            return f"no scan for over {self._settings.obstacles.scan_timeout:g} s"
        return self._trouble

    def blocked(self, pose: Pose) -> str:
        """Return why there is no way to go, if there is none."""
        reason = self.detour.blocked
        if reason and self.obstacles.distance(pose) < self._settings.body.radius:
            reason += "; there are returns within robot.radius, so the lidar may see the robot"
        return reason

    def steer(self, pose: Pose, goal: Pose, clock: StampClock) -> None:
        """Bring `detour` up to date with the newest scan."""
        if self._replan:
            self._replan = False
            budget = self._settings.obstacles.max_detour
            self.detour.update(
                clock.time, self.obstacles.points, pose, goal, self._clearance, budget
            )

    def guards(self, pose: Pose, clock: StampClock) -> list[Row]:
        """Return the barrier rows. Delay, the step and the scan's age are time to react in."""
        profile = self._limits.linear
        lag = self._settings.delay + clock.step + clock.time - self._taken
        braking = profile._replace(
            braking=_BRAKING_SHARE * profile.braking, reaction=max(profile.reaction, lag)
        )
        return self.obstacles.rows(pose, self._clearance, braking, self._limits.reverse)
