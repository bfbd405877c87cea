"""Keep the given map in force, and find the way out for a robot that is in one of its obstacles."""

import numpy as np

from ..._errors import WclfError
from ..._maps import OccupancyMap
from ..._parameters.robot import RobotSettings
from ..base.footprint import Footprint
from ..geometry import NO_POINTS, ORIGIN, Pose, distance_to, position, to_frame
from ..localisation.clock import StampClock
from ..localisation.frames import Anchor, Goal, Lookup, Odometry
from .free_space import FreeSpace
from .static_map import StaticMap

_PERIOD = 0.2  # s between looks at where the map lies
_FARTHEST_EXIT = 1.5  # m; deeper in, the pose or the map is too wrong to drive on
_SPARE = 0.05  # m of clearance that an exit has beyond the margin
_AHEAD = 4.0  # m beyond the robot's reach within which the map's outline is taken


class StaticLayer:
    """A map is no measurement: a localiser's error, or a speck, can put it where the robot is.

    The robot then makes for the `exit`, and the map's points along that line do not count.
    """

    def __init__(self, settings: RobotSettings, lookup: Lookup | None) -> None:
        self.refusal = ""
        """Why the last map that came was of no use."""
        self._lookup = lookup
        self._given: tuple[OccupancyMap, Anchor] | None = None
        self.configure(settings)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings, and let go of all that was worked out, until the next update."""
        self._settings = settings
        self.map: StaticMap | None = None
        self.points = NO_POINTS
        """The outline round the robot."""
        self.exit: complex | None = None
        self.trapped = False
        """Whether the robot stands inside an obstacle of the map, and no exit is near."""
        self._unplaced = ""
        self._due = 0.0

    @property
    def fault(self) -> str:
        """Why a map that has come, or has to come, is not in force."""
        obstacles = self._settings.obstacles
        if not obstacles.wants_map:
            return ""
        if self._given or self.refusal:
            return self._unplaced if self._given else f"the map is refused: {self.refusal}"
        if not obstacles.allow_unknown:
            return "no map yet, and obstacles.allow_unknown is false"
        return "no map yet, and obstacles.use_map is true" if obstacles.use_map else ""

    @property
    def awaited(self) -> str:
        """Likewise, and also until the next odometry has placed a new one."""
        unplaced = self._settings.obstacles.wants_map and self._given and not self._due
        return self.fault or ("the map has not been placed yet" if unplaced else "")

    @property
    def remark(self) -> str:
        """What the status says of a map that cannot do what the settings count on."""
        if self._settings.obstacles.allow_unknown or not self._given or self._given[0].has_unknown:
            return ""
        return "the map has no unknown cell to keep out of: check its free_thresh"

    @property
    def frame(self) -> str:
        """The name of the map's frame."""
        return self._given[1].frame if self._given else ""

    def set_map(self, grid: OccupancyMap, frame: str) -> None:
        """Replace the map. The old one counts until the next update."""
        anchor = self._given[1] if self._given else None
        if not (anchor and anchor.localised and anchor.repeats(Goal(ORIGIN, frame))):
            anchor = Anchor(Goal(ORIGIN, frame), self._lookup, "map")
        self._given = grid, anchor
        self._due = 0.0

    def update(
        self, robot: Odometry, clock: StampClock, body: Footprint, seen: np.ndarray, reach: float
    ) -> bool:
        """Place the map, if that is due, and tell whether it was. `seen` are sensed points."""
        obstacles, pose = self._settings.obstacles, robot.pose
        if not (obstacles.wants_map and self._given and pose) or clock.time < self._due:
            return False
        grid, anchor = self._given
        try:
            frame = anchor.place(robot, pose, clock, self._settings.transform_timeout)
        except WclfError as error:
            self._unplaced = str(error)
            return False
        self._unplaced = ""
        self._due = clock.time + _PERIOD
        specks = self.map.specks if self.map and self.map.grid is grid else ()
        known = StaticMap(grid, frame, obstacles.allow_unknown, specks)

        overlaps = _overlaps(known, pose, body, 0.0 if self.exit is None else obstacles.margin)
        if overlaps and self.exit is None:
            known = known.without_specks(pose, body)
            overlaps = _overlaps(known, pose, body, 0.0)
        here, turning = position(pose), body.outer + obstacles.margin
        self.map, self.points = known, known.outline(np.array([here]), reach + _AHEAD)
        self.exit = self._find_exit(known, here, body, seen) if overlaps else None
        self.trapped = overlaps and self.exit is None and bool(known.covers(np.array(here)))
        if self.exit is not None:
            self.points = self.points[_distances(self.points, here, self.exit) > turning + _SPARE]
        return True

    def _find_exit(
        self, known: StaticMap, here: complex, body: Footprint, seen: np.ndarray
    ) -> complex | None:
        """Return the nearest place that is free on the map, on this side of what the lidar sees."""
        turning = body.outer + self._settings.obstacles.margin
        points = np.append(self.points, seen)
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


def _overlaps(known: StaticMap, robot: Pose, body: Footprint, margin: float) -> bool:
    """Tell whether the robot, grown by `margin`, reaches into an obstacle of the map."""
    here = np.array([position(robot)])
    near = to_frame(robot, known.outline(here, body.outer + margin))
    return bool(body.contains(near, margin).any() or known.covers(here).any())


def _distances(points: np.ndarray, start: complex, end: complex) -> np.ndarray:
    """Return each point's distance from the line between two places."""
    line = end - start or 1e-9
    along = np.clip(((points - start) / line).real, 0.0, 1.0)
    return np.abs(points - start - along * line)
