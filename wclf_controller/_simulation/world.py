"""A world of discs and thin walls. Points are complex numbers `x + iy`."""

from collections.abc import Sequence

import numpy as np


class World:
    """True geometry, for the lidar and for counting collisions."""

    def __init__(self, discs: Sequence[float] = (), walls: Sequence[float] = ()) -> None:
        """Take the flat lists of `world.discs` and `world.walls`."""
        x, y, self.radii = np.reshape(np.array(discs, float), (-1, 3)).T
        x1, y1, x2, y2 = np.reshape(np.array(walls, float), (-1, 4)).T
        self.centres, self.starts, self.ends = x + 1j * y, x1 + 1j * y1, x2 + 1j * y2
        self.empty = not (len(discs) or len(walls))

    def distance(self, point: complex) -> float:
        """Return the distance to the nearest surface; negative inside a disc."""
        spans, offsets = self.ends - self.starts, point - self.starts
        share = np.clip((offsets * spans.conj()).real / (np.abs(spans) ** 2 + 1e-18), 0.0, 1.0)
        to_walls = np.abs(offsets - share * spans).min(initial=np.inf)
        return float(min(to_walls, (np.abs(point - self.centres) - self.radii).min(initial=np.inf)))

    def cast(self, origin: complex, angles: np.ndarray) -> np.ndarray:
        """Return the range along each angle, infinite where nothing is hit."""
        turn = np.exp(-1j * angles)[:, None]  # each ray becomes the positive real axis
        centres = (self.centres - origin) * turn
        a, b = (self.starts - origin) * turn, (self.ends - origin) * turn
        with np.errstate(invalid="ignore", divide="ignore"):
            on_discs = centres.real - np.sqrt(self.radii**2 - centres.imag**2)
            crossing = a.real + (b.real - a.real) * a.imag / (a.imag - b.imag)
            hits = np.hstack([on_discs, np.where(a.imag * b.imag <= 0.0, crossing, np.inf)])
            ranges: np.ndarray = np.where(hits > 0.0, hits, np.inf).min(axis=1, initial=np.inf)
        return ranges
