"""Start to brake early enough for a limited input."""

from collections.abc import Sequence
from fractions import Fraction
from math import isfinite
from typing import Any

import sympy

from ..calculus import Calculus
from ..identities import Sum, judge_sum
from ..syntax.functions import SYMBOLIC, magnitude
from ..syntax.symbols import DECAY
from .constraint import Constraint

_SPARING = Fraction(9, 10)  # share of the braking that is counted on, to leave the rows room
_TINY = sympy.Rational(1, 10**12)
_max = SYMBOLIC["max"]
_min = SYMBOLIC["min"]
_sqrt = SYMBOLIC["sqrt"]


def smooth_worst(gradient: Sequence[Any], bounds: Sequence[Fraction]) -> Any:
    """Bound `Σ |∂ψ/∂xᵢ|·dᵢ` from above without kinks, since the result is differentiated again."""
    terms = [slope * bound for slope, bound in zip(gradient, bounds) if bound]
    fixed = sympy.Add(*(abs(term) for term in terms if term.is_number))
    squares = [term**2 for term in terms if not term.is_number]
    return fixed + _sqrt(len(squares) * sympy.Add(*squares) + _TINY) if squares else fixed


class Braking:
    """What the limits can do for the piece `h`.

    Nothing is counted on if the input is unlimited, or if its effect depends on a state that
    the inputs change and `h` does not hold, such as a car's heading or a quadrotor's tilt.
    The braking that is to be had now then says little of that to come.
    """

    def __init__(
        self,
        calculus: Calculus,
        h: Any,
        lower: Sequence[float],
        upper: Sequence[float],
        bounds: Sequence[Fraction],
    ) -> None:
        self._calculus = calculus
        self._limits = list(zip(lower, upper))
        self._bounds = bounds
        self._hidden = calculus.reached() - h.free_symbols

    def reserve(self, level: Any, rise: Any) -> Any:
        """Return `h − ḣ²/A` at relative degree 2, with `A` the greatest `ḧ` at rest; or `None`.

        That leaves twice the stopping distance. For a constant `A` it is just what keeps the
        second-order constraint within the limits.
        """
        push = self._push(rise)
        braking = None if push is None else self._at_rest(rise, push)
        return None if braking is None else level - rise**2 / (_SPARING * braking)

    def by_jerk(self, level: Any, rise: Any, bend: Any) -> list[Constraint]:
        """Return the constraint at relative degree 3, if there is one, given `h`, `ḣ` and `ḧ`.

        Under half the greatest jerk, `J`, `h` has its next minimum `R` after a time `T`.
        Then `Ṙ = (jerk − J)·T²/2`, and the constraint is `Ṙ ≥ −k·R`, within the limits.
        For `T < 1/k` the third-order constraint asks for no more than there is, and so suffices.
        """
        calculus, push = self._calculus, self._push(bend)
        greatest = None if push is None else self._at_rest(bend, push)
        if greatest is None:
            return []
        jerk = greatest / 2
        discriminant = bend**2 - 2 * jerk * rise
        time = (_sqrt(_max(discriminant, 0)) - bend) / jerk
        lowest = level + time * (rise + time * (bend / 2 + time * jerk / 6))
        drift = calculus.drift(bend) - smooth_worst(calculus.gradient(bend), self._bounds)
        needed = jerk - drift - 2 * DECAY * lowest / (time**2 + _TINY)
        ahead = _max(-discriminant, 1 / DECAY - time)  # negative if that minimum is far off
        return [Constraint(calculus.gains(bend), _min(needed, _SPARING * push), when=ahead)]

    def _push(self, function: Any) -> Any:
        """Return the most that the inputs can add to a function's derivative, or `None`."""
        push = sympy.Integer(0)
        for gain, (low, high) in zip(self._calculus.gains(function), self._limits):
            if gain == 0:
                continue
            ends = [high if gain > 0 else low] if gain.is_number else [low, high]
            if not all(map(isfinite, ends)) or self._is_fickle(gain):
                return None
            pushes = [gain * Fraction(end) for end in ends]
            push += _max(*pushes) if len(pushes) == 2 else pushes[0]
        return push

    def _is_fickle(self, gain: Any) -> bool:
        driven = any(judge_sum(terms) is not Sum.ZERO for terms in self._calculus.gain_terms(gain))
        return driven or bool(gain.free_symbols & self._hidden)

    def _at_rest(self, function: Any, push: Any) -> Any:
        """Return the greatest derivative while the driven states are zero, or `None`."""
        calculus = self._calculus
        driven = {x for column in calculus.g for x, gain in zip(calculus.x, column) if gain != 0}
        drift = calculus.drift(function).xreplace(dict.fromkeys(driven, sympy.Integer(0)))
        if drift.has(sympy.zoo, sympy.nan):
            return None
        best = push + drift - smooth_worst(calculus.gradient(function), self._bounds)
        if best.is_Rational:
            return best if best > 0 else None
        return _max(best, magnitude(push) / 100 + _TINY)
