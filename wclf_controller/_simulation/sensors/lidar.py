"""A spinning lidar with noise, failed and stray beams, and the habits of real drivers."""

from collections import deque
from math import inf, nan, pi, tau
from typing import NamedTuple

import numpy as np

from ..._parameters.simulation import SimulatorSettings
from ..._robot.geometry import Pose, wrap
from ..._robot.sensors.scan import Scan
from ..world import World

_STRAY_RANGES = 0.13, 0.26, 0.53  # m, as found in a recording of a TurtleBot3
_EDGE = 0.3  # m between the ranges of two beams that make an edge
_MIXED_DEPTH = 1.0  # m behind an edge within which its mixed returns lie


class Driver(NamedTuple):
    """How a driver writes a scan. All but the ideal one measure the last beam first."""

    no_return: float
    angle_min: float
    range_min: float
    stamped_at_end: bool
    trims_limits: bool = False


DRIVERS = {
    "lds01": Driver(0.0, 0.0, 0.12, stamped_at_end=True),
    "lds02": Driver(nan, 0.0, 0.0, stamped_at_end=True, trims_limits=True),
    "rplidar": Driver(inf, -pi, 0.15, stamped_at_end=False),
}


class Lidar:
    """A real driver's scan takes a whole period, and is handed over when that ends.

    The ideal one is taken in an instant and handed over one step later. It writes +inf for
    an empty beam, 0 or NaN for a failed one, and does not admit to its blind zone.
    """

    def __init__(self, s: SimulatorSettings, world: World) -> None:
        self.mount: Pose = s.lidar.x, s.lidar.y, s.lidar.yaw
        self.world = world
        self._settings = s.scan
        self._blind_range = s.lidar.blind_range
        self._driver = DRIVERS.get(s.scan.driver)
        self._random = np.random.default_rng([s.seed, 1])
        self._due = 0.0
        self._taken: Scan | None = None
        self._held_back: deque[tuple[float, Scan]] = deque()  # and when each is due
        self._poses: deque[tuple[float, float, float, float]] = deque()

    def poll(self, time: float, pose: Pose) -> Scan | None:
        """Note the robot's pose, and return the scan that is ready at `time`, if any."""
        delay = self._settings.delay
        if scan := self._measure(time, pose):
            self._held_back.append((time + delay, scan._replace(stamp=scan.stamp + delay)))
        if self._held_back and self._held_back[0][0] < time + 1e-9:
            return self._held_back.popleft()[1]
        return None

    def scan(self, time: float, pose: Pose) -> Scan | None:
        """Return the scan of a robot that stands at `pose`."""
        return self._sweep(time, np.array([(time, *pose)]))

    def _measure(self, time: float, pose: Pose) -> Scan | None:
        rate, poses = self._settings.rate, self._poses
        if not rate:
            return None
        yaw = poses[-1][3] + wrap(pose[2] - poses[-1][3]) if poses else pose[2]
        poses.append((time, pose[0], pose[1], yaw))
        while len(poses) > 1 and poses[1][0] <= time - 1.0 / rate:
            poses.popleft()
        ready = self._taken
        self._taken = None
        if time < self._due - 1e-9:
            return ready
        self._due = max(self._due + 1.0 / rate, time)
        if self._driver:
            return self._sweep(time, np.array(poses))
        self._taken = self.scan(time, pose)
        return ready

    def _sweep(self, end: float, poses: np.ndarray) -> Scan | None:
        s, driver = self._settings, self._driver
        span = tau if driver else min(s.field_of_view, tau)
        step = span / (s.beams - (span < tau))
        first = driver.angle_min if driver else 0.0 if span == tau else -0.5 * span
        period = 1.0 / s.rate if driver else 0.0
        times = end - period * np.arange(s.beams) / s.beams
        places = np.interp(times, poses[:, 0], poses[:, 1] + 1j * poses[:, 2])
        yaws = np.interp(times, poses[:, 0], poses[:, 3])
        origins = places + np.exp(1j * yaws) * complex(*self.mount[:2])
        angles = yaws + self.mount[2] + first + step * np.arange(s.beams)
        ranges = self.world.cast(origins if driver else origins[0], angles, times, s.range)

        in_the_open = not (ranges <= s.range).any()
        if s.mixed_returns:
            ranges = self._with_mixed_returns(ranges)
        luck = self._random.random(s.beams)
        failed = (ranges < self._blind_range) | (luck < s.dropout)
        ranges += self._random.normal(0.0, s.noise, s.beams)
        ranges[ranges > s.range] = inf
        ranges[failed] = 0.0
        if s.strays and self._random.random() < s.strays:
            ranges[self._random.integers(s.beams)] = self._random.choice(_STRAY_RANGES)
        if s.dirt:
            forward = np.cos(self.mount[2] + first + step * np.arange(s.beams)).argmax()
            ranges[forward] = s.dirt + self._random.normal(0.0, s.noise)
        if driver is None:
            ranges[luck < 0.5 * s.dropout] = nan
            return Scan(end, first, step, ranges.astype(np.float32), 0.0, s.range)

        returned = (ranges > 0.0) & (ranges < inf)
        # A real one cannot tell open space from a cover. So that an empty world can be driven,
        # this one can, as Gazebo's does.
        ranges[~returned] = inf if in_the_open else driver.no_return
        if driver.trims_limits:
            kept = np.flatnonzero(returned)
            if not len(kept):
                return None  # that driver publishes nothing then
            first, ranges = first + step * int(kept[0]), ranges[kept[0] : kept[-1] + 1]
        return Scan(
            stamp=end if driver.stamped_at_end else end - period,
            angle_min=first,
            angle_increment=step,
            ranges=ranges.astype(np.float32),
            range_min=driver.range_min,
            range_max=s.range,
            time_increment=period / len(ranges),
            scan_time=period,
        )

    def _with_mixed_returns(self, ranges: np.ndarray) -> np.ndarray:
        """A beam that grazes an edge reads something between the edge and what lies behind."""
        mixed = ranges.copy()
        count = self._settings.mixed_returns
        for side in (1, -1):
            edges = np.flatnonzero(np.roll(ranges, -side) > ranges + _EDGE)[:, None]
            beams = (edges + side * np.arange(1, count + 1)) % len(ranges)
            depths = np.clip(ranges[beams] - ranges[edges], 0.0, _MIXED_DEPTH)
            trailing = ranges[edges] + depths * np.sort(self._random.random(beams.shape))
            np.minimum.at(mixed, beams, trailing)
        return mixed
