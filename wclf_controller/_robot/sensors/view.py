"""What one sweep says about any place: seen through, seen again, hidden, or silent."""

from functools import cached_property
from math import degrees, log, pi, tau

import numpy as np

from .scan import SURE_SHARE, Sweep

_WIDEST_SEAM = 0.3  # rad; only what all but touches the lidar has more parallax
_BEAM_REACH = 0.55  # sectors that the outermost beam covers: half of one, and rounding
_CHANCE = 1e-4  # below which a run of silent beams is no accident
_PRIOR_FAILURES = 0.1  # of so many beams, which stand in until there are returns to count
_PRIOR_BEAMS = 5.0


class View:
    """The nearest return in each direction from the lidar, worked out when it is first needed."""

    def __init__(self, sweep: Sweep, limits: tuple[float, float]) -> None:
        """`limits` are the angles that the lidar can see, which one scan may understate."""
        self.sweep = sweep
        self._limits = limits
        self._count = min(360, max(4, round(tau / sweep.spacing)))
        self.step = tau / self._count

    @cached_property
    def ranges(self) -> np.ndarray:
        """For each sector: infinite with no return, and 0 where the lidar cannot look."""
        sweep = self.sweep
        sectors, distances = self.locate(sweep.points)
        ranges = np.full(self._count, np.inf)
        farthest_first = np.argsort(-distances)
        ranges[sectors[farthest_first]] = distances[farthest_first]
        ranges[self._sectors(sweep.shaded)] = 0.0
        unseen = ~self.in_view
        unseen[self._at_the_seam()] = True
        ranges[unseen & (ranges == np.inf)] = 0.0
        return ranges

    @cached_property
    def in_view(self) -> np.ndarray:
        """Marks the sectors that lie in the lidar's field of view."""
        (least, most), slack = self._limits, _BEAM_REACH * self.step
        angles = self.step * (np.arange(self._count) + 0.5) - self.sweep.heading
        return (angles - least + slack) % tau <= most - least + 2.0 * slack

    @cached_property
    def beams(self) -> np.ndarray:
        """For each sector, its degree from the lidar's angle 0."""
        angles = degrees(self.step) * (np.arange(self._count) + 0.5) - degrees(self.sweep.heading)
        return np.floor(angles + 0.5).astype(int) % 360  # `np.round` would leave out the odd ones

    @cached_property
    def failed(self) -> np.ndarray:
        """Marks the sectors that read 0 or NaN, which a dark thing gives as well as none."""
        return np.isinf(self.ranges) & ~self.sweep.empty[self.beams]

    @cached_property
    def neighbours(self) -> np.ndarray:
        """The ranges of the sector before, the sector itself and the one after."""
        ranges = self.ranges
        wrapped = np.concatenate([ranges[-1:], ranges, ranges[:1]])
        return np.array([wrapped[:-2], ranges, wrapped[2:]])

    @cached_property
    def nearest(self) -> np.ndarray:
        """The least of those three."""
        return self.neighbours.min(axis=0)

    @cached_property
    def chance_silence(self) -> float:
        """How many sectors to each side may be silent by mere chance.

        The share of beams that fail is taken from the sectors between two returns.
        """
        before, own, after = self.neighbours
        amid = np.isfinite(before + after) & (np.minimum(before, after) > 0.0)
        failing = (np.isinf(own[amid]).sum() + _PRIOR_FAILURES) / (amid.sum() + _PRIOR_BEAMS)
        return float(0.5 * log(_CHANCE) / log(failing))

    def locate(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each point's sector and its distance from the lidar."""
        offsets = points - self.sweep.origin
        return self._sectors(np.angle(offsets)), np.abs(offsets)

    def beyond(self, points: np.ndarray) -> np.ndarray:
        """Return the metres that the beams on and beside each point go on behind it."""
        sectors, distances = self.locate(points)
        return self.nearest[sectors] - distances

    def hides(self, places: np.ndarray, radius: float) -> bool:
        """Tell whether a thing at any of them is out of reach or of view, or behind another."""
        far = np.abs(places - self.sweep.origin) > SURE_SHARE * self.sweep.range_max
        return bool((far | (self.beyond(places) < -radius)).any())

    def _at_the_seam(self) -> np.ndarray:
        """Return the sectors round the first and the last return that no beam may have covered.

        The lidar travels between the two, so a thing that is near can slip through the seam.
        In an open space, they may both be far from it.
        """
        sweep = self.sweep
        if not (len(sweep.ages) and sweep.travel):
            return np.empty(0, int)
        ends = sweep.points[[sweep.ages.argmin(), sweep.ages.argmax()], None] - sweep.origin
        parallax = np.minimum(sweep.travel / np.abs(ends), _WIDEST_SEAM)
        from_limits = np.angle(ends * np.exp(-1j * (sweep.heading + np.array(self._limits))))
        parallax[np.abs(from_limits).min(axis=1) > _WIDEST_SEAM] = 0.0
        angles = np.arange(-_WIDEST_SEAM, _WIDEST_SEAM, 0.5 * self.step)
        return self._sectors((np.angle(ends) + angles)[np.abs(angles) < parallax])

    def _sectors(self, angles: np.ndarray) -> np.ndarray:
        return ((angles + 8.0 * pi) / self.step).astype(int) % self._count
