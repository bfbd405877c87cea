"""Compile the clauses of `safety.h` that are given as text."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
import sympy

from ...._parameters.method import SafetySettings
from ...._qp.problem import Problem, Vector
from ...barrier import Barrier, Branch
from ...safety.clause import Clause, Piece
from ...signals import Signals, Table
from ...variables import Variables
from ..formula import Formula
from ..syntax.symbols import DECAY, HOLD, LIST_ENTRIES, RATE_OF, state_symbols
from .constraint import Derived
from .kernel import Kernel, array_kernel, loop_kernel, piece_kernel
from .safety_rows import derive
from .templates import Shape, shape_of, template_of

_FEWEST_ALIKE = 8  # clauses from which one template pays off
_NO_GAIN = 1e-9  # share of the others' gain below which a clause's own numbers have cancelled it


class _TextPiece:
    """Where its kernel fails, a `Formula` gets past a kink, or names what is undefined."""

    def __init__(self, piece: Derived, names: Sequence[str], others: dict[Any, str]) -> None:
        self._piece = piece
        self._names = names
        self._others = others
        self._kernel = piece_kernel([*state_symbols(len(names)), *others], piece)

    @cached_property
    def formula(self) -> Formula:
        """The same function, which is slow to make."""
        piece, constraints = self._piece, self._piece.all_constraints
        rows = [(*constraint.everywhere(), sympy.oo) for constraint in constraints]
        result = [piece.h, piece.levels, rows, [constraint.level for constraint in constraints]]
        return Formula("safety.h", self._names, piece.h, result, self._others)

    def __call__(self, arguments: Vector) -> Any:
        try:
            return self._kernel(arguments)
        except (ArithmeticError, ValueError):
            return self.formula(arguments)


class TextClause(Clause):
    """A clause with expressions. `columns` are the symbols of its table's columns."""

    def __init__(
        self,
        variables: Variables,
        derived: list[Derived],
        branches: list[Branch],
        numbers: dict[Any, np.ndarray],
    ) -> None:
        """`numbers` are those of a template. Without any, the table is that of its lists."""
        self.derived = derived
        self.branches = branches
        self._names = variables.names
        self.point = state_symbols(len(self._names))
        used = sympy.Tuple(*(piece.h for piece in derived)).free_symbols
        lists = {name: e for name, e in zip(variables.lists, LIST_ENTRIES) if e in used}
        self._lists = tuple(lists)
        self._labels = {e: name for name, e in lists.items()}
        self.columns = [*numbers, *(s for entry in lists.values() for s in (entry, RATE_OF[entry]))]
        self._table = Table([*numbers.values()], min(map(len, numbers.values()), default=1))

    def table(self, signals: Signals) -> Table:
        return signals.table(self._lists) if self._lists else self._table

    @cached_property
    def pieces(self) -> list[Piece]:  # type: ignore[override]
        """For one line at a time."""
        others = {s: self._labels.get(s, s.name) for s in (DECAY, HOLD, *self.columns)}
        return [_TextPiece(piece, self._names, others) for piece in self.derived]

    @cached_property
    def on_arrays(self) -> Kernel:
        """The kernel for all lines of the table at once."""
        return array_kernel(self.point, self.columns, self.derived)

    @cached_property
    def in_loop(self) -> Kernel:
        """The kernel for a few lines, if there is one branch."""
        return loop_kernel(self.point, self.columns, self.derived)


class ClauseCompiler:
    """Turns the parsed clauses into as few compiled ones as it can."""

    def __init__(
        self, field: Any, variables: Variables, settings: SafetySettings, limits: Problem
    ) -> None:
        self._field = field
        self._variables = variables
        point = dict(zip(variables.names, state_symbols(len(variables.names))))
        signals = frozenset([*map(point.get, variables.numbers), *LIST_ENTRIES])
        self._tuning = settings, tuple(limits.lower), tuple(limits.upper), signals

    def clauses(self, barriers: Sequence[Barrier]) -> list[TextClause]:
        """Merge those that are alike. Of the rest, join those with no `max` and no list."""
        alike: dict[Any, list[tuple[Barrier, Shape]]] = defaultdict(list)
        for barrier in barriers:
            shape = shape_of(sympy.Tuple(*(piece.parsed for piece in barrier.pieces)))
            alike[shape.text, tuple(barrier.branches)].append((barrier, shape))
        clauses = [clause for group in alike.values() for clause in self._merged(group)]
        plain = [clause for clause in clauses if len(clause.branches) == 1 and not clause.columns]
        if len(plain) < 2:
            return clauses
        derived = [piece for clause in plain for piece in clause.derived]
        joined = TextClause(self._variables, derived, [tuple(range(len(derived)))], {})
        return [joined, *(clause for clause in clauses if clause not in plain)]

    def _merged(self, group: list[tuple[Barrier, Shape]]) -> Iterator[TextClause]:
        barriers, shapes = zip(*group)
        if len(group) >= _FEWEST_ALIKE and not shapes[0].term.free_symbols & RATE_OF.keys():
            template, numbers = template_of(shapes)
            clause = self._clause(template, barriers[0].branches, numbers)
            if not numbers or _all_have_gains(clause):
                yield clause
                return
        for barrier in barriers:
            yield self._clause([p.expression for p in barrier.pieces], barrier.branches, {})

    def _clause(self, pieces: Any, branches: list[Branch], numbers: Any) -> TextClause:
        derived = [derive(self._field, h, *self._tuning) for h in pieces]
        return TextClause(self._variables, derived, branches, numbers)


def _all_have_gains(clause: TextClause) -> bool:
    """Tell whether the template's relative degree is that of each line, at an arbitrary state."""
    point = np.random.default_rng(0).uniform(0.1, 1.0, len(clause.point)).tolist()
    try:
        with np.errstate(all="ignore"):
            pieces = clause.on_arrays(point, 1.0, 1.0, clause.table(Signals({}, {})).columns)
    except (ArithmeticError, ValueError):
        return False
    gains = [sum(np.abs(c * gain) for _, c, gain in rows[0][0]) for _, _, rows in pieces]
    return all(_NO_GAIN * np.median(gain) < np.min(gain) < inf for gain in gains)
