"""One pane of glass: a line, and how far along it glints have been seen."""

from math import ceil

import numpy as np

from ..geometry import distance_to
from ..sensors.scan import SURE_SHARE
from ..sensors.view import View

_PRESUMED = 0.3  # m by which a pane is taken to go on past its last glint, until its end is seen
_SPACING = 0.04  # m between its points
_SAME_NORMAL = 0.2  # rad; a glint that an end cuts off seems to be turned
_SAME_LINE = 0.08  # m across the pane, for range noise and drift
_WIDEST_GAP = 0.35  # m between two glints of one pane
_LEAST_WEIGHT = 0.15  # of a new glint in the line, so that this follows the odometry's drift
_MISSES = 4  # scans in a row that pass through, along the normal, where there is no glass


class Pane:
    """Places are measured in the pane's own frame: across it as real, along it as imaginary."""

    def __init__(self, glint: np.ndarray, origin: complex) -> None:
        """`glint` holds its returns, and `origin` is the lidar's place."""
        self.gone = False
        self.seen_at = 0.0
        """The odometer's reading at the last glint."""
        self._centre = complex(glint.mean())
        self._normal = (self._centre - origin) / abs(self._centre - origin)
        self._ends = np.full(2, self._centre)
        self._presumed = np.full(2, _PRESUMED)
        self._glints = self._misses = 0
        self.extend(glint, origin)

    @property
    def points(self) -> np.ndarray:
        """The pane as obstacle points."""
        low, high = self._local(self._ends).imag + self._presumed * (-1.0, 1.0)
        along = np.linspace(low, high, ceil((high - low) / _SPACING) + 1)
        return self._centre + 1j * along * self._normal

    def distance(self, place: complex) -> float:
        """Return the metres from a place to the nearest of the points."""
        return distance_to(self.points, place)

    def matches(self, centre: complex, origin: complex) -> bool:
        """Tell whether a glint at `centre` belongs to this pane, from whichever side."""
        beam = (centre - origin) / self._normal
        place = complex(self._local(centre))
        low, high = self._local(self._ends).imag
        return bool(
            abs(beam.imag) < _SAME_NORMAL * abs(beam.real)
            and abs(place.real) < _SAME_LINE
            and low - _WIDEST_GAP < place.imag < high + _WIDEST_GAP
        )

    def extend(self, glint: np.ndarray, origin: complex) -> None:
        """Take in one more glint."""
        self._glints += 1
        self._misses = 0
        self._seen_from = origin
        weight = max(1.0 / self._glints, _LEAST_WEIGHT)
        centre = complex(glint.mean())
        place, beam = self._local(centre), (centre - origin) / self._normal
        self._centre = centre - (1.0 - weight) * place.real * self._normal
        self._normal *= np.exp(1j * weight * np.arctan(beam.imag / beam.real))
        old = self._local(self._ends).imag
        along = np.append(old, self._local(glint).imag)
        new = np.array([along.min(), along.max()])
        self._presumed[np.abs(new - old) > _SPACING] = _PRESUMED
        self._ends = self._centre + 1j * new * self._normal

    def miss(self, view: View, blind_range: float) -> None:
        """Take in a scan without a glint: facing the pane, it shows an end, or that it is gone."""
        lidar = complex(self._local(view.sweep.origin))
        low, high = self._local(self._ends).imag
        foot = self._centre + 1j * lidar.imag * self._normal
        distance = abs(lidar.real)
        in_range = max(blind_range, view.sweep.range_min) + _SAME_LINE < distance
        in_range &= distance < SURE_SHARE * view.sweep.range_max
        passes = in_range and view.beyond(np.array([foot]))[0] > _SAME_LINE
        self._misses = self._misses + 1 if passes else 0
        if self._misses >= _MISSES:
            # Drift may have stretched the ends, unless the lidar is where it saw the last glint.
            stood = abs(view.sweep.origin - self._seen_from) < 0.5 * _SPACING
            slack = 0.0 if stood else _PRESUMED
            self._presumed[0] *= lidar.imag > low + slack
            self._presumed[1] *= lidar.imag < high - slack
            self.gone = low + slack < lidar.imag < high - slack

    def _local(self, places: complex | np.ndarray) -> np.ndarray:
        return np.asarray((places - self._centre) / self._normal)
