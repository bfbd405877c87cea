"""The rows that keep one smooth piece of `safety.h` at or above zero, as expressions."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import isfinite
from typing import Any, NamedTuple

import sympy

from ..._errors import WclfError
from ..._parameters.method import SafetySettings
from .calculus import Calculus, dot
from .formula import Formula
from .functions import SYMBOLIC, Below

MAX_DEGREE = 3
_SPARING = Fraction(9, 10)  # share of the braking that is counted on, to leave the rows room
_TINY = sympy.Rational(1, 10**12)
_abs, _max, _sqrt = SYMBOLIC["abs"], SYMBOLIC["max"], SYMBOLIC["sqrt"]


class Derived(NamedTuple):
    """The `levels` are in units of `h`. Each row `(a, b)` stands for `a·u ≥ b`."""

    levels: list[Any]
    rows: list[tuple[list[Any], Any]]
    function: Formula
    """Maps a state to `h`, the levels and the rows."""


@lru_cache(maxsize=128)
def derive(
    field: Any,
    piece: Any,
    settings: SafetySettings,
    lower: tuple[float, ...],
    upper: tuple[float, ...],
) -> Derived:
    """Return the higher-order barrier of a piece, for inputs from `lower` to `upper`.

    With `k` the rate in 1/s, `ψ₀ = h − margin` and `ψᵢ₊₁ = ψᵢ + ψ̇ᵢ/k`, until an input appears
    in `ψ̇ᵢ`. The row is then `ψ̇ᵢ ≥ −k·ψᵢ`. Each `ψ̇` is taken under the worst disturbance.
    """
    calculus, rate = Calculus(field), Fraction(settings.rate)
    bounds = [Fraction(bound) for bound in settings.disturbance or ()]

    def row(level: Any) -> tuple[list[Any], Any]:
        Lf, Lg = calculus.lie(level)
        return Lg, dot([*map(_size, calculus.gradient(level))], bounds) - Lf - rate * level

    levels = [piece.expression - Fraction(settings.margin)]
    while not calculus.is_driven(levels[-1]):
        if len(levels) == MAX_DEGREE:
            raise WclfError(
                f"safety.h: no input appears in the first {MAX_DEGREE} derivatives of one of its "
                f"pieces, and the relative degree may be {MAX_DEGREE} at most"
            )
        gradient = calculus.gradient(levels[-1])
        slowest = dot(gradient, calculus.f) - _smooth_worst(gradient, bounds)
        levels.append(levels[-1] + slowest / rate)
    rows = [row(levels[-1])]

    if len(levels) == 2:
        speed = rate * (levels[0] - levels[1])  # at which h falls
        braking = _braking(calculus, -speed, lower, upper, bounds)
        if braking is not None:
            reserve = levels[0] - speed**2 / (_SPARING * braking)
            a, b = row(reserve)
            levels.append(Below(-speed, reserve, levels[0]))
            rows.append(([Below(-speed, entry, 0) for entry in a], Below(-speed, b, -1)))
    result = [piece.expression, levels, [(a, b, sympy.oo) for a, b in rows]]
    return Derived(levels, rows, Formula("safety.h", piece.names, piece.expression, result))


def _size(value: Any) -> Any:
    return abs(value) if value.is_number else _abs(value)


def _smooth_worst(gradient: Sequence[Any], bounds: Sequence[Fraction]) -> Any:
    """Bound `Σ |∂ψ/∂xᵢ|·dᵢ` from above without kinks, since the result is differentiated again."""
    terms = [slope * bound for slope, bound in zip(gradient, bounds)]
    fixed = sympy.Add(*(abs(term) for term in terms if term.is_number))
    squares = [term**2 for term in terms if not term.is_number]
    return fixed + _sqrt(len(squares) * sympy.Add(*squares) + _TINY) if squares else fixed


def _braking(
    calculus: Calculus,
    rise: Any,
    lower: Sequence[float],
    upper: Sequence[float],
    bounds: Sequence[Fraction],
) -> Any:
    """Return the greatest `ḧ` that the limits allow at rest, `A`, given `rise = ḣ`.

    Keeping `h ≥ ḣ²/A` leaves twice the stopping distance. For a constant `A` that is just
    what keeps the second-order row within the limits. There is no such `A` (`None`) if the
    input is unlimited, or if its effect depends on a state that it drives, as steering does.
    """
    drift, gains = calculus.lie(rise)
    if any(map(calculus.is_driven, gains)):
        return None
    push = sympy.Integer(0)
    for gain, low, high in zip(gains, lower, upper):
        ends = [] if gain == 0 else [high if gain > 0 else low] if gain.is_number else [low, high]
        if not all(map(isfinite, ends)):
            return None
        pushes = [gain * Fraction(end) for end in ends]
        push += _max(*pushes) if len(pushes) == 2 else sum(pushes)
    speeds = [x for i, x in enumerate(calculus.x) if any(column[i] != 0 for column in calculus.g)]
    at_rest = drift.xreplace(dict.fromkeys(speeds, sympy.Integer(0)))
    if at_rest.has(sympy.zoo, sympy.nan):
        return None
    best = push + at_rest - _smooth_worst(calculus.gradient(rise), bounds)
    if best.is_Rational:
        return best if best > 0 else None
    return _max(best, _size(push) / 100 + _TINY)
