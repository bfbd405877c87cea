"""One topic of scans or clouds: whether it can be driven on, and its newest reading."""

from collections.abc import Callable
from dataclasses import replace

from ..._errors import WclfError
from ..._parameters.robot import LidarSettings, RobotSettings
from ..base.footprint import Footprint
from ..geometry import ORIGIN, compose
from ..localisation.clock import ScanClock, StampClock
from ..localisation.frames import Lookup, Odometry, Transform
from ..localisation.pose_history import PoseHistory
from .cloud import Cloud, points_of
from .cloud_reader import CloudReader
from .mount import find_mount, is_level
from .reading import Reading
from .scan import Scan, Sweep, is_valid, place, range_limits, returns_of
from .scan_reader import ScanReader

NOT_PLACED = "no scan has been placed yet"
_BLIND = 0.2  # m beyond the `range_min` of a further lidar, which drivers understate


class Sensor:
    """The main lidar has no `topic`. Its settings describe it, and tf describes all others."""

    def __init__(
        self, topic: str, lookup: Lookup | None, into_room: Callable[[Sweep], Sweep] | None = None
    ) -> None:
        """`into_room` matches a scan. Without it, a scan lies where the robot's pose says."""
        self.topic = topic
        self.delay = 0.0
        """Seconds by which the main lidar's scans are older than its settings say."""
        self.arrival: float | None = None
        """When the newest message came, if any has."""
        self._odometry_clock = StampClock()
        self.clock = ScanClock()
        self.scans = ScanReader()
        self.mount = Transform(ORIGIN)
        self.sweep: Sweep | None = None
        """The newest level scan, dirt and all: to a stuck robot, every thin leg looks like dirt."""
        self._nothing = f"nothing on {topic}" if topic else "no scan"
        self._lookup, self._into_room = lookup, into_room
        self._clouds = CloudReader()
        self._waiting: Cloud | Scan | None = None
        self.forget()

    def forget(self) -> None:
        """Wait for a message that can be placed without the poses so far."""
        self._admitted: tuple[Cloud | Scan, float | None] | None = None  # and its age
        self._rejection = f"{self._nothing} has been placed yet"

    def fault(self, now: float, timeout: float) -> str:
        """Return why it forbids driving, if it does."""
        if self.arrival is None:
            return f"{self._nothing} yet"
        silence = now - self.arrival
        if silence > timeout and silence * self._odometry_clock.pace > timeout:
            return f"{self._nothing} for over {timeout:g} s"
        return self._rejection

    def on_message(self, message: Cloud | Scan, now: float) -> None:
        """Keep a message for the next odometry, which brings the poses at its stamp."""
        self._waiting = message
        self.arrival = now

    def admit(self, clock: StampClock, timeout: float) -> None:
        """Let the message that has waited for this odometry be read, unless it is too old."""
        self._odometry_clock = clock
        if (message := self._waiting) is None:
            return
        self._waiting = None
        age = self.clock.age(message.stamp, clock)
        if age is None or age <= timeout:
            self._admitted = message, age
        else:
            what = f"{self.topic} is" if self.topic else "scans are"
            self._rejection = f"{what} stamped behind the odometry: check the sensor and the clocks"

    def read(
        self, robot: Odometry, history: PoseHistory, body: Footprint, settings: RobotSettings
    ) -> Reading | None:
        """Return what the admitted message shows, if any. The `history` is the wheels'."""
        if self._admitted is None:
            return None
        message, age = self._admitted
        self._admitted = None
        self._rejection = ""
        try:
            return self._read(message, age, robot, history, body, settings)
        except WclfError as error:
            what = f"message on {self.topic}" if self.topic else "scan"
            self._rejection = f"the last {what} is refused: {error}"
            return None

    def _read(
        self,
        message: Cloud | Scan,
        age: float | None,
        robot: Odometry,
        history: PoseHistory,
        body: Footprint,
        settings: RobotSettings,
    ) -> Reading:
        if isinstance(message, Scan) and not is_valid(message):
            raise WclfError("it has no beams, too many, or no valid angles")
        lidar = settings.lidar
        if self.topic:
            pose = compose(robot.room, history.pose_at(age or 0.0))
            mounts = find_mount(message.frame, robot._replace(pose=pose), self._lookup)
            self.mount = mounts[0]
            if isinstance(message, Cloud):
                return self._clouds.read(points_of(message), False, mounts, pose, body, settings)
            if not is_level(self.mount) or self.mount.height > settings.heights.most:
                return self._clouds.read(returns_of(message), True, mounts, pose, body, settings)
            message = message._replace(time_increment=0.0)  # the order of its beams is not known
            lidar = LidarSettings(blind_range=range_limits(message)[0] + _BLIND)
        else:
            found = self._lookup(robot.child_frame, message.frame) if self._lookup else None
            self.mount = found or Transform((lidar.x, lidar.y, lidar.yaw))
            lidar = replace(lidar, delay=lidar.delay + self.delay)
        assert isinstance(message, Scan)
        margin, reach = settings.obstacles.margin, settings.obstacles.range
        sweep = place(message, lidar, self.mount, body, margin, history, age).without_seam()
        self.sweep = self._into_room(sweep) if self._into_room else sweep.moved(robot.room)
        return self.scans.read(message, self.sweep, self.mount.sense, lidar, reach)
