"""Goldfarb and Idnani's dual method, for the rare problem on which OSQP's iteration stalls.

Rows that are nearly parallel do that, in about one solve in ten thousand on a robot. SciPy's
`nnls` could serve, but importing `scipy.optimize` makes the node a third larger.
"""

from math import inf

import numpy as np

from .problem import Status, Vector


def solve_by_active_set(
    size: int, matrix: list[float], low: list[float], high: list[float]
) -> tuple[Status, Vector]:
    """Solve as `Backend` describes: take in the most violated row until none is left."""
    rows = np.vstack([np.eye(size), np.reshape(matrix, (-1, size))])
    normals, bounds = np.vstack([rows, -rows]), np.append(low, np.negative(high))
    z, multipliers = np.zeros(size), np.zeros(len(bounds))
    active: list[int] = []
    new = None
    for _ in range(20 * len(bounds)):
        shortfall = bounds - normals @ z
        if new is None:
            new = int(shortfall.argmax())
            if shortfall[new] <= 1e-10 + 1e-14 * np.abs(z).max():
                return Status.SOLVED, z.tolist()
        # Split the new normal into a part that the active rows span, and a free direction.
        shares = np.linalg.lstsq(normals[active].T, normals[new], rcond=None)[0]
        free = normals[new] - normals[active].T @ shares
        to_meet = shortfall[new] / (free @ free) if free @ free > 1e-20 else inf
        to_drop, dropped = min(
            (
                (multipliers[row] / share, row)
                for row, share in zip(active, shares)
                if share > 1e-14
            ),
            default=(inf, 0),
        )
        length = min(to_meet, to_drop)
        if length == inf or length * np.abs(free).max() > 1e12:  # no answer, or none in reach
            return Status.INFEASIBLE, ()
        z += length * free
        multipliers[active] -= length * shares
        multipliers[new] += length
        if to_meet <= to_drop:
            active, new = [*active, new], None
        else:
            active.remove(dropped)
    return Status.FAILED, ()
