"""The walls and keep-out areas of a given map. It stays a grid, of which parts are read."""

from math import ceil, floor, pi
from typing import NamedTuple

import numpy as np
from scipy.ndimage import label

from ..._maps import UNKNOWN, OccupancyMap
from ..base.footprint import Footprint
from ..geometry import Pose, compose, from_frame, position, to_frame

_COARSE = 0.08  # m a cell, beyond which its centre alone cannot stand for it
_SPECK_REACH = 3.0  # robot radii within which all of a speck lies
_RIM = 0.5 * np.exp(0.25j * np.pi * np.arange(8)) * np.tile([1.0, 2.0**0.5], 4)
"""From a cell's centre to its sides and corners."""


class StaticMap(NamedTuple):
    """A *cell* is `column + i·row`, and may lie off the map, where all is unknown."""

    grid: OccupancyMap
    frame: Pose
    """The pose of the map's frame in the room."""
    allow_unknown: bool
    specks: tuple[complex, ...] = ()
    """The cells that the robot has stood on, and that do not count."""

    @property
    def bulk(self) -> float:
        """The cells by which an obstacle reaches beyond its cell's centre."""
        return 0.5 * (self.grid.resolution > _COARSE)

    def cells_of(self, places: np.ndarray) -> np.ndarray:
        """Return the cell that each place lies in."""
        cells = to_frame(compose(self.frame, self.grid.origin), places) / self.grid.resolution
        return np.floor(cells.real) + 1j * np.floor(cells.imag)

    def places_of(self, cells: np.ndarray) -> np.ndarray:
        """Return the centre of each cell."""
        corner = compose(self.frame, self.grid.origin)
        return from_frame(corner, (cells + (0.5 + 0.5j)) * self.grid.resolution)

    def holds(self, places: np.ndarray) -> np.ndarray:
        """Mark the places that lie on the map."""
        return _within(self.cells_of(places), self.grid.cells.shape)

    def covers(self, places: np.ndarray) -> np.ndarray:
        """Mark the places that lie in a cell which the robot has to keep out of."""
        cells = self.cells_of(places)
        return self._is_closed(self._values(cells)) & ~np.isin(cells, self.specks)

    def is_occupied(self, places: np.ndarray) -> np.ndarray:
        """Mark the places that lie in an obstacle, as against unknown space."""
        return self.grid.are_occupied(self._values(self.cells_of(places)))

    def crosses(self, start: complex, end: complex) -> bool:
        """Tell whether a straight line leads through such a cell, as far as it is on the map."""
        length = min(abs(end - start) / self.grid.resolution, 2.0 * sum(self.grid.cells.shape))
        steps = np.arange(0.0, length, 0.5) * self.grid.resolution
        return bool(self.covers(start + steps * np.exp(1j * np.angle(end - start))).any())

    def closed(self, first: complex, rows: int, columns: int) -> np.ndarray:
        """Mark such cells in a window that begins at the cell `first`."""
        window = np.full((rows, columns), not self.allow_unknown)
        row, column = int(first.imag), int(first.real)
        values = self.grid.cells[
            max(row, 0) : max(row + rows, 0), max(column, 0) : max(column + columns, 0)
        ]
        window[max(-row, 0) :, max(-column, 0) :][: len(values), : values.shape[1]] = (
            self._is_closed(values)
        )
        mark(window, np.array(self.specks, complex) - first, False)
        return window

    def outline(self, places: np.ndarray, reach: float) -> np.ndarray:
        """Return the obstacles' outlines as points, in a box up to `reach` round some places."""
        cells, spare = self.cells_of(places), ceil(reach / self.grid.resolution) + 1
        spans = []
        for values, size in zip((cells.imag, cells.real), self.grid.cells.shape):
            low = max(floor(values.min()) - spare, -2)
            high = min(floor(values.max()) + spare, size + 1)
            spans.append((low, max(high - low + 1, 0)))
        (row, rows), (column, columns) = spans
        closed = self.closed(complex(column, row), rows, columns)
        tall = closed[:-2] & closed[1:-1] & closed[2:]
        inner = tall[:, :-2] & tall[:, 1:-1] & tall[:, 2:]
        ups, rights = np.nonzero(closed[1:-1, 1:-1] & ~inner)
        cells = rights + 1j * ups + complex(column + 1, row + 1)
        if self.bulk:  # the robot must not fit between the points, nor cut corners
            cells = (cells[:, None] + _RIM).ravel()
        return self.places_of(cells)

    def without_specks(self, robot: Pose, body: Footprint) -> "StaticMap":
        """Open each patch of cells that lies under the robot, and is smaller than it is."""
        side = self.grid.resolution
        half = ceil(_SPECK_REACH * body.outer / side) + 1
        first = complex(self.cells_of(np.array(position(robot)))) - complex(half, half)
        patches = label(self.closed(first, 2 * half + 1, 2 * half + 1), np.ones((3, 3)))[0]
        rows, columns = np.nonzero(patches)
        numbers, cells = patches[rows, columns], first + columns + 1j * rows
        under = numbers[body.contains(to_frame(robot, self.places_of(cells)), 0.5 * side)]
        small = under[np.bincount(numbers)[under] * side**2 < pi * body.inner**2]
        cut_off = np.concatenate([patches[0], patches[-1], patches[:, 0], patches[:, -1]])
        specks = cells[np.isin(numbers, np.setdiff1d(small, cut_off))]
        return self._replace(specks=(*self.specks, *specks.tolist()))

    def _values(self, cells: np.ndarray) -> np.ndarray:
        on_it = _within(cells, self.grid.cells.shape)
        values = self.grid.cells[(cells.imag * on_it).astype(int), (cells.real * on_it).astype(int)]
        return np.where(on_it, values, UNKNOWN)

    def _is_closed(self, values: np.ndarray) -> np.ndarray:
        return self.grid.are_occupied(values) | ((values < 0) & (not self.allow_unknown))


def mark(window: np.ndarray, cells: np.ndarray, value: bool) -> None:
    """Set those of the cells that lie in a window."""
    cells = cells[_within(cells, window.shape)]
    window[cells.imag.astype(int), cells.real.astype(int)] = value


def _within(cells: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return (cells.imag >= 0) & (cells.imag < shape[0]) & (cells.real >= 0) & (cells.real < shape[1])
