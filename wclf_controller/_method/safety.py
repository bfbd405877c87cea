"""`safety.h`: what must never be violated, as rows that outrank all others."""

from collections.abc import Callable, Sequence
from math import exp, isfinite
from operator import mul
from random import Random
from typing import Any, NamedTuple

from .._errors import EvaluationError, WclfError
from .._parameters.method import SafetySettings
from .._qp.problem import Problem, Row, Vector
from .barrier import Barrier, Branch
from .system import Smooth, System, is_text, undefined

_OVERSHOOT = 1.2  # times the shortfall that is made up, since its estimate is of first order

Piece = Callable[[Vector], tuple[float, Vector, Sequence[Row]]]
"""Maps a state to a piece's value, the levels that its rows keep positive, and those rows."""


class Option(NamedTuple):
    """One branch at one state: its `h`, its lowest level, its rows and its pieces.

    Its rows guarantee safety from a state at which the level is not negative.
    """

    h: float
    level: float
    rows: list[Row]
    branch: Branch


class Safety:
    """Holds every piece of one branch of `safety.h`, written as a `max` of `min`s."""

    def __init__(
        self, system: System, tree: Any, settings: SafetySettings, limits: Problem
    ) -> None:
        barrier = Barrier(tree)
        self.branches, self._system, self._rate = barrier.branches, system, settings.rate
        self.derived: list[Any] = []
        """The expressions of those pieces that have any."""
        self._pieces: list[Piece] = []
        self._row_counts: list[int] = []
        for piece in barrier.pieces:
            if is_text(system.field, piece):
                from .expressions.safety_rows import derive  # imports sympy

                bounds = tuple(limits.lower), tuple(limits.upper)
                self.derived.append(derive(system.field, piece, settings, *bounds))
                self._pieces.append(self.derived[-1].function)
                self._row_counts.append(len(self.derived[-1].rows))
            else:
                self._pieces.append(_first_order(system, piece, settings))
                self._row_counts.append(1)
        self.symbolic = len(self.derived) == len(self._pieces)

    def by_branch(self, x: Vector) -> list[Option]:
        """Return every branch."""
        pieces = [piece(x) for piece in self._pieces]
        options = []
        for branch in self.branches:
            values = []
            levels: list[float] = []
            rows: list[Row] = []
            for i in branch:
                value, own_levels, own_rows = pieces[i]
                values.append(value)
                levels.extend(own_levels)
                rows.extend(own_rows)
            if not isfinite(sum(levels)):
                raise undefined("safety.h", x, "the result is not finite")
            options.append(Option(min(values), min(levels), rows, branch))
        return options

    def options(self, x: Vector) -> list[Option]:
        """Return the branches that the state is safely in, safest first. Any one is enough.

        Where `h` is negative, or falls too fast to be caught, the one option leads back.
        """
        options = self.by_branch(x)
        if len(options) == 1:
            return options
        options.sort(key=lambda option: (option.h >= 0.0, option.level), reverse=True)
        return [option for option in options if option.level >= 0.0] or options[:1]

    def row_count(self, branch: int) -> int:
        """Return how many rows the branch with that index has."""
        return sum(self._row_counts[i] for i in self.branches[branch])

    def value(self, x: Vector) -> float:
        """Return `safety.h`."""
        return max(option.h for option in self.by_branch(x))

    def for_hold(self, option: Option, x: Vector, u: Vector, period: float) -> Option | None:
        """Return tighter rows if holding `u` for `period` seconds takes a level below zero.

        A row bounds the rate of its level, so a shortfall of `s` asks for `s / period` more.
        """
        after = self._system.advance(x, u, period)
        levels = zip(self._row_levels(option.branch, x), self._row_levels(option.branch, after))
        rows = []
        for row, (now, then) in zip(option.rows, levels):
            shortfall = min(0.0, now * exp(-0.5 * self._rate * period)) - then
            if shortfall > 0.0 and any(row[0]):
                given = sum(map(mul, row[0], u))
                row = Row(row[0], given + _OVERSHOOT * shortfall / period)
            rows.append(row)
        return None if rows == option.rows else option._replace(rows=rows)

    def _row_levels(self, branch: Branch, x: Vector) -> list[float]:
        """Return the level that each row holds up: a piece's last ones."""
        pieces = (self._pieces[i](x) for i in branch)
        return [level for _, levels, rows in pieces for level in levels[-len(rows) :]]


def _first_order(system: System, function: Smooth, settings: SafetySettings) -> Piece:
    """Return the row `L_f h + L_g h·u − Σ |∂h/∂xᵢ|·dᵢ ≥ −rate·(h − margin)` for callables."""

    def piece(x: Vector) -> tuple[float, Vector, list[Row]]:
        try:
            (f, g), (h, gradient) = system.field(x), function(x)
        except (ArithmeticError, ValueError) as error:
            raise undefined("the dynamics or safety.h", x, error) from None
        worst = sum(map(mul, map(abs, gradient), settings.disturbance or ()))
        level = h - settings.margin
        least = worst - sum(map(mul, gradient, f)) - settings.rate * level
        return h, [level], [Row([sum(map(mul, gradient, column)) for column in g], least)]

    random, driven = Random(0), []
    for size in (0.1, 1.0, 10.0) * 4:
        try:
            driven.append(any(piece([random.uniform(0, size) for _ in system.states])[2][0][0]))
        except EvaluationError:
            continue
    if driven and not any(driven):
        raise WclfError(
            "no input appears in the derivative of safety.h. A higher relative degree is found "
            "symbolically: give the dynamics and safety.h as text, not as callables"
        )
    return piece
