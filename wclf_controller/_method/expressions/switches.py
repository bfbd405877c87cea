"""Find where an expression switches between two formulas, and what it does there."""

from functools import reduce
from math import pi, sqrt
from typing import Any, NamedTuple

import sympy

from .calculus import Calculus, dot
from .identities import Sum, judge_sum
from .printer import compile_function
from .syntax.functions import SYMBOLIC, Below, magnitude

_ABS, _MIN, _MAX, _SIGN, _ATAN2 = (SYMBOLIC[n] for n in ("abs", "min", "max", "sign", "atan2"))
JUMPING = _SIGN, Below, _ATAN2
"""The functions that may be discontinuous."""
_ZERO = sympy.Integer(0)
_APART = 1e-9


class Switch(NamedTuple):
    """A switch on the surface where `surface` is zero and `beside` is not positive."""

    call: Any
    surface: Any
    beside: Any
    jump: Any
    """By how much the expression differs between the two sides."""
    bend: Any
    """By how much its slope grows across the surface: negative on a ridge."""
    may_slide: bool
    """Whether the state can be driven to and fro across the surface, and so slide along it."""


def switches(function: Any, calculus: Calculus) -> list[Switch]:
    """Return one for each surface. Calls that switch on the same one do so together."""
    calls: dict[Any, list[Any]] = {}
    for call in sorted(function.atoms(_ABS, _MIN, _MAX, *JUMPING), key=str):
        calls.setdefault(_place(call)[0], []).append(call)
    return [
        _switch(function, calculus, place, own)
        for place, own in calls.items()
        if sympy.Tuple(*place).free_symbols
    ]


def _switch(function: Any, calculus: Calculus, place: Any, calls: list[Any]) -> Switch:
    surface, beside = place

    def change(term: Any) -> Any:
        return _on_side(term, place, True) - _on_side(term, place, False)

    jumping = [call for call in calls if call.func in JUMPING]
    jumps = _on_surface(change(function), surface) if jumping else []
    jump = sympy.Add(*map(magnitude, jumps))
    bend = dot([*map(change, calculus.gradient(function))], calculus.gradient(surface))
    driven = any(judge_sum(terms) is not Sum.ZERO for terms in calculus.gain_terms(surface))
    may_slide = driven or calculus.drift(surface).has(*JUMPING)
    call = (jumping or calls)[0]
    return Switch(call, surface, beside, jump, reduce(_MIN, _on_surface(bend, surface)), may_slide)


def _place(call: Any) -> tuple[tuple[Any, Any], bool]:
    """Return the surface in a standard form, and whether that has the sign of the call's test."""
    test = call.args[0] - call.args[1] if call.func in (_MIN, _MAX) else call.args[0]
    surface = test.as_content_primitive()[1]
    flipped = surface.could_extract_minus_sign()
    beside = call.args[1] if call.func is _ATAN2 else _ZERO
    return (-surface if flipped else surface, beside), not flipped


def _on_side(term: Any, place: Any, positive: bool) -> Any:
    """Return the formula that holds on one side of the surface, right next to it."""
    if not term.args:
        return term
    parts = [_on_side(argument, place, positive) for argument in term.args]
    if term.func not in (_ABS, _MIN, _MAX, *JUMPING) or _place(term)[0] != place:
        return term.func(*parts)
    sign = sympy.Integer(1 if positive == _place(term)[1] else -1)
    if term.func in (_ABS, _SIGN, _ATAN2):
        return sign * {_ABS: parts[0], _SIGN: 1, _ATAN2: sympy.Rational(pi)}[term.func]
    below, above = parts[::-1] if term.func is _MAX else parts[-2:]
    return above if sign > 0 else below


def _on_surface(term: Any, surface: Any) -> list[Any]:
    """Return expressions of which one equals the term at each place on the surface."""
    if term.as_content_primitive()[1] in (surface, -surface):
        return [_ZERO]
    restricted = [term.xreplace(solution) for solution in _solutions(surface)]
    if not restricted or not all(map(_is_definite, restricted)):
        return [term]
    return [_ZERO if judge_sum([entry]) is Sum.ZERO else entry for entry in restricted]


def _solutions(surface: Any) -> list[dict[Any, Any]]:
    """Solve `surface = 0` for a symbol, if that is simple. Otherwise the list is empty."""
    for symbol in sorted(surface.free_symbols, key=str):
        rest, part = surface.as_independent(symbol, as_Add=True)
        factor, inner = part.as_coeff_Mul()
        value = -rest / factor
        if inner == symbol:
            return [{symbol: value}]
        if inner.is_Pow and inner.exp == 2 and value.is_positive:
            value = sympy.Rational(sqrt(value))
        elif inner.func is not _ABS:
            continue
        first, second = (_solutions(inner.args[0] + side) for side in (value, -value))
        if first and second:
            return first + second
    return []


def _is_definite(term: Any) -> bool:
    """Tell that it has a value, and that no other jump lies on the very same surface."""
    if term.has(sympy.zoo, sympy.nan):
        return False
    tests = [call.args[0] for call in term.atoms(*JUMPING)]
    return all(abs(_at_one_state(test)) > _APART for test in tests)


def _at_one_state(term: Any) -> float:
    symbols = sorted(term.free_symbols, key=str)
    try:
        return float(compile_function(symbols, term)([sqrt(i + 0.3) for i in range(len(symbols))]))
    except (ArithmeticError, ValueError):
        return 0.0
