"""Fold constants so that what vanishes but for rounding is zero.

Left as `6e-17`, such a factor would count as a way for an input to act.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import sympy

_ROUNDING = 5e-16  # two units in a float's last place
_MANY_TURNS = 100.0  # rad


def rounded_sum(*parts: float) -> float:
    """Add numbers, so that `0.1 + 0.2 - 0.3` is zero."""
    total = sum(parts)
    return 0.0 if abs(total) < _ROUNDING * max(map(abs, parts)) else total


def symbolic_sum(*parts: Any) -> Any:
    """Add expressions, and the factors of their like terms in that way."""
    factors = defaultdict(list)
    for part in parts:
        for term in sympy.Add.make_args(sympy.sympify(part, strict=True)):
            factor, rest = term.as_coeff_Mul()
            factors[rest].append(factor)
    kept = {rest: own for rest, own in factors.items() if rounded_sum(*map(float, own))}
    return sympy.Add(*(sympy.Add(*own) * rest for rest, own in kept.items()))


def of_angle(function: Callable[[float], float], angle: float) -> float:
    """Apply `sin`, `cos` or `tan`, so that `cos(pi/2)` is zero."""
    value = function(angle)
    return 0.0 if abs(value) < _ROUNDING * min(abs(angle), _MANY_TURNS) else value
