"""Compile sympy expressions once into a plain function of floats."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy
from sympy.printing.pycode import PythonCodePrinter

from .functions import NUMERIC

_NAMESPACE = {f"fn_{name}": function for name, function in NUMERIC.items()}


class _Printer(PythonCodePrinter):
    """Sees only our own symbols, numbers and whitelisted functions, never a user's text."""

    def _print_Float(self, number: Any) -> str:
        return repr(float(number)).replace("inf", "1e999")

    _print_Rational = _print_Half = _print_Infinity = _print_Float

    def _print_Function(self, call: Any) -> str:
        parts = [self._print(argument) for argument in call.args]
        if call.func.__name__ == "Below":
            return "(({1}) if {0} < 0 else ({2}))".format(*parts)
        return f"{call.func.__name__}({', '.join(parts)})"


def compile_function(symbols: Sequence[Any], result: Any) -> Callable[[Sequence[float]], Any]:
    """Return a function from the symbols' values to `result`, which may be nested lists."""
    function: Callable[[Sequence[float]], Any] = sympy.lambdify(
        [list(symbols)], result, [_NAMESPACE], _Printer({"order": "none"}), use_imps=False
    )
    return function
