"""All that others may know of the pilot, at one instant."""

from cmath import rect
from typing import NamedTuple

import numpy as np

from .._method.law import Step
from .base.response import Response
from .geometry import ORIGIN, Command, Disc, Pose, relative, to_frame, wrap
from .state import State


class Snapshot(NamedTuple):
    """Poses and points, as `x + iy`, are in the odometry `frame`. The arrays are read-only."""

    state: State
    reason: str
    time: float
    """The pilot's own clock, in seconds."""
    frame: str
    pose: Pose | None
    command: Command
    step: Step | None
    """The law's answer to the newest odometry, if it was asked."""
    goal: Pose | None
    goal_label: str
    goal_active: bool
    xy_error: float
    yaw_error: float
    """Both are NaN unless the pose and the goal are known."""
    distance_left: float
    time_left: float
    """Along the path, and a guess at top speed; NaN without an active goal."""
    poses_left: int
    """How many of a route's poses are yet to be passed, not counting the goal."""
    path: np.ndarray
    """From the robot toward the goal; empty without an active goal."""
    safe_headings: tuple[tuple[float, float], ...]
    """The headings that lie in `C` where the robot is: each range's middle and half-width."""
    obstacles: np.ndarray
    """All points that are known to stand still: all that were seen, and the map's near by."""
    unseen: np.ndarray
    """Near the robot, the edge of the space that has been seen to be free."""
    tracks: tuple[Disc, ...]
    """The things that move."""
    response: Response
    """The model of the base that the pilot steers by."""
    has_odometry: bool
    has_scans: bool

    def seen_from(self, frame: Pose) -> "Snapshot":
        """Return one that was made in the room as it lies in a frame with this pose there."""
        if frame == ORIGIN:
            return self
        spin = rect(1.0, -frame[2])
        return self._replace(
            pose=self.pose and relative(frame, self.pose),
            goal=self.goal and relative(frame, self.goal),
            path=read_only(to_frame(frame, self.path)),
            safe_headings=tuple((wrap(mid - frame[2]), half) for mid, half in self.safe_headings),
            obstacles=read_only(to_frame(frame, self.obstacles)),
            unseen=read_only(to_frame(frame, self.unseen)),
            tracks=tuple(
                Disc(to_frame(frame, centre), radius, spin * velocity)
                for centre, radius, velocity in self.tracks
            ),
        )


def read_only(points: np.ndarray) -> np.ndarray:
    """Return a view that cannot be written to."""
    view = points.view()
    view.flags.writeable = False
    return view
