"""Where a goal lies in the room, whichever frame it was given in."""

from collections.abc import Callable
from typing import NamedTuple

from ..._errors import WclfError
from ..geometry import ORIGIN, Pose, compose
from .clock import StampClock

MAP_FRAME = "map"
_BASE_FRAMES = ("base_link", "base_footprint")
_FIRST_WAIT = 2.0  # s that tf is given to deliver a transform that it has never had


class Transform(NamedTuple):
    """A frame's pose in another, as seen from above. The stamp is 0 for a static one."""

    pose: Pose
    stamp: float = 0.0
    upside_down: bool = False
    height: float = 0.0
    quaternion: tuple[float, float, float, float] | None = None
    """The whole rotation as `(x, y, z, w)`, if that is known."""

    @property
    def sense(self) -> float:
        """1 if angles in the frame run the same way round as in the other, and else −1."""
        return -1.0 if self.upside_down else 1.0


Lookup = Callable[[str, str], Transform | None]
"""Maps a parent and a child frame to the newest transform between them, if one is known."""


class Odometry(NamedTuple):
    """One odometry message. The pose is `None` if the message held no valid one."""

    stamp: float
    pose: Pose | None
    frame: str = "odom"
    child_frame: str = "base_footprint"
    room: Pose = ORIGIN
    """Once the pose has been put into the room: where the odometry frame lies there."""


class Goal(NamedTuple):
    """A goal pose, `None` if invalid. An empty frame means that of the odometry."""

    pose: Pose | None
    frame: str = ""
    label: str = ""
    room: Pose | None = None
    """Where the odometry frame lay in the room when the goal was given, if that was earlier."""


class GoalRefused(WclfError):
    """The goal can never be placed."""


class TransformMissing(WclfError):
    """The goal cannot be placed just now."""


def is_base_frame(frame: str) -> bool:
    """Tell whether this is one of the usual two frames of a base, with or without a prefix."""
    return frame.rpartition("/")[2] in _BASE_FRAMES


def twin_frames(child: str) -> list[str]:
    """Return both of those frames, which differ in height alone, if `child` is one."""
    prefix = child.rpartition("/")[0]
    return [f"{prefix}/{twin}".lstrip("/") for twin in _BASE_FRAMES if is_base_frame(child)]


class Anchor:
    """Places a goal or the map on each step, so that corrections from localisation count.

    One in the odometry frame, or on the robot, is fixed to the room when it is first placed.
    """

    def __init__(self, goal: Goal, lookup: Lookup | None, what: str = "goal") -> None:
        assert goal.pose is not None
        self.refine: Callable[[Pose, str], Pose] | None = None
        """Replaces the pose once, when it is known in a frame that stands."""
        self._what = what
        self._pose, self._room = goal.pose, goal.room
        self._frame = goal.frame.lstrip("/")
        self._in_room = False
        self._lookup = lookup
        self._request: tuple[Pose, str] | None = goal.pose, goal.frame
        self._began: float | None = None
        self._stamp: float | None = None
        self._renewed: float | None = None

    @property
    def localised(self) -> bool:
        """Whether the goal has been placed through tf, and so outlives a reset of the odometry."""
        return self._stamp is not None

    @property
    def frame(self) -> str:
        """The name of its frame, as tf knows it."""
        return self._frame

    def repeats(self, goal: Goal) -> bool:
        """Tell whether `goal` is this one again. One relative to the robot never is."""
        return (goal.pose, goal.frame) == self._request

    def place(self, odometry: Odometry, robot: Pose, clock: StampClock, timeout: float) -> Pose:
        """Return the goal in the room."""
        carrier = self._carrier(odometry, robot, clock, timeout)
        if self.refine:
            self._pose = self.refine(self._pose, self._frame)
            self.refine = None
        return compose(carrier, self._pose) if carrier else self._pose

    def _carrier(
        self, odometry: Odometry, robot: Pose, clock: StampClock, timeout: float
    ) -> Pose | None:
        """Return the pose of the goal's frame, unless the goal has been fixed to the room."""
        if self._in_room:
            return None
        frame = odometry.frame.lstrip("/")
        if self._began is None:
            self._began = clock.time
            self._frame = self._frame or frame
        if self._frame != frame and self._stamp is None:
            child = odometry.child_frame.lstrip("/")
            self._frame = self._with_prefix(frame, child)
            on_robot = (
                self._on_robot(child) if self._frame != frame and self._what == "goal" else None
            )
            if on_robot is not None:
                self._pose = compose(robot, compose(on_robot, self._pose))
                self._frame, self._room = frame, ORIGIN
                self._request = None
        if self._frame == frame:
            self._pose = compose(self._room or odometry.room, self._pose)
            self._in_room = True
            return None

        route = f"the {self._what}'s frame '{self._frame}' to the odometry frame '{frame}'"
        if self._lookup is None:
            raise GoalRefused(
                f"tf2_ros is not installed, so nothing leads from {route}: "
                f"send the {self._what} in '{frame}' or '{odometry.child_frame}'"
            )
        transform = self._lookup(frame, self._frame)
        if transform is None:
            never = self._stamp is None and clock.time - self._began > _FIRST_WAIT
            raise (GoalRefused if never else TransformMissing)(f"tf has no transform from {route}")
        if not self._is_fresh(transform.stamp, clock, timeout):
            raise TransformMissing(f"the transform from {route} is stale")
        return transform.pose

    def _with_prefix(self, frame: str, child: str) -> str:
        """Return the frame that the goal means, on a robot whose frames carry a prefix.

        `base_link` is always this robot's. `odom` or `map` is too, unless tf knows the bare name.
        """
        prefix = child.rpartition("/")[0] or frame.rpartition("/")[0]
        own = f"{prefix}/{self._frame}"
        if not prefix or self._frame == child:
            return self._frame
        if own in (child, *twin_frames(child)):
            return own
        if self._lookup and self._lookup(frame, self._frame):
            return self._frame
        return own if own == frame or (self._lookup and self._lookup(frame, own)) else self._frame

    def _on_robot(self, child: str) -> Pose | None:
        """Return the goal frame's pose on the robot, if it is fixed to the robot."""
        if self._frame in (child, *twin_frames(child)):
            return 0.0, 0.0, 0.0
        mount = self._lookup(child, self._frame) if self._lookup else None
        return mount.pose if mount and mount.stamp == 0.0 else None

    def _is_fresh(self, stamp: float, clock: StampClock, timeout: float) -> bool:
        """Fresh means seen to change lately or, at first sight, stamped like the odometry."""
        if self._stamp is None:
            if abs(clock.stamp - stamp) <= timeout:
                self._renewed = clock.time
        elif stamp != self._stamp:
            self._renewed = clock.time
        self._stamp = stamp
        return stamp == 0.0 or (self._renewed is not None and clock.time - self._renewed <= timeout)
