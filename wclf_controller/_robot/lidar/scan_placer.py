"""Find the lidar's mount, its field of view, and the robot's pose at each beam."""

from math import inf

from ..._parameters.robot import RobotSettings
from ..base.footprint import Footprint
from ..geometry import ORIGIN
from ..localisation.clock import ScanClock
from ..localisation.frames import Lookup, Transform
from ..localisation.pose_history import PoseHistory
from .scan import Scan, Sweep, place


class ScanPlacer:
    """The mount comes from tf if that knows it, and else from the settings."""

    def __init__(self, lookup: Lookup | None) -> None:
        self.clock = ScanClock()
        self.history = PoseHistory()
        self.mount = Transform(ORIGIN)
        self._lookup = lookup
        self._widest = inf, -inf  # the least and the greatest angle of any beam so far

    def place(
        self, scan: Scan, age: float | None, frame: str, body: Footprint, settings: RobotSettings
    ) -> Sweep:
        """Return the scan in the odometry frame. `frame` is the robot's."""
        lidar = settings.lidar
        mount = self._lookup(frame, scan.frame) if self._lookup else None
        self.mount = mount or Transform((lidar.x, lidar.y, lidar.yaw))
        sweep = place(scan, lidar, self.mount, body, settings.obstacles.margin, self.history, age)
        return sweep.without_seam()

    def field_of_view(self, scan: Scan, sweep: Sweep) -> tuple[float, float]:
        """Widen the sweep's limits to the widest so far: some drivers trim them to the returns."""
        ends = scan.angle_min, scan.angle_min + scan.angle_increment * (len(scan.ranges) - 1)
        self._widest = min(self._widest[0], *ends), max(self._widest[1], *ends)
        below, above = min(ends) - self._widest[0], self._widest[1] - max(ends)
        if self.mount.upside_down:
            below, above = above, below
        return sweep.limits[0] - below, sweep.limits[1] + above
