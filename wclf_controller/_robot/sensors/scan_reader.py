"""Read level scans: what each beam proves, given what this lidar has shown of itself so far."""

from dataclasses import dataclass, replace
from math import inf, tau

import numpy as np

from ..._parameters.robot import LidarSettings
from ..geometry import rolled
from .dirt import DirtFilter
from .free_ranges import COARSE, BeamRecord, free_ranges
from .mixed_returns import mixed_returns
from .reading import SOLID, Reading, Verdict
from .scan import SURE_SHARE, THINNEST_ROD, Scan, Sweep, is_trimmed
from .segments import RANGE_NOISE, joined
from .view import View

_SEVERAL_BEAMS = 4.0  # on the thinnest rod, of which hardly all but one fail
_PASSES = 2.5  # scans whose beams must pass through a point before it is forgotten
_BESIDE_FAILED = 0.2  # of a pass that counts next to a failed beam, which may be a dark edge
_EMPTY_FOR = 2.0  # s of beams that meet nothing, likewise: some drivers mark failed ones so too
_NOISE_LIFE = 0.8  # s for which beams must end just behind a point, likewise
_SURE_RANGE = 3.0  # m within which any lidar is expected to see what it once saw
_AS_FAR = 0.1  # m beyond the range that a point was seen at, up to which it should be seen again
_EDGE = 0.01  # m by which noise blurs the blind zone's edge


@dataclass(eq=False)
class ScanReading(Reading):
    """`in_range` picks the `points` from the view's returns. `mixed` marks some of those too."""

    view: View
    mixed: np.ndarray
    in_range: np.ndarray
    far_weights: np.ndarray
    """Those of the returns that are not `in_range`."""
    blind_range: float
    record: BeamRecord | None
    """None for a lidar that tells empty beams from failed ones."""

    def judge(
        self, places: np.ndarray, heights: np.ndarray, seen_at: np.ndarray, elapsed: float
    ) -> Verdict:
        """Points that are hidden, out of view or in the blind zone stay as they are."""
        view, sweep = self.view, self.view.sweep
        sectors, distances = view.locate(places)
        neighbours, failed = view.neighbours[:, sectors], view.failed
        beyond = view.nearest[sectors] - distances
        blind_zone = max(self.blind_range, sweep.range_min) + _EDGE
        blind = distances < np.minimum(blind_zone, seen_at - _EDGE)
        # Below `range_min` even a return from beyond proves nothing: simulated beams begin there.
        looked_through = np.isfinite(neighbours).all(axis=0) & (distances > sweep.range_min)
        missing = (beyond > 0.0) & (looked_through | ~blind)
        sure_range = min(_SURE_RANGE, SURE_SHARE * sweep.range_max)
        expected = distances < np.maximum(seen_at + _AS_FAR, sure_range)

        slowly = elapsed / _EMPTY_FOR
        # A thin rod slips between far beams, which therefore prove less.
        passing = np.minimum(1.0, THINNEST_ROD / (view.step * distances + 1e-9)) / _PASSES
        gone = np.where(np.isfinite(neighbours[1]), np.maximum(passing, slowly), slowly * expected)
        beside_failed = rolled(failed, 1) | rolled(failed, -1)
        gone *= np.where(failed, 0.0, np.where(beside_failed, _BESIDE_FAILED, 1.0))[sectors]
        # Just before a surface, a point was noise, or is the tip of a wall that is seen edge-on.
        gone = np.where(beyond > RANGE_NOISE, gone, elapsed / _NOISE_LIFE)
        dark = missing & expected & failed[sectors] & (beyond > RANGE_NOISE)

        # Only amid a surface: at its ends, replacing would eat it away as a shadow moves along.
        misses, stored = np.abs(neighbours - distances), np.ones(len(failed), bool)
        stored[view.locate(sweep.points[self.mixed])[0]] = False
        again = (misses[1] < RANGE_NOISE) & (misses.max(axis=0) < 3.0 * RANGE_NOISE)
        again &= stored[sectors] & ~blind
        farthest = np.abs(self.points - self.origin).max(initial=0.0)
        return Verdict(gone * missing, dark, again & (distances < farthest - 2.0 * RANGE_NOISE))

    def afar(self) -> "ScanReading":
        """Return the other returns, roughly. They only tell which beams ought to return."""
        sweep, far = self.view.sweep, ~self.in_range
        points, none = COARSE * np.round(sweep.points[far] / COARSE), np.zeros(far.sum())
        values = {"points": points, "weights": self.far_weights, "heights": none}
        return replace(self, reach=sweep.range_max, widths=none, **values)

    def shows_free(self, places: np.ndarray, dark: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        sure, weak = free_ranges(self.view, self.reach, dark, self.record)
        sectors, distances = self.view.locate(places)
        return distances < sure[sectors], distances < weak[sectors]


class ScanReader:
    """0 and NaN stand for a failed beam, but a TurtleBot3's lidars write them for an empty one too.

    So they may show open space, unless this lidar has shown that it writes +inf for that.
    """

    def __init__(self) -> None:
        self.dirt = DirtFilter()
        self._widest = inf, -inf  # the least and the greatest angle of any beam so far
        self._record: BeamRecord | None = BeamRecord()

    def read(
        self, scan: Scan, raw: Sweep, sense: float, lidar: LidarSettings, reach: float
    ) -> ScanReading:
        """`raw` is the scan as it has been placed, by a mount whose angles run in this `sense`."""
        sweep = self.dirt.clean(raw)
        mixed = mixed_returns(sweep)
        sure = sweep.select(~mixed)
        to_next = joined(sure)
        things = np.cumsum(rolled(~to_next, 1))
        others = np.zeros(len(mixed))  # how many more returns each one's thing has
        others[~mixed] = np.bincount(things)[things] - 1
        beam_widths = sweep.spacing * np.abs(sweep.local)
        # So near that a rod would fill several beams, a lone return needs a third sighting.
        lone = np.where(beam_widths < THINNEST_ROD / _SEVERAL_BEAMS, 0.35, 0.5)
        weights = SOLID * np.where(others > 0, 1.0, lone * ~mixed)
        if self._record:
            self._record.note_returns(sweep)
            self._record = None if to_next.any() and sweep.empty.any() else self._record
        near = np.abs(sweep.points - sweep.origin) < reach
        return ScanReading(
            origin=sweep.origin,
            reach=min(reach, sweep.range_max),
            points=sweep.points[near],
            heights=np.zeros(near.sum()),
            weights=weights[near],
            widths=(others * beam_widths)[near],
            spacing=sweep.spacing,
            view=View(sweep, self._field_of_view(scan, sweep, sense, lidar)),
            mixed=mixed,
            in_range=near,
            far_weights=weights[~near],
            blind_range=lidar.blind_range,
            record=None if sweep.empty.any() else self._record,
        )

    def _field_of_view(
        self, scan: Scan, sweep: Sweep, sense: float, lidar: LidarSettings
    ) -> tuple[float, float]:
        """Widen the sweep's limits to the widest so far: some drivers trim them to the returns."""
        ends = scan.angle_min, scan.angle_min + scan.angle_increment * (len(scan.ranges) - 1)
        swept = (0.0, tau) if is_trimmed(scan, lidar) else ends
        self._widest = min(self._widest[0], *swept), max(self._widest[1], *swept)
        below, above = min(ends) - self._widest[0], self._widest[1] - max(ends)
        if sense < 0.0:
            below, above = above, below
        return sweep.limits[0] - below, sweep.limits[1] + above
