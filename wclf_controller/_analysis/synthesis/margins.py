"""By how much a shape meets the check's conditions, estimated at many states at once.

The check takes seconds; this takes a millisecond, so an optimiser can be guided by it.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ..._method.controlled_system import ControlledSystem
from ..._method.expressions.rows import PairRows
from ..subject import Subject
from .shapes import Shape

_LARGEST_MOVE = 0.15  # share of the distance to the goal that an input may cover in one step
_Rows = tuple[np.ndarray, np.ndarray]  # a·u ≥ b, with a column for each state


class Gains(NamedTuple):
    """The barrier's rate in `C` and outside it, in 1/s."""

    rate: float
    recovery: float


class Readings(NamedTuple):
    """One entry, or column, for each state."""

    states: np.ndarray
    h: np.ndarray
    margin: np.ndarray
    """What the best input has to spare on the worst row, in 1/s; negative if the QP fails."""
    drift: np.ndarray
    """By how much `V` misses its decrease, in 1/s, under the barrier row alone."""


class Margins:
    """Works in the scaled coordinates of the shapes. Each array has a column for each state."""

    def __init__(
        self, subject: Subject, controlled: ControlledSystem, dt: float, reach: float
    ) -> None:
        """States are judged within the box, scaled about the goal by `reach`."""
        span = subject.upper - subject.lower
        self.unit = np.where(span > 0.0, span / 2, 1.0)
        """The size of each state that is 1 when scaled."""
        self.height = float(np.median(self.unit))
        """The `h` that a shape's 1 stands for."""
        self._goal = np.array(subject.goal, float)
        self.lower, self.upper = reach * self.scaled(np.array([subject.lower, subject.upper]).T).T
        self._subject = subject
        self._aimed = controlled.aimed
        self._dt = dt
        self._tolerance = controlled.settings.rates.active_tolerance / self.height
        pair = controlled.pair
        self._evaluate = PairRows(pair.field, pair.V, pair.W).on_arrays()
        self._limits = np.array([controlled.limits.lower, controlled.limits.upper], float)[
            ..., None
        ]

    def scaled(self, x: np.ndarray) -> np.ndarray:
        """Return states in scaled coordinates."""
        return (x - self._goal[:, None]) / self.unit[:, None]

    def __call__(self, shape: Shape, gains: Gains, z: np.ndarray) -> Readings:
        """Read the states `z`, and the same moved to the nearest edges of the shape."""
        z = _with_edges(shape, z)
        offsets = z * self.unit[:, None]
        judged = ((z >= self.lower[:, None]) & (z <= self.upper[:, None])).all(axis=0)
        judged &= np.linalg.norm(offsets[self._aimed], axis=0) > self._subject.blind
        z = z[:, judged]
        V, a, b, f, g = self._evaluate(self._goal[:, None] + offsets[:, judged])
        f, g = f / self.unit[:, None], g / self.unit[:, None]
        distance = np.linalg.norm(z, axis=0)
        # An unlimited input is no help if it would make the sampled loop jump.
        speed = _LARGEST_MOVE / self._dt * distance + 2.0 * np.linalg.norm(f, axis=0)
        most = speed / (np.linalg.norm(g, axis=1) + 1e-9)
        limits = np.clip(np.array([-most, most]), *self._limits)

        (h, normal), (next_h, next_normal) = _lowest_two(shape, z)
        inside, tied = h > -1e-9, next_h - h < self._tolerance
        rate = np.where(inside, gains.rate, gains.recovery)

        def barrier(value: np.ndarray, normal: np.ndarray) -> _Rows:
            size = np.linalg.norm(normal, axis=0) * distance
            return (normal * g).sum(axis=1) / size, (
                -rate * value - (normal * f).sum(axis=0)
            ) / size

        with np.errstate(all="ignore"):
            first = barrier(h, normal)
            second = barrier(np.where(tied, next_h, h), np.where(tied, next_normal, normal))
            decrease = a / (2.0 * V + 1e-30), b / (2.0 * V + 1e-30)
            falling = np.minimum(_spare(decrease, first, limits), _spare(decrease, second, limits))
            if len(a) > 1:
                corner = _opposing_blend(first, second, decrease)
                falling = np.minimum(falling, _spare(decrease, corner, limits))
            asked = inside & (self._subject.level < V)
            margins = np.minimum(_spare(first, second, limits), np.where(asked, falling, inf))
            least = first[0] * np.maximum(first[1], 0.0) / ((first[0] ** 2).sum(axis=0) + 1e-30)
            drift = decrease[1] - (decrease[0] * np.clip(least, *limits)).sum(axis=0)
        return Readings(z, h, np.where(np.isnan(margins), inf, margins), np.nan_to_num(drift))


def _spare(first: _Rows, second: _Rows, limits: np.ndarray) -> np.ndarray:
    """Return `maxᵤ min(a₁·u − b₁, a₂·u − b₂)` for `u` within the limits.

    By duality that is the least, over blends of the two rows, of what the best input spares on
    the blend. The least is at one of the rows, or at a blend in which an input drops out.
    """
    (a1, b1), (a2, b2) = first, second
    ends = np.ones_like(b1), np.zeros_like(b1)
    shares = np.vstack([*ends, np.clip(a2 / (a2 - a1 + 1e-300), 0.0, 1.0)])
    a = a2 + shares[:, None] * (a1 - a2)
    best = np.maximum(a * limits[0], a * limits[1]).sum(axis=1)
    return (best - b2 - shares * (b1 - b2)).min(axis=0)


def _opposing_blend(first: _Rows, second: _Rows, third: _Rows) -> _Rows:
    """Return the blend of two rows that is most nearly parallel to a third.

    With several inputs, three rows can conflict although no two of them do.
    """
    unit = third[0] / (np.linalg.norm(third[0], axis=0) + 1e-30)
    p, q = (a - unit * (a * unit).sum(axis=0) for a, _ in (first, second))
    share = np.clip((q * (q - p)).sum(axis=0) / (((q - p) ** 2).sum(axis=0) + 1e-30), 0.0, 1.0)
    return share * first[0] + (1 - share) * second[0], share * first[1] + (1 - share) * second[1]


def _lowest_two(shape: Shape, z: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Return the value and the normal of the safest branch's lowest piece, and of its next."""
    values = shape.normals @ z + shape.offsets[..., None]
    branch, columns = values.min(axis=1).argmax(axis=0), np.arange(z.shape[1])
    own = values[branch, :, columns]
    order = own.argsort(axis=1)
    pieces = order[:, 0], order[:, min(1, own.shape[1] - 1)]
    return [(own[columns, piece], shape.normals[branch, piece].T) for piece in pieces]


def _with_edges(shape: Shape, z: np.ndarray) -> np.ndarray:
    """Add each state's projections on the boundary, on a corner, and on where two pieces tie."""
    (h, normal), (next_h, next_normal) = _lowest_two(shape, z)
    on_edge = z - _step(normal, h)
    if shape.offsets.shape[1] == 1:
        return np.hstack([z, on_edge])
    along = next_normal - _step(normal, (normal * next_normal).sum(axis=0))
    left = next_h + (next_normal * (on_edge - z)).sum(axis=0)
    tie = z - _step(next_normal - normal, next_h - h)
    return np.hstack([z, on_edge, (on_edge - _step(along, left))[:, ::2], tie[:, 1::2]])


def _step(normal: np.ndarray, value: np.ndarray) -> np.ndarray:
    """Return the shortest move that changes `normal·z` by `value`."""
    return normal * (value / ((normal * normal).sum(axis=0) + 1e-18))
