"""Exact answers for one or two variables, and for one binding row among more.

At these sizes, a little arithmetic is quicker than handing the data to a back end. Each function
returns `None` where rounding could decide, or the data is not finite: that is the back end's job.
"""

from math import hypot, inf
from operator import mul

from .problem import REACH, Problem, Row, Vector

INFEASIBLE: Vector = ()
_CLEAR = 1e-7  # relative conflict from which a problem is infeasible beyond doubt
_PARALLEL = 1e-9  # relative slope below which a row counts as parallel to a line


def solve_on_line(problem: Problem) -> Vector | None:
    """For one variable, each row is an interval. Clip the target to what they share."""
    (target,), (scale,), (lower,), (upper,), rows = problem
    for (a,), low, high in rows:
        if not low <= high:
            return None
        if 1e-100 < a < inf:
            least, most = low / a, high / a
        elif -inf < a < -1e-100:
            least, most = high / a, low / a
        elif a == 0.0 and low <= 0.0 <= high:
            continue
        else:
            return None
        if least > lower:
            lower = least
        if most < upper:
            upper = most
    if lower > upper:
        return INFEASIBLE if lower - upper > _CLEAR * (scale + abs(lower)) else None
    x = lower if target < lower else upper if target > upper else target
    only_clipped = x in problem.lower or x in problem.upper
    return [x] if abs(x - target) <= REACH * scale or (only_clipped and abs(x) < inf) else None


def solve_in_plane(problem: Problem) -> Vector | None:
    """For two variables, take in one row at a time.

    If the minimiser so far breaks the new row, the new minimiser lies on that row's line: at the
    point nearest to the target, moved along the line until the bounds and earlier rows hold.
    """
    (tx, ty), (sx, sy), (x_low, y_low), (x_high, y_high), rows = problem
    x = x_low if tx < x_low else x_high if tx > x_high else tx
    y = y_low if ty < y_low else y_high if ty > y_high else ty
    for count, ((a, b), low, high) in enumerate(rows):
        value = a * x + b * y
        if low <= value <= high:
            continue
        length = hypot(a * sx, b * sy)
        if not (1e-100 < length < inf and low <= high):
            return None
        a = a / length
        b = b / length
        bound = (low if value < low else high) / length
        shortfall = bound - a * tx - b * ty
        x, y = tx + shortfall * sx * sx * a, ty + shortfall * sy * sy * b
        dx, dy = -b * sx * sy, a * sx * sy  # along the line, of unit length once scaled

        first, last = -inf, inf
        earlier = ((1.0, 0.0), x_low, x_high), ((0.0, 1.0), y_low, y_high), *rows[:count]
        for (c, d), low, high in earlier:
            value, slope = c * x + d * y, c * dx + d * dy
            if abs(slope) <= _PARALLEL * (abs(c * dx) + abs(d * dy)):
                if low <= value <= high:
                    continue
                size = abs(value) + hypot(c * sx, d * sy)
                return INFEASIBLE if max(low - value, value - high) > _CLEAR * size else None
            if slope < 0.0:
                low, high = high, low
            if (low - value) / slope > first:
                first = (low - value) / slope
            if (high - value) / slope < last:
                last = (high - value) / slope
        if first > last:
            return INFEASIBLE if first - last > _CLEAR * (1.0 + abs(first)) else None
        along = first if first > 0.0 else last if last < 0.0 else 0.0
        if not hypot(shortfall, along) <= REACH:
            return None
        x = snapped(x + along * dx, x_low, x_high, sx)
        y = snapped(y + along * dy, y_low, y_high, sy)
    return [x, y] if -inf < x + y < inf else None


def solve_with_soft_row(problem: Problem, row: Row, slack_scale: float) -> Vector | None:
    """For two variables, and a lower bound that may fall short at the cost `(slack / scale)²`.

    If it does fall short, that cost is diagonal too, in axes along and across the row.
    """
    (tx, ty), (sx, sy), (x_low, y_low), (x_high, y_high), rows = problem
    (a, b), least, _ = row
    x = solve_in_plane(problem)
    if not x or a * x[0] + b * x[1] >= least:
        return x
    length = hypot(a * sx, b * sy)
    if not 1e-100 < length < inf:
        return None
    axis = complex(a * sx, b * sy) / length
    turned = []
    for (c, d), low, high in ((1.0, 0.0), x_low, x_high), ((0.0, 1.0), y_low, y_high), *rows:
        normal, at_target = complex(c * sx, d * sy) / axis, c * tx + d * ty
        turned.append(((normal.real, normal.imag), low - at_target, high - at_target))
    stiffness = hypot(slack_scale, length)
    target = (least - a * tx - b * ty) * length / stiffness**2, 0.0
    scale = slack_scale / stiffness, 1.0
    x = solve_in_plane(Problem(target, scale, (-inf, -inf), (inf, inf), turned))
    if not x:
        return None
    shift = complex(*x) * axis
    return [
        snapped(tx + sx * shift.real, x_low, x_high, sx),
        snapped(ty + sy * shift.imag, y_low, y_high, sy),
    ]


def solve_by_projection(problem: Problem) -> Vector | None:
    """Return the clipped target or, if that breaks a row, the target's projection on that row.

    Whichever of them meets all rows is the minimiser, since the cost is diagonal.
    """
    target, scale, lower, upper, rows = problem
    x = [min(max(t, low), high) for t, low, high in zip(target, lower, upper)]
    broken = [row for row in rows if not row[1] <= sum(map(mul, row[0], x)) <= row[2]]
    if not broken:
        return x if -inf < sum(x) < inf else None
    a, low, high = row = broken[0]
    length, value = hypot(*map(mul, a, scale)), sum(map(mul, a, target))
    shortfall = min(max(value, low), high) - value
    if not (1e-100 < length < inf and 0.0 < abs(shortfall) <= REACH * length and low <= high):
        return None
    x = [t + shortfall / length / length * s * s * e for e, t, s in zip(a, target, scale)]
    for entry, low, high in zip(x, lower, upper):
        if not low <= entry <= high:
            return None
    for other in rows:
        if other is not row and not other[1] <= sum(map(mul, other[0], x)) <= other[2]:
            return None
    return x


def snapped(value: float, low: float, high: float, scale: float) -> float:
    """Land on an active bound exactly: a base that truncates reads 0.21999999 as 0.21."""
    near = 1e-11 * scale
    return low if value < low + near else high if value > high - near else value
