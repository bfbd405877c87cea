"""A spinning lidar with noise, dropouts and a blind zone that it does not admit to."""

from math import tau

import numpy as np

from .._parameters.settings import Settings
from .._robot.geometry import Pose, compose
from .._robot.scan import Scan
from .world import World


class Lidar:
    """Takes each scan in an instant and hands it over one step later."""

    def __init__(self, s: Settings, world: World) -> None:
        self.mount: Pose = (
            s["obstacles.sensor_x"],
            s["obstacles.sensor_y"],
            s["obstacles.sensor_yaw"],
        )
        self._settings, self.world = s, world
        self._random = np.random.default_rng([s["simulator.seed"], 1])
        self._due = 0.0
        self._taken: Scan | None = None

    def poll(self, time: float, pose: Pose) -> Scan | None:
        """Return the scan that is ready at `time`, if any."""
        ready, self._taken = self._taken, None
        rate = self._settings["simulator.scan_rate"]
        if rate and time >= self._due - 1e-9:
            self._due += 1.0 / rate
            self._taken = self.scan(time, pose)
        return ready

    def scan(self, stamp: float, pose: Pose) -> Scan:
        """Return the scan from the robot's `pose`."""
        s = self._settings
        beams, reach = s["simulator.scan_beams"], s["simulator.scan_range"]
        x, y, yaw = compose(pose, self.mount)
        ranges = self.world.cast(complex(x, y), yaw + tau / beams * np.arange(beams))
        blind = ranges < s["obstacles.blind_range"]
        ranges += self._random.normal(0.0, s["simulator.scan_noise"], beams)
        ranges[ranges > reach] = np.inf
        luck = self._random.random(beams)
        ranges[blind | (luck < s["simulator.scan_dropout"])] = 0.0
        ranges[luck < 0.5 * s["simulator.scan_dropout"]] = np.nan
        return Scan(stamp, 0.0, tau / beams, ranges.astype(np.float32), 0.0, reach)
