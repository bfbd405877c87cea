"""The given map as obstacles, and the way out for a robot that finds itself in one of them."""

import numpy as np

from ..._maps import OccupancyMap
from ..._parameters.robot import ObstacleSettings
from ..base.footprint import Footprint
from ..geometry import Pose, distance_to, position
from ..localisation.frames import Lookup, TransformMissing
from .free_space import FreeSpace
from .static_map import StaticMap

_PERIOD = 0.2  # s between looks at where the map lies
_FARTHEST_EXIT = 1.5  # m; deeper in, the pose or the map is too wrong to drive on
_SPARE = 0.05  # m of clearance that an exit has beyond the margin


class StaticLayer:
    """A map is no measurement: a localiser's error, or a speck, can put it where the robot is.

    The robot then makes for the `exit`, and the map's points along that line do not count.
    """

    def __init__(self, settings: ObstacleSettings, lookup: Lookup | None) -> None:
        self._settings = settings
        self._lookup = lookup
        self._given: tuple[OccupancyMap, str] | None = None
        self.map: StaticMap | None = None
        self.reset()

    def reset(self) -> None:
        """Let go of all that was worked out from poses, until the next update."""
        self.points = np.empty(0, complex)
        self.exit: complex | None = None
        self.trapped = False
        """Whether the robot stands inside an obstacle of the map, and no exit is near."""
        self._unplaced = ""
        self._due = 0.0

    @property
    def fault(self) -> str:
        """Why the robot must not drive with this map, or without one."""
        if not (self._settings.allow_unknown or self._given):
            return "no map yet, and obstacles.allow_unknown is false"
        return self._unplaced

    @property
    def awaited(self) -> str:
        """Why a map that has come, or has to come, is not among the `points` yet."""
        unplaced = self._settings.wants_map and self._given and not self._due
        return self.fault or ("the map has not been placed yet" if unplaced else "")

    def configure(self, settings: ObstacleSettings) -> None:
        """Take new settings."""
        if settings.allow_unknown != self._settings.allow_unknown or not settings.wants_map:
            self.map = None
        self._settings = settings
        self.reset()

    def set_map(self, grid: OccupancyMap, frame: str) -> None:
        """Replace the map. The old one's points count until the next update."""
        self._given = (grid, frame)
        self.map = None
        self._due = 0.0

    def forbidden(self, places: np.ndarray) -> np.ndarray:
        """Mark the places that lie inside the map's obstacles."""
        return self.map.covers(places) if self.map else np.zeros(places.shape, bool)

    def update(
        self, time: float, frame: str, robot: Pose, body: Footprint, seen: np.ndarray
    ) -> bool:
        """Place the map, if that is due, and tell whether it was. `seen` are the lidar's points."""
        if not (self._settings.wants_map and self._given) or time < self._due:
            return False
        known = self.map = self.map or StaticMap(*self._given, self._settings.allow_unknown)
        try:
            known.place(frame, self._lookup)
        except TransformMissing as error:
            self._unplaced = str(error)
            return False
        self._unplaced = ""
        self._due = time + _PERIOD
        margin = 0.0 if self.exit is None else self._settings.margin
        overlaps = known.overlaps(robot, body, margin)
        if overlaps and self.exit is None:
            known.clear_specks(robot, body)
            overlaps = known.overlaps(robot, body)
        here, turning = position(robot), body.outer + self._settings.margin
        self.exit = self._find_exit(known, here, body, seen) if overlaps else None
        self.trapped = overlaps and self.exit is None and bool(known.covers(np.array(here)))
        self.points = known.points
        if self.exit is not None:
            self.points = self.points[_distances(self.points, here, self.exit) > turning + _SPARE]
        return True

    def _find_exit(
        self, known: StaticMap, here: complex, body: Footprint, seen: np.ndarray
    ) -> complex | None:
        """Return the nearest place that is free on the map, on this side of what the lidar sees."""
        turning = body.outer + self._settings.margin
        points = np.append(known.points, seen)
        if self.exit is not None:  # keep to it, even if another is as near
            still_free = distance_to(points, self.exit) > turning
            if still_free and not known.covers(np.array(self.exit)):
                return self.exit
        space, wanted = FreeSpace(here, _FARTHEST_EXIT), turning + _SPARE
        passable = space.clearances(seen, body.inner) >= body.inner
        free = space.reachable(passable, here, from_outside=False)
        free &= (space.clearances(points, wanted) >= wanted) & ~known.covers(space.places)
        places = space.places[free]
        return complex(places[np.abs(places - here).argmin()]) if len(places) else None


def _distances(points: np.ndarray, start: complex, end: complex) -> np.ndarray:
    """Return each point's distance from the line between two places."""
    line = end - start or 1e-9
    along = np.clip(((points - start) / line).real, 0.0, 1.0)
    return np.abs(points - start - along * line)
