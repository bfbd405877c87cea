"""A compiled expression that gets past kinks, and names the term at which it is undefined."""

from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from math import isclose, isfinite, sqrt
from operator import add, mul
from typing import Any

import sympy

from ..._errors import EvaluationError
from ..._qp.problem import Vector
from ..system import undefined
from .printer import compile_function
from .syntax.functions import NUMERIC, Below
from .syntax.symbols import state_symbols

_NUDGES = (1e-9, 1e-12)  # relative steps off a kink; the two results have to agree


def exact(expression: Any) -> Any:
    """Replace each float by the fraction that it is, so that further algebra does not round."""
    if isinstance(expression, list):
        return [exact(entry) for entry in expression]
    if expression.is_Rational:
        return expression
    return expression.xreplace({n: sympy.Rational(n) for n in expression.atoms(sympy.Float)})


class Formula:
    """Maps a state to `result`, which is an expression or nested lists of them.

    `result` holds `value` and maybe its derivatives. Where only those are undefined, as on
    the kink of `sqrt(x² + y²)`, their limit from one side stands in, if there is one.
    """

    def __init__(
        self,
        label: str,
        names: Sequence[str],
        value: Any,
        result: Any,
        others: Mapping[Any, str] | None = None,
    ) -> None:
        """`names` are those of a point. The values of any `others`, named symbols, follow it."""
        self.label = label
        self.names = names
        self._value = value
        self._result = result
        self._symbols = dict(zip(state_symbols(len(names)), names)) | dict(others or {})
        self._function = compile_function([*self._symbols], result)

    @cached_property
    def expression(self) -> Any:
        """The value, with exact numbers."""
        return exact(self._value)

    def reads_beyond(self, count: int) -> bool:
        """Tell whether the value depends on any entry of a point but the first `count`."""
        return not self._value.free_symbols <= set(state_symbols(count))

    def __call__(self, x: Vector) -> Any:
        try:
            return self._function(x)
        except (ArithmeticError, ValueError):
            return self._at_kink(x)

    def _at_kink(self, x: Vector) -> Any:
        self._require_defined(self.label, self._value, x)
        try:
            near, nearer = (self._function(_nudged(x, step)) for step in _NUDGES)
            pairs = zip(_flat(near), _flat(nearer))
            if all(isclose(a, b, rel_tol=1e-3, abs_tol=1e-3) for a, b in pairs):
                return nearer
        except (ArithmeticError, ValueError):
            pass
        self._require_defined(f"the derivative of {self.label}", self._result, x)
        raise undefined(self.label, x[: len(self.names)], "the result is not finite")

    def _require_defined(self, what: str, expressions: Any, x: Vector) -> None:
        try:
            for expression in _flat(expressions):
                _evaluate(sympy.sympify(expression), dict(zip(self._symbols, x)))
        except _UndefinedTerm as error:
            raise self._error(what, error.args[0], x) from None

    def _error(self, what: str, term: Any, x: Vector) -> EvaluationError:
        cause = f"{as_text(term, self._symbols)} has no finite value there"
        return undefined(what, x[: len(self.names)], cause)


def as_text(term: Any, names: Mapping[Any, str]) -> str:
    """Return an expression for a message, in the user's names."""
    symbols = {symbol: sympy.Symbol(name) for symbol, name in names.items()}
    fractions = {n: sympy.Float(n) for n in term.atoms(sympy.Rational) if not n.is_Integer}
    text = sympy.sstr(term.xreplace(symbols | fractions), full_prec=False)
    return f"{text.replace('fn_', '').replace('Below', 'piecewise').replace('**', '^'):.200}"


class _UndefinedTerm(Exception):
    """Holds the innermost term without a value."""


def _evaluate(term: Any, values: dict[Any, float]) -> float:
    if not term.args:
        return values[term] if term.is_Symbol else float(term)
    if term.func is Below:
        condition, first, second = term.args
        return _evaluate(first if _evaluate(condition, values) < 0.0 else second, values)
    arguments = [_evaluate(argument, values) for argument in term.args]
    try:
        if term.is_Add or term.is_Mul:
            value: float = reduce(add if term.is_Add else mul, arguments)
        else:
            name = "pow" if term.is_Pow else term.func.__name__.removeprefix("fn_")
            value = NUMERIC[name](*arguments)
    except (ArithmeticError, ValueError):
        raise _UndefinedTerm(term) from None
    if not isfinite(value):
        raise _UndefinedTerm(term)
    return value


def _nudged(x: Vector, step: float) -> list[float]:
    """Move in a direction that no kink is likely to run along."""
    return [entry + step * max(1.0, abs(entry)) / sqrt(i + 1.7) for i, entry in enumerate(x)]


def _flat(nested: Any) -> list[Any]:
    if isinstance(nested, (list, tuple)):
        return [entry for part in nested for entry in _flat(part)]
    return [nested]
