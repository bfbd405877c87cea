"""Feed every sensor into one store of evidence, and hand out the `World` that results."""

from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from ..._maps import OccupancyMap
from ..._parameters.robot import RobotSettings
from ..base.footprint import footprint_of
from ..geometry import NO_POINTS, ORIGIN, Pose, from_frame, is_among, position, to_frame
from ..localisation.clock import StampClock
from ..localisation.frames import Lookup, Odometry
from ..matching.lidar_odometry import LidarOdometry
from ..sensors.cloud_reader import CloudReading
from ..sensors.reading import SOLID, Reading
from ..sensors.scan import Sweep
from ..sensors.scan_reader import ScanReading
from ..sensors.sensor import Sensor
from .cover import Cover
from .evidence import Evidence
from .map_match import matched_frame
from .seen_space import FARTHEST, SeenSpace
from .sorter import PHANTOM_REACH, Sorter
from .static_layer import StaticLayer
from .travel import Travel
from .world import World

_AFAR = "beyond the range"  # the layer of the main lidar's far returns, which are no obstacles
_FELT = "felt"  # the layer of the places where the robot has bumped
_FELT_FOR = 120.0  # s; no sensor can show that such a thing has gone
_AT_HAND = 0.6  # m beyond the robot within which a thing may be in a blind zone
_REMEMBERED = 50.0  # m round the robot, or `max_detour` if that is more
_EVERYTHING = 1000  # points that count as cleared when anything may have changed
_UNDER_THE_BODY = 0.005  # m inside the footprint from which a point cannot be there
_LIMBS = 0.15  # m beyond a track's radius within which a further sensor's return is its own
_LASTING = 1.0  # s of failed rays after which a thing counts as dark
_PERIOD = 0.075  # s; faster scans guard the robot, but are not all remembered
_ROD = 0.018  # m across up to which a thing carries no stool and no lidar
_LATELY = 15.0  # s within which a face has to have been seen, to be matched with the map
_LEAST_LOOK = 2.5  # m round the robot within which free space is noted


