"""All that is known to be round the robot: the newest scan, the memory, movers and a map."""

import numpy as np

from ..._maps import OccupancyMap
from ..._parameters.robot import RobotSettings
from ..geometry import ORIGIN, Pose, position, to_frame
from ..lidar.mixed_returns import mixed_returns
from ..lidar.scan import Sweep
from ..lidar.scan_stream import ScanStream
from ..lidar.strays import StrayFilter
from ..lidar.view import View
from ..localisation.clock import StampClock
from ..localisation.frames import Lookup, Odometry
from .glass_layer import GlassLayer
from .pacing_layer import PacingLayer
from .scan_layer import ScanLayer
from .static_layer import StaticLayer
from .tracker import Track, Tracker

_PHANTOM_REACH = 0.06  # m round a false return within which the memory holds no other
_AT_HAND = 0.6  # m beyond the robot within which nothing is doubted: it may be in the blind zone
_TRUSTED_TRAVEL = 1.0  # m over which the odometry places a point better than a localiser does


class ObstacleMap:
    """Follows the scans all the time, so that the blind zone is known before a goal comes."""

    def __init__(self, settings: RobotSettings, lookup: Lookup | None) -> None:
        self.lidar = ScanStream(settings, lookup)
        self.odometer = 0.0
        """Metres driven so far."""
        self.revision = 0
        """Counts the changes to what is known."""
        self.forgotten = 0
        """Grows whenever obstacles vanish."""
        self.map = StaticLayer(settings.obstacles, lookup)
        self._scanned = 0.0
        self._place: complex | None = None
        self.forget()
        self.configure(settings)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings. Switching obstacles off forgets all that was seen."""
        self._settings = settings
        self.lidar.configure(settings)
        self.map.configure(settings.obstacles)
        if settings.obstacles.source == "off":
            self.forget()
        self._on_great_change()

    @property
    def remembered(self) -> np.ndarray:
        """The points of the memory, the map and the other layers."""
        return self.points[len(self.fresh) :]

    @property
    def solid(self) -> np.ndarray:
        """The points that get an obstacle row: also the newest moving and mixed returns."""
        return np.append(self.points, self._fleeting) if len(self._fleeting) else self.points

    def clear(self) -> None:
        """Empty the memory. The newest scan stays, to guard the robot until the next one."""
        self.memory, self.tracker, self._strays = ScanLayer(), Tracker(), StrayFilter()
        self._glass = GlassLayer()
        self._pacing = PacingLayer()
        self.passers: list[Track] = []
        """The movers that are expected to keep their velocity."""
        self._on_great_change()

    def forget(self) -> None:
        """Forget the newest scan too, because the poses that placed it are void."""
        self.lidar.forget()
        self.map.reset()
        self._fleeting = self.fresh = np.empty(0, complex)
        """The standing obstacles of the newest scan."""
        self.clear()

    def set_map(self, grid: OccupancyMap, frame: str) -> None:
        """Replace the given map."""
        self.map.set_map(grid, frame)
        self._on_great_change()

    def fault(self, now: float) -> str:
        """Return why the robot must not drive on what it knows, if it must not."""
        return self.lidar.fault(now) or self.map.fault

    def on_odometry(self, odometry: Odometry, pose: Pose, clock: StampClock) -> Sweep | None:
        """Note the pose, and take in the scan that waits for it. Return that scan, if any."""
        here = position(pose)
        if self._place is None or abs(here - self._place) > 0.02:  # smaller steps sum up noise
            self.odometer += 0.0 if self._place is None else abs(here - self._place)
            self._place = here
        view = self.lidar.on_odometry(odometry, pose, clock, self.memory.points)
        if view:
            self._take_in(view, pose, clock.time)
        body, seen = self.lidar.body, self.memory.points
        placed = self.map.update(clock.time, odometry.frame, pose, body, seen)
        if view or placed:
            self._gather()
        return self.lidar.raw if view else None

    def correct(self, pose: Pose, drift: Pose) -> None:
        """Move old points with the odometry's `drift`, so that they leave no second wall."""
        if drift != ORIGIN:
            self.memory.move(self._stale(pose, self.odometer - _TRUSTED_TRAVEL), drift)

    def doubt(self, pose: Pose, odometer: float) -> bool:
        """Forget what was last seen before the `odometer` reading, and tell if there was any."""
        here, at_hand = position(pose), self.lidar.body.outer + _AT_HAND
        stale = self._stale(pose, odometer)
        known = len(self._glass.points)
        self._glass.drop(
            lambda pane: pane.seen_at < odometer and _distance(pane.points, here) > at_hand
        )
        dropped = int(stale.sum()) + known - len(self._glass.points)
        self.forgotten += dropped
        self.memory.drop(stale)
        self._gather()
        return dropped > 0

    def _stale(self, pose: Pose, odometer: float) -> np.ndarray:
        """Mark the memory's points that are not at hand, and were last seen before this reading."""
        far = np.abs(self.memory.points - position(pose)) > self.lidar.body.outer + _AT_HAND
        stale: np.ndarray = far & self.memory.seen_before(odometer)
        return stale

    def _take_in(self, view: View, pose: Pose, time: float) -> None:
        """Sort the returns into glass, things that move, false ones, and those to remember."""
        memory, sweep, settings = self.memory, view.sweep, self._settings
        before = self._vanished()
        self._drop_phantoms(self.lidar.dirt.phantoms)
        glass = self._glass.update(view, time, settings.lidar.blind_range, self.odometer)
        self._track(view, glass, pose, time)
        mixed = mixed_returns(sweep)
        believed = ~mixed
        believed[believed] = self._strays.believed(sweep.select(believed), memory.points, time)
        in_range = np.abs(sweep.points - sweep.origin) < settings.obstacles.range
        believed &= in_range
        standing = believed.copy()
        stale = self.lidar.body.contains(to_frame(pose, memory.points), -0.005)
        for track in self.tracker.tracks:  # it stays out of the memory, and leaves no trail
            reach = track.radius + 0.05
            standing &= np.abs(sweep.points - track.at(time - sweep.ages)) > reach
            stale |= np.abs(memory.points - track.at(self._scanned)) < reach
        memory.drop(stale)
        self.fresh = sweep.points[standing]
        self._fleeting = sweep.points[(believed & ~standing) | (mixed & in_range)]
        elapsed, self._scanned = time - self._scanned, time
        opaque = sweep.points[standing & ~glass]
        memory.update(view, opaque, elapsed, settings.lidar.blind_range, self.odometer)
        self.forgotten += max(0, self._vanished() - before)

    def _track(self, view: View, glass: np.ndarray, pose: Pose, time: float) -> None:
        tracker = self.tracker
        tracker.drop_near(view.sweep.points[glass])
        tracker.update(view, time, glass)
        self._pacing.update(tracker.sightings, time, position(pose), self.lidar.body.outer)
        self.passers = [track for track in tracker.tracks if not self._pacing.covers(track)]

    def _drop_phantoms(self, phantoms: np.ndarray) -> None:
        """Forget what dirt on the lidar has feigned."""
        self.tracker.drop_near(phantoms)
        for phantom in phantoms.tolist():
            self.memory.drop(np.abs(self.memory.points - phantom) < _PHANTOM_REACH)
        if len(phantoms):
            self._glass.drop(lambda pane: _distance(pane.points, phantoms[-1]) < _PHANTOM_REACH)

    def _vanished(self) -> int:
        """Return a count that grows by one for each point that a layer lets go."""
        return self.memory.forgotten - len(self._glass.points) - len(self._pacing.points)

    def _gather(self) -> None:
        layers = self.memory, self._glass, self._pacing, self.map
        self.points = np.concatenate([self.fresh, *(layer.points for layer in layers)])
        """All obstacles that stand still."""
        self.revision += 1

    def _on_great_change(self) -> None:
        self._gather()
        self.forgotten += 1000


def _distance(points: np.ndarray, place: complex) -> float:
    return float(np.abs(points - place).min())
