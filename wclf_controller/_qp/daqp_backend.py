"""DAQP, a dual active-set solver: exact, and quick enough to start cold every time."""

from array import array
from functools import cache

import daqp
import numpy as np

from .problem import Status, Vector


@cache
def _cost(size: int) -> tuple[np.ndarray, np.ndarray]:
    return np.eye(size), np.zeros(size)


def solve_with_daqp(
    size: int, matrix: list[float], low: list[float], high: list[float]
) -> tuple[Status, Vector]:
    """Solve as `Backend` describes. DAQP reads the first `size` bounds as simple bounds."""
    rows, (hessian, linear) = np.array(matrix).reshape(-1, size), _cost(size)
    upper, lower = array("d", high), array("d", low)
    z, _, flag, _ = daqp.solve(hessian, linear, rows, upper, lower, primal_tol=1e-9)
    if flag > 0:
        return Status.SOLVED, z.tolist()
    return (Status.INFEASIBLE if flag == -1 else Status.FAILED), ()