class Mapper:
    """Follows the sensors all the time, so that the blind zones are known before a goal comes."""

    def __init__(
        self,
        settings: RobotSettings,
        lookup: Lookup | None,
        lidar_odometry: LidarOdometry,
        scan_topic: str = "",
    ) -> None:
        """A node names the `scan_topic` that it listens to. Silence there means a mistake."""
        self._scan_topic = scan_topic
        self.lidar = Sensor("", lookup, lidar_odometry.into_room)
        self.sensors = {topic: Sensor(topic, lookup) for topic in settings.sensors.topics}
        """The further ones, by their topics."""
        self.static = StaticLayer(settings, lookup)
        self.cover = Cover()
        self.new_sweep: Sweep | None = None
        """The scan that the newest odometry has placed, if any, with all of its false returns."""
        self.world = World()
        self._lidar_odometry = lidar_odometry
        self._travel = Travel()
        self._evidence = Evidence()
        self._settings = settings
        self.body = footprint_of(settings.body)
        self.forget()

    @property
    def in_use(self) -> list[Sensor]:
        """The sensors that the robot depends on: the lidar from its first scan, and all named."""
        if self._settings.obstacles.source == "off":
            return []
        return [self.lidar] * (self.lidar.arrival is not None) + list(self.sensors.values())

    def fault(self, now: float) -> str:
        """Return why the robot must not drive on what it knows, if it must not."""
        obstacles = self._settings.obstacles
        if self._scan_topic and obstacles.source != "off" and not self.in_use:
            return (
                f"nothing on {self._scan_topic}: check the lidar and the topic's name, "
                "or set obstacles.source: off to drive blind"
            )
        if obstacles.source == "required" and self.lidar not in self.in_use:
            return "no scan yet, and obstacles.source is required"
        faults = [sensor.fault(now, obstacles.scan_timeout) for sensor in self.in_use]
        if self.lidar in self.in_use and self.lidar.sweep:
            faults.append(self.cover.fault(self.lidar.sweep, obstacles.source == "required"))
        return next(filter(None, faults), self.static.fault)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings. Switching obstacles off forgets all that was seen."""
        self._settings = settings
        self.body = footprint_of(settings.body)
        self.static.configure(settings)
        self._evidence.cleared[""] += _EVERYTHING
        if settings.obstacles.source == "off":
            self.lidar.arrival, self.cover = None, Cover()
            self.forget()
        self._publish()

    def set_map(self, grid: OccupancyMap, frame: str) -> None:
        """Replace the static map."""
        self.static.set_map(grid, frame)
        self._evidence.cleared[""] += _EVERYTHING

    def forget(self) -> None:
        """Forget all that was seen, because the poses that placed it are void."""
        for sensor in self.lidar, *self.sensors.values():
            sensor.forget()
        self.static.configure(self._settings)
        self._lidar_odometry.forget()
        self._evidence.layers = {}
        self._evidence.cleared[""] += _EVERYTHING
        self._seen = SeenSpace()
        self.sorter = Sorter()
        self._newest: dict[str, Reading] = {}
        self._unsorted: ScanReading | None = None  # it waits for the command to go out
        self._publish()

    def clear(self, dark_too: bool) -> None:
        """Forget what the robot will look at again before it gets there, and make it unknown.

        With `dark_too`, take the user's word that what the rays fail on has gone.
        """
        if not (pose := self._travel.robot.pose):
            return

        def unwanted(kept: float, layer: np.ndarray) -> np.ndarray:
            beyond = np.abs(layer["place"] - position(pose)) > kept
            return np.where(layer["dark"] > 0.0, dark_too, beyond)

        for topic, reading in self._newest.items():
            # The lidar would show a place free although a camera has not had it in view again.
            kept = reading.reach if isinstance(reading, CloudReading) else self._at_hand
            self._evidence.drop(partial(unwanted, kept), topic)
        self._evidence.drop(partial(unwanted, 0.0), _AFAR)
        self._evidence.cleared[""] += _EVERYTHING
        glass, self.sorter = self.sorter.glass, Sorter()
        if dark_too:
            self._evidence.layers.pop(_FELT, None)
        else:
            self.sorter.glass = glass
        self._seen.forget(pose, self._at_hand)
        self._look(pose, list(self._newest.values()))
        self._publish()

    def note_bump(self, pose: Pose) -> None:
        """Take all of the robot's front at this pose for an obstacle."""
        self._evidence.mark(_FELT, from_frame(pose, self.body.front()), self._travel)
        self._publish()

    def on_odometry(self, robot: Odometry, clock: StampClock, drift: Pose) -> None:
        """Note a valid pose and the localiser's `drift`, and place the scan that waits for it."""
        self._travel.add(robot, clock.time)
        if drift != ORIGIN:
            self._evidence.follow(drift, self._travel.odometer)
        for sensor in self.in_use:
            sensor.admit(clock, self._settings.obstacles.scan_timeout)
        if self.static.update(robot, clock, self.body, self.world.sensed, self._reach):
            self._publish()

        self.new_sweep = None
        self.lidar.delay = self._lidar_odometry.delay.seconds
        scan = self._read(self.lidar)
        if isinstance(scan, ScanReading):
            self.cover.update(scan, self._evidence.believed(""), clock.time)
            if not self.cover.blank:
                self.new_sweep = self.lidar.sweep
                if clock.time - self.sorter.tracker.time > _PERIOD:
                    self._unsorted = scan
                surfaces = scan.points[scan.weights >= SOLID]
                self.world = replace(self.world, fleeting=np.append(self.world.fleeting, surfaces))
        if not self._newest:  # before any reading, all is unseen
            self.update()

    def update(self) -> None:
        """Take the newest readings into the store. The new scan's surfaces count already."""
        readings = []
        for sensor in self.in_use:
            reading = self._read(sensor)
            if sensor is self.lidar:
                reading, self._unsorted = self._unsorted, None
            if reading:
                standing = self._standing(sensor, reading)
                self._evidence.add(sensor.topic, reading, standing, self._travel)
                self._newest[sensor.topic] = reading
                readings.append(reading)
        if (self._evidence.believed(_FELT)["time"] < self._travel.time - _FELT_FOR).any():
            self._evidence.drop(lambda layer: layer["time"] < self._travel.time - _FELT_FOR, _FELT)
            self._publish()
        if readings and (pose := self._travel.robot.pose):
            self._tidy(pose)
            self._look(pose, readings)
            self._publish()

    def match_map(self, frame: Pose) -> Pose | None:
        """Return a better pose for the map's frame than this one, if the lidar has shown any."""
        lidar, pose = self._lidar_odometry, self._travel.robot.pose
        if not (self.static.map and pose and lidar.enabled):
            return None
        faces = lidar.matcher.known.seen_since(self._travel.time - _LATELY)
        return matched_frame(self.static.map._replace(frame=frame), faces, position(pose))

    @property
    def _at_hand(self) -> float:
        return self.body.outer + _AT_HAND

    @property
    def _reach(self) -> float:
        """Metres that the robot does not outrun before it has looked again, and braked gently."""
        limits = self._settings.limits
        rates = limits.max_linear_acceleration, limits.max_wheel_acceleration
        speed, braking = limits.max_linear_velocity, min(rate or inf for rate in rates)
        return max(_LEAST_LOOK, self._at_hand + speed + speed * speed / (1.2 * braking))

    def _read(self, sensor: Sensor) -> Reading | None:
        history = self._lidar_odometry.history
        return sensor.read(self._travel.robot, history, self.body, self._settings)

    def _standing(self, sensor: Sensor, reading: Reading) -> np.ndarray:
        """Mark a reading's points to remember, and retract those that it exposes as false."""
        time, odometer = self._travel.time, self._travel.odometer
        if isinstance(reading, ScanReading) and len(phantoms := sensor.scans.dirt.phantoms):
            self.sorter.drop_phantoms(phantoms)
            self._evidence.drop(partial(_are_near, phantoms), sensor.topic)
        if isinstance(reading, ScanReading) and sensor is self.lidar:
            radius = self._settings.obstacles.mover_radius
            standing, footprints = self.sorter.sort(reading, time, odometer, radius)
            if len(footprints):
                self._evidence.drop(lambda layer: is_among(layer["place"], footprints), "")
            self._note_afar(reading, standing[~reading.in_range])
            return standing[reading.in_range]
        standing = reading.weights > 0.0
        for track in self.sorter.expected:
            standing &= np.abs(reading.points - track.at(time)) > track.radius + _LIMBS
        return standing

    def _note_afar(self, scan: ScanReading, standing: np.ndarray) -> None:
        """So a beam that fails on what it has met from afar is not taken for an empty one."""
        evidence, near = self._evidence, scan.reach - _AT_HAND

        def in_range(layer: np.ndarray) -> np.ndarray:
            return (np.abs(layer["place"] - scan.origin) < near) & (layer["dark"] == 0.0)

        if scan.record is None:
            evidence.layers.pop(_AFAR, None)
        elif len(standing) or len(evidence.layers.get(_AFAR, ())):
            evidence.add(_AFAR, scan.afar(), standing, self._travel)
            evidence.drop(in_range, _AFAR)

    def _tidy(self, pose: Pose) -> None:
        """Note which points the robot is beside, and let go of those under it or far away."""
        farthest = max(_REMEMBERED, self._settings.obstacles.max_detour)

        def unwanted(layer: np.ndarray) -> np.ndarray:
            local = to_frame(pose, layer["place"])
            distances = np.abs(local)
            layer["odometer"][distances < self._at_hand] = self._travel.odometer
            return self.body.contains(local, -_UNDER_THE_BODY) | (distances > farthest)

        self._evidence.drop(unwanted)

    def _look(self, pose: Pose, readings: list[Reading]) -> None:
        if not self.cover.has_worked:
            readings = [each for each in readings if each is not self._newest.get("")]
        dark, margin = self._evidence.dark(0.0), self._settings.obstacles.margin
        self._seen.update(readings, dark, pose, self._travel.time, self.body, margin, self._reach)

    def _publish(self) -> None:
        sorter, static = self.sorter, self.static
        newest = self._newest.values()
        odometer, cleared = self._travel.odometer, self._evidence.cleared
        layers = [self._evidence.believed(topic) for topic in (*self._newest, _FELT)]
        parts: list[tuple[np.ndarray, np.ndarray | float]] = [
            *((layer["place"], layer["odometer"]) for layer in layers),
            *((pane.points, pane.seen_at) for pane in sorter.glass.panes),
            (sorter.outlines, odometer),
            (self._seen.shadows(self._evidence.dark(_LASTING)), odometer),
        ]
        derived = sum(len(places) for places, _ in parts[len(layers) :])
        here, dirt = position(self._travel.robot.pose or ORIGIN), self.lidar.scans.dirt
        spots = (from_frame(self.lidar.mount.pose, spot) for spot in dirt.maybe_real if newest)
        ahead = (abs(at) for at in spots if at.real > 0.0 and abs(at.imag) < self.body.outer)
        fleeting = (each.points[(each.weights >= SOLID) | (each.weights == 0.0)] for each in newest)
        self.world = World(
            robot=here,
            odometer=odometer,
            sensed=np.concatenate([places for places, _ in parts]),
            sensed_at=np.concatenate([np.full(len(places), at) for places, at in parts]),
            stout=np.concatenate(
                [NO_POINTS, *(layer["place"][layer["width"] > _ROD] for layer in layers)]
            ),
            fleeting=np.concatenate([NO_POINTS, *fleeting]),
            unseen=self._seen.edge,
            blind=self._settings.obstacles.source != "off" and not newest,
            sight=min(
                (min(each.reach, FARTHEST) - abs(each.origin - here) for each in newest),
                default=inf,
            ),
            ignored_ahead=float(min(ahead, default=inf)),
            suspects_dirt=dirt.has_suspect,
            tracks=tuple(sorter.tracker.tracks.values()),
            expected=sorter.expected,
            tracked_at=sorter.tracker.time,
            map=static.map,
            outline=static.points,
            exit=static.exit,
            trapped=static.trapped,
            cleared=cleared.total() - cleared[_AFAR] - derived,
        )


def _are_near(phantoms: np.ndarray, layer: np.ndarray) -> np.ndarray:
    return (np.abs(layer["place"][:, None] - phantoms) < PHANTOM_REACH).any(axis=1)
