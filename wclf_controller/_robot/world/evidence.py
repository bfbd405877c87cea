"""What is occupied: a point for each small cell, and the evidence for it and against it."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from scipy.spatial import cKDTree

from ..geometry import NO_POINTS, Pose, as_columns, from_frame
from ..sensors.reading import SOLID, Reading
from ..sensors.segments import RANGE_NOISE
from .travel import Travel

MAX_POINTS = 40_000  # of one sensor, which bounds the time for each reading
SEEN_WELL = 3.0 * SOLID
"""The weight from which no failed ray erases a point."""
_CELL = 0.03  # m; about a lidar's noise
_BAND = 0.25  # m of height, so that a foot and the table top above it are two things
_WAITING = 3.0  # s for which a return that is not believed waits for another
_DARK_FOR = 2.0  # s of failed rays that erase a point which has not been seen well
_SHIFTED = 0.1  # m from a return within which a point is that same thing, misplaced by drift
_LONGEST = 0.5  # s of evidence that one reading can give, however long it was in coming
_TRUSTED_TRAVEL = 1.0  # m over which the odometry places a point better than a localiser does
_AMONG = 3  # nearest points, of which a return takes over the greatest weight
_SHEET = 0.2  # m round a point within which its neighbours show how its surface runs
_ON_A_SHEET = 10  # such neighbours, at most
_POINT = np.dtype(
    [
        ("place", complex),
        ("height", "f4"),  # the lowest that was seen
        ("width", "f4"),  # of its thing, at least
        ("weight", "f4"),  # of its sightings so far
        ("gone", "f4"),  # the evidence against it since the last
        ("dark", "f4"),  # s for which the rays toward it have failed
        ("range", "f4"),  # that it was last seen at
        ("time", float),  # of that sighting
        ("odometer", float),  # the reading then, or when the robot was last beside it
    ],
    align=True,
)
_NONE = np.empty(0, _POINT)


class Evidence:
    """Each sensor has its own layer, because one may look over what another sees."""

    def __init__(self) -> None:
        self.layers: dict[str, np.ndarray] = {}
        self.cleared = Counter[str]()
        """How many believed points each layer has let go so far."""
        self._times: dict[str, float] = {}

    def believed(self, topic: str) -> np.ndarray:
        """Return the points of one layer that count as obstacles."""
        layer = self.layers.get(topic, _NONE)
        return layer.compress(layer["weight"] >= SOLID)

    def dark(self, seconds: float) -> np.ndarray:
        """Return the places on which the rays have failed for longer than this."""
        places = (layer["place"][layer["dark"] > seconds] for layer in self.layers.values())
        return np.concatenate([NO_POINTS, *places])

    def add(self, topic: str, reading: Reading, standing: np.ndarray, travel: Travel) -> None:
        """Weigh a reading against its layer, and remember the returns that are `standing`."""
        time = travel.time
        elapsed = min(time - self._times.get(topic, time), _LONGEST)
        self._times[topic] = time
        layer = self.layers.get(topic, _NONE)
        near = np.abs(layer["place"] - reading.origin) < reading.reach + _SHIFTED
        old, far = layer.compress(near), layer.compress(~near)
        new = np.zeros(int(standing.sum()), _POINT)
        new["place"], new["height"] = reading.points[standing], reading.heights[standing]
        new["width"] = reading.widths[standing]
        new["range"] = np.abs(new["place"] - reading.origin)
        new["time"], new["odometer"] = time, travel.odometer
        earlier = _weights_at(new["place"], RANGE_NOISE + 0.5 * reading.spacing * new["range"], old)
        new["weight"] = np.minimum(reading.weights[standing] + earlier, SEEN_WELL)

        gone, dark, replaced = reading.judge(old["place"], old["height"], old["range"], elapsed)
        weak = old["weight"] < SEEN_WELL
        weak[dark] |= _weights_at(old["place"][dark], _SHIFTED, new) >= SOLID
        old["gone"] += gone + (dark & weak) * elapsed / _DARK_FOR
        old["dark"] = (old["dark"] + elapsed) * (dark & ~weak)
        believed = old["weight"] >= SOLID
        due = np.flatnonzero(believed & (old["gone"] >= 1.0))
        old["gone"][due] *= ~_edge_on(old["place"][due], old["place"][believed], reading.origin)
        erased = old["gone"] >= 1.0
        self.cleared[topic] += int((erased & believed & ~replaced).sum())
        kept = ~(erased | replaced) & (believed | (old["time"] > time - _WAITING))

        layer = _joined(_one_for_each_cell(_joined(new, old.compress(kept))), far)
        if len(layer) > MAX_POINTS:
            order = np.argpartition(np.abs(layer["place"] - reading.origin), MAX_POINTS)
            layer = layer.take(order[:MAX_POINTS])
        self.layers[topic] = layer

    def mark(self, topic: str, places: np.ndarray, travel: Travel) -> None:
        """Add points that no ray has shown."""
        new = np.zeros(len(places), _POINT)
        new["place"], new["weight"] = places, SEEN_WELL
        new["time"], new["odometer"] = travel.time, travel.odometer
        self.layers[topic] = _joined(new, self.layers.get(topic, _NONE))

    def follow(self, drift: Pose, odometer: float) -> None:
        """Move the old points by a localiser's correction, so that they leave no second wall."""
        for layer in self.layers.values():
            old = layer["odometer"] < odometer - _TRUSTED_TRAVEL
            layer["place"][old] = from_frame(drift, layer["place"][old])

    def drop(self, unwanted: Callable[[np.ndarray], np.ndarray], *topics: str) -> None:
        """Forget the points that a function marks, in these layers or else in all."""
        for topic, layer in self.layers.items():
            if (topic in topics or not topics) and (marks := unwanted(layer)).any():
                self.cleared[topic] += int(marks.sum())
                self.layers[topic] = layer.compress(~marks)


