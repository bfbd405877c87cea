"""What goes into a solver and what comes out."""

from collections.abc import Sequence
from enum import Enum
from math import inf
from typing import NamedTuple, Protocol

REACH = 1e6
"""Scaled distance from the target past which a problem counts as infeasible.

Next to a state where a row loses its gradient, the row can still be met, but only by an
input that no machine could apply.
"""

Vector = Sequence[float]


class Row(NamedTuple):
    """`lower ≤ coefficients·x ≤ upper`. Either end may be infinite."""

    coefficients: Vector
    lower: float
    upper: float = inf


class Problem(NamedTuple):
    """Minimise `½ Σ ((xᵢ − targetᵢ) / scaleᵢ)²` over `lower ≤ x ≤ upper` and the rows.

    A plain tuple passes for a `Row`.
    """

    target: Vector
    scale: Vector
    lower: Vector
    upper: Vector
    rows: Sequence[tuple[Vector, float, float]] = ()


class Status(Enum):
    """How a solve ended. `FAILED` covers non-finite data and answers that break a row."""

    SOLVED = "solved"
    INFEASIBLE = "infeasible"
    FAILED = "failed"


class Solution(NamedTuple):
    """A status and, if solved, the minimiser and its largest relative row violation."""

    status: Status
    x: Vector = ()
    residual: float = 0.0


class Backend(Protocol):
    """Finds the shortest `z` with `low ≤ [I; A] z ≤ high`."""

    def __call__(
        self, size: int, matrix: list[float], low: list[float], high: list[float]
    ) -> tuple[Status, Vector]:
        """Solve for `size` variables; `matrix` holds the unit-length rows of `A` in turn."""
