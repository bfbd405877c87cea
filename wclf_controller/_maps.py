"""An occupancy grid, as ROS's maps have it. Importing this module loads no numpy."""

from dataclasses import dataclass
from functools import cached_property
from math import isfinite
from typing import TYPE_CHECKING

from ._errors import WclfError

if TYPE_CHECKING:
    import numpy as np

UNKNOWN = -1
FREE = 0
OCCUPIED = 100
MAX_CELLS = 4096 * 4096
FARTHEST = 1e8
"""Metres from the origin within which every place has to lie; UTM coordinates fit."""
_FINEST, _COARSEST = 1e-3, 10.0  # m a cell


def check_size(width: int, height: int) -> None:
    """Refuse an empty or an oversized map. Call this before reading its cells."""
    if min(width, height) < 1:
        raise WclfError(f"the map is empty: it has {width} x {height} cells")
    if width * height > MAX_CELLS:
        raise WclfError(f"the map has {width} x {height} cells, over the limit of {MAX_CELLS:,}")


@dataclass(frozen=True, eq=False)
class OccupancyMap:
    """Square cells: `cells[row, column]`, with rows along the map's y and columns along its x.

    A cell is −1 if unknown, and else 0 to 100. `resolution` is its side in metres, and `origin`
    the pose `(x, y, yaw)` of the outer corner of `cells[0, 0]`. The cells are a read-only copy.
    """

    cells: "np.ndarray"
    resolution: float
    origin: tuple[float, float, float] = (0.0, 0.0, 0.0)
    occupied_from: int = 65
    """The least value of an obstacle. The default is that of Nav2's map saver."""

    def __post_init__(self) -> None:
        import numpy as np

        given = np.asarray(self.cells)
        if given.ndim != 2 or given.dtype.kind not in "iu":
            raise WclfError("a map's cells must be rows of whole numbers")
        check_size(given.shape[1], given.shape[0])
        for value in () if given.dtype == np.int8 else (int(given.min()), int(given.max())):
            if not -128 <= value <= 127:  # what a message can hold
                raise WclfError(f"a map's cell is {value}, but must be -1 or 0 to 100")
        if not _FINEST <= self.resolution <= _COARSEST:
            raise WclfError(
                f"the map's resolution is {self.resolution:g}, "
                f"but must be {_FINEST:g} to {_COARSEST:g} m"
            )
        origin = tuple(map(float, self.origin))
        if len(origin) != 3 or not all(isfinite(v) and abs(v) < FARTHEST for v in origin):
            raise WclfError(f"the map's origin is {origin}, but must be a finite x, y and yaw")
        cells = given.astype(np.int8)
        cells.flags.writeable = False
        object.__setattr__(self, "cells", cells)
        object.__setattr__(self, "origin", origin)

    @cached_property
    def has_unknown(self) -> bool:
        """Whether any cell is unknown."""
        return bool((self.cells == UNKNOWN).any())

    @property
    def occupied(self) -> "np.ndarray":
        """For each cell, whether it is an obstacle. An unknown one is not."""
        return self.are_occupied(self.cells)

    def are_occupied(self, values: "np.ndarray") -> "np.ndarray":
        """Likewise for some of the cells. A value that has no meaning counts as an obstacle."""
        return (values >= self.occupied_from) | (values < UNKNOWN)
