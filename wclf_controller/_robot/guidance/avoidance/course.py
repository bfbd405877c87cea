"""What the robot would drive with nobody about."""

from math import inf

import numpy as np

from ...planning.path import lengths_along

_SPACING = 0.15  # m between its points
_LOOK_AHEAD = 2  # points after the nearest, for which a robot that is off it heads


class Course:
    """A few points of the path. `beyond` metres follow the last one."""

    def __init__(self, ahead: np.ndarray, here: complex, reach: float) -> None:
        """`ahead` leads to the goal. It is empty for a robot that has to stay `here`."""
        self.beyond = 0.0 if len(ahead) else inf
        points = ahead[-1:] if len(ahead) else np.array([here])
        if len(ahead) > 2:  # from anywhere beside a mere line, the robot heads straight for its end
            lengths = lengths_along(ahead)
            end = min(float(lengths[-1]), reach)
            points = np.interp(np.linspace(0.0, end, 2 + int(end / _SPACING)), lengths, ahead)
            self.beyond = float(lengths[-1]) - end
        self.end = complex(points[-1])
        self._points = points
        aims = np.minimum(np.arange(len(points)) + _LOOK_AHEAD, len(points) - 1)
        lengths = lengths_along(points)
        self._aims = points[aims]
        self._after_aims = lengths[-1] - lengths[aims]

    def locate(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the vector to where each place heads for, and its metres to the `end`."""
        nearest = np.abs(places[:, None] - self._points).argmin(axis=1)
        toward = self._aims[nearest] - places
        return toward, np.abs(toward) + self._after_aims[nearest]
