"""`safety.h` at one moment."""

from collections.abc import Collection, Iterator, Sequence
from math import inf, isfinite
from operator import mul
from typing import Any, NamedTuple

from ..._qp.problem import Row, Vector
from .clause import Clause, Moment, Option, usable
from .screen import Screen

_LONGEST_LOOP = 40  # lines up to which plain Python is quicker than numpy

Key = tuple[Clause, int]
"""A clause, and a line of its table."""


class Demand(NamedTuple):
    """A line of a clause that an input does not meet: each alternative is enough."""

    key: Key
    alternatives: list[Sequence[Row]]


class Reading:
    """`rows` always go into the QP. The other constraints do when `unmet` names them."""

    def __init__(self, clauses: Sequence[Any], moment: Moment) -> None:
        self.moment = moment
        self.h = inf
        self.rows: list[Row] = []
        self.pending: dict[Key, list[Option]] = {}
        self.screens: list[Screen] = []
        self._clauses = clauses
        for clause in clauses:
            table = clause.table(moment.signals)
            try:
                h = self._by_kernel(clause, table)
            except (ArithmeticError, ValueError):
                h = None
            if h is None:
                h = self._one_by_one(clause, table)
            if h < self.h:
                self.h = h

    def _by_kernel(self, clause: Any, table: Any) -> float | None:
        """Take in a clause the quick way and return its `h`, if there is such a way."""
        if type(clause) is Clause:
            return None
        if table.size > _LONGEST_LOOP:
            screen = Screen(clause, self.moment, table)
            if not isfinite(screen.h):
                return None
            self.screens.append(screen)
            return screen.h
        if len(clause.branches) > 1:
            return None
        point, _, decay, hold = self.moment
        h, rows = clause.in_loop(point, decay, hold, table.entries)
        self.rows += rows
        return h

    def _one_by_one(self, clause: Clause, table: Any) -> float:
        least = inf
        for line, entry in enumerate(table.entries):
            options = clause.by_branch(self.moment, entry)
            least = min(least, max([option.h for option in options]))
            if len(options := usable(options)) == 1:
                self.rows += options[0].rows
            else:
                self.pending[clause, line] = options
        return least

    def by_branch(self, key: Key) -> list[Option]:
        """Return every branch of one line."""
        clause, line = key
        return clause.by_branch(self.moment, clause.table(self.moment.signals).entry(line))

    def unmet(self, u: Vector, held: Collection[Key]) -> list[Demand]:
        """Return some of the lines that `u` fails, if there are any besides those `held`."""
        demands = []
        for key, options in self.pending.items():
            if key not in held and not any(meets(u, option.rows) for option in options):
                demands.append(Demand(key, [option.rows for option in options]))
        for screen in self.screens:
            skipped = [line for clause, line in held if clause is screen.clause]
            for line in screen.unmet(u, skipped):
                demands.append(Demand((screen.clause, line), self._alternatives(screen, line)))
        return demands

    def _alternatives(self, screen: Screen, line: int) -> list[Sequence[Row]]:
        clause, entry = screen.clause, screen.table.entry(line)
        if len(clause.branches) == 1:
            point, _, decay, hold = self.moment
            try:
                return [clause.in_loop(point, decay, hold, [entry])[1]]
            except (ArithmeticError, ValueError):
                pass  # the slow way gets past a kink, or names the term at fault
        return [option.rows for option in usable(clause.by_branch(self.moment, entry))]

    def lowest(self, count: int) -> list[tuple[float, Key]]:
        """Return the lines whose best branch has the lowest level, and those levels."""
        return sorted(self._levels(count), key=lambda found: found[0])[:count]

    def level(self) -> float:
        """Return the lowest level. Where that is not negative, `safety.h` is guaranteed."""
        return min((level for level, _ in self._levels(1)), default=inf)

    def _levels(self, count: int) -> Iterator[tuple[float, Key]]:
        screened = {screen.clause: screen for screen in self.screens}
        for clause in self._clauses:
            lines: Sequence[int] = range(clause.table(self.moment.signals).size)
            if clause in screened:
                lines = screened[clause].levels().argsort()[:count].tolist()
            for line in lines:
                options = self.pending.get((clause, line)) or self.by_branch((clause, line))
                yield max(option.level for option in options), (clause, line)


def meets(u: Vector, rows: Sequence[Row]) -> bool:
    """Tell whether an input meets rows that are bounded below."""
    return all(sum(map(mul, a, u)) >= low for a, low, _ in rows)
