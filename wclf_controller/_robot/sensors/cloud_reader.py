"""Read clouds and tilted scans: rays in three dimensions, with the floor told from the rest."""

from dataclasses import dataclass
from math import radians
from typing import NamedTuple

import numpy as np

from ..._parameters.robot import RobotSettings
from ..base.footprint import Footprint
from ..geometry import Pose, from_frame, to_frame
from ..localisation.frames import Transform
from .mount import on_base, same_mount
from .reading import SOLID, Reading, Verdict

RANGE = 4.0  # m beyond which a depth camera's noise would close doors
_PITCH_ERROR = 0.015  # rad by which a camera may be off, which lifts the far floor
_BLIND = 0.8  # m; more than the least depth of any common camera
_CELL = 0.03  # m
_SEVERAL = 3  # returns in one cell that are believed at once
_BIN = radians(2.0)
_COLUMNS = 180
_ROWS = 93  # one to spare at each pole, and the horizon in the middle of one
_AROUND = np.array([-1, 0, 1])
_SAME = 0.05  # m along a ray within which a return may be from the same thing
_SAME_SHARE = 0.02  # of the range on top of that: a camera's noise grows with it
_SEEN_THROUGH = 0.3  # s after which a thing has gone from a place


class _Depths(NamedTuple):
    """Ranges by direction. All but the last have a row for each elevation."""

    farthest_ever: np.ndarray
    farthest: np.ndarray
    nearest: np.ndarray
    """Of what can hide a thing."""
    too_near: np.ndarray
    """Where the floor begins, in each column."""


@dataclass(eq=False)
class CloudReading(Reading):
    """A cloud does not say how far its sensor can look, and a failed ray reads like an empty one.

    So a place is in view only if returns have come from as far away, all round its direction.
    """

    pose: Pose
    viewpoint: Transform | None
    planar: bool
    depths: _Depths
    free: np.ndarray
    """For each column, the metres up to the first obstacle, or else to the last return."""

    def judge(
        self, places: np.ndarray, heights: np.ndarray, seen_at: np.ndarray, elapsed: float
    ) -> Verdict:
        depths = self.depths
        rows, columns, ranges = _locate(to_frame(self.pose, places), heights, self.viewpoint)
        almost = ranges * (1.0 - _SAME_SHARE) - _SAME
        beside = (columns + _AROUND[:, None]) % _COLUMNS
        around = rows + (_AROUND * (not self.planar))[:, None, None], beside
        in_the_open = depths.nearest[around].min(axis=(0, 1)) >= almost
        in_view = depths.farthest_ever[around].min(axis=(0, 1)) > np.maximum(almost, 0.0)
        far_enough = ranges > depths.too_near[beside].max(axis=0) + _SAME
        returned = depths.farthest[rows, columns] > almost
        passed = in_the_open & in_view & returned
        if not self.viewpoint:  # the real rays began somewhere else
            passed &= far_enough
        dark = in_the_open & far_enough & ~returned & (depths.farthest_ever[rows, columns] > 0.0)
        return Verdict(passed * elapsed / _SEEN_THROUGH, dark, np.zeros(len(places), bool))

    def shows_free(self, places: np.ndarray, dark: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        _, columns, ranges = _locate(to_frame(self.pose, places), None, self.viewpoint)
        return ranges < self.free[columns], np.zeros(places.shape, bool)


class CloudReader:
    """Learns the sensor's field of view, and learns it anew if the sensor is turned or shifted."""

    def __init__(self) -> None:
        self._viewpoint: Transform | None = None
        self._farthest_ever = np.zeros((_ROWS, _COLUMNS))
        self._shows_floor = False

    def read(
        self,
        points: np.ndarray,
        planar: bool,
        mounts: tuple[Transform, Transform | None],
        pose: Pose,
        body: Footprint,
        settings: RobotSettings,
    ) -> CloudReading:
        """Take three rows of x, y and z, what `find_mount` gave, and the robot's pose then."""
        (places, heights), viewpoint = on_base(points, mounts[0]), mounts[1]
        floor = heights < settings.heights.least + _PITCH_ERROR * np.abs(places) * (not planar)
        reach = min(settings.obstacles.range, RANGE)
        counts = ~floor & (heights < settings.heights.most) & (np.abs(places) < reach)
        counts[counts] = ~body.contains(places[counts])
        if not same_mount(viewpoint, self._viewpoint):
            self._viewpoint, self._farthest_ever = viewpoint, np.zeros((_ROWS, _COLUMNS))

        rows, columns, ranges = _locate(places, heights, viewpoint)
        bins = rows * _COLUMNS + columns
        farthest, nearest = np.zeros((_ROWS, _COLUMNS)), np.full((_ROWS, _COLUMNS), np.inf)
        np.maximum.at(farthest.ravel(), bins, ranges)
        np.minimum.at(nearest.ravel(), bins[~floor], ranges[~floor])
        self._farthest_ever = np.maximum(self._farthest_ever, farthest)
        self._shows_floor |= bool(floor.any())
        too_near = np.full(_COLUMNS, np.inf if self._shows_floor else _BLIND)
        np.minimum.at(too_near, columns[floor], ranges[floor])
        free = np.minimum(farthest.max(axis=0), reach)
        np.minimum.at(free, columns[counts], ranges[counts] + _SAME)

        cells = _by_cell(from_frame(pose, places[counts]), heights[counts])
        return CloudReading(
            from_frame(pose, complex(*viewpoint.pose[:2]) if viewpoint else 0j),
            reach,
            *cells,
            widths=np.zeros(len(cells[0])),
            spacing=0.0,
            pose=pose,
            viewpoint=viewpoint,
            planar=planar,
            depths=_Depths(self._farthest_ever, farthest, nearest, too_near),
            free=free,
        )


def _locate(
    places: np.ndarray, heights: np.ndarray | None, viewpoint: Transform | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the row and the column of each direction, and the range. No `heights` are level."""
    offsets = places - (complex(*viewpoint.pose[:2]) if viewpoint else 0j)
    rises = 0.0 if heights is None else heights - (viewpoint.height if viewpoint else 0.0)
    distances = np.abs(offsets)
    rows = (np.arctan2(rises, distances) / _BIN + 0.5 * _ROWS).astype(int)
    columns = (np.angle(offsets) / _BIN + 0.5 * _COLUMNS).astype(int) % _COLUMNS
    return rows, columns, np.sqrt(distances**2 + rises**2)


def _by_cell(places: np.ndarray, heights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return one place for each cell, its lowest height, and its weight."""
    keys = np.floor(places.real / _CELL) * 2**20 + np.floor(places.imag / _CELL)
    _, cells, counts = np.unique(keys, return_inverse=True, return_counts=True)
    sums = np.bincount(cells, places.real) + 1j * np.bincount(cells, places.imag)
    lowest = np.full(len(counts), np.inf)
    np.minimum.at(lowest, cells, heights)
    return sums / counts, lowest, np.where(counts >= _SEVERAL, SOLID, 0.5 * SOLID)
