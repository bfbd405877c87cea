"""Tell whether terms cancel everywhere. Only algebra says yes; samples merely save it work."""

from enum import Enum
from math import comb, fsum, prod
from random import Random
from typing import Any

import sympy

from .printer import compile_function
from .syntax.rounding import rounded_sum

_MOST_TERMS = 2000  # that an expression may have once it is multiplied out
_ROUNDING = 1e-13  # share of the terms' sizes within which their sum looks like zero


class Sum(Enum):
    """What is known of a sum of terms."""

    ZERO = "zero"
    NOT_ZERO = "not zero"
    UNKNOWN = "unknown"
    """It vanishes wherever it was tried, but no identity shows that it always does."""


def judge_sum(terms: list[Any]) -> Sum:
    """Tell whether the sum is zero at every state. Constants may cancel but for rounding."""
    total = sympy.Add(*terms)
    constants = all(term.is_Number for term in terms)
    if total == 0 or (constants and not rounded_sum(*map(float, terms))):
        return Sum.ZERO
    if not _seems_zero([part for term in terms for part in sympy.Add.make_args(term)]):
        return Sum.NOT_ZERO
    return Sum.ZERO if _is_identity(total) else Sum.UNKNOWN


def _seems_zero(terms: list[Any]) -> bool:
    if len(terms) < 2:
        return False
    symbols = sorted(sympy.Tuple(*terms).free_symbols, key=str)
    function, random = compile_function(symbols, terms), Random(0)
    for size in (0.1, 1.0, 10.0, 100.0) * 8:
        try:
            values = function([random.uniform(-size, size) for _ in symbols])
            if not abs(fsum(values)) < _ROUNDING * sum(map(abs, values)):
                return False
        except (ArithmeticError, ValueError):
            return False
    return True


def _is_identity(total: Any) -> bool:
    """Write the angle functions as exponentials, and multiply out over one denominator."""
    numerator = _as_exponentials(total, {}).as_numer_denom()[0]
    return _term_count(numerator) <= _MOST_TERMS and sympy.expand(numerator) == 0


def _as_exponentials(term: Any, others: dict[Any, Any]) -> Any:
    """`others` collects a symbol for each call that is taken for an unknown."""
    if not term.is_Function:
        return term.func(*(_as_exponentials(a, others) for a in term.args)) if term.args else term
    name = term.func.__name__.removeprefix("fn_")
    if name not in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp"):
        return others.setdefault(term, sympy.Dummy())
    unit = sympy.I if name in ("sin", "cos", "tan") else 1
    rise = sympy.Integer(1)
    for part in sympy.Add.make_args(term.args[0]):
        factor, rest = part.as_coeff_Mul()
        rise *= others.setdefault((unit, rest), sympy.Dummy(positive=True)) ** factor
    odd, even = (rise - 1 / rise) / (2 * unit), (rise + 1 / rise) / 2
    return {"sin": odd, "cos": even, "tan": odd / even, "exp": rise}[name.removesuffix("h")]


def _term_count(term: Any) -> int:
    """Return a bound on the number of terms once multiplied out."""
    if term.is_Pow and term.exp.is_Integer:
        power = abs(int(term.exp))
        return comb(min(_term_count(term.base), _MOST_TERMS + 1) + power - 1, power)
    counts = [_term_count(argument) for argument in term.args]
    return sum(counts) if term.is_Add else prod(counts)
