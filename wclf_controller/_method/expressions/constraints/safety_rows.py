"""Derive the constraints that keep one smooth piece of `safety.h` at or above zero."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy

from ...._errors import WclfError
from ...._parameters.method import SafetySettings
from ..calculus import Calculus, dot
from ..identities import Sum, judge_sum
from ..syntax.functions import SYMBOLIC, Below, magnitude
from ..syntax.symbols import DECAY, HOLD
from .braking import Braking, smooth_worst
from .constraint import Constraint, Derived

MAX_DEGREE = 3
_ROUNDING = sympy.Rational(1, 10**9)  # share of its terms below which a gain is noise


@lru_cache(maxsize=256)
def derive(
    field: Any,
    h: Any,
    settings: SafetySettings,
    lower: tuple[float, ...],
    upper: tuple[float, ...],
    signals: frozenset[Any],
) -> Derived:
    """Return the barrier of the piece `h`, for inputs from `lower` to `upper`.

    Some `signals` may raise the relative degree while they are zero, as `b` does in
    `c − a·p − b·v`. The constraints of the piece without them then apply too.
    """
    derived = _higher_order(field, h, settings, lower, upper)
    for off in _switches_of(derived.constraints[0].a, signals):
        rest = h.xreplace(dict.fromkeys(off, sympy.Integer(0)))
        with suppress(WclfError):  # no input acts on what is left
            deeper = _higher_order(field, rest, settings, lower, upper)
            while_off = sympy.Add(*map(magnitude, off)) - _ROUNDING
            for a, b, _, when in deeper.all_constraints if rest != h else ():
                both = while_off if when is None else SYMBOLIC["max"](while_off, when)
                derived.constraints.insert(1, Constraint(a, b, when=both))
    return derived


def _switches_of(gains: list[Any], signals: frozenset[Any]) -> list[set[Any]]:
    """Return sets of signals that take every gain to zero with them: single ones, or else all."""
    used = sympy.Tuple(*gains).free_symbols & signals

    def switch_off(off: set[Any]) -> bool:
        return all(gain.xreplace(dict.fromkeys(off, sympy.Integer(0))) == 0 for gain in gains)

    singles = [{signal} for signal in sorted(used, key=str) if switch_off({signal})]
    return singles or ([used] if used and switch_off(used) else [])


def _higher_order(
    field: Any, h: Any, settings: SafetySettings, lower: Sequence[float], upper: Sequence[float]
) -> Derived:
    """With `k` the rate in 1/s, `ψ₀ = h − margin` and `ψᵢ₊₁ = ψᵢ + ψ̇ᵢ/k`, until an input appears
    in `ψ̇ᵢ`. The constraint is then `ψ̇ᵢ ≥ −k·ψᵢ`. Each `ψ̇` is taken under the worst disturbance.
    """
    chain = _Chain(Calculus(field), settings)
    levels, unsure = chain.levels(h - Fraction(settings.margin))
    constraints = [chain.holding(levels[-1]), *map(chain.guard, unsure)]
    unknown_gains = [gain for level in unsure for gain in chain.calculus.gains(level)]
    derived = Derived(h, levels, constraints, unknown_gains)
    if len(levels) == 1:
        return derived

    braking = Braking(chain.calculus, h, lower, upper, chain.bounds)
    rise = chain.rate * (levels[1] - levels[0])
    if len(levels) == 3:
        bend = chain.rate**2 * (levels[2] - 2 * levels[1] + levels[0])
        constraints += braking.by_jerk(levels[0], rise, bend)
        return derived
    reserve = braking.reserve(levels[0], rise)
    if reserve is not None:
        level = Below(rise, reserve, levels[0])
        constraints.append(chain.holding(reserve)._replace(level=level, when=rise))
    return derived._replace(rescues=(chain.rescue(levels, constraints[0]),), reserve=reserve)


class _Chain:
    """Builds the levels `ψᵢ`, and the constraints on them."""

    def __init__(self, calculus: Calculus, settings: SafetySettings) -> None:
        self.calculus = calculus
        self.rate = Fraction(settings.rate)
        self.bounds = [Fraction(bound) for bound in settings.disturbance or ()]

    def levels(self, first: Any) -> tuple[list[Any], list[Any]]:
        """Return the levels, and those before the last whose gains may not be zero after all."""
        calculus, levels = self.calculus, [first]
        unsure: list[int] = []
        while True:
            gains = set(map(judge_sum, calculus.gain_terms(levels[-1])))
            if Sum.NOT_ZERO in gains:
                return levels, [levels[i] for i in unsure]
            if Sum.UNKNOWN in gains:
                unsure.append(len(levels) - 1)
            if len(levels) == MAX_DEGREE:
                break
            worst = smooth_worst(calculus.gradient(levels[-1]), self.bounds)
            levels.append(levels[-1] + (calculus.drift(levels[-1]) - worst) / self.rate)
        if unsure:
            return levels[: unsure[0] + 1], []
        raise WclfError(
            f"safety.h: no input appears in the first {MAX_DEGREE} derivatives of one of its "
            f"pieces, and the relative degree may be {MAX_DEGREE} at most"
        )

    def holding(self, level: Any) -> Constraint:
        """Return `ψ̇ ≥ −k·ψ`."""
        calculus = self.calculus
        slopes = calculus.gradient(level)[: len(self.bounds)]
        worst = dot([*map(magnitude, slopes)], self.bounds)
        b = worst - calculus.drift(level) - sympy.Mul(DECAY, level)
        return Constraint(calculus.gains(level), b, level)

    def guard(self, level: Any) -> Constraint:
        """Hold a level directly wherever an input turns out to act on it."""
        terms = [term for column in self.calculus.gain_terms(level) for term in column]
        noise = _ROUNDING * sympy.Add(*map(magnitude, terms))
        constraint = self.holding(level)
        return constraint._replace(when=noise - sympy.Add(*map(magnitude, constraint.a)))

    def rescue(self, levels: list[Any], usual: Constraint) -> Constraint:
        """Return `ḧ ≥ ḣ²/h`, which keeps an `h` positive that falls faster than `k·h`.

        That is the usual constraint with `k·ψ₁²/ψ₀` more. Near zero it would grow without
        bound, so it never asks for much more than to stop within one hold.
        """
        height = SYMBOLIC["max"](levels[0], -self.rate * HOLD * levels[1])
        more = Below(-levels[0], self.rate * levels[1] ** 2 / height, 0)
        return Constraint(usual.a, usual.b + more, when=levels[1])
