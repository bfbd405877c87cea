"""Notice a covered lidar. It reads like an empty hall, except that it misses what is known."""

import numpy as np

from ..sensors.scan import Sweep
from ..sensors.scan_reader import ScanReading

_NEAR = 4.0  # m within which a known obstacle has to give a return
_NEAR_SHARE = 0.7  # of the lidar's range, if that is less
_WIDE = 0.55  # m; nothing this wide walks out of sight between two scans
_DARK = 1.0  # m of outline that failed beams may lose by chance; they erase none of it
_LATELY = 2.0  # s within which that must have been seen
_WALLS = 4.0  # m of outline that count for longer, since a cover may be put on slowly:
_SLOWLY = 8.0  # s
_SAME_THING = 0.3  # m between two returns that are more than strays
_PIECE = 0.1  # m; an outline's length is counted in squares of this side
_MISPLACED = 0.1  # m by which drift and timing may have shifted a remembered point


class Cover:
    """`blank` says that the newest scan looks covered, and `covered` that this is believed.

    Real lidars lose a turn now and then, so it takes two blank scans. And they lose small, dark
    things well within their range, so more than those has to be missing. Only returns end it.
    """

    def __init__(self) -> None:
        self.blank = False
        self.covered = False
        self.has_worked = False
        """Whether the lidar has ever had a valid beam: one that is no stray, or reads +inf."""

    def fault(self, newest: Sweep, required: bool) -> str:
        """Return why the lidar cannot be driven on, if it cannot."""
        if self.covered:
            return "all of the lidar's near returns vanished at once: uncover it"
        if not self.has_worked:
            return (
                "every beam of the lidar has failed so far: is it covered, or out of range of all?"
            )
        if required and not (len(newest.points) or newest.empty.any()):
            return "the scan holds no return, and obstacles.source is required: is it covered?"
        return ""

    def update(self, reading: ScanReading, known: np.ndarray, time: float) -> None:
        """Judge the newest scan against the points that the lidar is `known` to have seen."""
        sweep, was_blank = reading.view.sweep, self.blank
        sees = bool((np.abs(np.diff(sweep.points)) < _SAME_THING).any())
        self.has_worked = self.has_worked or sees or bool(sweep.empty.any() or len(known))
        self.blank = not sees and (was_blank or _looks_covered(reading, known, time))
        self.covered = was_blank and self.blank


def _looks_covered(reading: ScanReading, known: np.ndarray, time: float) -> bool:
    lately, walls = (known["place"][known["time"] > time - age] for age in (_LATELY, _SLOWLY))
    least = _WIDE if reading.view.sweep.empty.any() else _DARK
    return _missing(reading, lately) > least or _missing(reading, walls) > _WALLS


def _missing(reading: ScanReading, points: np.ndarray) -> float:
    """Return the metres of outline that the lidar looks at in vain, even if a little aside."""
    view, sweep = reading.view, reading.view.sweep
    distances = np.abs(points - sweep.origin)
    near = distances < min(_NEAR, _NEAR_SHARE * sweep.range_max)
    points = points[near & (distances > reading.blind_range)]
    aside = 1j * _MISPLACED * np.exp(1j * np.angle(points - sweep.origin))
    sectors, _ = view.locate(np.array([points - aside, points, points + aside]))
    # Where others read +inf, beams that fail have met something dark, and no cover.
    in_vain = view.in_view & ~(view.failed & sweep.empty.any())
    missing = points[in_vain[sectors].all(axis=0)]
    outline = _PIECE * len(np.unique(np.round(missing / _PIECE)))
    width = np.abs(missing - missing[:1]).max(initial=0.0)
    return outline if width > _WIDE else 0.0
