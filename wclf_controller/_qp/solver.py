"""Scale a problem, hand it to a back end and check the answer."""

from math import hypot, inf, isfinite
from operator import mul

from .._errors import WclfError
from .problem import Backend, Problem, Solution, Status

REACH = 1e6
"""Scaled distance from the target past which a problem counts as infeasible.

Next to a state where a row loses its gradient, the row can still be met, but only by an
input that no machine could apply.
"""
_TOLERANCE = 2e-8  # largest violation that an answer may have, relative to the row's own terms
_SOLVED = Status.SOLVED
_INFEASIBLE = Solution(Status.INFEASIBLE)
_FAILED = Solution(Status.FAILED)


def make_backend(name: str) -> Backend:
    """Import and create the back end called `name`."""
    try:
        if name == "osqp":
            from .osqp_backend import OsqpBackend

            return OsqpBackend()
        if name == "daqp":
            from .daqp_backend import solve_with_daqp

            return solve_with_daqp
    except ImportError as error:
        raise WclfError(f"solver '{name}' cannot be loaded ({error}): pip install {name}") from None
    raise WclfError(f"unknown solver '{name}': choose osqp or daqp")


def solve(problem: Problem, backend: Backend) -> Solution:
    """Return the minimiser. It lies within the bounds exactly and has been checked on each row."""
    target, _, lower, upper, rows = problem
    # The cost is diagonal, so the clipped target is the minimiser whenever it meets the rows.
    x = [lo if t < lo else hi if t > hi else t for t, lo, hi in zip(target, lower, upper)]
    for a, low, high in rows:
        if not low <= sum(map(mul, a, x)) <= high:
            return _solve_scaled(problem, backend)
    return Solution(_SOLVED, x) if isfinite(sum(x)) else _FAILED


def _solve_scaled(problem: Problem, backend: Backend) -> Solution:
    """Solve for `z = (x − target) / (scale · unit)`, with rows of unit length.

    `unit` keeps the distance to the farthest single constraint near 1, however large or
    small the answer is. Plain loops are several times quicker than numpy at this size.
    """
    target, scale, lower, upper, rows = problem
    lows, highs, matrix, lengths = [], [], [], []
    for t, s, low, high in zip(target, scale, lower, upper):
        lows.append((low - t) / s)
        highs.append((high - t) / s)
    for a, low, high in rows:
        normal = [*map(mul, a, scale)]
        length = hypot(*normal)
        at_target = sum(map(mul, a, target))
        if not (isfinite(length + at_target) and low <= high):
            return _FAILED
        if length < 1e-100:  # no input changes this row
            if low > 1e-12 or high < -1e-12:
                return _INFEASIBLE
            length = inf
            lows.append(-inf)
            highs.append(inf)
        else:
            lows.append((low - at_target) / length)
            highs.append((high - at_target) / length)
        for entry in normal:
            matrix.append(entry / length)
        lengths.append(length)

    unit = max(max(lows), -min(highs), 1e-4)
    if unit > REACH:
        return _INFEASIBLE
    if 0.01 < unit < 2.0:
        unit = 1.0
    else:
        lows, highs = [b / unit for b in lows], [b / unit for b in highs]
    status, z = backend(len(target), matrix, lows, highs)
    if status is not _SOLVED:
        return Solution(status)
    distance = unit * hypot(*z)
    if not distance <= REACH:
        return _INFEASIBLE if isfinite(distance) else _FAILED

    x = []
    for entry, t, s, low, high in zip(z, target, scale, lower, upper):
        # Land on an active bound exactly: a base that truncates reads 0.21999999 as 0.21.
        value, near = t + entry * unit * s, 1e-11 * s
        x.append(low if value < low + near else high if value > high - near else value)
    residual = 0.0
    for (a, low, high), length in zip(rows, lengths):
        value = sum(map(mul, a, x))
        if not low <= value <= high:
            size = length + sum(map(abs, map(mul, a, x)))
            residual = max(residual, (low - value) / size, (value - high) / size)
    return Solution(_SOLVED, x, residual) if residual <= _TOLERANCE else _FAILED
