"""What the lidar has seen: a sparse grid with one point in each occupied cell."""

import numpy as np

from ..geometry import Pose, from_frame
from ..lidar.scan import SURE_SHARE, THINNEST_ROD
from ..lidar.view import View

CELL = 0.03  # m; about the lidar's noise
MAX_CELLS = 40_000  # which bounds the time for each scan
_SAME = 0.04  # m along a beam within which a new return is the old point again
_PASSES = 2.5  # scans whose beams must pass through a point before it is forgotten
_SILENCE = 2.0  # s without a return, from a place that gave one, before it is forgotten
_NOISE_LIFE = 0.8  # s for which beams must end just behind a point before it is forgotten
_SURE_RANGE = 3.0  # m within which any lidar is expected to see what it once saw
_NEAR_BLIND = 0.15  # m; a point this near the blind zone may have moved into it
_SILENCE_NEAR_BLIND = 3.0  # s for such a point
_AS_FAR = 0.1  # m beyond the range that a point was seen at, up to which it should be seen again
_EDGE = 0.01  # m by which noise blurs the blind zone's edge
_LONGEST_SCAN = 0.5  # s of evidence that one scan can give, however long it was in coming


class ScanLayer:
    """Cells that hold no point count as free. Beyond `MAX_CELLS`, the farthest are dropped."""

    def __init__(self) -> None:
        self.points = np.empty(0, complex)
        self.cleared = 0
        """How many points have been cleared so far."""
        # For each point: evidence that it has gone, the range it was seen at, the odometer then.
        self._facts = np.empty((3, 0))

    def update(
        self, view: View, returns: np.ndarray, elapsed: float, blind_range: float, odometer: float
    ) -> None:
        """Add the believed `returns` of a scan, `elapsed` seconds after the one before.

        A return replaces the points that it sees again, so the odometry's drift leaves no
        second wall. Points that are hidden, out of view or in the blind zone stay.
        """
        sweep = view.sweep
        sectors, distances = view.locate(self.points)
        gone, seen_at, _ = self._facts
        neighbours = view.neighbours[:, sectors]
        # Only amid a surface: at its ends, replacing would eat it away as a shadow moves along.
        misses = np.abs(neighbours - distances)
        again = (misses[1] < _SAME) & (misses.max(axis=0) < 3.0 * _SAME)
        again &= distances < np.abs(returns - sweep.origin).max(initial=0.0) - 2.0 * _SAME
        beyond = view.nearest[sectors] - distances
        passed = np.isfinite(neighbours[1])
        blind_zone = max(blind_range, sweep.range_min) + _EDGE
        blind = distances < np.minimum(blind_zone, seen_at - _EDGE)
        # Below `range_min` even a return from beyond proves nothing: simulated beams begin there.
        looked_through = np.isfinite(neighbours).all(axis=0) & (distances > sweep.range_min)
        sure_range = min(_SURE_RANGE, SURE_SHARE * sweep.range_max)
        expected = distances < np.maximum(seen_at + _AS_FAR, sure_range)

        elapsed = min(elapsed, _LONGEST_SCAN)
        timeout = np.where(distances < blind_range + _NEAR_BLIND, _SILENCE_NEAR_BLIND, _SILENCE)
        by_silence = elapsed / timeout
        # A thin rod slips between far beams, which therefore prove less.
        by_passing = np.minimum(1.0, THINNEST_ROD / (view.step * distances + 1e-9)) / _PASSES
        evidence = np.where(passed, np.maximum(by_passing, by_silence), by_silence * expected)
        # Just before a surface, a point was noise, or is the tip of a wall that is seen edge-on.
        evidence = np.where(beyond > _SAME, evidence, elapsed / _NOISE_LIFE)
        gone = gone + evidence * ((beyond > 0.0) & (looked_through | ~blind))
        self._facts[0] = gone
        self.cleared += int(((gone >= 1.0) & (beyond > _SAME)).sum())
        self._keep((gone < 1.0) & (blind | ~again))

        count = len(returns)
        facts = np.array(
            [np.zeros(count), np.abs(returns - sweep.origin), np.full(count, odometer)]
        )
        self.points = np.concatenate([returns, self.points])
        self._facts = np.concatenate([facts, self._facts], axis=1)
        cells = np.round(self.points / CELL)
        keys = cells.real.astype(np.int64) * 2**30 + cells.imag.astype(np.int64)
        first = np.unique(keys, return_index=True)[1]  # of each cell, which is its newest
        if len(first) > MAX_CELLS:
            nearest = np.argpartition(np.abs(self.points[first] - sweep.origin), MAX_CELLS)
            first = first[np.sort(nearest[:MAX_CELLS])]
        self._keep(first)

    def drop(self, unwanted: np.ndarray) -> None:
        """Forget the points that `unwanted` marks."""
        if count := int(unwanted.sum()):
            self.cleared += count
            self._keep(~unwanted)

    def move(self, chosen: np.ndarray, motion: Pose) -> None:
        """Give the points that `chosen` marks a rigid motion."""
        self.points = np.where(chosen, from_frame(motion, self.points), self.points)

    def stale(self, robot: complex, reach: float, before: float) -> np.ndarray:
        """Mark the points beyond `reach` that were last seen `before` an odometer reading."""
        return (np.abs(self.points - robot) > reach) & (self._facts[2] < before)

    def _keep(self, chosen: np.ndarray) -> None:
        self.points = self.points[chosen]
        self._facts = self._facts[:, chosen]
