"""The robot's time and its pose in the room, and other frames by the localiser."""

from ..base.repeats import RepeatFilter
from ..geometry import Pose
from .clock import StampClock
from .fixes import Fixes
from .frames import Lookup, Odometry
from .localiser_filter import LocaliserFilter
from .room import Room


class PoseEstimator:
    """Other frames are placed by tf's `lookup`, or by a localiser's `fixes`."""

    def __init__(self, lookup: Lookup | None, fixes: Fixes | None) -> None:
        raw = fixes.lookup if fixes else lookup
        self.clock = StampClock()
        self.room = Room()
        self.wheels: Pose | None = None
        """The newest pose in the odometry frame, unless it is not valid."""
        self.localiser = LocaliserFilter(raw)
        self.lookup: Lookup | None = self.localiser.lookup if raw else None
        """The smoothed transforms, if there are any. The room stands in for the odometry frame."""
        self.odometry: Odometry | None = None
        """The newest message, with its pose in the room."""
        self._fixes = fixes

    @property
    def pose(self) -> Pose | None:
        """The pose to steer by, in the room, unless there is no valid one."""
        return self.odometry.pose if self.odometry else None

    def update(self, odometry: Odometry, repeats: RepeatFilter) -> Pose | None:
        """Return the wheels' pose, which is the given one unless the driver has repeated it."""
        self.odometry, self.wheels = odometry, None
        if odometry.pose is None:
            return None
        wheels = self.wheels = repeats.bridge(odometry.pose, self.clock.step)
        pose = self.room.locate(wheels, self.clock.step)
        self.odometry = odometry._replace(pose=pose, room=self.room.odometry)
        if self._fixes:
            guess = repeats.best_guess(wheels)
            self._fixes.on_odometry(odometry.stamp, guess, not repeats.measured)
        self.localiser.advance(odometry.frame, pose, self.room.odometry, self.clock.time)
        return wheels

    def on_jump(self) -> None:
        """Drop the corrections, which were for poses that the odometry no longer gives."""
        if self._fixes:
            self._fixes.on_jump()
        self.localiser.restart()
