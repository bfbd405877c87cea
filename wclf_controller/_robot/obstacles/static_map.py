"""The walls and keep-out areas of a given map, as points in the odometry frame."""

from math import ceil, pi

import numpy as np
from scipy.ndimage import label

from ..._maps import UNKNOWN, OccupancyMap
from ..base.footprint import Footprint
from ..geometry import ORIGIN, Pose, compose, from_frame, position, relative, to_frame
from ..localisation.frames import Lookup, TransformMissing

_MOST_POINTS = 200_000  # of the outline; a larger one is thinned
_COARSE = 0.08  # m a cell, beyond which its centre alone cannot stand for it
_SPECK_REACH = 3.0  # robot radii within which all of a speck lies
_RIM = 0.5 * np.exp(0.25j * np.pi * np.arange(8)) * np.tile([1.0, 2.0**0.5], 4)
"""From a cell's centre to its sides and corners."""


class StaticMap:
    """`points` are the outlines only: the inside of an area cannot be reached through them."""

    def __init__(self, grid: OccupancyMap, frame: str, allow_unknown: bool) -> None:
        self.frame = frame.lstrip("/")
        self.points = np.empty(0, complex)
        cells = grid.occupied if allow_unknown else grid.occupied | (grid.cells == UNKNOWN)
        # One more cell all round stands for all that lies off the map, which is unknown.
        self._closed = np.pad(cells, 1, constant_values=not allow_unknown)
        self._side = grid.resolution
        self._corner = compose(grid.origin, (-self._side, -self._side, 0.0))
        self._outline = _outline(self._closed, self._side)
        self._pose: Pose | None = None  # of the corner, in the odometry frame

    def place(self, odometry_frame: str, lookup: Lookup | None) -> None:
        """Follow the localisation, or raise `TransformMissing`."""
        frame_pose = ORIGIN
        if self.frame not in ("", odometry_frame.lstrip("/")):
            transform = lookup(odometry_frame, self.frame) if lookup else None
            if transform is None:
                route = f"the map's frame '{self.frame}' to '{odometry_frame}'"
                raise TransformMissing(f"tf has no transform from {route}")
            frame_pose = transform.pose
        pose = compose(frame_pose, self._corner)
        if pose != self._pose:
            self._pose = pose
            self.points = from_frame(pose, self._outline)

    def covers(self, places: np.ndarray) -> np.ndarray:
        """Mark the places that lie in a cell which the robot has to keep out of."""
        if self._pose is None:
            return np.zeros(places.shape, bool)
        cells = to_frame(self._pose, places) / self._side
        rows = np.clip(cells.imag, 0, self._closed.shape[0] - 1).astype(int)
        columns = np.clip(cells.real, 0, self._closed.shape[1] - 1).astype(int)
        return self._closed[rows, columns]

    def holds(self, place: complex) -> bool:
        """Tell whether a place lies on the map."""
        cell = to_frame(self._pose or ORIGIN, place) / self._side
        rows, columns = self._closed.shape
        return bool(1.0 <= cell.real < columns - 1 and 1.0 <= cell.imag < rows - 1)

    def overlaps(self, robot: Pose, body: Footprint, margin: float = 0.0) -> bool:
        """Tell whether the robot, grown by `margin`, reaches into such a cell."""
        here = position(robot)
        near = self.points[np.abs(self.points - here) < body.outer + margin]
        touching = body.contains(to_frame(robot, near), margin)
        return bool(touching.any() or self.covers(np.array(here)))

    def clear_specks(self, robot: Pose, body: Footprint) -> None:
        """Open each patch of cells that lies under the robot, and is smaller than it is."""
        if self._pose is None:
            return
        on_grid = relative(self._pose, robot)
        half = ceil(_SPECK_REACH * body.outer / self._side) + 1
        left, bottom = (max(0, int(value / self._side) - half) for value in on_grid[:2])
        window = self._closed[bottom : bottom + 2 * half + 1, left : left + 2 * half + 1]
        if not window.any():
            return
        patches = label(window, np.ones((3, 3)))[0]
        rows, columns = np.nonzero(window)
        numbers = patches[rows, columns]
        centres = self._side * (left + columns + 0.5 + 1j * (bottom + rows + 0.5))
        under = numbers[body.contains(to_frame(on_grid, centres), 0.5 * self._side)]
        small = under[np.bincount(numbers)[under] * self._side**2 < pi * body.inner**2]
        cut_off = np.concatenate([patches[0], patches[-1], patches[:, 0], patches[:, -1]])
        specks = np.isin(numbers, np.setdiff1d(small, cut_off))
        if specks.any():
            window[rows[specks], columns[specks]] = False
            self._outline = _outline(self._closed, self._side)
            self.points = from_frame(self._pose, self._outline)


def _outline(closed: np.ndarray, side: float) -> np.ndarray:
    """Return the closed cells that have an open one beside them, in metres from the corner."""
    padded = np.pad(closed, 1, mode="edge")
    inner = padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:]
    rows, columns = np.nonzero(closed & ~inner)
    cells = columns + 1j * rows + (0.5 + 0.5j)
    if side > _COARSE:  # the robot must not fit between the points, nor cut corners
        cells = np.unique(cells[:, None] + _RIM)
    block = 1
    while len(cells) > _MOST_POINTS:
        block *= 2
        cells = cells[np.unique(np.round(cells / block), return_index=True)[1]]
    return cells * side
