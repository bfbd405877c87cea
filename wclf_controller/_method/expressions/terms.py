"""A system's expressions with some symbols fixed, and their enclosures over a box of the rest."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any

import sympy

from .calculus import Calculus
from .formula import as_text
from .intervals import Encloser, Enclosure


class Terms:
    """A box has a side for each of `names`. The further entries of a point have fixed `values`."""

    def __init__(self, calculus: Calculus, names: Sequence[str], values: Sequence[float]) -> None:
        self.calculus = calculus
        self._names = dict(zip(calculus.x, names))
        self._encloser = Encloser([*self._names])
        self._fixed = dict(zip(calculus.x[len(names) :], map(sympy.Rational, values)))

    def fixing(self, values: Mapping[Any, float]) -> "Terms":
        """Return the same with more symbols fixed."""
        terms = copy(self)
        terms._fixed = self._fixed | {s: sympy.Rational(value) for s, value in values.items()}
        return terms

    def given(self, expression: Any) -> Any:
        """Return the expression with the fixed values put in."""
        return sympy.sympify(sympy.sympify(expression).xreplace(self._fixed))

    def enclose(self, expression: Any) -> Enclosure:
        """Return the enclosure of an expression whose numbers are exact."""
        return self._encloser(self.given(expression))

    def text(self, expression: Any) -> str:
        """Return an expression in the user's names."""
        return as_text(self.given(expression), self._names)
