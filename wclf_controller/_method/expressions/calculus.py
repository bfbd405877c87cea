"""Lie derivatives as expressions."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import sympy

from ..._errors import WclfError
from ..._qp.problem import Vector
from .formula import exact
from .printer import compile_function
from .syntax.functions import Below
from .syntax.symbols import RATE_OF, state_symbols

MAX_WORK = 150_000
"""Nodes that derivatives may have."""
_MOST_FUSED = 3000  # nodes up to which one function for all Lie derivatives pays off
_ZERO = sympy.Integer(0)


class Calculus:
    """Differentiates along `ẋ = f(x) + g(x)u`. `g` holds one column for each input."""

    def __init__(self, field: Any) -> None:
        """`field` is the `Formula` of the dynamics."""
        self.f, self.g = field.expression
        self.x = state_symbols(len(self.f))

    def gradient(self, function: Any) -> list[Any]:
        """Return `∇φ`."""
        slopes = _slopes(function)
        return [slopes.get(symbol, _ZERO) for symbol in self.x]

    def drift(self, function: Any) -> Any:
        """Return `L_f φ = ∇φ·f`, with the part that the entries of list signals add.

        Slopes that differ in sign alone share a term, as in `(x − c)·(ẋ − ċ)`.
        """
        rates = RATE_OF | dict(zip(self.x, self.f))
        terms = defaultdict(list)
        for symbol, slope in _slopes(function).items():
            if (rate := rates.get(symbol, _ZERO)) is not _ZERO:
                sign = -1 if slope.could_extract_minus_sign() else 1
                terms[sign * slope].append(sign * rate)
        return sympy.Add(*(rest * sympy.Add(*own) for rest, own in terms.items()))

    def gains(self, function: Any) -> list[Any]:
        """Return `L_g φ = ∇φ·g`."""
        return [sympy.Add(*terms) for terms in self.gain_terms(function)]

    def gain_terms(self, function: Any) -> list[list[Any]]:
        """Return for each input the terms of `L_g φ`, one for each state that has any."""
        gradient = self.gradient(function)
        return [_products(gradient, column) for column in self.g]

    def reached(self) -> set[Any]:
        """Return the states that an input may change, through any number of integrators."""
        reached = {x for column in self.g for x, gain in zip(self.x, column) if gain != 0}
        needs = {x: rate.free_symbols for x, rate in zip(self.x, self.f)}
        while more := {x for x in self.x if needs[x] & reached} - reached:
            reached |= more
        return reached


def dot(first: Sequence[Any], second: Sequence[Any]) -> Any:
    """Return the scalar product."""
    return sympy.Add(*_products(first, second))


def _products(first: Sequence[Any], second: Sequence[Any]) -> list[Any]:
    return [a * b for a, b in zip(first, second) if a is not _ZERO and b is not _ZERO]


@lru_cache(maxsize=64)
def _slopes(function: Any) -> dict[Any, Any]:
    symbols = function.free_symbols
    if sum(sizes(function, symbol)[1] for symbol in symbols) > MAX_WORK:
        raise WclfError(f"the derivatives would have over {MAX_WORK:,} terms")
    return _chain_rule(exact(function))


@lru_cache(maxsize=1024)
def _chain_rule(term: Any) -> dict[Any, Any]:
    """Return the slope along each symbol. One pass for all is many times quicker than `diff`."""
    if not term.args:
        return {term: sympy.Integer(1)} if term.is_Symbol else {}
    if term.func is Below:
        test, *branches = term.args
        first, second = map(_chain_rule, branches)
        pairs = {s: (first.get(s, _ZERO), second.get(s, _ZERO)) for s in first | second}
        return {s: a if a == b else Below(test, a, b) for s, (a, b) in pairs.items()}
    terms = defaultdict(list)
    for index, argument in enumerate(term.args):
        if slopes := _chain_rule(argument):
            outer = _outer_factors(term, index)
            for symbol, slope in slopes.items():
                terms[symbol].append(sympy.Mul(*outer, slope))
    return {symbol: sympy.Add(*own) for symbol, own in terms.items()}


def _outer_factors(term: Any, index: int) -> tuple[Any, ...]:
    """Return the factors of the term's derivative by one of its arguments."""
    if term.is_Add:
        return ()
    if term.is_Mul:
        return (*term.args[:index], *term.args[index + 1 :])
    if term.is_Pow:
        return term.exp, term.base ** (term.exp - 1)
    return (term.fdiff(index + 1),)


@lru_cache(maxsize=4096)
def sizes(expression: Any, symbol: Any) -> tuple[int, int]:
    """Return the number of nodes, and an estimate of that of the derivative."""
    parts = [sizes(argument, symbol) for argument in expression.args]
    size = 1 + sum(part[0] for part in parts)
    if not parts:
        return size, int(expression == symbol)
    chain = 0 if expression.is_Add else size
    return size, sum(chain + derivative for _, derivative in parts if derivative)


@lru_cache(maxsize=8)
def fused(field: Any, expressions: tuple[Any, ...]) -> Callable[[Vector], Any] | None:
    """Compile `(φ, L_f φ, L_g φ)` of all the expressions into one function, if they are small."""
    calculus, expressions = Calculus(field), tuple(map(sympy.sympify, expressions))
    size = sum(sizes(entry, None)[0] for column in (calculus.f, *calculus.g) for entry in column)
    if sum(size + sizes(entry, None)[0] for entry in expressions) > _MOST_FUSED:
        return None
    lies = [(entry, calculus.drift(entry), calculus.gains(entry)) for entry in expressions]
    return compile_function(calculus.x, lies)
