"""A spinning lidar with noise, dropouts and a blind zone that it does not admit to."""

from math import tau

import numpy as np

from .._parameters.simulation import SimulatorSettings
from .._robot.geometry import Pose, compose
from .._robot.sensing.scan import Scan
from .world import World


class Lidar:
    """Takes each scan in an instant and hands it over one step later."""

    def __init__(self, s: SimulatorSettings, world: World) -> None:
        self.mount: Pose = (
            s.lidar.x,
            s.lidar.y,
            s.lidar.yaw,
        )
        self._settings, self.world = s, world
        self._random = np.random.default_rng([s.seed, 1])
        self._due = 0.0
        self._taken: Scan | None = None

    def poll(self, time: float, pose: Pose) -> Scan | None:
        """Return the scan that is ready at `time`, if any."""
        ready, self._taken = self._taken, None
        rate = self._settings.scan.rate
        if rate and time >= self._due - 1e-9:
            self._due += 1.0 / rate
            self._taken = self.scan(time, pose)
        return ready

    def scan(self, stamp: float, pose: Pose) -> Scan:
        """Return the scan from the robot's `pose`."""
        s = self._settings
        beams, reach = s.scan.beams, s.scan.range
        x, y, yaw = compose(pose, self.mount)
        ranges = self.world.cast(complex(x, y), yaw + tau / beams * np.arange(beams))
        blind = ranges < s.lidar.blind_range
        ranges += self._random.normal(0.0, s.scan.noise, beams)
        ranges[ranges > reach] = np.inf
        luck = self._random.random(beams)
        ranges[blind | (luck < s.scan.dropout)] = 0.0
        ranges[luck < 0.5 * s.scan.dropout] = np.nan
        return Scan(stamp, 0.0, tau / beams, ranges.astype(np.float32), 0.0, reach)
