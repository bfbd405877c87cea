"""What is free: a grid round the robot, with the time when a ray or the body was in each cell."""

from collections.abc import Iterable
from math import ceil

import numpy as np
from scipy.ndimage import binary_closing, distance_transform_edt
from scipy.spatial import cKDTree

from ..base.footprint import Footprint
from ..geometry import NO_POINTS, Pose, as_columns, position, to_frame
from ..sensors.reading import Reading
from .static_map import mark

MEMORY = 60.0  # s for which a place stays free, since things get put there
FARTHEST = 9.0  # m round the robot that it can look at
_CELL = 0.05  # m
_HALF = 220  # cells from the grid's middle to its sides
_RENEWAL = 5.0  # s after which a free cell is looked at again, which saves time
_SHADOW = 0.75  # m round a dark point within which its thing may go on


class SeenSpace:
    """All else is occupied or unknown, and the robot keeps out of both alike."""

    def __init__(self) -> None:
        self.edge = NO_POINTS
        """The unseen cells that lie beside a free one."""
        self._times = np.full((2 * _HALF, 2 * _HALF), -np.inf)
        self._middle: complex | None = None  # in cells

    def forget(self, pose: Pose, beyond: float) -> None:
        """Make all unknown that lies `beyond` some metres from the robot."""
        times, places = self._window(position(pose), beyond)
        kept = np.where(np.abs(places - position(pose)) < beyond, times, -np.inf)
        self._times.fill(-np.inf)
        times[:] = kept

    def update(
        self,
        readings: Iterable[Reading],
        dark: np.ndarray,
        pose: Pose,
        time: float,
        body: Footprint,
        margin: float,
        radius: float,
    ) -> None:
        """Take in the rays within `radius`. Failed ones open nothing round the `dark` points."""
        times, places = self._window(position(pose), radius)
        at_hand = np.abs(places - position(pose)) < body.outer + margin + 2.0 * _CELL
        free = times > time - MEMORY
        times[free & at_hand] = time  # a robot that waits keeps its room to turn
        at_hand &= ~free
        times[at_hand] = np.where(body.contains(to_frame(pose, places[at_hand])), time, -np.inf)
        shaded = _near(dark, places, _SHADOW)
        for reading in readings:
            due = times < time - _RENEWAL
            sure, weak = reading.shows_free(places[due], dark)
            due[due] = sure | (weak & (free | ~shaded)[due])
            times[due] = time
        free = times > time - MEMORY
        if len(body.corners) and (at_hand & ~free).any():
            # Such a body cannot turn to look into the slivers just ahead of it.
            free |= binary_closing(free, np.ones((3, 3))) & (to_frame(pose, places).real > 0.0)
        beside = free[:-2, 1:-1] | free[2:, 1:-1] | free[1:-1, :-2] | free[1:-1, 2:]
        edge = beside & ~free[1:-1, 1:-1]
        self.edge = places[1:-1, 1:-1][edge]

    def shadows(self, dark: np.ndarray) -> np.ndarray:
        """Return the part of the edge near `dark` points: no ray will get to see what is there."""
        if not (len(dark) and len(self.edge)):
            return NO_POINTS
        found = cKDTree(as_columns(dark)).query(as_columns(self.edge), distance_upper_bound=_SHADOW)
        return self.edge[found[0] < _SHADOW]

    def _window(self, place: complex, radius: float) -> tuple[np.ndarray, np.ndarray]:
        """Return a view of the times in a square round a place, and those cells' centres."""
        cell = complex(np.round(place / _CELL))
        half = ceil(min(radius, FARTHEST) / _CELL)
        offset = cell - (cell if self._middle is None else self._middle)
        if max(abs(offset.real), abs(offset.imag)) >= _HALF - half:
            sources = (np.arange(2 * _HALF) + int(shift) for shift in (offset.imag, offset.real))
            rows, columns = (np.clip(each, -1, 2 * _HALF) + 1 for each in sources)
            self._times = np.pad(self._times, 1, constant_values=-np.inf)[rows][:, columns]
            offset = 0j
        self._middle = cell - offset
        row, column = _HALF + int(offset.imag), _HALF + int(offset.real)
        steps = _CELL * np.arange(-half, half + 1)
        times = self._times[row - half : row + half + 1, column - half : column + half + 1]
        return times, _CELL * cell + steps + 1j * steps[:, None]


def _near(points: np.ndarray, places: np.ndarray, reach: float) -> np.ndarray:
    """Mark the cells of a window that lie within `reach` of any of the points."""
    away = np.ones(places.shape, bool)
    mark(away, np.round((points - places[0, 0]) / _CELL), False)
    return ~away if away.all() else distance_transform_edt(away) < reach / _CELL
