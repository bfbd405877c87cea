"""All that is known to be round the robot: the newest scan, the sensors' layers, and the map."""

from math import inf

import numpy as np

from ..._maps import OccupancyMap
from ..._parameters.robot import RobotSettings
from ..geometry import ORIGIN, Pose, position
from ..lidar.scan import Sweep
from ..lidar.scan_stream import ScanStream
from ..localisation.clock import StampClock
from ..localisation.frames import Lookup, Odometry
from ..sensors.layer import RANGE, SensorLayer
from ..sensors.sensor import Sensor
from .constraints import Disc
from .lidar_layers import LidarLayers, Returns
from .scan_layer import ScanLayer
from .seen_space import SeenSpace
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
        self.sensors = {topic: Sensor(topic, lookup) for topic in settings.sensors.topics}
        """The further ones, by their topics."""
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
        fleeting = [self.newest.fleeting, *(sensor.fleeting for sensor in self.sensors.values())]
        return np.concatenate([self.points, *fleeting]) if any(map(len, fleeting)) else self.points

    @property
    def sight(self) -> float:
        """The metres round the robot within which every sensor's returns count."""
        reach = min(RANGE, self._settings.obstacles.range) if self._sensors_in_use else inf
        return min(self.lidar.sight, reach)

    def seen_free(self, places: np.ndarray) -> np.ndarray:
        """Mark the places that have lately been seen to be free; all, if obstacles are off."""
        free = self._seen.is_free(places, self.lidar.body.inner)
        for sensor in self._sensors_in_use:
            free |= sensor.shows_free(places)
        return free | (self._settings.obstacles.source == "off")

    def moving_discs(self, time: float, with_suspects: bool = False) -> list[Disc]:
        """Return the tracks, each where it is at a time, and if asked the suspects too."""
        layers = self.layers
        tracks = layers.movers.expected if with_suspects else layers.tracker.tracks.values()
        return [Disc(track.at(time), track.radius, track.velocity) for track in tracks]

    def fault(self, now: float) -> str:
        """Return why the robot must not drive on what it knows, if it must not."""
        fault = self.lidar.fault(now) or self.static.fault
        for sensor in self._sensors_in_use:
            fault = fault or sensor.fault(now, self._settings.obstacles.scan_timeout)
        return fault

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings. Switching obstacles off forgets all that was seen."""
        self._settings = settings
        self.lidar.configure(settings)
        self.static.configure(settings.obstacles)
        if settings.obstacles.source == "off":
            self.forget()
        self._merge(_EVERYTHING)

    def clear(self) -> None:
        """Empty the layers. The newest returns stay, to guard the robot until the next."""
        self.layers = LidarLayers()
        for sensor in self.sensors.values():
            sensor.clear()
        self._merge(_EVERYTHING)

    def forget(self) -> None:
        """Forget the newest returns too, because the poses that placed them are void."""
        self.lidar.forget()
        for sensor in self.sensors.values():
            sensor.forget()
        self._seen = SeenSpace()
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
        for sensor in self._sensors_in_use:
            sensor.on_odometry(odometry, pose, clock, self._settings.obstacles.scan_timeout)
        view = lidar.on_odometry(odometry, pose, clock, layers.scans.points)
        self.new_sweep = lidar.raw if view else None
        before = layers.cleared
        if view:
            self._seen.add(view, pose, clock.time)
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
        tracks = self.layers.movers.expected
        for sensor in self._sensors_in_use:
            before = sensor.layer.cleared
            if sensor.update(self._settings, self.lidar.body, tracks, self.odometer.reading):
                self._merge(sensor.layer.cleared - before)

    def correct(self, pose: Pose, drift: Pose) -> None:
        """Move old points with the odometry's `drift`, so that they leave no second wall."""
        if drift != ORIGIN:
            before = self.odometer.reading - _TRUSTED_TRAVEL
            layers: list[ScanLayer | SensorLayer] = [self.layers.scans]
            for layer in layers + [sensor.layer for sensor in self._sensors_in_use]:
                layer.move(layer.stale(position(pose), self._at_hand, before), drift)

    def clear_stale(self, pose: Pose, before: float) -> bool:
        """Clear what was last seen `before` an odometer reading, and tell if there was any."""
        count = self.layers.clear_stale(position(pose), self._at_hand, before)
        for sensor in self._sensors_in_use:  # only what it will look at again on the way there
            stale = sensor.layer.stale(position(pose), self.sight, before)
            sensor.layer.drop(stale)
            count += int(stale.sum())
        self._merge(count)
        return count > 0

    @property
    def _sensors_in_use(self) -> list[Sensor]:
        return [] if self._settings.obstacles.source == "off" else list(self.sensors.values())

    @property
    def _at_hand(self) -> float:
        return self.lidar.body.outer + _AT_HAND

    def _merge(self, cleared: int) -> None:
        further = (sensor.layer.points for sensor in self.sensors.values())
        self.points = np.concatenate(
            [self.newest.standing, *self.layers.points, *further, self.static.points]
        )
        """All obstacles that stand still."""
        self.revision += 1
        self.cleared += cleared
