"""Put each scan of the main lidar into the room, and correct the robot's pose by it."""

from math import inf
from typing import NamedTuple

from ..geometry import Movement, Pose, compose, from_frame, inverse, movement
from ..localisation.pose_history import PoseHistory
from ..localisation.room import Room
from ..sensors.scan import Sweep
from .alignment import Alignment
from .scan_delay import ScanDelay
from .scan_matcher import ScanMatcher

_PERIODS = 0.14, 0.075  # s between two matches at least, while the wheels grip and while they slip
_SLIP = 0.02  # m or rad of one match


class Match(NamedTuple):
    """The robot's pose at one scan, by the `wheels` and in the `room`. Their difference is slip."""

    time: float
    wheels: Pose
    room: Pose
    turn_rate: float
    delay: float
    """The one that had been learned for the scans."""
    found: Alignment
    """In what it leaves open, `room` follows the wheels."""
    counts: bool
    """Whether a scan has ever proved the wheels wrong, so that this one corrects them."""
    moved: tuple[Movement, Movement] | None
    """How both have moved since the match before, if they can be compared with that."""


class LidarOdometry:
    """While it is not `enabled`, the room stays where it lies in the odometry frame."""

    def __init__(self, room: Room) -> None:
        self.enabled = True
        self.matcher = ScanMatcher()
        self.delay = ScanDelay()
        self.match: Match | None = None
        """That of the newest scan, until the next odometry."""
        self._room = room
        self.forget()

    def forget(self) -> None:
        """Compare no later scan with one from before now."""
        self.history = PoseHistory()
        """The wheels' poses."""
        self.matcher.forget()
        self.delay.skip()
        self._last: Match | None = None
        self._time, self._due = 0.0, -inf

    def on_odometry(self, stamp: float, wheels: Pose, time: float) -> None:
        """Note a pose as the wheels have counted it."""
        self.history.add(stamp, wheels)
        self.match, self._time = None, time

    def into_room(self, sweep: Sweep) -> Sweep:
        """Return where a scan lies in the room, for where the wheels have placed it."""
        if not self.enabled or self._time < self._due:
            return sweep.moved(self._room.odometry)
        matcher, before = self.matcher, self.matcher.correction
        found = matcher.update(sweep, self._time)
        self._due = self._time + _PERIODS[max(abs(found.shift), abs(found.turn)) > _SLIP]

        wheels = self.history.pose_at(sweep.age)
        room = compose(found.motion(from_frame(before, sweep.origin)), compose(before, wheels))
        moved = None
        if last := self._last:
            span = self._time - last.time
            moved = movement(last.wheels, wheels, span), movement(last.room, room, span)
        counts = matcher.contradicted
        timing = sweep.turn_rate, self.delay.seconds
        self.match = Match(self._time, wheels, room, *timing, found, counts, moved)
        self._last = self.match
        if counts and (found.has_heading or found.directions):
            self._room.correct(matcher.correction, wheels, abs(found.shift), found.turn)
        if counts and found.has_heading:
            self._learn_delay(room[2], sweep.age)
        else:
            self.delay.skip()
        return sweep.moved(self._room.odometry)

    def _learn_delay(self, heading: float, age: float) -> None:
        """With another delay, the scan stays where it is, and belongs to another of the poses."""
        old = self.delay.seconds
        self.delay.add(self._time, heading, age, self.history)
        if change := self.delay.seconds - old:
            placed = compose(self.matcher.correction, self.history.pose_at(age))
            self.matcher.correction = compose(placed, inverse(self.history.pose_at(age + change)))
            self._last = None
