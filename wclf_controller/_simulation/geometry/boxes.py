"""Upright boxes, which may be lower than a lidar or float above the floor."""

from collections.abc import Sequence

import numpy as np

from .rays import Segments

_CORNERS = 0.5 * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])


class Boxes:
    """Each field has an entry for each box."""

    def __init__(self, values: Sequence[float]) -> None:
        """Take the flat list of `world.boxes`."""
        table = np.reshape(np.array(values, float), (-1, 7)).T
        x, y, self.lengths, self.widths, self.yaws, self.bottoms, self.tops = table
        self.centres = x + 1j * y
        self._turns = np.exp(1j * self.yaws)

    @property
    def corners(self) -> np.ndarray:
        """A row of four for each box."""
        local = self.lengths[:, None] * _CORNERS.real + 1j * self.widths[:, None] * _CORNERS.imag
        return self.centres[:, None] + self._turns[:, None] * local

    def sides(self, low: float, high: float) -> Segments:
        """Return the sides of the boxes that reach between two heights."""
        corners = self.corners[(self.bottoms <= high) & (self.tops >= low)]
        return Segments(corners.ravel(), np.roll(corners, 1, axis=1).ravel())

    def cast(
        self, origin: complex, height: float, runs: np.ndarray, rises: np.ndarray, reach: float
    ) -> np.ndarray:
        """Return the multiple of each ray's run and rise at which it enters a box, or infinity."""
        hits = np.full(len(runs), np.inf)
        near = np.abs(self.centres - origin) < reach + np.hypot(self.lengths, self.widths)
        for box in np.flatnonzero(near):
            start, along = (origin - self.centres[box]) / self._turns[box], runs / self._turns[box]
            length, width = 0.5 * self.lengths[box], 0.5 * self.widths[box]
            entries, exits = zip(
                _slab(start.real, along.real, -length, length),
                _slab(start.imag, along.imag, -width, width),
                _slab(height, rises, self.bottoms[box], self.tops[box]),
            )
            entry = np.max(entries, axis=0)
            met = (entry > 0.0) & (entry <= np.min(exits, axis=0))
            hits[met] = np.minimum(hits[met], entry[met])
        return hits


def _slab(start: float, steps: np.ndarray, low: float, high: float) -> tuple[np.ndarray, ...]:
    """Return the multiples of `steps` between which a coordinate lies from `low` to `high`."""
    steps = np.where(steps == 0.0, 1e-12, steps)
    first, second = (low - start) / steps, (high - start) / steps
    return np.minimum(first, second), np.maximum(first, second)
