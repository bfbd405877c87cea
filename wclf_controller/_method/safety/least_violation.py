"""The input for when the constraints of `safety.h` cannot all hold.

Here, `a·z ≥ b` are constraints of unit length on `z`, the scaled offset from the nominal input.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from ..._qp.active_set import solve_by_active_set
from ..._qp.closed_form import snapped
from ..._qp.problem import REACH, Problem, Row, Vector
from ..._qp.solver import minimiser

_SLACK_SCALE = 0.02  # falling short by this much costs as much as a unit of `z`
_LARGEST_PUSH = 100.0  # that is spent on a constraint which only an absurd input would meet
_SNAPPING = 100.0  # times the solver's own distance from which an input lands on its limit
_MOST_ROUNDS = 20
_ROUNDING = 1e-11
_GOLDEN = 0.6180339887


def least_violation(limits: Problem, rows: Sequence[Row]) -> Vector | None:
    """Return the input nearest to the nominal one among those that fall short the least.

    The constraints that the limits allow come first, and share any shortfall among themselves.
    The others get what is then left. So an input that cannot help keeps its nominal value.
    """
    target, scale, lower, upper = map(np.array, limits[:4])
    a, b = np.array([row[0] for row in rows], float), np.array([row[1] for row in rows], float)
    if not (len(rows) and np.isfinite(a).all() and np.isfinite(b).all()):
        return None
    scale = scale * max(1.0, np.abs(target / scale).max())  # so that zero is always within reach
    lengths = np.linalg.norm(a * scale, axis=1)
    helped = lengths > 1e-12
    a, b = (a * scale)[helped] / lengths[helped, None], (b - a @ target)[helped] / lengths[helped]

    region = _Region((lower - target) / scale, (upper - target) / scale)
    most = region.greatest(a)
    possible = b <= np.minimum(most, REACH)
    # Asking for far more than there is would drown the other constraints.
    b = np.where(possible, b, np.minimum(b, np.where(most < inf, most + 1.0, _LARGEST_PUSH)))
    for tier in possible, ~possible:
        if tier.any():
            region.keep_most_of(a[tier], b[tier])
    u = (target + scale * region.z).tolist()
    return [*map(snapped, u, limits.lower, limits.upper, (_SNAPPING * scale).tolist())]


class _Region:
    """The offsets that are still allowed, of which `z` is the shortest."""

    def __init__(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self._lower = lower
        self._upper = upper
        self._kept: list[Row] = []
        self.z = np.clip(0.0, lower, upper)

    def greatest(self, a: np.ndarray) -> np.ndarray:
        """Return the most that each `a·z` can be within the limits."""
        ends = np.where(a > 0.0, self._upper, np.where(a < 0.0, self._lower, 0.0))
        return (a * ends).sum(axis=1)

    def keep_most_of(self, a: np.ndarray, b: np.ndarray) -> None:
        """Narrow the region to where these constraints fall short the least."""
        shortest = self._solve(np.zeros_like(self.z), 1.0, _rows(a, b))
        if shortest is None:
            self.z = self._least_squares(a, b)
            given = a @ self.z
            b = np.minimum(b, given - _ROUNDING * np.abs(given))
            shortest = self._solve(np.zeros_like(self.z), 1.0, _rows(a, b))
        self._kept += _rows(a, b)
        self.z = self.z if shortest is None else shortest

    def _least_squares(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Newton's method on the squared shortfalls, which are quadratic piece by piece.

        However many rows fall short, their singular vectors need a slack for each input at most.
        """
        z = self.z
        for _ in range(_MOST_ROUNDS):
            shortfall = b - a @ z
            short = shortfall > 0.0
            if not short.any():
                break
            left, sizes, right = np.linalg.svd(a[short], full_matrices=False)
            slacks = np.hstack([sizes[:, None] / sizes[0] * right, np.eye(len(sizes))]).tolist()
            aims = (left.T @ b[short] / sizes[0]).tolist()
            unit = max(1.0, shortfall.max())
            aim = self._solve(z, unit, [*map(Row, slacks, aims, aims)], len(sizes))
            if aim is None or np.abs(aim - z).max() < _ROUNDING * unit:
                break
            z = z + _best_share(shortfall, a @ (aim - z)) * (aim - z)
        return z

    def _solve(
        self, start: np.ndarray, unit: float, rows: list[Row], slacks: int = 0
    ) -> np.ndarray | None:
        """Return the offset nearest to `start`. The `rows` may have further, costly variables.

        Those make rows nearly parallel, which takes an exact method.
        """
        problem = Problem(
            start.tolist() + [0.0] * slacks,
            [unit] * len(start) + [unit * _SLACK_SCALE] * slacks,
            self._lower.tolist() + [-inf] * slacks,
            self._upper.tolist() + [inf] * slacks,
            [*(Row([*a, *[0.0] * slacks], low) for a, low, _ in self._kept), *rows],
        )
        solution = minimiser(problem, solve_by_active_set)
        return None if solution is None else np.array(solution[: len(start)])


def _rows(a: np.ndarray, b: np.ndarray) -> list[Row]:
    """Shuffle them: taken in one at a time, sorted rows would each move the answer."""
    order = np.argsort(np.arange(len(b)) * _GOLDEN % 1.0)
    return [*map(Row, a[order].tolist(), b[order].tolist())]


def _best_share(shortfall: np.ndarray, gain: np.ndarray) -> float:
    """Return the share of a step, up to 1, after which the squared shortfalls are least."""

    def still_falls(share: float) -> bool:
        return bool(gain @ np.maximum(shortfall - share * gain, 0.0) >= 0.0)

    least, most = 0.0, 1.0
    while most - least > _ROUNDING and not still_falls(most):
        middle = (least + most) / 2
        least, most = (middle, most) if still_falls(middle) else (least, middle)
    return most
