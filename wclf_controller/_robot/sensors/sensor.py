"""One topic of clouds or scans: whether it can be driven on, and what it has shown."""

from collections.abc import Sequence

import numpy as np

from ..._errors import WclfError
from ..._parameters.robot import RobotSettings
from ..base.footprint import Footprint
from ..geometry import ORIGIN, Pose, from_frame, to_frame
from ..lidar.scan import Scan
from ..localisation.clock import StampClock
from ..localisation.frames import Lookup, Odometry, Transform
from ..tracking.track import Track
from .cloud import Cloud
from .field_of_view import FieldOfView
from .inbox import Inbox, Timed
from .layer import RANGE, SensorLayer
from .mount import find_mount, same_mount
from .reading import Reading, read

_LIMBS = 0.15  # m beyond a track's radius within which a return is its own
_LONGEST_READING = 0.25  # s of evidence that one can give, however long it was in coming
_UNDER_THE_BODY = 0.005  # m inside the footprint from which a point cannot be there


class Sensor:
    """Whoever names a sensor relies on it: the robot stands until it delivers, and if it fails."""

    def __init__(self, topic: str, lookup: Lookup | None) -> None:
        self._topic = topic
        self._lookup = lookup
        self._inbox = Inbox()
        self._view: FieldOfView | None = None
        self._updated_at = 0.0
        self.forget()

    def clear(self) -> None:
        """Forget what it has seen. What it sees now stays, to guard the robot until it looks."""
        self.layer.keep_newest()

    def forget(self) -> None:
        """Forget that too, and the earlier poses."""
        self.layer = SensorLayer()
        self.fleeting = np.empty(0, complex)
        """The newest returns from things that move."""
        self._inbox.forget_poses()
        self._timed: Timed | None = None  # it waits for the command to go out
        self._pose = ORIGIN
        self._rejection = f"nothing on {self._topic} has been placed yet"

    def fault(self, now: float, timeout: float) -> str:
        """Return why it forbids driving, if it does."""
        if self._inbox.arrival is None:
            return f"nothing on {self._topic} yet"
        if now - self._inbox.arrival > timeout:
            return f"nothing on {self._topic} for over {timeout:g} s"
        return self._rejection

    def shows_free(self, places: np.ndarray) -> np.ndarray:
        """Mark the places, in the odometry frame, that the beams of its newest scan pass."""
        if self._view is None:
            return np.zeros(places.shape, bool)
        return self._view.shows_free(to_frame(self._pose, places))

    def on_message(self, message: Cloud | Scan, now: float) -> None:
        """Keep a message for the next odometry, which brings the pose at its stamp."""
        self._inbox.put(message, now)

    def on_odometry(
        self, odometry: Odometry, pose: Pose, clock: StampClock, timeout: float
    ) -> None:
        """Note the pose, and find that of the message which waited for it."""
        timed = self._inbox.take(odometry, pose, clock)
        if timed and clock.time - timed.time > timeout:
            self._rejection = f"{self._topic} is stamped behind the odometry: check the clocks"
        elif timed:
            self._timed = timed

    def update(
        self, settings: RobotSettings, body: Footprint, tracks: Sequence[Track], odometer: float
    ) -> bool:
        """Take in that message, and tell whether there was one of any use."""
        timed = self._timed
        self._timed = None
        if timed is None or (pose := timed.robot.pose) is None:
            return False
        try:
            mount, viewpoint = find_mount(timed.message.frame, timed.robot, self._lookup)
            reading = read(timed.message, mount, settings.heights.least)
        except WclfError as error:
            self._rejection = f"the last message on {self._topic} is refused: {error}"
            return False
        self._rejection = ""
        self._pose = pose
        elapsed = min(max(timed.time - self._updated_at, 0.0), _LONGEST_READING)
        self._updated_at = timed.time
        self.layer.age(self._look(reading, viewpoint), pose, elapsed)
        counts = _obstacles(reading, settings, body)
        places, heights = from_frame(pose, reading.places[counts]), reading.heights[counts]
        moving = np.zeros(len(places), bool)
        for track in tracks:
            moving |= np.abs(places - track.at(timed.time)) < track.radius + _LIMBS
        self.fleeting = places[moving]
        self.layer.add(places[~moving], heights[~moving], pose, odometer)
        self.layer.drop(body.contains(to_frame(pose, self.layer.points), -_UNDER_THE_BODY))
        return True

    def _look(self, reading: Reading, viewpoint: Transform | None) -> FieldOfView:
        """Bring the field of view up to date. One that is turned or shifted is learned anew."""
        if self._view is None or not same_mount(viewpoint, self._view.viewpoint):
            self._view = FieldOfView(reading, viewpoint)
        else:
            self._view.update(reading)
        return self._view


def _obstacles(reading: Reading, settings: RobotSettings, body: Footprint) -> np.ndarray:
    """Mark the returns that are between the two heights, in range, and not the robot itself."""
    counts = ~(reading.floor | reading.silent) & (reading.heights < settings.heights.most)
    counts &= np.abs(reading.places) < min(settings.obstacles.range, RANGE)
    counts[counts] = ~body.contains(reading.places[counts])
    return counts
