"""Turn expressions into Python statements that work each common term out once."""

from collections import ChainMap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import sympy

from .syntax.functions import Below

_ONE = sympy.Integer(1)
_RECENT_SUMS = 20


class _Term(NamedTuple):
    """`factor · name`. The factor is put off, so that `2x − 2y` is found to share `x − y`."""

    varies: bool
    name: str
    factor: Any = _ONE


_UNIT = _Term(False, "1.0")


class Program:
    """Statements for one line of a table or, with `on_arrays`, for its whole columns."""

    def __init__(self, columns: list[Any], on_arrays: bool) -> None:
        self.shared: list[str] = []
        """Those that need no column, and run once before the others."""
        self.lines: list[str] = []
        self._columns = set(columns)
        self._on_arrays = on_arrays
        self._known: ChainMap[Any, _Term] = ChainMap()  # by expression and by source; one a block
        self._sums: ChainMap[_Term, dict[str, Any]] = ChainMap()  # each with its terms' factors
        self._count = 0

    def say(self, line: str) -> None:
        """Add a statement to the open block."""
        depth = len(self._known.maps) - 1
        self.lines.append(" " * 4 * depth + line)

    def value(self, expression: Any) -> str:
        """Return a name or a number that holds the expression's value."""
        return self._whole(self._term(sympy.sympify(expression))).name

    def multiple(self, expression: Any) -> tuple[float, str]:
        """Return a factor and a name, whose product is the expression's value."""
        term = self._term(sympy.sympify(expression))
        return float(term.factor), term.name

    @contextmanager
    def where_negative(self, expression: Any) -> Iterator[str]:
        """Open a block that runs if the expression is negative anywhere, and yield its name."""
        if expression is None:
            yield ""
            return
        test = self.value(expression)
        with self._block(f"if not {f'least_of({test})' if self._on_arrays else test} >= 0.0:"):
            yield test

    @contextmanager
    def _block(self, head: str) -> Iterator[None]:
        self.say(head)
        self._known = self._known.new_child()
        self._sums = self._sums.new_child()
        yield
        self._known = self._known.parents
        self._sums = self._sums.parents

    def _term(self, expression: Any) -> _Term:
        if expression not in self._known:
            self._known[expression] = self._new_term(expression)
        return self._known[expression]

    def _new_term(self, expression: Any) -> _Term:
        if expression.is_Number:
            return _UNIT._replace(factor=expression)
        if expression.is_Symbol:
            return _Term(expression in self._columns, expression.name)
        if expression.func is Below:
            return self._choice(*expression.args)
        parts = [self._term(argument) for argument in expression.args]
        if expression.is_Add:
            total = self._sum(self._with_known_sums(parts))
            if len({part.name for part in parts}) == len(parts):
                self._sums[total] = {part.name: part.factor for part in parts}
            return total
        if expression.is_Mul:
            return self._product(parts)
        if expression.is_Pow:
            return self._power(parts[0], int(expression.exp))
        parts = [self._whole(part) for part in parts]
        on_arrays = self._on_arrays and any(part.varies for part in parts)
        function = ("array_" if on_arrays else "") + expression.func.__name__
        return self._let(f"{function}({', '.join(part.name for part in parts)})", parts)

    def _with_known_sums(self, parts: list[_Term]) -> list[_Term]:
        """Replace terms that make up a multiple of an earlier sum. sympy has merged that in."""
        for total, factors in reversed(list(self._sums.items())[-_RECENT_SUMS:]):
            own = [part for part in parts if factors.get(part.name)]
            shares = {part.factor / factors[part.name] for part in own}
            if len(own) == len({part.name for part in own}) == len(factors) and len(shares) == 1:
                others = [part for part in parts if part not in own]
                parts = [*others, total._replace(factor=total.factor * shares.pop())]
        return parts

    def _sum(self, parts: list[_Term]) -> _Term:
        """Terms that do not vary are added first, which saves work on arrays."""
        parts = sorted((part for part in parts if part.factor), key=lambda part: part[:2])
        fixed = [part for part in parts if not part.varies]
        if 1 < len(fixed) < len(parts):
            parts = [self._sum(fixed), *parts[len(fixed) :]]
        if not parts:
            return _UNIT._replace(factor=sympy.Integer(0))
        if not parts[0].varies and len(parts) > 1:  # the lead is not scaled, so let it be an array
            parts.append(parts.pop(0))
        total, *others = parts
        lead = total.factor
        for part in others:
            size = self._whole(part._replace(factor=abs(part.factor / lead)))
            sign = "+" if part.factor / lead > 0 else "-"
            total = self._let(f"{total.name} {sign} {size.name}", [total, size])
        return total._replace(factor=lead)

    def _product(self, parts: list[_Term]) -> _Term:
        named = sorted((part for part in parts if part.name != _UNIT.name), key=lambda p: p[:2])
        total, *others = named or [_UNIT]
        for part in others:
            total = self._let(f"{total.name} * {part.name}", [total, part])
        return total._replace(factor=sympy.Mul(*(part.factor for part in parts)))

    def _power(self, base: _Term, exponent: int) -> _Term:
        if exponent == 2:
            return self._product([base, base])
        whole = self._whole(base)
        source = f"1.0 / {whole.name}" if exponent == -1 else f"({whole.name}) ** {exponent}"
        return self._let(source, [whole])

    def _choice(self, test: Any, *branches: Any) -> _Term:
        condition = self._whole(self._term(test))
        if self._on_arrays and condition.varies:
            first, second = map(self.value, branches)
            return self._let(f"where({condition.name} < 0.0, {first}, {second})", [condition])
        name = self._new_name()
        for head, branch in zip((f"if {condition.name} < 0.0:", "else:"), branches):
            with self._block(head):
                self.say(f"{name} = {self.value(branch)}")
        return _Term(True, name)

    def _whole(self, term: _Term) -> _Term:
        """Return the term with its factor multiplied in."""
        if term.factor == 1:
            return term
        number = repr(float(term.factor))
        if term.name == _UNIT.name:
            return _Term(False, number)
        return self._let(f"{number} * {term.name}", [term])

    def _let(self, source: str, parts: list[_Term]) -> _Term:
        if source not in self._known:
            term = self._known[source] = _Term(any(p.varies for p in parts), self._new_name())
            if term.varies or len(self._known.maps) > 1:
                self.say(f"{term.name} = {source}")
            else:
                self.shared.append(f"{term.name} = {source}")
        return self._known[source]

    def _new_name(self) -> str:
        self._count += 1
        return f"v{self._count}"
