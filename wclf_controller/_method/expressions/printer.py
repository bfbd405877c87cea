"""Compile sympy expressions once into a plain function of floats."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy
from sympy.printing.pycode import PythonCodePrinter

from .syntax.functions import NUMERIC

_IN_NUMPY = {"min": "minimum", "max": "maximum", "pow": "power"}
_IN_NUMPY |= {name: f"arc{name[1:]}" for name in ("asin", "acos", "atan", "atan2")}
FLOAT_FUNCTIONS = {f"fn_{name}": function for name, function in NUMERIC.items()}
ARRAY_FUNCTIONS = {f"fn_{name}": getattr(np, _IN_NUMPY.get(name, name)) for name in NUMERIC}


class _Printer(PythonCodePrinter):
    """Sees only our own symbols, numbers and whitelisted functions, never a user's text."""

    choice = "(({1}) if {0} < 0 else ({2}))"

    def _print_Float(self, number: Any) -> str:
        return repr(float(number)).replace("inf", "1e999")

    _print_Rational = _print_Half = _print_Infinity = _print_Float

    def _print_Function(self, call: Any) -> str:
        parts = [self._print(argument) for argument in call.args]
        if call.func.__name__ == "Below":
            return self.choice.format(*parts)
        return f"{call.func.__name__}({', '.join(parts)})"


def compile_function(symbols: Sequence[Any], result: Any) -> Callable[[Sequence[float]], Any]:
    """Return a function from the symbols' values to `result`, which may be nested lists."""
    function: Callable[[Sequence[float]], Any] = sympy.lambdify(
        [list(symbols)], result, [FLOAT_FUNCTIONS], _Printer({"order": "none"}), use_imps=False
    )
    return function


class _ArrayPrinter(_Printer):
    choice = "where({0} < 0, {1}, {2})"


def compile_for_arrays(symbols: Sequence[Any], result: Any) -> Callable[[Any], Any]:
    """Return the same for an array of each symbol's values. Undefined entries are NaN."""
    modules, printer = [{**ARRAY_FUNCTIONS, "where": np.where}], _ArrayPrinter({"order": "none"})
    function: Callable[[Any], Any] = sympy.lambdify(
        [list(symbols)], result, modules, printer, use_imps=False
    )
    return function
