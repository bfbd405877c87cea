"""A recursive-descent parser that builds sympy objects. The text itself is never evaluated."""

import operator
from collections.abc import Callable, Collection, Mapping
from functools import partial, reduce
from math import isfinite
from typing import Any, NamedTuple

import sympy

from ...._errors import nearest
from .functions import ARITY, NUMERIC, SYMBOLIC, Below
from .rounding import of_angle, rounded_sum, symbolic_sum
from .tokens import Token, Tokens

MAX_DEPTH = 20
MAX_EXPONENT = 64
MAX_ARGUMENTS = 1024
FUNCTIONS = (*ARITY, "piecewise")
_NOT_AFFINE = "the dynamics must be affine in the inputs, but here an input "


class _Term(NamedTuple):
    value: Any  # a float for as long as it is constant
    has_input: bool = False
    power: float = 1.0  # product of the exponents nested within


def parse(label: str, text: str, names: Mapping[str, Any], inputs: Collection[str] = ()) -> Any:
    """Return the expression. `names` maps to symbols or floats; it is affine in `inputs`."""
    parser = _Parser(Tokens(label, text), names, inputs)
    term = parser.sum(0)
    parser.tokens.expect("")
    return sympy.sympify(term.value, strict=True)


class _Parser:
    def __init__(self, tokens: Tokens, names: Mapping[str, Any], inputs: Collection[str]) -> None:
        self.tokens = tokens
        self._names = names
        self._inputs = inputs

    def sum(self, depth: int) -> _Term:
        first, terms = self.tokens.peek(), [self._product(depth)]
        while mark := self.tokens.accept("+", "-"):
            term = self._product(depth)
            terms.append(term if mark.text == "+" else term._replace(value=-term.value))
        return self._apply(first, rounded_sum, symbolic_sum, terms)

    def _product(self, depth: int) -> _Term:
        first, factors = self.tokens.peek(), [self._signed(depth)]
        while mark := self.tokens.accept("*", "/"):
            factor = self._signed(depth)
            if mark.text == "/":
                factor = self._power(mark, factor, _Term(-1.0))
            elif factor.has_input and any(other.has_input for other in factors):
                raise self.tokens.error(mark, _NOT_AFFINE + "multiplies an input")
            factors.append(factor)
        return self._apply(first, lambda *parts: reduce(operator.mul, parts), sympy.Mul, factors)

    def _signed(self, depth: int) -> _Term:
        if depth > MAX_DEPTH:
            raise self.tokens.error(self.tokens.peek(), f"nested more than {MAX_DEPTH} deep")
        if mark := self.tokens.accept("+", "-"):
            term = self._signed(depth + 1)
            return term if mark.text == "+" else term._replace(value=-term.value)
        base = self._atom(depth)
        mark = self.tokens.accept("^", "**")
        return self._power(mark, base, self._signed(depth + 1)) if mark else base

    def _power(self, mark: Token, base: _Term, exponent: _Term) -> _Term:
        n = exponent.value if isinstance(exponent.value, float) else None
        if n == 1.0:
            return base
        if base.has_input or exponent.has_input:
            raise self.tokens.error(mark, _NOT_AFFINE + "is in a power or a denominator")
        power = base.power * max(1.0, abs(n or 0.0))
        if power > MAX_EXPONENT:
            raise self.tokens.error(mark, f"exponents, multiplied out, may not pass {MAX_EXPONENT}")
        whole = n is not None and n.is_integer()
        build = (lambda a, b: a ** int(b)) if whole else SYMBOLIC["pow"]
        term = self._apply(mark, NUMERIC["pow"], build, [base, exponent])
        return term if isinstance(term.value, float) else term._replace(power=power)

    def _atom(self, depth: int) -> _Term:
        token = self.tokens.take()
        if token.kind == "number":
            return self._apply(token, lambda: float(token.text), float, [])
        if token.text == "(":
            term = self.sum(depth + 1)
            self.tokens.expect(")")
            return term
        if token.kind != "name":
            raise self.tokens.error(token, "expected a number, a name or '('")
        if token.text in self._names:
            return _Term(self._names[token.text], token.text in self._inputs)
        if token.text not in FUNCTIONS:
            called = self.tokens.peek().text == "("
            kind, known = ("function", FUNCTIONS) if called else ("name", tuple(self._names))
            hint = nearest(token.text, known) or f"; known here: {', '.join(known)}"
            raise self.tokens.error(token, f"unknown {kind} '{token.text}'{hint}")
        self.tokens.expect("(")
        return (
            self._piecewise(token, depth + 1)
            if token.text == "piecewise"
            else self._call(token, depth + 1)
        )

    def _call(self, name: Token, depth: int) -> _Term:
        arguments = [self.sum(depth)]
        while self.tokens.accept(","):
            arguments.append(self.sum(depth))
        self.tokens.expect(")")
        arity = ARITY[name.text]
        most = MAX_ARGUMENTS if name.text in ("min", "max") else arity
        if not arity <= len(arguments) <= most:
            count = f"{arity} to {most}" if most > arity else arity
            raise self.tokens.error(name, f"{name.text} takes {count} argument(s)")
        if name.text == "pow":
            return self._power(name, *arguments)
        if any(argument.has_input for argument in arguments):
            raise self.tokens.error(name, _NOT_AFFINE + f"is inside {name.text}()")
        numeric, symbolic = NUMERIC[name.text], SYMBOLIC[name.text]
        if name.text in ("sin", "cos", "tan"):
            numeric = partial(of_angle, numeric)
        while len(arguments) > 2:  # pair up, so that a long min or max stays shallow
            arguments = [*arguments[2:], self._apply(name, numeric, symbolic, arguments[:2])]
        return self._apply(name, numeric, symbolic, arguments, lone=False)

    def _piecewise(self, name: Token, depth: int, first: bool = True) -> _Term:
        """Read `condition, value, ..., otherwise)`."""
        left = self.sum(depth)
        mark = self.tokens.accept("<", "<=", ">", ">=")
        if mark is None:
            if first:
                raise self.tokens.error(name, "write piecewise(a < b, value, ..., otherwise)")
            self.tokens.expect(")")
            return left
        right = self.sum(depth)
        if left.has_input or right.has_input:
            raise self.tokens.error(mark, _NOT_AFFINE + "is in a condition")
        self.tokens.expect(",")
        value = self.sum(depth)
        self.tokens.expect(",")
        rest = self._piecewise(name, depth + 1, first=False)
        low, high = (left, right) if mark.text in ("<", ">=") else (right, left)
        branches = [value, rest] if mark.text in ("<", ">") else [rest, value]
        return self._apply(
            name,
            lambda a, b, below, other: below if a < b else other,
            lambda a, b, below, other: Below(a - b, below, other),
            [low, high, *branches],
        )

    def _apply(
        self,
        token: Token,
        numeric: Callable[..., float],
        symbolic: Callable[..., Any],
        terms: list[_Term],
        lone: bool = True,
    ) -> _Term:
        """Combine terms; constants are folded in floating point, never exactly."""
        if lone and len(terms) == 1:
            return terms[0]
        values = [term.value for term in terms]
        try:
            if all(isinstance(value, float) for value in values):
                result = numeric(*values)
            else:
                result = symbolic(*values)
                if not result.free_symbols:
                    result = float(result)
            if isinstance(result, float) and not isfinite(result):
                raise OverflowError
        except (ArithmeticError, ValueError, TypeError):
            raise self.tokens.error(token, "this has no finite real value") from None
        power = max((term.power for term in terms), default=1.0)
        has_input = any(term.has_input for term in terms)
        return _Term(result) if isinstance(result, float) else _Term(result, has_input, power)
