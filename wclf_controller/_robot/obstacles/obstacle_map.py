"""All that is known to be round the robot: the newest scan, the layers from scans, and the map."""

import numpy as np

from ..._maps import OccupancyMap
from ..._parameters.robot import RobotSettings
from ..geometry import ORIGIN, Pose, position
from ..lidar.scan import Sweep
from ..lidar.scan_stream import ScanStream
from ..localisation.clock import StampClock
from ..localisation.frames import Lookup, Odometry
from .constraints import Disc
from .lidar_layers import LidarLayers, Returns
from .static_layer import StaticLayer

_AT_HAND = 0.6  # m beyond the robot within which nothing is stale: it may be in the blind zone
_TRUSTED_TRAVEL = 1.0  # m over which the odometry places a point better than a localiser does
_ODOMETER_STEP = 0.02  # m; smaller steps would sum up noise
_EVERYTHING = 1000  # points that count as cleared when anything may have changed


class Odometer:
    """The `reading` is the metres driven so far, by which a point's drift is judged."""

    def __init__(self) -> None:
        self.reading = 0.0
        self._place: complex | None = None

    def update(self, place: complex) -> None:
        """Take in the robot's place."""
        if self._place is None:
            self._place = place
        elif abs(place - self._place) > _ODOMETER_STEP:
            self.reading += abs(place - self._place)
            self._place = place


class ObstacleMap:
    """Follows the scans all the time, so that the blind zone is known before a goal comes."""

    def __init__(self, settings: RobotSettings, lookup: Lookup | None) -> None:
        self.lidar = ScanStream(settings, lookup)
        self.static = StaticLayer(settings.obstacles, lookup)
        self.odometer = Odometer()
        self.revision = 0
        """Counts the changes to what is known."""
        self.cleared = 0
        """Counts the points that have vanished."""
        self.new_sweep: Sweep | None = None
        """The scan that the newest odometry has placed, if any, with all of its false returns."""
        self.forget()
        self.configure(settings)

    @property
    def remembered(self) -> np.ndarray:
        """The points of all layers."""
        return self.points[len(self.newest.standing) :]

    @property
    def solid(self) -> np.ndarray:
        """The points that get a constraint: also the newest moving and mixed returns."""
        fleeting = self.newest.fleeting
        return np.append(self.points, fleeting) if len(fleeting) else self.points

    def moving_discs(self, time: float, with_suspects: bool = False) -> list[Disc]:
        """Return the tracks, each where it is at a time, and if asked the suspects too."""
        layers = self.layers
        tracks = layers.movers.expected if with_suspects else layers.tracker.tracks.values()
        return [Disc(track.at(time), track.radius, track.velocity) for track in tracks]

    def fault(self, now: float) -> str:
        """Return why the robot must not drive on what it knows, if it must not."""
        return self.lidar.fault(now) or self.static.fault

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings. Switching obstacles off forgets all that was seen."""
        self._settings = settings
        self.lidar.configure(settings)
        self.static.configure(settings.obstacles)
        if settings.obstacles.source == "off":
            self.forget()
        self._merge(_EVERYTHING)

    def clear(self) -> None:
        """Empty the lidar's layers. The newest scan stays, to guard the robot until the next."""
        self.layers = LidarLayers()
        self._merge(_EVERYTHING)

    def forget(self) -> None:
        """Forget the newest scan too, because the poses that placed it are void."""
        self.lidar.forget()
        self.static.reset()
        self.newest = Returns()
        self.clear()

    def set_map(self, grid: OccupancyMap, frame: str) -> None:
        """Replace the static map."""
        self.static.set_map(grid, frame)
        self._merge(_EVERYTHING)

    def on_odometry(self, odometry: Odometry, pose: Pose, clock: StampClock) -> None:
        """Note the pose, and place the scan that waits for it."""
        lidar, layers = self.lidar, self.layers
        self.odometer.update(position(pose))
        view = lidar.on_odometry(odometry, pose, clock, layers.scans.points)
        self.new_sweep = lidar.raw if view else None
        before = layers.cleared
        if view:
            layers.drop_phantoms(lidar.dirt.phantoms)
            self.newest = layers.sort(
                view, pose, clock.time, self.odometer.reading, lidar.body, self._settings
            )
        moved = self.static.update(
            clock.time, odometry.frame, pose, lidar.body, layers.scans.points
        )
        if view or moved:
            self._merge(max(0, layers.cleared - before))

    def update(self) -> None:
        """Bring the layers and the tracks up to date with the newest scan.

        That can wait until the command is out, since that scan's returns count already.
        """
        before = self.layers.cleared
        if returns := self.layers.update(self._settings):
            self.newest = returns
            self._merge(max(0, self.layers.cleared - before))

    def correct(self, pose: Pose, drift: Pose) -> None:
        """Move old points with the odometry's `drift`, so that they leave no second wall."""
        if drift != ORIGIN:
            scans, before = self.layers.scans, self.odometer.reading - _TRUSTED_TRAVEL
            scans.move(scans.stale(position(pose), self._at_hand, before), drift)

    def clear_stale(self, pose: Pose, before: float) -> bool:
        """Clear what was last seen `before` an odometer reading, and tell if there was any."""
        count = self.layers.clear_stale(position(pose), self._at_hand, before)
        self._merge(count)
        return count > 0

    @property
    def _at_hand(self) -> float:
        return self.lidar.body.outer + _AT_HAND

    def _merge(self, cleared: int) -> None:
        self.points = np.concatenate(
            [self.newest.standing, *self.layers.points, self.static.points]
        )
        """All obstacles that stand still."""
        self.revision += 1
        self.cleared += cleared
