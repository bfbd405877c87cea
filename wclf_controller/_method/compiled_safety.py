"""All of `safety.h`, compiled."""

from collections.abc import Iterator
from math import exp
from operator import mul
from typing import Any

from .._errors import WclfError
from .._parameters.method import SafetySettings
from .._parameters.simulation import SYSTEM_STEP
from .._qp.problem import Problem, Row, Vector
from .barrier import Barrier, Combination
from .model import Model
from .safety.clause import Clause, Moment, usable
from .safety.first_order import first_order
from .safety.reading import Reading, meets
from .signals import Signals
from .system import is_text

_OVERSHOOT = 1.2  # times the shortfall that is made up, since its estimate is of first order
_MOST_TIGHTENED = 16  # lines at a time


class Safety:
    """`safety.h` as the `min` of clauses, each of which chooses its own branch."""

    def __init__(self, model: Model, settings: SafetySettings, limits: Problem) -> None:
        self._system = system = model.system
        self._first_signals = model.signals
        self._rate = settings.rate
        self.clauses: list[Any] = []
        texts = []
        for barrier in map(Barrier, _arguments_of_min(model.safety)):
            if is_text(system.field, *barrier.pieces):
                texts.append(barrier)
                continue
            if model.variables.lists and any(getattr(p, "has_list", 0) for p in barrier.pieces):
                raise WclfError("a list signal needs the dynamics and its part of safety.h as text")
            size = len(model.variables.names)
            pieces = [first_order(system, size, piece, settings) for piece in barrier.pieces]
            self.clauses.append(Clause(pieces, barrier.branches))
        self.symbolic = not self.clauses
        if texts:
            from .expressions.constraints.clauses import ClauseCompiler  # imports sympy

            compiler = ClauseCompiler(system.field, model.variables, settings, limits)
            self.clauses += compiler.clauses(texts)
        self.check(model.signals)

    @property
    def line_count(self) -> int:
        """How many lines the clauses' tables have, with the lists at their first values."""
        return sum(clause.table(self._first_signals).size for clause in self.clauses)

    def check(self, signals: Signals) -> None:
        """Raise unless the lists that share a constraint are of one length."""
        for clause in self.clauses:
            clause.table(signals)

    def read(self, point: Vector, signals: Signals | None = None, period: float = 0.0) -> Reading:
        """Evaluate for an input that is held for `period` seconds."""
        return Reading(self.clauses, self.moment(point, signals, period))

    def moment(self, point: Vector, signals: Signals | None, period: float) -> Moment:
        """A level may not fall faster than would take it to zero within the `period`."""
        decay = 1.0 / period if self._rate * period > 1.0 else self._rate
        return Moment(point, signals or self._first_signals, decay, period or SYSTEM_STEP)

    def value(self, point: Vector) -> float:
        """Return `safety.h`, with the lists at their first values."""
        return self.read(point).h

    def for_hold(self, now: Reading, u: Vector, period: float) -> list[Row]:
        """Return tighter rows where holding `u` for `period` seconds takes a level below zero.

        A row bounds the rate of its level, so a shortfall of `s` asks for `s / period` more.
        """
        point, signals = now.moment[:2]
        then = self.read(self._system.advance(point, u, period), signals.after(period), period)
        least_share = exp(-0.5 * self._rate * period)
        tighter = []
        for level, key in then.lowest(_MOST_TIGHTENED):
            if level >= 0.0:
                break
            options = usable(now.by_branch(key))
            option = next((option for option in options if meets(u, option.rows)), options[0])
            later = then.by_branch(key)[option.branch]
            for (a, *_), before, after in zip(option.rows, option.row_levels, later.row_levels):
                shortfall = min(0.0, before * least_share) - after
                if shortfall > 0.0 and any(a):
                    tighter.append(Row(a, sum(map(mul, a, u)) + _OVERSHOOT * shortfall / period))
        return tighter


def _arguments_of_min(tree: Any) -> Iterator[Any]:
    if isinstance(tree, Combination) and tree.is_min and tree.parts:
        for part in tree.parts:
            yield from _arguments_of_min(part)
    else:
        yield tree
