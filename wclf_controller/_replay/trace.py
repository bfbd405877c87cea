"""What a replay leaves for its pictures."""

from typing import NamedTuple

import numpy as np

from .._robot.geometry import Command, Disc, Movement, Pose, compose
from .._robot.pilot import Pilot
from .measures.strides import Strider
from .measures.thinned import Thinned

_STRIDE = 0.18  # s over which a speed is measured, at least
_MOST_ROWS = 5000
_MOST_FRAMES = 150
_FRAME_POINTS = 2000  # of the map in each frame, at most


class Speeds(NamedTuple):
    """Each is a speed and a turn rate; NaN where that is not known."""

    time: float
    pose: Pose
    commanded: Command
    predicted: Command
    measured: Command


class Frame(NamedTuple):
    """What the controller knows at one scan. Points are `x + iy` in the room."""

    time: float
    pose: Pose
    scan: np.ndarray
    remembered: np.ndarray
    movers: list[Disc]


class Trace:
    """However long the recording is, this keeps no more than a picture can show."""

    def __init__(self) -> None:
        self.speeds: Thinned[Speeds] = Thinned(_MOST_ROWS)
        self.frames: Thinned[Frame] = Thinned(_MOST_FRAMES)
        self.map = np.empty(0, complex)
        """The last that was worth a picture: a jump of the odometry clears it."""
        self._most_points = 0
        self._strider = Strider(_STRIDE)

    def add(self, time: float, pose: Pose | None, command: Command | None, pilot: Pilot) -> None:
        """Take in one step of the pilot. The command is `None` if it is not known."""
        mapper, room = pilot.mapper, pilot.estimator.room.odometry
        if stride := self._strider.add(pose, pilot.clock.elapsed):
            unknown = np.nan, np.nan
            predicted = _speeds(pilot.base_model.expected(stride.span)) if command else unknown
            end, measured = compose(room, stride.end), _speeds(stride.moved)
            self.speeds.add(Speeds(time, end, command or unknown, predicted, measured))
        if pose and mapper.new_sweep:
            points = mapper.world.points
            self._most_points = max(self._most_points, len(points))
            if 2 * len(points) >= self._most_points:
                self.map = points
            thinned = points[:: 1 + len(points) // _FRAME_POINTS].astype(np.complex64)
            movers = mapper.world.moving_discs(pilot.clock.time)
            scan = mapper.new_sweep.points
            self.frames.add(Frame(time, compose(room, pose), scan, thinned, movers))


def _speeds(moved: Movement) -> Command:
    return moved.ahead / moved.span, moved.turn / moved.span
