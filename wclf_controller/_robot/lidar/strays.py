"""Tell a stray beam from a thin obstacle: only the obstacle is there a second time."""

import numpy as np

from .rings import rolled
from .scan import THINNEST_ROD, Sweep
from .segments import RANGE_NOISE, joined

_LIFE = 3.0  # s for which a lone return waits for a second one
_SEVERAL_BEAMS = 4.0  # on the thinnest rod, of which hardly all but one fail
_MOST_WAITING = 400  # lone returns
_MOST_PAIRS = 100_000  # of points that are compared in one scan, which bounds its time


class StrayFilter:
    """A return counts at once if the one beside it lies close by. A lone one has to recur."""

    def __init__(self) -> None:
        self._waiting = np.empty(0, complex)
        self._since = np.empty(0)

    def believed(self, sweep: Sweep, known: np.ndarray, time: float) -> np.ndarray:
        """Tell for each return whether it is real. `known` are the points believed so far."""
        points = sweep.points
        beam_widths = sweep.spacing * np.abs(points - sweep.origin)
        to_next = joined(sweep)
        real = to_next | rolled(to_next, 1)
        fresh = self._since > time - _LIFE
        self._waiting = self._waiting[fresh]
        self._since = self._since[fresh]
        lone = np.flatnonzero(~real)
        if len(lone):
            reach = (RANGE_NOISE + 0.5 * beam_widths[lone])[:, None]
            recurring = (np.abs(points[lone, None] - self._waiting) < reach).sum(axis=1)
            # So near that a rod would fill several beams, a lone return needs a third sighting.
            needed = 1 + (beam_widths[lone] < THINNEST_ROD / _SEVERAL_BEAMS)
            confirmed = recurring >= needed
            new = ~confirmed
            confirmed[new] = _near_any(points[lone][new], known, reach[new])
            real[lone] = confirmed
            self._waiting = np.append(self._waiting, points[lone])[-_MOST_WAITING:]
            self._since = np.append(self._since, np.full(len(lone), time))[-_MOST_WAITING:]
        return real


def _near_any(points: np.ndarray, others: np.ndarray, reach: np.ndarray) -> np.ndarray:
    thinned = others[:: 1 + len(points) * len(others) // _MOST_PAIRS]
    return (np.abs(points[:, None] - thinned) < reach).any(axis=1)
