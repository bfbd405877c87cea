"""From a jagged chain of points to a curve that the robot can follow at speed."""

from collections.abc import Callable
from math import ceil

import numpy as np

from .clearance import Neighbourhood
from .path import lengths_along

SPACING = 0.03  # m between the points of a path
STAIRCASE = 0.12  # m of smoothing that iron out the steps of a 5 cm grid
_MOST_POINTS = 40_000  # of one path, which bounds the time to shape it
_SHIFTS = np.linspace(-1.0, 1.0, 13)[:, None]
_CHORD_BONUS = 1.005  # times a stretch's cost up to which its chord wins, to settle ties
_SHORTEST_BLEND = 4  # points; over fewer, a fade would be a kink
_PARTING = 0.3  # metres aside for each metre of a blend, beyond which two curves part
_CLOSE_ENOUGH = 0.005  # m short of the wanted clearance that are not worth a shift
_SHIFT_COST = 0.2  # clearance that each metre of a shift has to gain
_NEXT_ROUND = 0.6  # share of the reach that is left, so that the shifts settle


def resampled(points: np.ndarray, spacing: float = SPACING) -> np.ndarray:
    """Return evenly spaced points along the same chain, at least three."""
    lengths = lengths_along(points)
    count = min(max(3, ceil(lengths[-1] / spacing) + 1), _MOST_POINTS)
    return np.interp(np.linspace(0.0, lengths[-1], count), lengths, points)


def smoothed(points: np.ndarray, width: float) -> np.ndarray:
    """Round the corners of an even chain over about `width` metres, keeping both ends.

    A Gaussian filter `G` pulls arcs inward. `2G − G²` does not, to second order.
    """
    spacing = float(lengths_along(points)[-1]) / (len(points) - 1) + 1e-9
    half = min(ceil(3.0 * width / spacing), len(points) - 1)
    kernel = np.exp(-0.5 * (np.arange(-half, half + 1) * spacing / width) ** 2)
    kernel /= kernel.sum()

    def filtered(chain: np.ndarray) -> np.ndarray:
        before, after = 2 * chain[0] - chain[half:0:-1], 2 * chain[-1] - chain[::-1][1 : half + 1]
        return np.convolve(np.concatenate([before, chain, after]), kernel, "valid")

    once = filtered(points - points[0])
    return resampled(points[0] + 2.0 * once - filtered(once))


def straightened(points: np.ndarray, weight: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Replace stretches of all lengths by their chords, wherever that costs no more."""
    count, indices = len(points), np.arange(len(points))
    strides = [2**power for power in range(2, max(3, count.bit_length() + 1))]

    def costs(chain: np.ndarray, knots: np.ndarray) -> np.ndarray:
        pieces = np.abs(chain[1:] - chain[:-1]) * weight(0.5 * (chain[1:] + chain[:-1]))
        return np.add.reduceat(pieces, knots[:-1])

    passes = [(stride, 0) for stride in strides] + [(s, s // 2) for s in reversed(strides[:-1])]
    for stride, offset in passes:
        knots = np.concatenate([[0], indices[offset or stride : -1 : stride], [count - 1]])
        chords = np.interp(indices, knots, points[knots])
        better = np.repeat(
            costs(chords, knots) <= _CHORD_BONUS * costs(points, knots), np.diff(knots)
        )
        points = np.where(np.append(better, False), chords, points)
    return points


def continuing(points: np.ndarray, old: np.ndarray, length: float) -> np.ndarray:
    """Let a new curve begin on the `old` one, and fade over within `length` metres.

    Both are even chains that begin at the robot. If they part at once, the new one stays.
    """
    count = min(len(points) - 1, len(old), int(length / SPACING))
    if count < _SHORTEST_BLEND:
        return points
    shift = old[:count] - points[:count]
    if np.abs(shift).max() > _PARTING * length:
        return points
    fade = 0.5 + 0.5 * np.cos(np.linspace(0.0, np.pi, count))
    return resampled(np.concatenate([points[:count] + fade * shift, points[count:]]))


def kept_clear(
    points: np.ndarray, obstacles: Neighbourhood, wanted: float, reach: float, width: float
) -> tuple[np.ndarray, np.ndarray]:
    """Shift a curve sideways toward the `wanted` clearance, or to the middle of a tight gap.

    Also return, for each point, the best clearance that lies within `reach` beside it.
    """
    for rounds_left in (2, 1, 0):
        best = obstacles.clearances(points)
        tight = np.flatnonzero(best[1:-1] < wanted - _CLOSE_ENOUGH) + 1
        if not len(tight):
            break
        tangents = points[tight + 1] - points[tight - 1]
        shifts = _SHIFTS * reach * 1j * tangents / (np.abs(tangents) + 1e-12)
        beside = obstacles.clearances(points[tight] + shifts)
        best[tight] = beside.max(axis=0)
        if rounds_left:
            choice = (np.minimum(beside, wanted) - _SHIFT_COST * np.abs(shifts)).argmax(axis=0)
            points = points.copy()
            points[tight] += shifts[choice, np.arange(len(tight))]
            points = smoothed(points, width)
            reach *= _NEXT_ROUND
    return points, best
