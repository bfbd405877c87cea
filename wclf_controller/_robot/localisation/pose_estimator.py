"""The robot's pose and time by the odometry, and other frames by the localiser."""

from ..base.repeats import RepeatFilter
from ..geometry import Pose
from .clock import StampClock
from .fixes import Fixes
from .frames import Lookup, Odometry
from .localiser_filter import LocaliserFilter


class PoseEstimator:
    """Other frames are placed by tf's `lookup`, or by a localiser's `fixes`."""

    def __init__(self, lookup: Lookup | None, fixes: Fixes | None) -> None:
        raw = fixes.lookup if fixes else lookup
        self.clock = StampClock()
        self.localiser = LocaliserFilter(raw)
        self.lookup: Lookup | None = self.localiser.lookup if raw else None
        """The smoothed transforms, if there are any."""
        self.odometry: Odometry | None = None
        """The newest message, with the pose to steer by."""
        self._fixes = fixes

    @property
    def pose(self) -> Pose | None:
        """The pose to steer by, unless there is no valid one."""
        return self.odometry.pose if self.odometry else None

    def update(self, odometry: Odometry, repeats: RepeatFilter) -> Pose | None:
        """Return the pose to steer by, which is the given one unless the driver has repeated it."""
        self.odometry = odometry
        if odometry.pose is None:
            return None
        pose = repeats.bridge(odometry.pose, self.clock.step)
        if pose is not odometry.pose:
            self.odometry = odometry._replace(pose=pose)
        if self._fixes:
            self._fixes.on_odometry(odometry.stamp, repeats.best_guess(pose), not repeats.measured)
        self.localiser.advance(odometry.frame, pose, self.clock.time)
        return pose

    def on_jump(self) -> None:
        """Drop the corrections, which were for poses that the odometry no longer gives."""
        if self._fixes:
            self._fixes.on_jump()
        self.localiser.restart()
