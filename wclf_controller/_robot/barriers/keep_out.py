"""The barrier for a robot that the map puts inside an obstacle: it goes no deeper."""

from cmath import phase
from math import cos

import numpy as np

from ..geometry import to_frame
from .barrier import NO_ROWS, Barrier, Rows, Situation


class KeepOut(Barrier):
    """The map's points are off along the way out, so the distance to the exit must not grow."""

    hindrance = "the obstacles of the map"

    def rows(self, now: Situation) -> Rows:
        if now.world.exit is None:
            return NO_ROWS
        return np.array([(-cos(phase(to_frame(now.pose, now.world.exit))), 0.0, 0.0)])
