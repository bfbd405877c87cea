"""The shift and turn that lay a scan's landmarks onto known ones, where they fix that."""

from cmath import rect
from math import sqrt
from typing import NamedTuple

import numpy as np

from .landmarks import Landmarks
from .local_map import LocalMap

FIT = 0.025  # m off a known landmark at which one counts half
LEAST_SUPPORT = 8.0
"""The landmarks that fix a direction: a face wider than a person, or four posts."""
_KERNELS = 4.0, 2.0, 1.0, 1.0  # times `FIT`, in each iteration
_POST = 2.0  # pieces of a face that a post counts as
_NOISE = 0.012  # m by which a landmark may be off, without that showing in its misfit
_TILT = 0.06  # rad by which noise may turn a normal, which feigns support along a wall


class Alignment(NamedTuple):
    """The `turn` is about the lidar. Both it and the `shift` are 0 in what the scan leaves open."""

    shift: complex = 0j
    turn: float = 0.0
    support: float = 0.0
    """The landmarks that fit."""
    fixed: int = 0
    """The degrees of freedom that they fix: 2 in a bare corridor, and 3 in a room."""
    shift_error: float = 0.0
    turn_error: float = 0.0
    """The standard errors of the turn, and of the shift in its own direction."""


def closeness(misfits: np.ndarray, width: float) -> np.ndarray:
    """Return each landmark's weight: 1 if it fits, and soon 0 beyond `width`."""
    return 1.0 / (1.0 + (misfits / width) ** 4)


def align(known: LocalMap, origin: complex, seen: Landmarks, start: Alignment) -> Alignment:
    """Iterate closest points, with the `seen` ones measured from the lidar at `origin`."""
    posts = seen.normals == 0.0
    rows = np.append(np.arange(len(posts)), np.flatnonzero(posts))  # a post fixes x and y
    found = start
    for width in _KERNELS:
        spin = rect(1.0, found.turn)
        arms = seen.places * spin
        pairs = known.pair(origin + found.shift + arms, seen.normals * spin)
        weights = closeness(pairs.misfits, width * FIT) * np.where(posts, _POST, 1.0)
        across = np.append(np.where(posts, 1.0, pairs.normals), np.full(posts.sum(), 1j))
        wanted = (found.shift + 1j * found.turn * arms - pairs.offsets)[rows]
        found = _solve(arms[rows], across, (wanted * across.conj()).real, weights[rows])
    return found._replace(support=float(weights.sum()))


def _solve(
    arms: np.ndarray, across: np.ndarray, wanted: np.ndarray, weights: np.ndarray
) -> Alignment:
    """Move the end of each arm by `wanted` along its direction `across`, in least squares."""
    directions = np.array([across.real, across.imag])
    supports, axes = np.linalg.eigh((directions * weights) @ directions.T + 1e-6 * np.eye(2))
    directions = axes.T @ directions
    shift_for = directions * weights / supports[:, None]
    swings = (1j * arms * across.conj()).real
    levers = swings - (shift_for @ swings) @ directions  # what no shift can stand in for

    # Without the heading, a shift would stand in for a turn. No far landmark fixes it alone.
    if weights @ np.clip(levers**2 - np.abs(_TILT * arms) ** 2, 0.0, 1.0) < LEAST_SUPPORT:
        return Alignment()
    leverage = weights @ levers**2
    turn = float((weights * levers) @ wanted / leverage)
    shifts = shift_for @ (wanted - turn * swings)
    left = wanted - turn * swings - shifts @ directions
    noise = sqrt(_NOISE**2 + weights @ left**2 / weights.sum())
    fixed = supports > LEAST_SUPPORT + _TILT**2 * weights.sum()
    shifts = shifts * fixed + 1e-12
    shift_error = noise * sqrt(shifts @ shifts / (supports @ shifts**2))
    shift = complex(*axes @ shifts)
    return Alignment(shift, turn, 0.0, 1 + int(fixed.sum()), shift_error, noise / sqrt(leverage))
