"""Verify on a box what feasible constraints need besides, before they say anything of a run."""

from collections.abc import Callable, Iterable
from math import isfinite
from typing import Any

from ..._method.expressions.intervals import Box, Enclosure, high, low
from ..._method.expressions.switches import switches
from ..._method.expressions.terms import Terms

_ROUNDING = 1e-12  # a jump or a bend this small comes from constants that were rounded

Premise = Callable[[Box], str]
"""Returns what may be wrong on a box, or nothing."""


def first_flaw(premises: Iterable[Premise], box: Box) -> str:
    """Return what the first premise that fails says."""
    return next(filter(None, (premise(box) for premise in premises)), "")


def bounded(terms: Terms, label: str, expressions: Iterable[Any]) -> list[Premise]:
    """The expressions have a value everywhere, and no pole."""

    def premise(expression: Any) -> Premise:
        enclosure = terms.enclose(expression)
        flaw = f"{label} may have a pole, or no value: {terms.text(expression)}"
        return lambda box: "" if _is_bounded(enclosure, box) else flaw

    given = map(terms.given, expressions)
    return [premise(expression) for expression in given if not expression.is_polynomial()]


def positive(terms: Terms, label: str, expression: Any) -> Premise:
    """The expression is above zero."""
    enclosure = terms.enclose(expression)
    return lambda box: "" if low(enclosure(box)) > 0.0 else f"{label} may not be positive"


def vanishing(terms: Terms, gains: Iterable[Any]) -> list[Premise]:
    """No input acts where the relative degree says that none does."""

    def premise(gain: Any) -> Premise:
        enclosure = terms.enclose(gain)
        flaw = f"the relative degree of safety.h is uncertain: {terms.text(gain)} may not be zero"
        return lambda box: "" if low(enclosure(box)) == high(enclosure(box)) == 0.0 else flaw

    return [premise(gain) for gain in gains]


def regular(terms: Terms, label: str, function: Any, held: bool) -> list[Premise]:
    """The function has no jump and, if a constraint has to hold it up, no ridge to slide down.

    On a ridge, the input that suits one side can lower the function on the other.
    """

    def premise(switch: Any) -> Premise:
        surface, beside, jump, bend = map(terms.enclose, switch[1:5])
        call = terms.text(switch.call)

        def flaw(box: Box) -> str:
            if low(surface(box)) > 0.0 or high(surface(box)) < 0.0 or low(beside(box)) > 0.0:
                return ""
            if not high(jump(box)) <= _ROUNDING:
                return f"{label} may jump at {call}"
            if held and switch.may_slide and not low(bend(box)) >= -_ROUNDING:
                return f"{label} has a kink at {call}, along which the state may slide"
            return ""

        return flaw

    return [premise(switch) for switch in switches(terms.given(function), terms.calculus)]


def _is_bounded(enclosure: Enclosure, box: Box) -> bool:
    try:
        value = enclosure(box)
    except (ValueError, ArithmeticError):
        return False
    return isfinite(low(value)) and isfinite(high(value))
