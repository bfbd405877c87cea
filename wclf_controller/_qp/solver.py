"""Solve a problem in closed form, or else scale it, ask a back end and check the answer."""

from math import hypot, inf, isfinite
from operator import mul

from .._errors import WclfError
from .closed_form import snapped, solve_by_projection, solve_in_plane, solve_on_line
from .problem import REACH, Backend, Problem, Solution, Status, Vector

_LEAST_UNIT = 1e-4  # of distance to the feasible set; scaling up more would magnify rounding
_WELL_SCALED = 0.01, 2.0  # distances that the back ends take as they are
_TOLERANCE = 2e-8  # largest violation that an answer may have, relative to the row's own terms
_CLOSED_FORMS = {1: solve_on_line, 2: solve_in_plane}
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
    """Return the minimiser. It lies within the bounds exactly, and meets each row."""
    x = _CLOSED_FORMS.get(len(problem.target), solve_by_projection)(problem)
    if x is None:
        return solve_with_backend(problem, backend)
    return Solution(_SOLVED, x) if x else _INFEASIBLE


def minimiser(problem: Problem, backend: Backend) -> Vector | None:
    """Return the same as `solve`, for a caller that does not ask why there is none."""
    x = _CLOSED_FORMS.get(len(problem.target), solve_by_projection)(problem)
    if x is None:
        x = solve_with_backend(problem, backend).x
    return x or None


def solve_with_backend(problem: Problem, backend: Backend) -> Solution:
    """Solve for `z = (x − target) / (scale · unit)`, with rows of unit length.

    `unit` keeps the distance to the farthest single constraint near 1, however large or
    small the answer is. Plain loops are several times quicker than numpy at this size.
    """
    target, scale, lower, upper, rows = problem
    lows = []
    highs = []
    matrix = []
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

    unit = max(max(lows), -min(highs), _LEAST_UNIT)
    if unit > REACH:
        return _INFEASIBLE
    if _WELL_SCALED[0] < unit < _WELL_SCALED[1]:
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
        x.append(snapped(t + entry * unit * s, low, high, s))
    residual = _residual(problem, x)
    return Solution(_SOLVED, x, residual) if residual <= _TOLERANCE else _FAILED


def _residual(problem: Problem, x: Vector) -> float:
    """Return the largest violation of a row, relative to the row's length and its terms."""
    residual = 0.0
    for a, low, high in problem.rows:
        value = sum(map(mul, a, x))
        if not low <= value <= high and (length := hypot(*map(mul, a, problem.scale))) >= 1e-100:
            size = length + sum(map(abs, map(mul, a, x)))
            residual = max(residual, (low - value) / size, (value - high) / size)
    return residual
