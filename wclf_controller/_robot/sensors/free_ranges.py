"""How far a scan shows free space in each direction, and where failed beams may do so."""

from math import inf, radians, tau

import numpy as np

from .scan import SURE_SHARE, Sweep
from .segments import RANGE_NOISE
from .view import View

COARSE = 0.15  # m between the places that are kept of returns from beyond `obstacles.range`
_NARROW = radians(15.0)  # a gap in a scan, such as a standoff's shadow, that hides nothing more
_OPEN_SPACE = tau / 3.0  # of failed beams in all, from which they rather tell of open space
_WIDEST_DEAD = radians(150.0)  # of one gap that misses known things, likewise
_MISSING = 0.2  # share of a gap's beams that have to miss them, for all of it to count as dead


class BeamRecord:
    """For each degree of a lidar: whether it has had a return, or has died since its last."""

    def __init__(self) -> None:
        self._states = np.zeros(360, int)  # 1, −1, or 0 for neither

    def note_returns(self, sweep: Sweep) -> None:
        """Count the beams that have returned as alive."""
        self._states[np.round(np.angle(sweep.local, deg=True)).astype(int)] = 1

    def note_gaps(
        self, view: View, ranges: np.ndarray, missing: np.ndarray, sure_range: float
    ) -> np.ndarray:
        """Judge the gaps in `ranges`, and mark their failed sectors that are not dead.

        `missing` marks the sectors in which something known gives no return.
        """
        empty = (ranges == 0.0) & view.failed
        if not empty.any():
            return empty
        gaps, before, after = _gaps(ranges)
        failed, beams = empty[gaps], view.beams[gaps]
        states = self._states

        def count(marks: np.ndarray | bool) -> np.ndarray:
            return np.bincount(before, failed & marks)[before]

        widths = count(True)
        narrow = view.step * widths < _WIDEST_DEAD
        states[beams[failed & narrow & (count(missing[gaps]) > _MISSING * widths)]] = -1
        dead = narrow & (2 * count(states[beams] < 0) > widths)
        if view.step * empty.sum() < _OPEN_SPACE:  # amid near walls, its beams must have worked
            walled_in = np.maximum(ranges[before], ranges[after]) <= sure_range
            dead |= walled_in & (2 * count(states[beams] > 0) <= widths)
        empty[gaps] &= ~dead
        return empty


def free_ranges(
    view: View, reach: float, dark: np.ndarray, record: BeamRecord | None
) -> tuple[np.ndarray, np.ndarray]:
    """Return each sector's free range by valid beams, and by failed ones that may be empty.

    The `dark` points are known, but give no return. Without a `record`, no failed beam is empty.
    A return from beyond the blind zone shows that this is free too.
    """
    silent, sure_range = np.isinf(view.ranges), min(SURE_SHARE * view.sweep.range_max, reach)
    known, (sectors, distances) = np.full(len(silent), inf), view.locate(dark)
    np.minimum.at(known, sectors, np.maximum(distances - 0.5 * COARSE, RANGE_NOISE))
    # A surface's own place has been seen too, lest the edge of the unseen lie before it.
    ranges = np.where(silent | (view.ranges == 0.0), 0.0, view.ranges + RANGE_NOISE)
    ranges = _bridged(ranges, known)
    ranges[(ranges == 0.0) & silent & ~view.failed] = sure_range
    ranges = _bridged(ranges, known)
    empty = record.note_gaps(view, ranges, known < inf, sure_range) if record else 0.0 * ranges
    return np.minimum(ranges, reach), sure_range * empty


def _gaps(ranges: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the sectors whose range is 0, and for each the two that flank its gap."""
    gaps, known = np.flatnonzero(ranges == 0.0), np.flatnonzero(ranges)
    if not len(known):
        return gaps[:0], gaps[:0], gaps[:0]
    following = np.searchsorted(known, gaps)
    return gaps, known[following - 1], known[following % len(known)]


def _bridged(ranges: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Give each narrow gap the lesser range of its flanks, or that of what is `known` in it."""
    gaps, before, after = _gaps(ranges)
    narrow = (after - before - 1) % len(ranges) < _NARROW / tau * len(ranges)
    nearest = ranges.copy()  # for each gap, at the flank before it
    np.minimum.at(nearest, before, known[gaps])
    ranges[gaps] = narrow * np.minimum(nearest[before], ranges[after])
    return ranges
