"""From expressions to the functions that a system and a pair are made of."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import isfinite, pi
from typing import Any

import sympy

from ..._errors import WclfError
from ..._qp.problem import Vector
from ..barrier import Combination
from ..system import Field, Smooth
from .formula import Formula, state_symbols
from .functions import SYMBOLIC
from .parser import FUNCTIONS, MAX_DEPTH, parse
from .tokens import NAME

MAX_CONSTANTS = 200
MAX_TEXT = 30_000
MAX_WORK = 150_000  # nodes in all derivatives together
MAX_PIECES = 64
_MIN, _MAX, _ABS = SYMBOLIC["min"], SYMBOLIC["max"], SYMBOLIC["abs"]


class _Names(Mapping[str, Any]):
    """Constants, each worked out when first used, so that their order does not matter."""

    def __init__(self, constants: Mapping[str, Any]) -> None:
        self._values = {"pi": pi, **constants}
        self._open: list[str] = []

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, name: str) -> float:
        value, label = self._values[name], f"constants.{name}"
        if isinstance(value, str):
            if name in self._open or len(self._open) >= MAX_DEPTH // 4:
                chain = " -> ".join([*self._open, name])
                raise WclfError(f"{label} depends on itself, or on too long a chain: {chain}")
            self._open.append(name)
            value = self._values[name] = float(parse(label, value, self))
            self._open.pop()
        if isinstance(value, bool) or not isinstance(value, (int, float)) or not isfinite(value):
            raise WclfError(f"{label} must be a finite number or an expression, not {value!r:.60}")
        return float(value)


class Compiler:
    """Compiles the expressions of one system, within one budget of size."""

    def __init__(
        self, states: Sequence[str], inputs: Sequence[str], constants: Mapping[str, Any]
    ) -> None:
        if len(constants) > MAX_CONSTANTS:
            raise WclfError(f"there are more than {MAX_CONSTANTS} constants")
        names = [*states, *inputs, *constants]
        for name in names:
            if not re.fullmatch(NAME, name) or name in FUNCTIONS:
                raise WclfError(f"'{name}' cannot name a state, an input or a constant")
            if names.count(name) > 1:
                raise WclfError(f"'{name}' names two things among states, inputs and constants")
        self._states, self._x = states, state_symbols(len(states))
        self._u = {name: sympy.Symbol(f"u{i}") for i, name in enumerate(inputs)}
        self._text = self._work = 0
        self._count_text(*(value for value in constants.values() if isinstance(value, str)))
        self._names = {**_Names(constants), **dict(zip(states, self._x))}

    def field(self, dynamics: Sequence[str]) -> Field:
        """Split the dynamics into `f` and the columns of `g`."""
        self._count_text(*dynamics)
        rows = [
            parse(f"system.dynamics[{i}]", text, {**self._names, **self._u}, self._u)
            for i, text in enumerate(dynamics)
        ]
        inputs = list(self._u.values())
        f = [row.xreplace(dict.fromkeys(inputs, sympy.Integer(0))) for row in rows]
        g = zip(*(self._gradient("system.dynamics", row, inputs) for row in rows))
        both = [f, [list(column) for column in g]]
        return Formula("system.dynamics", self._states, both, both)

    def value(self, label: str, text: str) -> Callable[[Vector], float]:
        """Compile a function of the state."""
        expression = self._parse(label, text)
        return Formula(label, self._states, expression, expression)

    def vector(self, label: str, texts: Sequence[str]) -> Callable[[Vector], Vector]:
        """Compile several functions of the state."""
        entries = [self._parse(f"{label}[{i}]", text) for i, text in enumerate(texts)]
        return Formula(label, self._states, entries, entries)

    def smooth(self, label: str, text: str) -> Smooth:
        """Compile a function of the state together with its gradient."""
        return self._smooth(label, self._parse(label, text))

    def barrier(self, label: str, text: str) -> Any:
        """Compile `h` into a tree of `min` and `max` over smooth pieces."""
        pieces = 0

        def split(h: Any) -> Any:
            nonlocal pieces
            for term in sympy.Add.make_args(h):
                factor, call = term.as_coeff_Mul()
                if call.func in (_MIN, _MAX, _ABS):  # c·min(a, b) + d is a min or a max too
                    parts = (call.args[0], -call.args[0]) if call.func is _ABS else call.args
                    is_min = (call.func is _MIN) == bool(factor > 0)
                    return Combination(is_min, tuple(split(h - term + factor * p) for p in parts))
            if h.has(_MIN, _MAX):
                raise WclfError(
                    f"{label}: a min or max may be added to, or scaled by a number, but it stands "
                    "inside a function, a power or a product here: move it outside"
                )
            pieces += 1
            if pieces > MAX_PIECES:
                raise WclfError(f"{label} has more than {MAX_PIECES} smooth pieces")
            return self._smooth(label, h)

        h = self._parse(label, text)
        if len(h.atoms(_MIN, _MAX, _ABS)) > MAX_PIECES:
            raise WclfError(f"{label} has more than {MAX_PIECES} smooth pieces")
        return split(h)

    def _parse(self, label: str, text: str) -> Any:
        self._count_text(text)
        return parse(label, text, self._names)

    def _smooth(self, label: str, expression: Any) -> Smooth:
        gradient = self._gradient(label, expression, self._x)
        return Formula(label, self._states, expression, [expression, gradient])

    def _gradient(self, label: str, expression: Any, symbols: Sequence[Any]) -> list[Any]:
        self._work += sum(sizes(expression, symbol)[1] for symbol in symbols)
        if self._work > MAX_WORK:
            raise WclfError(f"{label}: the derivatives would have over {MAX_WORK:,} terms")
        return [expression.diff(symbol) for symbol in symbols]

    def _count_text(self, *texts: str) -> None:
        self._text += sum(map(len, texts))
        if self._text > MAX_TEXT:
            raise WclfError(f"the expressions have more than {MAX_TEXT:,} characters in all")


def sizes(expression: Any, symbol: Any) -> tuple[int, int]:
    """Return the number of nodes, and an estimate of that of the derivative."""
    parts = [sizes(argument, symbol) for argument in expression.args]
    size = 1 + sum(part[0] for part in parts)
    if not parts:
        return size, int(expression == symbol)
    chain = 0 if expression.is_Add else size
    return size, sum(chain + derivative for _, derivative in parts if derivative)
