"""How much clearance the robot needs, and how much there is along a line or a curve."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..base.footprint import Footprint
from ..geometry import as_columns

NOISE = 0.01  # m by which a measured clearance may fall short without meaning anything
POLE_BASE = 0.2  # m round a lone pole that its base may take, below the lidar's plane
_LEAVING = 0.2  # clearance that a path has to gain for each metre from an end that lacks it
_LEAST_COMFORT = 0.1  # m beyond the turning clearance, for the errors of following a path
_COMFORT_TIME = 0.15  # s at top speed on top of that, since those errors grow with speed
_MOST_COMFORT = 0.4  # m; more would make every door look narrow
_MOST_CELLS = 200.0  # across the coarse grid that picks the points near a curve


class Clearance(NamedTuple):
    """Clearances, in metres from the turning centre to the nearest obstacle."""

    least: float
    """To pass at all."""
    turning: float
    """To turn in place."""
    comfortable: float
    """Beyond this, more is worth nothing."""

    @property
    def preferred(self) -> float:
        """What a path is shifted to have."""
        return 0.5 * (self.turning + self.comfortable)


def required_clearance(footprint: Footprint, margin: float, top_speed: float) -> Clearance:
    """Return the clearances of a robot. A fast one likes more."""
    turning = footprint.outer + margin
    comfort = min(_LEAST_COMFORT + _COMFORT_TIME * top_speed, _MOST_COMFORT)
    return Clearance(footprint.inner + margin, turning, turning + comfort)


def needed_along(
    lengths: np.ndarray, total: float, ends: tuple[float, float], wanted: float
) -> np.ndarray:
    """Return the clearance to demand along a curve: `wanted`, or less near `ends` that lack it."""
    from_ends = np.minimum(ends[0] + _LEAVING * lengths, ends[1] + _LEAVING * (total - lengths))
    return np.minimum(wanted, from_ends - NOISE)


def free_length(points: np.ndarray, start: complex, end: complex, wanted: float) -> float:
    """Return how far the straight line keeps the `wanted` clearance; infinity if all the way."""
    length = abs(end - start)
    local = (points - start) * ((end - start).conjugate() / (length or 1.0))
    local = local[(np.abs(local.imag) < wanted) & (local.real > -wanted)]
    if not len(local):
        return np.inf
    along = np.clip(local.real, 0.0, length)
    ends = float(np.abs(local).min()), float(np.abs(local - length).min())
    in_the_way = local[np.abs(local - along) < needed_along(along, length, ends, wanted)]
    return float((in_the_way.real - np.sqrt(wanted**2 - in_the_way.imag**2)).min(initial=np.inf))


def is_free(
    points: np.ndarray, poles: np.ndarray, start: complex, end: complex, wanted: float
) -> bool:
    """Tell whether the straight line keeps the `wanted` clearance, also from the poles' bases."""
    lengths = (
        free_length(points, start, end, wanted),
        free_length(poles, start, end, wanted + POLE_BASE),
    )
    return min(lengths) == np.inf


class Neighbourhood:
    """The obstacle points within `reach` of a curve, ready for nearest-point queries."""

    def __init__(self, points: np.ndarray, curve: np.ndarray, reach: float) -> None:
        self._reach = reach
        cell = max(reach, float(np.abs(curve - curve[0]).max()) / _MOST_CELLS)
        corner = complex(curve.real.min(), curve.imag.min()) - (2.5 + 2.5j) * cell
        columns, rows = as_columns((curve - corner) / cell).astype(int).T
        near = np.zeros((columns.max() + 3, rows.max() + 3), bool)
        steps = np.arange(-1, 2)
        near[columns + steps[:, None, None], rows + steps[:, None]] = True
        cells = np.clip(as_columns((points - corner) / cell), 0, np.array(near.shape) - 1).astype(
            int
        )
        self._points = points[near[cells[:, 0], cells[:, 1]]]
        chosen = as_columns(self._points)
        self._tree = cKDTree(chosen, balanced_tree=False) if len(chosen) else None

    def clearances(self, places: np.ndarray) -> np.ndarray:
        """Return the distance from each place to the nearest point, up to `reach`."""
        if self._tree is None:
            return np.full(places.shape, self._reach)
        found = self._tree.query(as_columns(places.ravel()), distance_upper_bound=self._reach)[0]
        return np.minimum(found, self._reach).reshape(places.shape)

    def gaps(self, curve: np.ndarray, footprint: Footprint, within: float) -> np.ndarray:
        """Return the gap to a footprint that heads along the curve at each point, to `within`."""
        gaps, reach = np.full(len(curve), within), footprint.outer + within
        tight = np.flatnonzero(self.clearances(curve) < reach)
        if self._tree is not None and len(tight):
            found = self._tree.query_ball_point(as_columns(curve[tight]), reach)
            places = np.repeat(tight, [len(indices) for indices in found])
            headings = np.exp(1j * np.angle(np.gradient(curve)))
            offsets = self._points[np.concatenate(found).astype(int)] - curve[places]
            np.minimum.at(gaps, places, footprint.gaps(offsets / headings[places])[0])
        return gaps
