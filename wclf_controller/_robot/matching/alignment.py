"""The shift and turn that lay a scan's landmarks onto known ones, where they fix that."""

from cmath import rect
from math import sqrt
from typing import NamedTuple

import numpy as np

from ..geometry import Pose
from .landmarks import Landmarks
from .local_map import LocalMap

FIT = 0.025  # m off a known landmark at which one counts half
LEAST_SUPPORT = 8.0
"""The landmarks that fix a direction: 0.6 m of wall, two boxes, or five posts."""
_KERNELS = 4.0, 2.0, 1.0, 1.0  # times `FIT`, in each iteration
_NOISE = 0.012  # m by which a landmark may be off, without that showing in its misfit
_TILT = 0.06  # rad by which noise may turn a normal, which feigns support along a wall


class Alignment(NamedTuple):
    """The `turn` is about the lidar. Both it and the `shift` are 0 in what the scan leaves open."""

    shift: complex = 0j
    turn: float = 0.0
    support: float = 0.0
    """The landmarks that fit."""
    directions: int = 0
    """In how many they fix the place: 1 in a bare corridor, and 2 in a room."""
    has_heading: bool = False
    shift_error: float = 0.0
    turn_error: float = 0.0
    """The standard errors of the turn, and of the shift in its own direction."""

    def motion(self, origin: complex) -> Pose:
        """Return the turn about `origin` and the shift as one pose, to compose others with."""
        moved = origin + self.shift - origin * rect(1.0, self.turn)
        return moved.real, moved.imag, self.turn


def closeness(misfits: np.ndarray, width: float) -> np.ndarray:
    """Return each landmark's weight: 1 if it fits, and soon 0 beyond `width`."""
    return 1.0 / (1.0 + (misfits / width) ** 4)


def align(
    known: LocalMap, origin: complex, seen: Landmarks, start: Alignment, least: float
) -> Alignment:
    """Iterate closest points, with the `seen` ones measured from the lidar at `origin`.

    A direction is fixed by landmarks of the `least` weight.
    """
    posts = seen.normals == 0.0
    rows = np.append(np.arange(len(posts)), np.flatnonzero(posts))  # a post fixes x and y
    found = start
    for width in _KERNELS:
        spin = rect(1.0, found.turn)
        arms = seen.places * spin
        pairs = known.pair(origin + found.shift + arms, seen.normals * spin)
        weights = closeness(pairs.misfits, width * FIT) * seen.weights
        across = np.append(np.where(posts, 1.0, pairs.normals), np.full(posts.sum(), 1j))
        wanted = (found.shift + 1j * found.turn * arms - pairs.offsets)[rows]
        found = _solve(arms[rows], across, (wanted * across.conj()).real, weights[rows], least)
    return found._replace(support=float(weights.sum()))


def _solve(
    arms: np.ndarray, across: np.ndarray, wanted: np.ndarray, weights: np.ndarray, least: float
) -> Alignment:
    """Move the end of each arm by `wanted` along its direction `across`, in least squares."""
    directions = np.array([across.real, across.imag])
    swings = (1j * arms * across.conj()).real
    weighted = directions * weights
    standing_in = np.linalg.solve(weighted @ directions.T + 1e-6 * np.eye(2), weighted @ swings)
    levers = swings - standing_in @ directions  # what no shift can stand in for
    # No far landmark fixes the heading alone.
    has_heading = weights @ np.clip(levers**2 - np.abs(_TILT * arms) ** 2, 0.0, 1.0) > LEAST_SUPPORT
    leverage = weights @ levers**2 + 1e-6
    turn = float((weights * levers) @ wanted / leverage) if has_heading else 0.0
    if not has_heading:  # a shift then counts only as far as no turn can stand in for it
        directions = directions - np.outer(weighted @ swings, swings) / (weights @ swings**2 + 1e-6)

    supports, axes = np.linalg.eigh((directions * weights) @ directions.T + 1e-6 * np.eye(2))
    directions = axes.T @ directions
    shifts = (directions * weights) @ (wanted - turn * swings) / supports
    left = wanted - turn * swings - shifts @ directions
    noise = sqrt(_NOISE**2 + weights @ left**2 / (weights.sum() + 1e-6))
    fixed = supports > least + _TILT**2 * weights.sum()
    shifts = shifts * fixed + 1e-12
    errors = noise * sqrt(shifts @ shifts / (supports @ shifts**2)), noise / sqrt(leverage)
    shift = complex(*axes @ (shifts * fixed))
    return Alignment(shift, turn, 0.0, int(fixed.sum()), bool(has_heading), *errors)