def _joined(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return `np.concatenate`, which would be slow to compare and copy each field."""
    return np.concatenate([first.view(np.uint8), second.view(np.uint8)]).view(_POINT)


def _weights_at(places: np.ndarray, reach: np.ndarray | float, points: np.ndarray) -> np.ndarray:
    """Return the greatest weight of the `points` within `reach` of each place."""
    if not (len(places) and len(points)):
        return np.zeros(len(places))
    tree = cKDTree(as_columns(points["place"]), balanced_tree=False, compact_nodes=False)
    distances, nearest = tree.query(as_columns(places), _AMONG, distance_upper_bound=np.max(reach))
    return ((distances.T < reach) * points["weight"].take(nearest.T, mode="clip")).max(axis=0)


def _edge_on(places: np.ndarray, points: np.ndarray, origin: complex) -> np.ndarray:
    """Mark the places on a sheet of `points` that lies along the ray, so that all rays miss it."""
    if not len(places):
        return np.zeros(0, bool)
    tree = cKDTree(as_columns(points), balanced_tree=False, compact_nodes=False)
    distances, nearest = tree.query(as_columns(places), _ON_A_SHEET, distance_upper_bound=_SHEET)
    offsets = np.where(distances < np.inf, points.take(nearest, mode="clip") - places[:, None], 0.0)
    offsets *= np.exp(-1j * np.angle(places - origin))[:, None]
    thin = (np.abs(offsets.imag) < _CELL).all(axis=1)
    return thin & (np.ptp(offsets.real, axis=1) > 0.5 * _SHEET) & (distances[:, 2] < np.inf)


def _one_for_each_cell(points: np.ndarray) -> np.ndarray:
    """Keep the first point of each cell and band, with the best that is known of them all."""
    cells = np.round(points["place"] / _CELL)
    bands = np.clip(points["height"] / _BAND, 0, 63).astype(np.int64)
    keys = (cells.real.astype(np.int64) * 2**24 + cells.imag.astype(np.int64)) * 64 + bands
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=keys[order[:1]] - 1))
    firsts = points.take(order[starts])
    if len(points):
        firsts["weight"] = np.maximum.reduceat(points["weight"][order], starts)
        firsts["width"] = np.maximum.reduceat(points["width"][order], starts)
        firsts["height"] = np.minimum.reduceat(points["height"][order], starts)
    return firsts
