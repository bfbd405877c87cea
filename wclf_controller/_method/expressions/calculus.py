"""Lie derivatives as expressions."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import fsum
from random import Random
from typing import Any

import sympy

from ..._errors import WclfError
from ..._qp.problem import Vector
from .compiler import MAX_WORK, sizes
from .formula import exact, state_symbols
from .printer import compile_function

_MOST_FUSED = 3000  # nodes up to which one function for all Lie derivatives pays off


class Calculus:
    """Differentiates along `ẋ = f(x) + g(x)u`. `g` holds one column for each input."""

    def __init__(self, field: Any) -> None:
        """`field` is the `Formula` of the dynamics."""
        self.f, self.g = field.expression
        self.x = state_symbols(len(self.f))

    def gradient(self, function: Any) -> list[Any]:
        """Return `∇φ`."""
        if sum(sizes(function, symbol)[1] for symbol in self.x) > MAX_WORK:
            raise WclfError(f"the derivatives would have over {MAX_WORK:,} terms")
        return [exact(function.diff(symbol)) for symbol in self.x]

    def lie(self, function: Any) -> tuple[Any, list[Any]]:
        """Return `L_f φ = ∇φ·f` and `L_g φ = ∇φ·g`."""
        gradient = self.gradient(function)
        return dot(gradient, self.f), [dot(gradient, column) for column in self.g]

    def is_driven(self, function: Any) -> bool:
        """Tell whether an input appears in `φ̇`, that is, whether `L_g φ` is not zero throughout."""
        gradient = self.gradient(function)
        return not all(self._cancel([a * b for a, b in zip(gradient, c)]) for c in self.g)

    def _cancel(self, terms: list[Any]) -> bool:
        """Terms may cancel by an identity that sympy does not apply, so try some states too."""
        if sympy.Add(*terms) == 0:
            return True
        function, random = compile_function(self.x, terms), Random(0)
        for size in (0.1, 1.0, 10.0, 100.0) * 8:
            try:
                values = function([random.uniform(-size, size) for _ in self.x])
            except (ArithmeticError, ValueError):
                return False
            if not abs(fsum(values)) < 1e-13 * sum(map(abs, values)):
                return False
        return True


def dot(first: Sequence[Any], second: Sequence[Any]) -> Any:
    """Return the scalar product."""
    return sympy.Add(*(a * b for a, b in zip(first, second)))


@lru_cache(maxsize=8)
def fused(field: Any, expressions: tuple[Any, ...]) -> Callable[[Vector], Any] | None:
    """Compile `(φ, L_f φ, L_g φ)` of all the expressions into one function, if they are small."""
    calculus, expressions = Calculus(field), tuple(map(sympy.sympify, expressions))
    size = sum(sizes(entry, None)[0] for column in (calculus.f, *calculus.g) for entry in column)
    if sum(size + sizes(entry, None)[0] for entry in expressions) > _MOST_FUSED:
        return None
    return compile_function(calculus.x, [(entry, *calculus.lie(entry)) for entry in expressions])
