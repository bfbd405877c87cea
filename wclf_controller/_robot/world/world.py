"""All that is known round the robot at one time. Planning, guidance and control only read it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from ..geometry import NO_POINTS, Disc
from ..tracking.track import Track
from .poles import lone_poles
from .static_map import StaticMap


def _none() -> Any:
    return field(default_factory=NO_POINTS.view)


@dataclass(frozen=True, eq=False)
class World:
    """Points are in the room. Each change makes a new `World`."""

    robot: complex = 0j
    odometer: float = 0.0
    """The metres driven so far."""
    sensed: np.ndarray = _none()
    """What the sensors have shown to stand still."""
    sensed_at: np.ndarray = _none()
    """For each of those, the odometer's reading when the robot last saw it or was beside it."""
    stout: np.ndarray = _none()
    """Those of them that are known to be on something thicker than a rod."""
    fleeting: np.ndarray = _none()
    """The newest returns, also the moving and the mixed ones. They count until the next."""
    unseen: np.ndarray = _none()
    """The edge of the space that has been seen to be free. Empty without any sensor."""
    blind: bool = False
    """Whether sensors would count, but none has ever delivered."""
    sight: float = inf
    """The metres round the robot within which every sensor's returns count."""
    ignored_ahead: float = inf
    """The metres to the nearest thing in the robot's way that is taken for dirt on the lidar."""
    suspects_dirt: bool = False
    tracks: tuple[Track, ...] = ()
    """The things that have proved to move."""
    expected: tuple[Track, ...] = ()
    """Those and the suspects. One that paces counts as standing, and its strip is `sensed`."""
    tracked_at: float = -inf
    map: StaticMap | None = None
    outline: np.ndarray = _none()
    """The map's obstacles near the robot."""
    exit: complex | None = None
    """The way out for a robot that the map puts inside an obstacle."""
    trapped: bool = False
    """Whether it is inside one, and has no exit."""
    cleared: int = 0
    """Counts the points that have vanished."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    @cached_property
    def points(self) -> np.ndarray:
        """All obstacles that stand still, as far as they are `sensed` or near."""
        points = np.append(self.sensed, self.outline)
        points.flags.writeable = False
        return points

    @cached_property
    def poles(self) -> np.ndarray:
        """The lone thin things near the robot, which may have a base below the lidar's plane."""
        return lone_poles(self.sensed, self.stout, self.robot)

    def forbidden(self, places: np.ndarray) -> np.ndarray:
        """Mark the places that lie inside the map's obstacles."""
        return self.map.covers(places) if self.map else np.zeros(places.shape, bool)

    def moving_discs(self, time: float) -> list[Disc]:
        """Return the tracks, each where it is at a time."""
        return [track.disc(time) for track in self.tracks]

    def seen_since(self, odometer: float) -> "World":
        """Return it without the points that were last seen before this reading."""
        recent = self.sensed_at >= odometer
        return (
            self
            if recent.all()
            else replace(self, sensed=self.sensed[recent], sensed_at=self.sensed_at[recent])
        )
