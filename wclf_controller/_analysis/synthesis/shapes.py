"""Families of barriers: Boolean combinations of half-spaces, each with a few parameters.

They are stated in scaled coordinates `z`, in which the goal is 0 and the box is 2 wide.
All of them hold the goal.
"""

from collections.abc import Callable, Iterator
from functools import partial
from math import log, pi
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

_OFFSET = (0.0, 1.3)
_STEEP = 10.0  # slope of h in a wedge, so that its tip is not lost in the tolerance
_LOG_WIDTH = (log(0.04), log(8.0))


class Shape(NamedTuple):
    """`h(z) = maxᵦ minᵢ (normals[b, i]·z + offsets[b, i])`."""

    normals: np.ndarray
    offsets: np.ndarray


class Family(NamedTuple):
    """`shape` maps parameters within `bounds` to a member."""

    name: str
    bounds: list[tuple[float, float]]
    shape: Callable[[np.ndarray], Shape]


def families(states: int, inputs: int) -> Iterator[Family]:
    """Yield the families, simplest first."""
    plane = [(-1.0, 1.0)] * states + [_OFFSET]
    turns = [(-pi, pi)] * (states * (states - 1) // 2)
    yield Family("a half-space", plane, partial(_half_spaces, states, False))
    yield Family("a slab", plane, partial(_slabs, states))
    narrow_sides = range(1, min(inputs + 1, states - 1) + 1)
    for narrow in narrow_sides:
        bounds = turns + [_LOG_WIDTH] * (states - narrow)
        yield Family("a double cone", [*bounds, (0.0, 0.0)], partial(_cone, states, narrow))
    yield Family("two half-spaces", plane * 2, partial(_half_spaces, states, False))
    if states > 1:
        yield Family("a wedge", [*turns, _LOG_WIDTH], partial(_wedge, states))
        yield Family("either of two half-spaces", plane * 2, partial(_half_spaces, states, True))
        yield Family("two slabs", plane * 2, partial(_slabs, states))
        for narrow in narrow_sides:
            bounds = turns + [_LOG_WIDTH] * (states - narrow)
            yield Family("a waisted cone", [*bounds, (0.0, 0.5)], partial(_cone, states, narrow))
        yield Family("two wedges", plane[:-1] * 4, partial(_wedges, states))
        yield Family("three half-spaces", plane * 3, partial(_half_spaces, states, False))


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-12)


def _axes(states: int, turns: np.ndarray) -> np.ndarray:
    """Return orthonormal axes, turned by one angle for each pair of states."""
    skew = np.zeros((states, states))
    skew[np.triu_indices(states, 1)] = turns
    return expm(skew - skew.T)


def _half_spaces(states: int, union: bool, parameters: np.ndarray) -> Shape:
    planes = parameters.reshape((-1, 1, states + 1) if union else (1, -1, states + 1))
    return Shape(_unit(planes[..., :-1]), planes[..., -1])


def _slabs(states: int, parameters: np.ndarray) -> Shape:
    normals, offsets = _half_spaces(states, False, parameters)
    return Shape(np.hstack([normals, -normals]), np.hstack([offsets, offsets]) + 0.01)


def _wedge(states: int, parameters: np.ndarray) -> Shape:
    """Return `width·r − |s|`, where `s` and `r` are the first two of the turned axes."""
    across, along = _axes(states, parameters[:-1])[:2]
    normals = np.exp(parameters[-1]) * along + np.array([[across, -across]])
    return Shape(_STEEP * _unit(normals), np.zeros((1, 2)))


def _wedges(states: int, parameters: np.ndarray) -> Shape:
    return Shape(_STEEP * _unit(parameters.reshape(2, 2, states)), np.zeros((2, 2)))


def _cone(states: int, narrow: int, parameters: np.ndarray) -> Shape:
    """Return `maxⱼ widthⱼ·|rⱼ| + waist − maxᵢ |sᵢ|`, where `(s, r)` is `z` in turned axes.

    That is a cone round the subspace `s = 0`, which has `narrow` equations.
    """
    turns, widths, (waist,) = np.split(parameters, [-(states - narrow) - 1, -1])
    axes = _axes(states, turns)
    across, along = axes[:narrow], np.exp(widths)[:, None] * axes[narrow:]
    normals = np.vstack([along, -along])[:, None] + np.vstack([across, -across])[None]
    size = min(1.0, np.exp(widths).min())  # so that a narrow cone is not lost in the tolerance
    return Shape(normals / size, np.full(normals.shape[:2], waist / size))
