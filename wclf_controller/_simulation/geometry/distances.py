"""Distances from a point or a polygon to discs and segments."""

from math import ceil, floor, inf, sqrt

import numpy as np

_TILE = 0.25  # m
_MOST_TILES = 4096
_FEW = 48  # capsules among which a search costs no more than a look-up


class Capsules:
    """Segments with a radius. A disc is one of no length, and a thin wall one of no radius."""

    def __init__(self, starts: np.ndarray, ends: np.ndarray, radii: np.ndarray) -> None:
        self.starts = starts
        self.ends = ends
        self.radii = radii
        self._spans = ends - starts
        self._inverses = self._spans.conj() / (np.abs(self._spans) ** 2 + 1e-30)

    def distances(self, points: complex | np.ndarray) -> np.ndarray:
        """Return `|p − a − s·(b − a)| − r` in metres, at the nearest `s` from 0 to 1.

        For a column of points, the result has a row for each.
        """
        offsets = points - self.starts
        shares = np.minimum(np.maximum((offsets * self._inverses).real, 0.0), 1.0)
        return np.abs(offsets - shares * self._spans) - self.radii

    def gap(self, outline: np.ndarray) -> float:
        """Return the least distance to a point or a filled polygon; 0 or less on contact.

        Two segments that do not cross are nearest at an end of one of them.
        """
        if not len(self.radii):
            return inf
        if len(outline) == 1:
            return float(self.distances(outline[0]).min())
        corners, following = outline[:, None], np.concatenate([outline[1:], outline[:1]])[:, None]
        tips = np.concatenate([self.starts, self.ends])
        to_sides = Capsules(corners, following, np.zeros(1)).distances(tips).min(axis=0)
        # Positive where a tip lies left of a side. Winding numbers tell which tips are inside.
        left = ((tips - corners) * (following - corners).conj()).imag
        rising = (following.imag > tips.imag).astype(int) - (corners.imag > tips.imag)
        inside = (rising * (rising * left > 0.0)).sum(axis=0) != 0
        from_tips = np.where(inside, -to_sides, to_sides).reshape(2, -1).min(axis=0) - self.radii
        gap = float(min(from_tips.min(), self.distances(corners).min()))

        count = len(self.radii)
        straddled = left[:, :count] * left[:, count:] < 0.0
        first, second = (
            ((end - self.starts) * self._inverses).imag for end in (corners, following)
        )
        return min(gap, 0.0) if (straddled & (first * second < 0.0)).any() else gap


class Neighbours:
    """Finds the capsules that can be nearest to a shape, and remembers them for each tile."""

    def __init__(self, capsules: Capsules) -> None:
        self._all = capsules
        self._tiles: dict[tuple[int, int, int], Capsules] = {}

    def of(self, outline: np.ndarray) -> Capsules:
        """Return a subset that holds the capsule nearest to `outline`, and all that touch it."""
        everything = self._all
        if len(everything.radii) <= _FEW:
            return everything
        corner = complex(outline[0])
        size = ceil(np.abs(outline - corner).max() / _TILE) if len(outline) > 1 else 0
        key = floor(corner.real / _TILE), floor(corner.imag / _TILE), size
        if key not in self._tiles:
            if len(self._tiles) >= _MOST_TILES:
                self._tiles.clear()
            # The corner is within half a diagonal of the tile's middle, and the rest of the
            # shape within its size of the corner.
            distances = everything.distances(_TILE * complex(key[0] + 0.5, key[1] + 0.5))
            near = distances <= distances.min(initial=inf).clip(0.0) + _TILE * (sqrt(2.0) + size)
            self._tiles[key] = Capsules(
                everything.starts[near], everything.ends[near], everything.radii[near]
            )
        return self._tiles[key]
