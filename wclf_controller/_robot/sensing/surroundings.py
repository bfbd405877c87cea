"""All that is known to be round the robot: the newest scan, the memory, movers and a map."""

import numpy as np

from ..._maps import OccupancyMap
from ..._parameters.robot import RobotSettings
from ..geometry import Pose, position, to_frame
from .clock import StampClock
from .frames import Lookup, Odometry
from .known_map import KnownMap
from .lidar import Lidar
from .memory import Memory
from .movers import Tracker
from .strays import StrayFilter
from .view import View

_MAP_PERIOD = 0.2  # s between looks at where the map lies
_AT_HAND = 0.6  # m beyond the robot within which nothing is doubted: it may be in the blind zone


class Surroundings:
    """Follows the scans all the time, so that the blind zone is known before a goal comes."""

    def __init__(self, settings: RobotSettings, lookup: Lookup | None) -> None:
        self.lidar = Lidar(settings, lookup)
        self.odometer = 0.0
        """Metres driven so far."""
        self.revision = 0
        """Counts the changes to what is known."""
        self.forgotten = 0
        """Grows whenever obstacles vanish."""
        self._lookup = lookup
        self._given: tuple[OccupancyMap, str] | None = None
        self._map: KnownMap | None = None
        self._map_due = self._scanned = 0.0
        self._map_trouble = ""
        self._place: complex | None = None
        self.forget()
        self.configure(settings)

    @property
    def map(self) -> KnownMap | None:
        """The given map, if it is to be used."""
        if not (self._settings.obstacles.use_map and self._given):
            return None
        self._map = self._map or KnownMap(*self._given)
        return self._map

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings. Switching obstacles off forgets all that was seen."""
        self._settings = settings
        self.lidar.configure(settings)
        if settings.obstacles.source == "off":
            self.forget()
        self._map_changed()

    @property
    def remembered(self) -> np.ndarray:
        """The points of the memory and of the map."""
        return self.points[len(self.fresh) :]

    @property
    def solid(self) -> np.ndarray:
        """The points that get an obstacle row: also the newest returns from things that move."""
        return np.append(self.points, self._moving) if len(self._moving) else self.points

    def clear(self) -> None:
        """Empty the memory. The newest scan stays, to guard the robot until the next one."""
        self.memory, self.tracker, self._strays = Memory(), Tracker(), StrayFilter()
        self._map_changed()

    def forget(self) -> None:
        """Forget the newest scan too, because the poses that placed it are void."""
        self.lidar.forget()
        self._moving = self.fresh = np.empty(0, complex)
        """The standing obstacles of the newest scan."""
        self.clear()

    def set_map(self, grid: OccupancyMap, frame: str) -> None:
        """Replace the given map."""
        self._given, self._map = (grid, frame), None
        self._map_changed()

    def trouble(self, now: float) -> str:
        """Return why the robot must not drive on what it knows, if it must not."""
        return self.lidar.trouble(now) or (self._map_trouble if self.map else "")

    def on_odometry(self, odometry: Odometry, pose: Pose, clock: StampClock) -> None:
        """Note the pose, and take in the scan that waits for it."""
        here = position(pose)
        if self._place is None or abs(here - self._place) > 0.02:  # smaller steps sum up noise
            self.odometer += 0.0 if self._place is None else abs(here - self._place)
            self._place = here
        view = self.lidar.on_odometry(odometry, pose, clock, self.memory.points)
        if view:
            self._take_in(view, pose, clock.time)
        due = self.map is not None and clock.time >= self._map_due
        if due and self.map:
            self._map_due = clock.time + _MAP_PERIOD
            placed = self.map.place(odometry.frame, self._lookup)
            route = f"the map's frame '{self.map.frame}' to '{odometry.frame}'"
            self._map_trouble = "" if placed else f"tf has no transform from {route}"
        if view or due:
            self._gather()

    def doubt(self, pose: Pose, odometer: float) -> bool:
        """Forget what was last seen before the `odometer` reading, and tell if there was any."""
        far = np.abs(self.memory.points - position(pose)) > self.lidar.body.outer + _AT_HAND
        stale = self.memory.seen_before(odometer) & far
        self.forgotten += int(stale.sum())
        self.memory.drop(stale)
        self._gather()
        return bool(stale.any())

    def _take_in(self, view: View, pose: Pose, time: float) -> None:
        memory, sweep, settings = self.memory, view.sweep, self._settings
        before = memory.forgotten
        self.tracker.update(view, time)
        standing = self._strays.believed(sweep, memory.points, time)
        standing &= np.abs(sweep.points - sweep.origin) < settings.obstacles.range
        believed = standing.copy()
        stale = self.lidar.body.contains(to_frame(pose, memory.points), -0.005)
        for mover in self.tracker.movers:  # it stays out of the memory, and leaves no trail
            reach = mover.radius + 0.05
            standing &= np.abs(sweep.points - mover.at(time - sweep.ages)) > reach
            stale |= np.abs(memory.points - mover.at(self._scanned)) < reach
        memory.drop(stale)
        self.fresh, self._moving = sweep.points[standing], sweep.points[believed & ~standing]
        elapsed, self._scanned = time - self._scanned, time
        memory.update(view, self.fresh, elapsed, settings.lidar.blind_range, self.odometer)
        self.forgotten += memory.forgotten - before

    def _gather(self) -> None:
        known = self.map.points if self.map else ()
        self.points = np.concatenate([self.fresh, self.memory.points, known])
        self.revision += 1

    def _map_changed(self) -> None:
        self._map_due = 0.0
        self.points = np.concatenate([self.fresh, self.memory.points])
        """All obstacles that stand still."""
        self.revision += 1
        self.forgotten += 1000
