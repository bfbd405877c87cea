"""Notice a covered lidar. It reads like an empty hall, except that it misses what is known."""

import numpy as np

from .view import View

_NEAR = 4.0  # m within which a known obstacle has to give a return
_NEAR_SHARE = 0.7  # of the lidar's range, if that is less
_WIDE = 0.55  # m; nothing this wide walks out of sight between two scans
_SAME_THING = 0.3  # m between two returns that are more than strays
_FEW_RETURNS = 3  # strays that even a covered lidar may give
_PIECE = 0.1  # m; an outline's length is counted in squares of this side
_MISPLACED = 0.1  # m by which drift and timing may have shifted a remembered point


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
