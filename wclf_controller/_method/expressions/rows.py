"""The rows of an own system as expressions, for evaluation on boxes and on arrays of states."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from .calculus import Calculus
from .printer import compile_for_arrays

SymbolicRow = tuple[list[Any], Any]
"""`(a, b)` stands for `a·u ≥ b`."""


class PairRows:
    """The same rows as `decrease_row` and `barrier_row` give, for a pair that is all text."""

    def __init__(self, field: Any, V: Any, W: Any) -> None:
        self.calculus = Calculus(field)
        self.V = sympy.Integer(0) if V is None else V.expression
        self.W = Fraction(W) * self.V if isinstance(W, float) else W.expression

    def decrease(self) -> SymbolicRow:
        """Return `−L_g V·u ≥ L_f V + W`."""
        Lf, Lg = self._lie(self.V)
        return [-entry for entry in Lg], Lf + self.W

    def barrier(self, h: Any, rate: float, rise: float) -> SymbolicRow:
        """Return `L_g h·u ≥ −L_f h − rate·h + rise`."""
        Lf, Lg = self._lie(h)
        return Lg, Fraction(rise) - Fraction(rate) * h - Lf

    def on_arrays(self) -> Callable[[np.ndarray], list[np.ndarray]]:
        """Return a function from states, one a column, to `V`, the decrease row, `f` and `g`."""
        (a, b), calculus = self.decrease(), self.calculus
        states, inputs = len(calculus.f), len(a)
        entries = [self.V, b, *a, *calculus.f, *(entry for c in calculus.g for entry in c)]
        function = compile_for_arrays(calculus.x, entries)

        def evaluate(x: np.ndarray) -> list[np.ndarray]:
            values = np.empty((len(entries), x.shape[1]))
            with np.errstate(all="ignore"):
                for row, value in zip(values, function(x)):
                    row[:] = value
            a, f, g = np.split(values[2:], [inputs, inputs + states])
            return [values[0], a, values[1], f, g.reshape(inputs, states, -1)]

        return evaluate

    def _lie(self, function: Any) -> tuple[Any, list[Any]]:
        gradient, calculus = self.calculus.gradient(function), self.calculus
        return _dot(gradient, calculus.f), [_dot(gradient, column) for column in calculus.g]


def _dot(first: list[Any], second: list[Any]) -> Any:
    """Multiply out if terms then cancel, since an interval cannot see that `xy − xy` is zero."""
    pairs = [tuple(map(sympy.Add.make_args, pair)) for pair in zip(first, second)]
    plain = sympy.Add(*(a * b for a, b in zip(first, second)))
    if sum(len(a) * len(b) for a, b in pairs) > 200:
        return plain
    terms = [p * q for a, b in pairs for p in a for q in b if p * q != 0]
    spread = sympy.Add(*terms)
    return spread if len(sympy.Add.make_args(spread)) < len(terms) else plain
