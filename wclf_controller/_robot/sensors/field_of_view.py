"""Tell where a sensor could have seen something, from where it has had returns so far."""

from math import radians

import numpy as np

from ..localisation.frames import Transform
from .reading import Reading

_BIN = radians(2.0)
_COLUMNS = 180
_ROWS = 93  # one to spare at each pole, and the horizon in the middle of one
_AROUND = np.array([-1, 0, 1])
_SAME = 0.05  # m along a ray within which a return may be from the same thing
_SAME_SHARE = 0.02  # of the range on top of that: a camera's noise grows with it
_UNMOVED = 0.005  # m by which the robot's view of a place may have shifted, and be the same
_UNTURNED = 0.008  # rad on top of that

# Seconds after which a thing has gone from a place:
_SEEN_THROUGH = 0.3
_SILENCE = 2.0


class FieldOfView:
    """A cloud does not say how far its sensor can look, and a failed ray reads like an empty one.

    So a place is in view only if returns have come from as far away, all round its direction.
    """

    def __init__(self, first: Reading, viewpoint: Transform | None) -> None:
        """Without a `viewpoint`, the base's origin stands in for it, with more caution."""
        self.viewpoint = viewpoint
        self._origin = complex(*viewpoint.pose[:2]) if viewpoint else 0j
        self._height = viewpoint.height if viewpoint else 0.0
        self._farthest_ever = np.zeros((_ROWS, _COLUMNS))
        self._shows_floor = False
        self.update(first)

    def update(self, reading: Reading) -> None:
        """Take in the newest reading, from the same viewpoint."""
        self._reading = reading
        rows, columns, ranges = self._locate(reading.places, reading.heights)
        bins = rows * _COLUMNS + columns
        np.maximum.at(self._farthest_ever.ravel(), bins, ranges)
        returned, floor = ~reading.silent, reading.floor
        self._farthest = np.zeros((_ROWS, _COLUMNS))
        np.maximum.at(self._farthest.ravel(), bins, ranges * returned)
        self._nearest = np.full((_ROWS, _COLUMNS), np.inf)  # of what can hide a thing
        np.minimum.at(self._nearest.ravel(), bins, np.where(returned & ~floor, ranges, np.inf))
        self._floor_from = np.full(_COLUMNS, np.inf)
        np.minimum.at(self._floor_from, columns[floor], ranges[floor])
        self._shows_floor |= bool(floor.any())

    def absence(self, places: np.ndarray, heights: np.ndarray, seen_at: np.ndarray) -> np.ndarray:
        """Return the evidence for each second that nothing is at these places; 1 is proof.

        `seen_at` is where each lay, likewise in the base's frame, when it last gave a return.
        """
        reading = self._reading
        rows, columns, ranges = self._locate(places, heights)
        almost = ranges * (1.0 - _SAME_SHARE) - _SAME
        beside = (columns + _AROUND[:, None]) % _COLUMNS
        around = rows + (_AROUND * (not reading.planar))[:, None, None], beside
        hidden = self._nearest[around].min(axis=(0, 1)) < almost
        in_view = self._farthest_ever[around].min(axis=(0, 1)) > np.maximum(almost, 0.0)
        if self._shows_floor:
            not_too_near = ranges > self._floor_from[beside].max(axis=0) + _SAME
        else:
            not_too_near = ranges > reading.blind_range
        passed = in_view & (self._farthest[rows, columns] > almost)
        if not (self.viewpoint or reading.planar):  # the real rays began somewhere else
            passed &= not_too_near
        covered = self._shows_floor and not reading.floor.any()
        as_before = np.abs(places - seen_at) < _UNMOVED + _UNTURNED * ranges
        silent = (in_view & not_too_near) | (as_before & (not covered))
        return ~hidden * np.where(passed, 1.0 / _SEEN_THROUGH, silent / _SILENCE)

    def shows_free(self, places: np.ndarray) -> np.ndarray:
        """Mark the places that a level scan's beams pass."""
        rows, columns, ranges = self._locate(places, np.full(places.shape, self._height))
        reach = np.minimum(self._nearest[rows, columns], self._farthest_ever[rows, columns])
        return (ranges < reach) & self._reading.planar

    def _locate(self, places: np.ndarray, heights: np.ndarray) -> tuple[np.ndarray, ...]:
        """Return the row and the column of each point's direction, and its range."""
        offsets, rises = places - self._origin, heights - self._height
        distances = np.abs(offsets)
        rows = (np.arctan2(rises, distances) / _BIN + 0.5 * _ROWS).astype(int)
        columns = (np.angle(offsets) / _BIN + 0.5 * _COLUMNS).astype(int) % _COLUMNS
        return rows, columns, np.sqrt(distances**2 + rises**2)
