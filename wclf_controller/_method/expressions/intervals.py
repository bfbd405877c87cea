"""Enclose an expression's values over a box, with mpmath's outward-rounded intervals."""

from collections.abc import Callable
from functools import reduce
from math import inf, nextafter
from operator import add, itemgetter, mul
from typing import Any

import sympy
from mpmath import iv

from .syntax.functions import Below

Box = tuple[tuple[float, float], ...]
"""The least and the greatest value of each state."""
Enclosure = Callable[[Box], Any]
"""Returns an interval that holds every value on the box, or raises `ValueError`."""
_Facts = tuple[tuple[Any, bool], ...]  # conditions of `piecewise`, and whether each is negative

_MOST_REMEMBERED = 20_000  # results of one term
_WIDER = iv.mpf([1.0 - 2.0**-50, 1.0 + 2.0**-50])
_HUGE = 1e4  # argument of exp beyond which the result counts as 0 or infinite


def low(interval: Any) -> float:
    """Return a float that is not above the interval."""
    end = interval.a
    return nextafter(value, -inf) if (value := float(end)) or end != 0 else 0.0


def high(interval: Any) -> float:
    """Return a float that is not below the interval."""
    end = interval.b
    return nextafter(value, inf) if (value := float(end)) or end != 0 else 0.0


def _positive(a: Any) -> Any:
    if low(a) < 0.0:
        raise ValueError("outside the domain")
    return a


def _exp(a: Any) -> Any:
    least, most = low(a), high(a)
    least = -inf if least < -_HUGE else min(least, _HUGE)
    return iv.exp(iv.mpf([least, inf if most > _HUGE else max(most, -_HUGE)]))


def _periodic(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda a: function(a) if low(a) > -1e15 and high(a) < 1e15 else iv.mpf([-1, 1])


def _atan(a: Any) -> Any:
    least = -iv.pi / 2 if low(a) < -1e300 else iv.atan2(a.a, 1) if low(a) < 1e300 else iv.mpf(1)
    most = iv.pi / 2 if high(a) > 1e300 else iv.atan2(a.b, 1) if high(a) > -1e300 else iv.mpf(-1)
    return iv.mpf([least.a, most.b]) * _WIDER  # mpmath's atan2 does not always round outward


def _atan2(y: Any, x: Any) -> Any:
    if low(x) > 0.0:
        return _atan(y / x)
    if low(y) > 0.0 or high(y) < 0.0:
        return (iv.pi if low(y) > 0.0 else -iv.pi) / 2 - _atan(x / y)
    return iv.mpf([-1, 1]) * iv.pi  # the box meets the origin, or the jump from π to −π


def _asin(a: Any) -> Any:
    return 2 * _atan(a / (1 + iv.sqrt(_positive(1 - a**2))))


def _sign(a: Any) -> Any:
    return iv.mpf([(end > 0.0) - (end < 0.0) for end in (low(a), high(a))])


_sin, _cos = _periodic(iv.sin), _periodic(iv.cos)
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sin": _sin,
    "cos": _cos,
    "tan": lambda a: _sin(a) / _cos(a),
    "sqrt": lambda a: iv.sqrt(_positive(a)),
    "asin": _asin,
    "acos": lambda a: iv.pi / 2 - _asin(a),
    "atan": _atan,
    "atan2": _atan2,
    "sinh": lambda a: (_exp(a) - _exp(-a)) / 2,
    "cosh": lambda a: (_exp(a) + _exp(-a)) / 2,
    "tanh": lambda a: 1 - 2 / (_exp(2 * a) + 1),
    "exp": _exp,
    "log": lambda a: iv.log(_positive(a)),
    "sign": _sign,
    "abs": abs,
    "min": lambda a, b: iv.mpf([min(low(a), low(b)), min(high(a), high(b))]),
    "max": lambda a, b: iv.mpf([max(low(a), low(b)), max(high(a), high(b))]),
    "pow": lambda a, b: _exp(b * iv.log(_positive(a))),
}


class Encloser:
    """Builds enclosures that share their common terms, and remember those of fewer states."""

    def __init__(self, symbols: list[Any]) -> None:
        self._symbols = symbols
        self._built: dict[tuple[Any, _Facts], Enclosure] = {}

    def __call__(self, expression: Any, facts: _Facts = ()) -> Enclosure:
        """Return the enclosure of an expression whose numbers are exact."""
        term = sympy.sympify(expression)
        if (term, facts) not in self._built:
            symbols = term.free_symbols
            states = [i for i, symbol in enumerate(self._symbols) if symbol in symbols]
            function = _narrowed(self._build(term, facts), term, facts)
            self._built[term, facts] = _remembering(function, states)
        return self._built[term, facts]

    def _build(self, term: Any, facts: _Facts) -> Enclosure:
        if term.is_Symbol:
            index = self._symbols.index(term)
            return lambda box: iv.mpf(box[index])
        if term.is_Rational:
            return lambda box: iv.mpf(int(term.p)) / int(term.q)
        if not term.args:  # what a division by a signal that is zero leaves
            return lambda box: iv.mpf([-inf, inf])
        if term.func is Below:
            return self._cases(term, facts)
        if term.is_Pow and term.exp.is_Integer:
            base, exponent = self(term.base, facts), int(term.exp)
            return lambda box: base(box) ** exponent
        parts = [self(argument, facts) for argument in term.args]
        if term.is_Add or term.is_Mul:
            operation = add if term.is_Add else mul
            return lambda box: reduce(operation, [part(box) for part in parts])
        function = _FUNCTIONS[term.func.__name__.removeprefix("fn_")]
        return lambda box: function(*[part(box) for part in parts])

    def _cases(self, term: Any, facts: _Facts) -> Enclosure:
        test, first, second = term.args
        condition = self(test, facts)
        below, other = self(first, (*facts, (test, True))), self(second, (*facts, (test, False)))

        def enclosure(box: Box) -> Any:
            value = condition(box)
            if high(value) < 0.0 or low(value) >= 0.0:
                return (other if low(value) >= 0.0 else below)(box)
            a, b = below(box), other(box)
            return iv.mpf([min(low(a), low(b)), max(high(a), high(b))])

        return enclosure


def _narrowed(function: Enclosure, term: Any, facts: _Facts) -> Enclosure:
    """Within a case of `piecewise`, a multiple of its condition has a known sign."""
    for test, negative in facts if term.free_symbols else ():
        for sign in (1, -1):
            if (sign * term).as_content_primitive()[1] == test.as_content_primitive()[1]:
                limit = min if negative == (sign > 0) else max
                return lambda box: _limited(function(box), limit)  # noqa: B023
    return function


def _limited(value: Any, limit: Callable[[float, float], float]) -> Any:
    return iv.mpf([limit(low(value), 0.0), limit(high(value), 0.0)])


def _remembering(function: Enclosure, states: list[int]) -> Enclosure:
    """Neighbouring boxes share most sides, so a term of few states is seldom new."""
    key_of: Callable[[Box], Any] = itemgetter(*states) if states else lambda box: None
    known: dict[Any, Any] = {}

    def remembered(box: Box) -> Any:
        key = key_of(box)
        value = known.get(key)
        if value is None:
            if len(known) >= (_MOST_REMEMBERED if len(states) < len(box) else 1):
                known.clear()
            value = known[key] = function(box)
        return value

    return remembered
