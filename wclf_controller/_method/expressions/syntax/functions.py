"""The whitelist: every function that an expression may use, with its derivative.

sympy sees them as opaque. Its own versions simplify eagerly, which can take exponential
time on nested input, and can move a term out of the branch in which it is defined.
"""

import math
from collections.abc import Callable
from typing import Any

import sympy

NUMERIC: dict[str, Callable[..., float]] = {}
SYMBOLIC: dict[str, Any] = {}
ARITY: dict[str, int] = {}


def _define(name: str, numeric: Callable[..., float], *partials: Callable[..., Any]) -> Any:
    def fdiff(self: Any, argindex: int = 1) -> Any:
        return sympy.sympify(partials[argindex - 1](*self.args), strict=True)

    NUMERIC[name], ARITY[name] = numeric, len(partials)
    SYMBOLIC[name] = type(f"fn_{name}", (sympy.Function,), {"fdiff": fdiff})
    return SYMBOLIC[name]


class Below(sympy.Function):
    """`Below(d, a, b)` is `a` where `d < 0` and `b` elsewhere. Only one of them is evaluated."""

    def _eval_derivative(self, symbol: Any) -> Any:
        condition, first, second = self.args
        first, second = first.diff(symbol), second.diff(symbol)
        return first if first == second else Below(condition, first, second)


_sin: Any = _define("sin", math.sin, lambda a: _cos(a))
_cos: Any = _define("cos", math.cos, lambda a: -_sin(a))
_define("tan", math.tan, lambda a: _cos(a) ** -2)
_sqrt: Any = _define("sqrt", math.sqrt, lambda a: 1 / (2 * _sqrt(a)))
_define("asin", math.asin, lambda a: 1 / _sqrt(1 - a**2))
_define("acos", math.acos, lambda a: -1 / _sqrt(1 - a**2))
_define("atan", math.atan, lambda a: 1 / (1 + a**2))
_define("atan2", math.atan2, lambda y, x: x / (x**2 + y**2), lambda y, x: -y / (x**2 + y**2))
_sinh: Any = _define("sinh", math.sinh, lambda a: _cosh(a))
_cosh: Any = _define("cosh", math.cosh, lambda a: _sinh(a))
_tanh: Any = _define("tanh", math.tanh, lambda a: 1 - _tanh(a) ** 2)
_exp: Any = _define("exp", math.exp, lambda a: _exp(a))
_log: Any = _define("log", math.log, lambda a: 1 / a)
_sign: Any = _define("sign", lambda a: float((a > 0) - (a < 0)), lambda a: 0)
_define("abs", abs, lambda a: _sign(a))
_define("min", min, lambda a, b: Below(a - b, 1, 0), lambda a, b: Below(a - b, 0, 1))
_define("max", max, lambda a, b: Below(a - b, 0, 1), lambda a, b: Below(a - b, 1, 0))
_pow: Any = _define(
    "pow", math.pow, lambda a, b: b * _pow(a, b - 1), lambda a, b: _pow(a, b) * _log(a)
)


def magnitude(value: Any) -> Any:
    """Return `|value|`, worked out if it is a number."""
    return abs(value) if value.is_Number else SYMBOLIC["abs"](value)
