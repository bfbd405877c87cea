"""Split a sweep into segments: runs of neighbouring returns from one surface."""

from typing import NamedTuple

import numpy as np

from ..geometry import rolled
from .scan import Sweep

RANGE_NOISE = 0.04  # m by which two returns from one place may differ
_JOINED_BEAMS = 3.0  # beam widths between two returns of one surface, which allows for a slant
_SILENT = 0.17  # rad without a return, beyond which the next one is no neighbour


class Segments(NamedTuple):
    """Each entry is one segment: the returns from its start up to, but without, its end."""

    starts: np.ndarray
    ends: np.ndarray

    def means(self, values: np.ndarray) -> np.ndarray:
        """Return each segment's mean of a value that each return has."""
        sums = np.concatenate([[0.0], values.cumsum()])
        return (sums[self.ends] - sums[self.starts]) / (self.ends - self.starts)


def joined(sweep: Sweep) -> np.ndarray:
    """Tell for each return whether the next one, round the circle, is from the same surface."""
    points = sweep.points
    steps = np.abs(rolled(points, -1) - points)
    allowed = RANGE_NOISE + _JOINED_BEAMS * sweep.spacing * np.abs(points - sweep.origin)
    return (steps < allowed) & (len(points) > 1)


def foreground(sweep: Sweep) -> Segments:
    """Return the segments that have only farther returns, or none, on both sides."""
    count = len(sweep.points)
    if not count:
        return Segments(np.empty(0, int), np.empty(0, int))
    breaks = np.flatnonzero(~joined(sweep)[:-1]) + 1
    bounds = np.concatenate([[0], breaks, [count]])
    starts, ends = bounds[:-1], bounds[1:]
    in_front = np.ones(len(starts), bool)
    if len(starts) > 1:
        for own, beside in ((starts, starts - 1), (ends - 1, ends % count)):
            ratio = sweep.local[beside] / sweep.local[own]
            in_front &= (np.abs(ratio) > 1.0) | (np.abs(np.angle(ratio)) > _SILENT)
    return Segments(starts[in_front], ends[in_front])
