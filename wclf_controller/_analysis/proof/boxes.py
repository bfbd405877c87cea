"""Show that on a whole box of states, one input meets the rows that the law may apply."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import inf, isfinite, nextafter
from typing import Any, NamedTuple

from ..._method.barrier import Branch
from ..._method.design import Design
from ..._method.expressions.intervals import Box, Encloser, Enclosure, high, low
from ..._method.expressions.rows import PairRows, SymbolicRow
from ..._qp.problem import Row, Vector
from ..subject import Subject

_SPARE = 1e-6  # share of a row's terms that the input is asked to exceed it by, against rounding


class BoxRow(NamedTuple):
    """`a·u ≥ b`, with an enclosure of `a`. Of that of `b`, the upper end alone counts."""

    a: list[Enclosure]
    b: Enclosure


class _Piece(NamedTuple):
    h: Enclosure
    inside: BoxRow
    outside: BoxRow


class BoxJudge:
    """The counterpart of `Subject.judge` for all states of a box at once."""

    def __init__(self, subject: Subject, design: Design) -> None:
        symbolic = PairRows(design.pair)
        enclose = Encloser(symbolic.calculus.x)

        def row(expressions: SymbolicRow) -> BoxRow:
            return BoxRow([*map(enclose, expressions[0])], enclose(expressions[1]))

        def inside_row(h: Any) -> BoxRow:
            """In `C`, `h` is not negative: the row asks for no more than on the boundary."""
            a, b = row(symbolic.barrier(h, design.pair.rates.inside, 0.0))
            on_boundary = enclose(symbolic.barrier(h, 0.0, 0.0)[1])
            return BoxRow(a, lambda box: min(b(box), on_boundary(box), key=high))

        self._subject, self._barrier = subject, subject.pair.barrier
        self.V = enclose(symbolic.V)
        offsets = (symbolic.calculus.x[i] - Fraction(design.goal[i]) for i in design.aimed)
        self._squared_distance = enclose(sum(offset**2 for offset in offsets))
        self._decrease = row(symbolic.decrease())
        self._pieces = [
            _Piece(
                enclose(piece.expression),
                inside_row(piece.expression),
                row(symbolic.barrier(piece.expression, 0.0, subject.least_rise)),
            )
            for piece in self._barrier.pieces
        ]
        derived = design.safety.derived if design.safety else []
        self._safety_branches = design.safety.branches if design.safety else [()]
        self._safety_levels = [[*map(enclose, piece.levels)] for piece in derived]
        self._safety_rows = [[*map(row, piece.rows)] for piece in derived]

    def at_goal(self, box: Box) -> bool:
        """Tell whether the whole box is too near to the goal for the pair to be judged."""
        return high(self._squared_distance(box)) < self._subject.blind**2

    def shortfall(self, box: Box, level: float, only_above: bool) -> float:
        """Return 0 if the box is proved, and else roughly by how much the rows are missed.

        `V` has to decrease above `level`. With `only_above`, nothing is asked of the states
        outside `C` or below that level.
        """
        try:
            demands = [] if self.at_goal(box) else [*self._demands(box, level, only_above)]
            return self._with_safety(box, demands if only_above else demands or [[]])
        except (ValueError, ArithmeticError):  # a function is undefined somewhere in the box
            return inf

    def _demands(self, box: Box, level: float, only_above: bool) -> Iterator[list[BoxRow]]:
        """Yield the rows of each case that may occur in the box. Each case needs an input."""
        above = high(self.V(box)) > level
        if only_above and not above:
            return
        values = [(low(h), high(h)) for h in (piece.h(box) for piece in self._pieces)]
        ranges = [
            tuple(min((values[i][end] for i in branch), default=inf) for end in (0, 1))
            for branch in self._barrier.branches
        ]
        least_h = max(least for least, _ in ranges)
        for branch, (least, most) in zip(self._barrier.branches, ranges):
            if most < least_h:  # another branch is safer throughout
                continue
            active = self._maybe_active(branch, values, least, most)
            if most >= 0.0:
                alone = least > self._barrier.tolerance and active
                for held in [[i] for i in active] if alone else [active]:
                    yield [self._pieces[i].inside for i in held] + [self._decrease] * above
            if least_h < 0.0 and not only_above:
                yield [self._pieces[i].outside for i in active if values[i][0] < 0.0]

    def _maybe_active(
        self, branch: Branch, values: list[tuple[float, float]], least: float, most: float
    ) -> list[int]:
        """Clear of the boundary, the law falls back on the pieces that equal `h` exactly."""
        tolerance = self._barrier.tolerance
        clear = least > tolerance or most < -tolerance
        reach = most if clear else nextafter(most + tolerance, inf)
        return [i for i in branch if values[i][0] <= reach]

    def _with_safety(self, box: Box, demands: list[list[BoxRow]]) -> float:
        """One branch of `safety.h` that holds the whole box will do; else all that meet it."""
        worst = 0.0
        for branch in self._safety_branches if demands else ():
            levels = [level(box) for i in branch for level in self._safety_levels[i]]
            if any(high(level) < 0.0 for level in levels):
                continue
            safety = [row for i in branch for row in self._safety_rows[i]]
            missed = next(filter(None, (self._miss(box, safety + rows) for rows in demands)), 0.0)
            if not missed and all(low(level) >= 0.0 for level in levels):
                return 0.0
            worst = max(worst, missed)
        return worst

    def _miss(self, box: Box, rows: list[BoxRow]) -> float:
        """Look for an input in floating point, and verify it in interval arithmetic."""
        enclosed = [([entry(box) for entry in a], b(box)) for a, b in rows]
        bounds = [([(low(entry), high(entry)) for entry in a], high(b)) for a, b in enclosed]
        if not all(b < inf and isfinite(sum(map(sum, a))) for a, b in bounds):
            return inf
        law, limits = self._subject.law, self._subject.limits
        guess = law.hard(limits, [Row([sum(ends) / 2 for ends in a], b) for a, b in bounds])
        if guess is None:
            return max(1e-300, *(abs(b) for _, b in bounds))

        # With each input's sign fixed, the worst case of a row over the box is a row again.
        worst = [_worst_row(a, b, guess) for a, b in bounds]
        lower = [max(end, 0.0) if u >= 0.0 else end for u, end in zip(guess, limits.lower)]
        upper = [end if u >= 0.0 else min(end, 0.0) for u, end in zip(guess, limits.upper)]
        u = law.hard(limits._replace(lower=lower, upper=upper), worst)
        if u is not None and all(low(_dot(a, u) - b) >= 0.0 for a, b in enclosed):
            return 0.0
        return max(1e-300, *(b - _dot(a, guess) for a, b, _ in worst))


def _worst_row(a: list[tuple[float, float]], b: float, guess: Vector) -> Row:
    ends = [least if u >= 0.0 else most for (least, most), u in zip(a, guess)]
    size = sum(abs(end * u) for end, u in zip(ends, guess)) + abs(b)
    return Row(ends, b + _SPARE * size if b > -inf else b)


def _dot(a: Sequence[Any], u: Vector) -> Any:
    return sum(entry * value for entry, value in zip(a, u) if value)
