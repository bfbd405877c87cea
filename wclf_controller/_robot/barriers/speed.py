"""The barrier on speed: the robot can stop for whatever comes into its sensors' range."""

from math import inf

import numpy as np

from .barrier import NO_ROWS, Barrier, Rows, Situation

_NOTICING = 0.4  # s from something coming into range until it has a row
_CREEP = 0.05  # m/s that dirt on the lidar always leaves to the robot


class Speed(Barrier):
    """It can also stop for a thing ahead that it takes for dirt, in case that is real."""

    hindrance = "the limits of the sensors' range"

    def rows(self, now: Situation) -> Rows:
        speed = min(
            _within(now.world.sight, now), max(_within(now.world.ignored_ahead, now), _CREEP)
        )
        if speed >= now.braking.top:
            return NO_ROWS
        return np.array([(1.0, 0.0, speed), (-1.0, 0.0, speed)])


def _within(sight: float, now: Situation) -> float:
    """Return the speed from which the robot stops for what shows up `sight` metres away."""
    if sight == inf:
        return inf
    reach = now.footprint.outer + now.settings.obstacles.margin + abs(now.remaining[0])
    reaction = now.braking.reaction + _NOTICING + now.settings.lidar.delay
    return now.braking._replace(reaction=reaction).speeds(max(sight - reach, 1e-9))
