"""The walls and keep-out areas of a given map, as points in the odometry frame."""

import numpy as np

from ..._maps import OccupancyMap
from ..geometry import Pose, from_frame
from .frames import Lookup

_MOST_POINTS = 200_000


class KnownMap:
    """Holds the outlines only: the inside of an area cannot be reached through them."""

    def __init__(self, grid: OccupancyMap, frame: str) -> None:
        self.frame = frame.lstrip("/")
        self.points = np.empty(0, complex)
        occupied = np.pad(grid.occupied, 1)
        inner = occupied[:-2, 1:-1] & occupied[2:, 1:-1] & occupied[1:-1, :-2] & occupied[1:-1, 2:]
        rows, columns = np.nonzero(occupied[1:-1, 1:-1] & ~inner)
        cells = columns + 1j * rows + (0.5 + 0.5j)
        if grid.resolution > 0.08:  # the robot must not fit between the points, nor cut corners
            cells = np.unique(cells[:, None] + 0.5 * np.exp(0.25j * np.pi * np.arange(8)) * _RIM)
        block = 1
        while len(cells) > _MOST_POINTS:
            block *= 2
            cells = cells[np.unique(np.round(cells / block), return_index=True)[1]]
        self._in_frame = from_frame(grid.origin, cells * grid.resolution)
        self._pose: Pose | None = None

    def place(self, odometry_frame: str, lookup: Lookup | None) -> bool:
        """Follow the localisation, and tell whether the map's place is known."""
        pose: Pose = (0.0, 0.0, 0.0)
        if self.frame not in ("", odometry_frame.lstrip("/")):
            transform = lookup(odometry_frame, self.frame) if lookup else None
            if transform is None:
                return False
            pose = transform.pose
        if pose != self._pose:
            self._pose, self.points = pose, from_frame(pose, self._in_frame)
        return True


_RIM = np.tile([1.0, 2.0**0.5], 4)
"""Stretches eight directions from a cell's centre to its sides and corners."""
