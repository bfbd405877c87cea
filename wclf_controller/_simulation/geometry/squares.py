"""A map's occupied cells as solid squares."""

from cmath import rect
from math import floor

import numpy as np

from ..._errors import WclfError
from ..._maps import OccupancyMap
from .rays import Segments

MAX_EDGES = 1_000_000


class Squares:
    """`edges` run round the occupied areas with the open side on their left."""

    def __init__(self, grid: OccupancyMap) -> None:
        self.occupied = grid.occupied
        self._corner = complex(*grid.origin[:2])
        self._side = rect(grid.resolution, grid.origin[2])
        padded = np.pad(self.occupied, 1).astype(np.int8)
        upward, rightward = np.diff(padded, axis=0), np.diff(padded, axis=1).T
        if np.count_nonzero(upward) + np.count_nonzero(rightward) > MAX_EDGES:
            raise WclfError(
                f"the map is too speckled to simulate: over {MAX_EDGES:,} sides of occupied "
                "cells lie open"
            )
        tops, bottoms = _runs(upward < 0), _runs(upward > 0)
        rights, lefts = (1j * _runs(mask).conj() for mask in (rightward < 0, rightward > 0))
        starts, ends = self.to_world(np.hstack([tops, bottoms[::-1], rights[::-1], lefts]))
        self.edges = Segments(starts, ends, one_sided=True)

    def to_world(self, points: np.ndarray) -> np.ndarray:
        """Return the places of points that are given as `column + i·row`."""
        return self._corner + self._side * points

    def cover(self, point: complex) -> bool:
        """Tell whether a point lies in an occupied cell."""
        cell = (point - self._corner) / self._side
        rows, columns = self.occupied.shape
        within = 0.0 <= cell.real < columns and 0.0 <= cell.imag < rows
        return within and bool(self.occupied[floor(cell.imag), floor(cell.real)])


def _runs(mask: np.ndarray) -> np.ndarray:
    """Return the starts and the ends, as `column + i·row`, of each row's runs of true.

    The first and the last column are padding, and are not counted.
    """
    rows, columns = np.nonzero(mask[:, 1:] != mask[:, :-1])
    return (columns + 1j * rows).reshape(-1, 2).T
