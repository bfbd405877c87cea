"""Find mixed returns: a beam that grazes an edge reads a range between it and the background."""

import numpy as np

from ..geometry import rolled
from .scan import Sweep

_BEAMS = 3  # from an edge within which a return may be mixed; this allows for one that fails
_LEAST_DEPTH = 0.03  # m behind its neighbour
_SLANT = 1.5  # beam widths of depth for each beam that any surface may have on top of that
_DROP = 0.15  # m from one return to the next at an edge
_SUDDEN = 3.0  # times the step before, which it has on top of that; a slanted wall has not
_NOISE = 0.05  # m by which a return may miss the line through its neighbours
_CURVE = 0.1  # share of the depth between those neighbours, likewise


def mixed_returns(sweep: Sweep) -> np.ndarray:
    """Mark the returns that lie just behind a nearer one, unless a straight surface goes on there.

    The flank of a round thing looks the same, so a marked return may be real.
    """
    if len(sweep.local) <= 1:
        return np.zeros(len(sweep.local), bool)
    offsets = np.arange(-_BEAMS, _BEAMS + 1)[:, None]
    around = sweep.local.take(np.arange(len(sweep.local)) + offsets, mode="wrap")
    ranges = np.abs(around)
    apart = np.abs(np.angle(around / sweep.local))
    close_by = apart < (_BEAMS + 0.5) * sweep.spacing
    depths = ranges[_BEAMS] - ranges
    behind = (close_by & (depths > _LEAST_DEPTH + _SLANT * apart * ranges)).any(axis=0)

    straight = _on_the_chord(around[_BEAMS - 1], sweep.local, around[_BEAMS + 1])
    two_straight = straight & rolled(straight, -1)  # with their neighbours, four on one line
    on_a_surface = rolled(two_straight, -1) | rolled(two_straight, 2)
    trailing = _trailing(ranges, close_by) | _trailing(ranges[::-1], close_by[::-1])
    return (behind & ~on_a_surface) | trailing


def _trailing(ranges: np.ndarray, close_by: np.ndarray) -> np.ndarray:
    """Mark the last two returns before a sudden drop, if they recede from those before them.

    Each column holds a return's neighbours in order, with the return itself in the middle.
    """
    steps = ranges[1:] - ranges[:-1]
    drops = ~close_by[1:] | (steps > _DROP + _SUDDEN * np.maximum(rolled(steps, 1), 0.0))
    before = np.where(close_by, ranges, np.inf)[_BEAMS - 2 : _BEAMS].min(axis=0)
    return drops[_BEAMS : _BEAMS + 2].any(axis=0) & (ranges[_BEAMS] > before + _LEAST_DEPTH)


def _on_the_chord(before: np.ndarray, own: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Tell for each return whether its beam meets the line through its neighbours at its range."""
    chord = after - before
    crossing = (own.conj() * chord).imag / np.abs(own)
    miss = ((own - before).conj() * chord).imag
    allowed = _NOISE + _CURVE * np.abs(np.abs(after) - np.abs(before))
    return np.abs(miss) < 0.5 * allowed * np.abs(crossing)
