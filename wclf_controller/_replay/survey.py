"""The first pass through a recording: all that has to be known before it can be replayed."""

from collections.abc import Iterable
from itertools import islice

from .._parameters.robot import RobotSettings
from .._robot.base.base_model import nominal_response
from .._robot.base.limits import Limits
from .._robot.localisation.clock import StampClock
from .._robot.localisation.frames import Odometry, Transform
from .._robot.sensors.scan import Scan
from .bag.recording import Recording
from .bag.tf_tree import TfTree
from .bag.topics import Topics
from .inputs import Input
from .measures.repeats import RepeatCounter
from .measures.strides import Strider
from .measures.timing import Timing
from .measures.wheels import STRIDE, WheelLog

_FIRST_TRANSFORMS = 500  # messages of each tf topic, among which the mount is sought


class Survey:
    """The topics' timing, and what the wheels made of their commands."""

    def __init__(self, settings: RobotSettings, start: float) -> None:
        """`start` is the recorder's clock at time 0."""
        self.limits = Limits(settings.limits, settings.profile, nominal_response(settings))
        self.odometry = Timing(settings.freshness.odom_timeout, start)
        self.commands = Timing(settings.teleop_timeout, start)
        self.scans = Timing(settings.obstacles.scan_timeout, start)
        self.repeats = RepeatCounter(self.limits.half_track)
        self.wheels = WheelLog(self.limits, settings.delay)
        self.base_frame = ""
        self.scan_frame = ""
        self._clock = StampClock()
        self._strider = Strider(STRIDE)

    def take(self, inputs: Iterable[tuple[float, Input]]) -> None:
        """Go through the recording."""
        for time, value in inputs:
            if isinstance(value, Odometry):
                self._on_odometry(time, value)
            elif isinstance(value, Scan):
                self.scans.add(time, value.stamp)
                self.scan_frame = value.frame
            else:
                self.commands.add(time)
                self.wheels.on_command(time, value)

    @property
    def duration(self) -> float:
        """Seconds from the first input to the last."""
        return max(self.odometry.last, self.commands.last, self.scans.last)

    def find_mount(self, recording: Recording, topics: Topics) -> Transform | None:
        """Return where the recorded tf puts the lidar on the base, if it says so."""
        tree = TfTree()
        for topic in topics.transforms if topics.scans else ():
            for message in islice(recording.messages([topic]), _FIRST_TRANSFORMS):
                tree.add(message.content)
        return tree.find(self.base_frame, self.scan_frame) if topics.transforms else None

    def _on_odometry(self, time: float, odometry: Odometry) -> None:
        clock = self._clock
        silent = clock.is_silent(time, self.odometry.timeout)
        clock.advance(odometry.stamp, time)
        self.odometry.add(time, odometry.stamp)
        self.base_frame = odometry.child_frame
        if odometry.pose:
            self.repeats.add(odometry.pose, clock.elapsed)
        if stride := self._strider.add(None if silent else odometry.pose, clock.elapsed):
            self.wheels.on_movement(time, stride.moved)
