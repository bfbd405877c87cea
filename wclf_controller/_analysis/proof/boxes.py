"""Show that on a whole box of states, one input meets the rows that the law may apply."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf, nextafter
from typing import Any, NamedTuple

from ..._method.barrier import Branch
from ..._method.controlled_system import ControlledSystem
from ..._method.expressions.intervals import Box, Enclosure, high, low
from ..._method.expressions.rows import PairRows
from ..._method.expressions.terms import Terms
from ..._method.recovery import least_rise
from ..._method.system import is_text
from ..subject import Subject
from .feasible import PROVED, UNBOUNDED, BoxRow, Miss, box_row, miss
from .premises import Premise, bounded, first_flaw, positive, regular
from .safe_set import SafeSet


class _Piece(NamedTuple):
    h: Enclosure
    inside: BoxRow
    outside: BoxRow


class BoxJudge:
    """The counterpart of `Subject.judge` for all states of a box at once."""

    def __init__(self, subject: Subject, controlled: ControlledSystem) -> None:
        self._subject = subject
        self._barrier = subject.pair.barrier
        pair = controlled.pair
        symbolic = PairRows(pair.field, pair.V, pair.W)
        terms = Terms(symbolic.calculus, subject.names, controlled.model.signals.numbers)
        self.V = terms.enclose(symbolic.V)
        self.safe_set = SafeSet(controlled, terms)
        offsets = (symbolic.calculus.x[i] - Fraction(controlled.goal[i]) for i in controlled.aimed)
        squared = symbolic.V if controlled.goal_moves else sum(offset**2 for offset in offsets)
        self._squared_distance = terms.enclose(squared)
        falling = regular(terms, "wclf.V", -symbolic.V, held=True)
        if controlled.model.W is not None:
            falling.append(positive(terms, "wclf.W", symbolic.W))
        self._decrease = box_row(terms, symbolic.decrease(), falling)
        self._pieces = [
            _piece(terms, symbolic, controlled, p.expression) for p in self._barrier.pieces
        ]
        self._premises = _defined(terms, symbolic, controlled) + self.safe_set.premises

    def at_goal(self, box: Box) -> bool:
        """Tell whether the whole box is too near to the goal for the pair to be judged."""
        return high(self._squared_distance(box)) < self._subject.blind**2

    def undefined(self, box: Box) -> str:
        """Return which function may have a pole or no value in the box, if any."""
        return first_flaw(self._premises, box)

    def shortfall(self, box: Box, level: float, only_above: bool) -> Miss:
        """Try to prove the box.

        `V` has to decrease above `level`. With `only_above`, nothing is asked of the states
        outside `C` or below that level.
        """
        try:
            if not self.at_goal(box):
                demands = [*self._demands(box, level, only_above)]
            elif self._subject.safety is None:
                return PROVED
            else:
                demands = []
            return self._with_safety(box, demands if only_above else demands or [[]])
        except (ValueError, ArithmeticError):  # a function is undefined somewhere in the box
            return Miss(inf, self.undefined(box) or UNBOUNDED.flaw)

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

    def _with_safety(self, box: Box, demands: list[list[BoxRow]]) -> Miss:
        """One branch of `safety.h` that holds the whole box will do; else all that meet it."""
        branches = self.safe_set.meeting(box) if demands else []
        if branches and (flaw := self.undefined(box)):
            return Miss(inf, flaw)
        worst = PROVED
        for branch, wholly in branches:
            misses = (miss(self._subject, box, branch.rows + rows) for rows in demands)
            missed = next((found for found in misses if found.amount), PROVED)
            if wholly and not missed.amount:
                return PROVED
            worst = max(worst, missed)
        return worst


def _piece(terms: Terms, symbolic: PairRows, controlled: ControlledSystem, h: Any) -> _Piece:
    premises = regular(terms, "barrier.h", h, held=True)
    inside = box_row(terms, symbolic.barrier(h, controlled.pair.rates.inside, 0.0), premises)
    outside = box_row(terms, symbolic.barrier(h, 0.0, least_rise(controlled.pair)), premises)
    on_boundary = terms.enclose(symbolic.barrier(h, 0.0, 0.0)[1])

    def asked(box: Box) -> Any:
        """In `C`, `h` is not negative: the row asks for no more than on the boundary."""
        return min(inside.b(box), on_boundary(box), key=high)

    return _Piece(terms.enclose(h), inside._replace(b=asked), outside)


def _defined(terms: Terms, symbolic: PairRows, controlled: ControlledSystem) -> list[Premise]:
    """The law evaluates all of these on every step, whichever constraints apply."""
    calculus = symbolic.calculus
    nominal: Any = controlled.model.nominal
    functions = {
        "system.dynamics": [entry for column in (calculus.f, *calculus.g) for entry in column],
        "wclf.V": [symbolic.V],
        "wclf.W": [symbolic.W],
        "barrier.h": [piece.expression for piece in controlled.pair.barrier.pieces],
        "cost.nominal": nominal.expression if is_text(nominal) else [],
    }
    return [premise for named in functions.items() for premise in bounded(terms, *named)]
