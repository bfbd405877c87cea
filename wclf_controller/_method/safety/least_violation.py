"""The input for when the constraints of `safety.h` cannot all hold."""

from collections.abc import Sequence
from math import hypot, inf, isfinite
from operator import mul

from ..._qp.active_set import solve_by_active_set
from ..._qp.problem import REACH, Problem, Row, Vector
from ..._qp.solver import minimiser
from .reading import meets

_SLACK_SCALE = 0.02  # falling short by this much costs as much as a full-scale input
_ROUNDS = 3
_LARGEST_PUSH = (
    100.0  # scaled input that is spent on a constraint that only an absurd one would meet
)
_ROUNDING = 1e-9


def least_violation(limits: Problem, rows: Sequence[Row]) -> Vector | None:
    """Return the input nearest to the nominal one among those that fall short the least.

    The constraints that the limits allow come first, and share any shortfall among themselves.
    The others get what is then left. So an input that cannot help keeps its nominal value.
    """
    if not all(isfinite(sum(a) + low) for a, low, _ in rows):
        return None
    possible: list[Row] = []
    lost: list[Row] = []
    for a, low, _ in rows:
        if (length := hypot(*map(mul, a, limits.scale))) < 1e-12:
            continue  # no input helps
        row = Row([entry / length for entry in a], low / length)
        if eased := _eased(row, limits):
            lost.append(eased)
        else:
            possible.append(row)

    kept: list[Row] = []
    u = _solve(limits, kept)
    for tier in filter(None, (possible, lost)):
        found = _solve(limits, kept + tier) or _nearest(limits, kept, tier)
        if found is None:
            return u
        u = found
        kept += [_as_met_by(u, row) for row in tier]
    return u


def _eased(row: Row, limits: Problem) -> Row | None:
    """Return a row that no allowed input meets as one that it just misses; else `None`.

    Asking for far more would drown the other constraints.
    """
    a, low, _ = row
    ends = zip(a, limits.lower, limits.upper)
    greatest = sum(entry * (high if entry > 0.0 else least) for entry, least, high in ends if entry)
    nominal = sum(map(mul, a, limits.target))
    if low > greatest:
        return Row(a, min(low, greatest + 1.0))
    return Row(a, nominal + _LARGEST_PUSH) if low > nominal + REACH else None


def _nearest(limits: Problem, kept: list[Row], soft: list[Row]) -> Vector | None:
    """Minimise the squared shortfalls. Only a row that is in the way is given a slack.

    The cost of the input holds each answer back a little, so the next round starts from it.
    """
    u = _solve(limits, kept)
    in_the_way: list[Row] = []
    rounds = 0
    while u is not None and rounds < _ROUNDS:
        new = [row for row in soft if row not in in_the_way and not meets(u, [row])]
        in_the_way += new
        rounds = 1 if new else rounds + 1
        better = _with_slacks(limits if new else limits._replace(target=u), kept, in_the_way)
        if better is None:
            break
        u = better
    return u


def _with_slacks(limits: Problem, kept: list[Row], soft: list[Row]) -> Vector | None:
    count = len(soft)
    rows = [Row([*a, *[0.0] * count], low) for a, low, _ in kept]
    for i, (a, low, _) in enumerate(soft):
        rows.append(Row([*a, *(float(i == j) for j in range(count))], low))
    unit = max([1.0, *(low - sum(map(mul, a, limits.target)) for a, low, _ in soft)])
    wider = Problem(
        [*limits.target, *[0.0] * count],
        [unit * scale for scale in (*limits.scale, *[_SLACK_SCALE] * count)],
        [*limits.lower, *[-inf] * count],
        [*limits.upper, *[inf] * count],
    )
    solution = _solve(wider, rows)
    return solution and solution[: len(limits.target)]


def _as_met_by(u: Vector, row: Row) -> Row:
    """Return the row, lowered to what `u` gives it if that is less."""
    given = sum(map(mul, row.coefficients, u))
    return row if given >= row.lower else row._replace(lower=given - _ROUNDING * (1.0 + abs(given)))


def _solve(limits: Problem, rows: list[Row]) -> Vector | None:
    """Cheap inputs beside dear slacks make rows nearly parallel, which takes an exact method."""
    return minimiser(limits._replace(rows=rows), solve_by_active_set)
