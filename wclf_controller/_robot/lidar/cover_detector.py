"""Notice a covered lidar. It reads like an empty hall, except that it misses what is known."""

from collections import deque

import numpy as np

from .rings import rolled
from .scan import Sweep
from .segments import joined
from .view import View

_NEAR = 4.0  # m within which a known obstacle has to give a return
_NEAR_SHARE = 0.7  # of the lidar's range, if that is less
_WIDE = 0.55  # m; nothing this wide walks out of sight between two scans
_SAME_THING = 0.3  # m between two returns that are more than strays
_FEW_RETURNS = 3  # strays that even a covered lidar may give
_PIECE = 0.1  # m; an outline's length is counted in squares of this side
_MISPLACED = 0.1  # m by which drift and timing may have shifted a remembered point
_LATELY = 2.0  # s; the obstacle map forgets what has been silent for longer


class CoverDetector:
    """`blank` says that the newest scan looks covered, and `covered` that this is believed.

    Real lidars lose a turn now and then, so it takes two blank scans. And they lose small, dark
    things well within their range, so some scan of late must have shown more than those.
    """

    def __init__(self) -> None:
        self.blank = False
        self.covered = False
        self._recent: deque[tuple[float, Sweep]] = deque()

    def update(self, view: View, known: np.ndarray, blind_range: float, time: float) -> None:
        """Judge the newest scan against the `known` points."""
        recent = self._recent
        while len(recent) > 1 and recent[0][0] < time - _LATELY:
            recent.popleft()
        was_blank = self.blank
        self.blank = is_covered(view, known, blind_range, was_blank) and (
            was_blank or any(_outline(sweep) > _WIDE for _, sweep in recent)
        )
        self.covered = was_blank and self.blank
        recent.append((time, view.sweep))


def _outline(sweep: Sweep) -> float:
    """Return the metres of near surfaces in a scan. A thin thing counts as one piece."""
    ranges = np.abs(sweep.local)
    surfaces = np.cumsum(rolled(~joined(sweep), 1))
    widths = np.bincount(surfaces, sweep.spacing * ranges * (ranges < _NEAR))
    return float(np.maximum(widths[widths > 0.0], _PIECE).sum())


def is_covered(view: View, known: np.ndarray, blind_range: float, was_covered: bool) -> bool:
    """Judge one scan against the `known` points. A cover lasts until real returns come back."""
    sweep = view.sweep
    if (np.abs(np.diff(sweep.points)) < _SAME_THING).any():
        return False
    if was_covered:
        return True
    _, distances = view.locate(known)
    near = distances < min(_NEAR, _NEAR_SHARE * sweep.range_max)
    expected = known[near & (distances > blind_range)]
    missing = expected[_in_silence(view, expected)]
    width = np.abs(missing - missing[:1]).max(initial=0.0)
    outline = _PIECE * len(np.unique(np.round(missing / _PIECE)))
    return bool(min(width, outline) > _WIDE) and len(sweep.points) <= _FEW_RETURNS


def _in_silence(view: View, points: np.ndarray) -> np.ndarray:
    """Tell which points the lidar looks at in vain, even if they really lie a little aside."""
    bearings = np.angle(points - view.sweep.origin)
    aside = 1j * _MISPLACED * np.exp(1j * bearings)
    sectors, _ = view.locate(np.array([points - aside, points, points + aside]))
    return np.isinf(view.nearest[sectors]).all(axis=0)
