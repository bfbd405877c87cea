"""Where returns have been for a while: the walls and the furniture, even if they flicker."""

from collections import deque
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..geometry import as_columns, is_among
from ..sensors.scan import Sweep
from ..sensors.view import View

_PERIOD = 0.29  # s between the scans that are kept
_YOUNGEST = 1.2  # s; a foot stands for half of that, and a slow robot leaves its place in it
_OLDEST = 10.0  # s; the odometry's drift spoils older ones
_MOMENT = 0.7  # s
_FREE_SHARE = 0.4  # of a wide thing's returns
_NOISE = 0.05  # m between two returns from one place
_ANGLE = 0.015  # rad on top of that, for the beams' spacing and the heading's error
_FARTHEST = 0.25  # m that those two add up to at most


@dataclass
class _Kept:
    time: float
    points: np.ndarray
    view: View


class Background:
    """The returns of the last seconds that belong to no track."""

    def __init__(self) -> None:
        self._scans: deque[_Kept] = deque()
        self._tree: cKDTree | None = None

    def explains(self, sweep: Sweep) -> np.ndarray:
        """Tell for each return whether there has been one at its place for a while."""
        if self._tree is None:
            return np.zeros(len(sweep.points), bool)
        distances = self._tree.query(as_columns(sweep.points), distance_upper_bound=_FARTHEST)[0]
        return distances < _NOISE + _ANGLE * np.abs(sweep.local)

    def was_free(self, points: np.ndarray, time: float) -> bool:
        """Tell whether beams passed through most of these places a moment ago."""
        old = next((each for each in reversed(self._scans) if each.time <= time - _MOMENT), None)
        return bool(old and np.mean(old.view.beyond(points) > _FARTHEST) > _FREE_SHARE)

    def add(self, points: np.ndarray, view: View, time: float) -> None:
        """Take in the returns of one scan."""
        scans = self._scans
        if scans and time - scans[-1].time < _PERIOD:
            return
        scans.append(_Kept(time, points, view))
        while scans[0].time < time - _OLDEST:
            scans.popleft()
        old = [scan.points for scan in scans if scan.time <= time - _YOUNGEST]
        self._tree = None
        if old:
            columns = as_columns(np.concatenate(old))
            self._tree = cKDTree(columns, balanced_tree=False, compact_nodes=False)

    def retract(self, points: np.ndarray) -> None:
        """Take back returns that have turned out to be a track's."""
        if not len(points):
            return
        for scan in self._scans:
            scan.points = scan.points[~is_among(scan.points, points)]
