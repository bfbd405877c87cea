"""Find where an expression switches between two formulas, and what it does there."""

from math import pi
from typing import Any, NamedTuple

import sympy

from .calculus import Calculus, dot
from .functions import SYMBOLIC, Below
from .identities import Sum, judge_sum

_ABS, _MIN, _MAX, _SIGN, _ATAN2 = (SYMBOLIC[n] for n in ("abs", "min", "max", "sign", "atan2"))
JUMPING = _SIGN, Below, _ATAN2
"""The functions that may be discontinuous."""
_ZERO = sympy.Integer(0)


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
    jump = _on_surface(change(function), surface) if jumping else _ZERO
    bend = dot([*map(change, calculus.gradient(function))], calculus.gradient(surface))
    driven = any(judge_sum(terms) is not Sum.ZERO for terms in calculus.gain_terms(surface))
    may_slide = driven or calculus.drift(surface).has(*JUMPING)
    call = (jumping or calls)[0]
    return Switch(call, surface, beside, jump, _on_surface(bend, surface), may_slide)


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


def _on_surface(term: Any, surface: Any) -> Any:
    """Return an expression that equals the term on the surface, and is plainer if it can be."""
    if term.as_content_primitive()[1] in (surface, -surface):
        return _ZERO
    for symbol in sorted(surface.free_symbols, key=str):
        rest, part = surface.as_independent(symbol, as_Add=True)
        if (slope := part / symbol).is_Rational:
            restricted = term.xreplace({symbol: -rest / slope})
            if not restricted.has(sympy.zoo, sympy.nan):
                return _ZERO if judge_sum([restricted]) is Sum.ZERO else restricted
    return term
