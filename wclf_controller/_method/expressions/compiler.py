"""From expressions to the functions that a system and a pair are made of."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from math import isfinite, pi
from typing import Any

import sympy

from ..._errors import WclfError
from ..._qp.problem import Vector
from ..barrier import Combination
from ..system import Field, Smooth
from ..variables import TIME, Variables
from .calculus import MAX_WORK, sizes
from .formula import Formula, exact
from .printer import compile_for_arrays
from .syntax.functions import SYMBOLIC
from .syntax.parser import FUNCTIONS, MAX_DEPTH, parse
from .syntax.symbols import LIST_ENTRIES, MAX_SIGNALS, state_symbols
from .syntax.tokens import NAME

MAX_CONSTANTS = 200
MAX_TEXT = 200_000
MAX_PIECES = {"barrier.h": 64, "safety.h": 4096}
_MIN = SYMBOLIC["min"]
_MAX = SYMBOLIC["max"]
_ABS = SYMBOLIC["abs"]


def constant_value(label: str, text: str, constants: Mapping[str, Any]) -> float:
    """Return the value of an expression of constants."""
    return float(parse(label, text, _Names(constants)))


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


class TextPiece:
    """A smooth piece of a barrier. It is compiled only if it is called, as most never are."""

    def __init__(self, parsed: Any, compile_smooth: Callable[[Any], Smooth]) -> None:
        self.parsed = parsed
        self._compile = compile_smooth

    @cached_property
    def expression(self) -> Any:
        """The value, with exact numbers."""
        return exact(self.parsed)

    @property
    def has_list(self) -> bool:
        """Whether it holds a list signal."""
        return not self.parsed.free_symbols.isdisjoint(LIST_ENTRIES)

    @cached_property
    def _function(self) -> Smooth:
        return self._compile(self.parsed)

    def __call__(self, x: Vector) -> tuple[float, Vector]:
        return self._function(x)


class Compiler:
    """Compiles the expressions of one system, within one budget of size."""

    def __init__(
        self, variables: Variables, inputs: Sequence[str], constants: Mapping[str, Any]
    ) -> None:
        if len(constants) > MAX_CONSTANTS:
            raise WclfError(f"there are more than {MAX_CONSTANTS} constants")
        signals = (*variables.numbers, *variables.lists)
        if len(signals) > MAX_SIGNALS:
            raise WclfError(f"there are more than {MAX_SIGNALS} signals")
        names = [*variables.states, *inputs, *constants, *signals]
        for name in names:
            if not re.fullmatch(NAME, name) or name in FUNCTIONS:
                raise WclfError(f"'{name}' cannot name a state, an input, a constant or a signal")
            if names.count(name) > 1:
                raise WclfError(
                    f"'{name}' names two things among states, inputs, constants and signals"
                )
        self._variables = variables
        self._point = variables.names
        self._x = state_symbols(len(self._point))
        self._lists = dict(zip(variables.lists, LIST_ENTRIES))
        self._u = {name: sympy.Symbol(f"u{i}") for i, name in enumerate(inputs)}
        self._text = self._work = 0
        self._count_text(*(value for value in constants.values() if isinstance(value, str)))
        point = {name: x for name, x in zip(self._point, self._x) if name in (*names, TIME)}
        self._names = {**_Names(constants), **point, **self._lists}

    def field(self, dynamics: Sequence[str]) -> Field:
        """Split the dynamics into `f` and the columns of `g`."""
        self._count_text(*dynamics)
        rows = [
            parse(f"system.dynamics[{i}]", text, {**self._names, **self._u}, self._u)
            for i, text in enumerate(dynamics)
        ]
        for row in rows:
            self._refuse_lists("system.dynamics", row)
        rows += map(sympy.sympify, self._variables.further_rates(self._x))
        inputs = list(self._u.values())
        f = [row.xreplace(dict.fromkeys(inputs, sympy.Integer(0))) for row in rows]
        g = zip(*(self._gradient("system.dynamics", row, inputs) for row in rows))
        both = [f, [list(column) for column in g]]
        return Formula("system.dynamics", self._point, both, both)

    def value(self, label: str, text: str) -> Callable[[Vector], float]:
        """Compile a function of the state."""
        expression = self._parse(label, text)
        return Formula(label, self._point, expression, expression)

    def vector(self, label: str, texts: Sequence[str]) -> Callable[[Vector], Vector]:
        """Compile several functions of the state."""
        entries = [self._parse(f"{label}[{i}]", text) for i, text in enumerate(texts)]
        return Formula(label, self._point, entries, entries)

    def on_arrays(self, label: str, texts: Sequence[str]) -> tuple[Callable[..., Any], list[str]]:
        """Compile functions of a point and of the lists that they use, whose names are returned."""
        entries = [parse(label, text, self._names) for text in texts]
        used = {
            n: symbol for n, symbol in self._lists.items() if any(e.has(symbol) for e in entries)
        }
        return compile_for_arrays([*self._x, *used.values()], entries), list(used)

    def smooth(self, label: str, text: str) -> Smooth:
        """Compile a function of the state together with its gradient."""
        return self._smooth(label, self._parse(label, text))

    def barrier(self, label: str, text: str) -> Any:
        """Compile `h` into a tree of `min` and `max` over smooth pieces."""
        pieces, most = 0, MAX_PIECES[label]
        too_many = WclfError(f"{label} has more than {most:,} smooth pieces")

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
            if pieces > most:
                raise too_many
            if label == "safety.h":
                return TextPiece(h, lambda parsed: self._smooth(label, parsed))
            return self._smooth(label, h)

        h = self._parse(label, text)
        if len(h.atoms(_MIN, _MAX, _ABS)) > most:
            raise too_many
        return split(h)

    def _parse(self, label: str, text: str) -> Any:
        self._count_text(text)
        expression = parse(label, text, self._names)
        if label != "safety.h":
            self._refuse_lists(label, expression)
        return expression

    def _refuse_lists(self, label: str, expression: Any) -> None:
        for name, symbol in self._lists.items():
            if expression.has(symbol):
                raise WclfError(f"{label}: the signal {name} is a list, which only safety.h takes")

    def _smooth(self, label: str, expression: Any) -> Smooth:
        gradient = self._gradient(label, expression, self._x)
        return Formula(label, self._point, expression, [expression, gradient])

    def _gradient(self, label: str, expression: Any, symbols: Sequence[Any]) -> list[Any]:
        used = expression.free_symbols
        self._work += sum(sizes(expression, symbol)[1] for symbol in symbols if symbol in used)
        if self._work > MAX_WORK:
            raise WclfError(f"{label}: the derivatives would have over {MAX_WORK:,} terms")
        return [expression.diff(s) if s in used else sympy.Integer(0) for s in symbols]

    def _count_text(self, *texts: str) -> None:
        self._text += sum(map(len, texts))
        if self._text > MAX_TEXT:
            raise WclfError(f"the expressions have more than {MAX_TEXT:,} characters in all")
