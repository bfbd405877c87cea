"""What one sensor has seen, kept until that sensor sees it gone."""

import numpy as np

from ..geometry import Pose, from_frame, position, to_frame
from .field_of_view import FieldOfView

RANGE = 4.0  # m beyond which a depth camera's noise would close doors
_CELL = 0.03  # m
_BAND = 0.25  # m of height, so that a foot and the table top above it are two things
_BANDS = 256
_SOLID = 3  # returns in one cell that are believed at once; fewer have to recur
_MOST_POINTS = 40_000  # which bounds the time for each reading
_POINT = np.dtype(
    [
        ("place", complex),
        ("height", float),  # the lowest that was seen
        ("seen_at", complex),  # in the base's frame, when it last gave a return
        ("odometer", float),  # the reading then
        ("gone", float),  # the evidence since
    ]
)


class SensorLayer:
    """One point for each cell and band of height in which something begins."""

    def __init__(self) -> None:
        self.cleared = 0
        """How many points have been cleared so far."""
        self._points = np.empty(0, _POINT)
        self._last_keys = np.empty(0, np.int64)

    @property
    def points(self) -> np.ndarray:
        """Their places, in the odometry frame."""
        return self._points["place"]

    def age(self, view: FieldOfView, pose: Pose, elapsed: float) -> None:
        """Weigh what the newest reading, `elapsed` seconds after the last, says of each point."""
        points = self._points
        near = np.flatnonzero(np.abs(self.points - position(pose)) < RANGE)
        places = to_frame(pose, self.points[near])
        absence = view.absence(places, points["height"][near], points["seen_at"][near])
        points["gone"][near] += elapsed * absence

    def add(self, places: np.ndarray, heights: np.ndarray, pose: Pose, odometer: float) -> None:
        """Take in that reading's returns. Of the points that they do not renew, some now go."""
        new, counts = _by_cell(places, heights)
        new["seen_at"] = to_frame(pose, new["place"])
        new["odometer"] = odometer
        old, keys = self._points, _keys(new)
        twins = _find(_keys(old), keys)
        renewed = twins >= 0
        np.minimum.at(new["height"], twins[renewed], old["height"][renewed])
        believed = (counts >= _SOLID) | (_find(keys, self._last_keys) >= 0)
        believed[twins[renewed]] = True
        gone = ~renewed & (old["gone"] >= 1.0)
        self.cleared += int(gone.sum())
        self._points = np.concatenate([new[believed], old[~(renewed | gone)]])[:_MOST_POINTS]
        self._last_keys = keys

    def drop(self, unwanted: np.ndarray) -> None:
        """Forget the points that `unwanted` marks."""
        if count := int(unwanted.sum()):
            self.cleared += count
            self._points = self._points[~unwanted]

    def keep_newest(self) -> None:
        """Forget all but what the last reading has shown."""
        self.drop(_find(_keys(self._points), self._last_keys) < 0)

    def move(self, chosen: np.ndarray, motion: Pose) -> None:
        """Give the points that `chosen` marks a rigid motion."""
        self.points[chosen] = from_frame(motion, self.points[chosen])

    def stale(self, robot: complex, reach: float, before: float) -> np.ndarray:
        """Mark the points beyond `reach` that were last seen `before` an odometer reading."""
        return (np.abs(self.points - robot) > reach) & (self._points["odometer"] < before)


def _cells(places: np.ndarray) -> np.ndarray:
    columns, rows = (np.floor(axis / _CELL).astype(np.int64) for axis in (places.real, places.imag))
    return columns * 2**20 + rows


def _keys(points: np.ndarray) -> np.ndarray:
    bands = np.clip(points["height"] / _BAND, 0, _BANDS - 1).astype(np.int64)
    return _cells(points["place"]) * _BANDS + bands


def _by_cell(places: np.ndarray, heights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return one point for each cell, in the order of their keys, and its number of returns."""
    _, cells, counts = np.unique(_cells(places), return_inverse=True, return_counts=True)
    points = np.zeros(len(counts), _POINT)
    sums = np.bincount(cells, places.real) + 1j * np.bincount(cells, places.imag)
    points["place"] = sums / counts
    lowest = np.full(len(counts), np.inf)
    np.minimum.at(lowest, cells, heights)
    points["height"] = lowest
    return points, counts


def _find(keys: np.ndarray, ordered: np.ndarray) -> np.ndarray:
    """Return each key's index among the `ordered` ones, or −1."""
    if not len(ordered):
        return np.full(len(keys), -1)
    indices = np.minimum(np.searchsorted(ordered, keys), len(ordered) - 1)
    return np.where(ordered[indices] == keys, indices, -1)
