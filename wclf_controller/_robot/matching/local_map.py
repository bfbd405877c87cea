"""The landmarks that have been seen lately, each averaged over its first sightings."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..geometry import NO_POINTS, as_columns
from .landmarks import PIECE, Landmarks

_SIDES = 0.3  # m that a difference of 1 between two normals counts as; a wall has two faces
_ALONG = 0.15  # m for which a face is taken to go on beyond a known piece
_SETTLED = 10  # sightings after which a landmark stays put, lest it follow the drift
_CONFIRMED = 3  # sightings that a stray return does not get
_WAITING = 1.0  # s for which one with fewer waits for the next
_MOST = 3000  # landmarks; some 200 m of wall


class Pairs(NamedTuple):
    """For each landmark of a scan, the known one that is nearest in place and normal."""

    nearest: np.ndarray
    """Its index."""
    offsets: np.ndarray
    """From the known one to the scan's."""
    normals: np.ndarray
    distances: np.ndarray
    misfits: np.ndarray
    """The metres off a known face, or from a known post."""


class LocalMap:
    """Lies in the room's frame."""

    def __init__(self) -> None:
        self._places = self._normals = NO_POINTS
        self._sightings = self._seen_at = np.empty(0)
        self._tree: cKDTree | None = None

    def __len__(self) -> int:
        return len(self._places)

    def pair(self, places: np.ndarray, normals: np.ndarray) -> Pairs:
        """Pair landmarks by their places and their normals. The map must not be empty."""
        assert self._tree
        distances, index = self._tree.query(_keys(places, normals))
        offsets, known = places - self._places[index], self._normals[index]
        across = np.where(known == 0.0, np.abs(offsets), (offsets * known.conj()).real)
        misfits = np.hypot(across, np.maximum(distances - _ALONG, 0.0))
        return Pairs(index, offsets, known, distances, misfits)

    def seen_since(self, time: float) -> Landmarks:
        """Return those that are no strays, and have been seen since then."""
        chosen = (self._sightings >= _CONFIRMED) & (self._seen_at > time)
        return Landmarks(self._places[chosen], self._normals[chosen], np.ones(chosen.sum()))

    def add(self, places: np.ndarray, normals: np.ndarray, time: float) -> None:
        """Take in a scan's landmarks, as they lie in the room."""
        new = np.ones(len(places), bool)
        if len(self):
            pairs = self.pair(places, normals)
            new = pairs.distances > PIECE
            old = pairs.nearest[~new]
            self._sightings[old] += 1.0
            self._seen_at[old] = time
            gains = (self._sightings[old] <= _SETTLED) / self._sightings[old]
            self._places[old] += gains * pairs.offsets[~new]
            self._normals[old] += gains * (normals - pairs.normals)[~new]
        seen_at = np.append(self._seen_at, np.full(new.sum(), time))
        sightings = np.append(self._sightings, np.ones(new.sum()))
        kept = np.flatnonzero((sightings >= _CONFIRMED) | (seen_at > time - _WAITING))
        if len(kept) > _MOST:
            kept = kept[np.argpartition(-seen_at[kept], _MOST)[:_MOST]]
        self._places = np.append(self._places, places[new])[kept]
        self._normals = np.append(self._normals, normals[new])[kept]
        self._sightings, self._seen_at = sightings[kept], seen_at[kept]
        keys = _keys(self._places, self._normals)
        self._tree = cKDTree(keys, balanced_tree=False, compact_nodes=False)


def _keys(places: np.ndarray, normals: np.ndarray) -> np.ndarray:
    return np.hstack([as_columns(places), as_columns(_SIDES * normals)])
