"""Where tf's frames lie in the room."""

from collections.abc import Callable
from math import hypot
from typing import NamedTuple

from ..base.noise import Noise
from ..geometry import ORIGIN, Pose, compose, position
from .frame_filter import FrameFilter
from .frames import MAP_FRAME, Lookup, Transform

_MATCH_PERIOD = 0.5  # s between two matches with the map
_UNRENEWED = 0.5  # m of driving, after which a transform that stays the same is meant to


class _Pairing(NamedTuple):
    transform: Pose
    in_room: Pose
    place: complex


class LocaliserFilter:
    """Stands between tf and whatever is placed through it: the goal, and the map."""

    def __init__(self, lookup: Lookup | None) -> None:
        self.held = False
        """While true, only a relocalisation moves anything."""
        self._lookup = lookup
        self._filters: dict[str, FrameFilter] = {}
        self._pairings: dict[str, _Pairing] = {}
        self._frame = ""
        self._robot = self._odometry = ORIGIN
        self._time = self._match_due = 0.0

    def widened(self, doubt: Noise) -> Noise | None:
        """Add the localiser's doubt to a pose's. Return `None` if it may be relocalising."""
        filters = self._filters.values()
        if any(each.may_jump(self._time) for each in filters):
            return None
        return doubt._replace(position=hypot(doubt.position, *(each.doubt for each in filters)))

    def advance(self, frame: str, robot: Pose, odometry: Pose, time: float) -> None:
        """Note where the robot and the `odometry` frame, of that name, are in the room."""
        self._frame = frame.lstrip("/")
        self._robot, self._odometry = robot, odometry
        self._time = time

    def take_drift(self) -> Pose:
        """Return how the world has moved in the room since the last call.

        Only a frame that is named `map` tells, because any other may move by itself.
        """
        for frame, smoothed in self._filters.items():
            if frame.rpartition("/")[2] == MAP_FRAME:
                drift = smoothed.drift
                smoothed.drift = ORIGIN
                return drift
        return ORIGIN

    def improve(self, frame: str, match: Callable[[Pose], Pose | None]) -> None:
        """Now and then, let a `match` with the map better the estimate of the map's frame."""
        smoothed = self._filters.get(frame)
        due = self._time > self._match_due and not self.held
        if smoothed and (due or smoothed.relocalised):
            self._match_due = self._time + _MATCH_PERIOD
            smoothed.take_match(match(smoothed.estimate), self._robot, self._time)

    def restart(self) -> None:
        """Believe the localiser as it is now, because its past says nothing of the present."""
        self.held = False
        for each in self._filters.values():
            each.restart()

    def lookup(self, parent: str, child: str) -> Transform | None:
        """Answer as tf does, but smoothed, and with the room in place of the odometry frame."""
        transform = self._lookup(parent, child) if self._lookup else None
        if transform is None or parent.lstrip("/") != self._frame:
            return transform
        if child not in self._filters:
            self._filters[child] = FrameFilter()
        smoothed = self._filters[child]
        smoothed.update(self._in_room(child, transform), self._robot, self._time, self.held)
        return transform._replace(pose=smoothed.pose)

    def _in_room(self, child: str, transform: Transform) -> Pose:
        """A transform makes up for the wheels' error up to its last change, and no further."""
        old, here = self._pairings.get(child), position(self._robot)
        confirmed = old and transform.stamp and abs(here - old.place) > _UNRENEWED
        if old is None or old.transform != transform.pose or confirmed:
            old = _Pairing(transform.pose, compose(self._odometry, transform.pose), here)
        self._pairings[child] = old
        return old.in_room
