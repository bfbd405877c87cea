"""`safety.h` on boxes: the states from which it can be kept, and the constraints that keep it."""

from collections import deque
from itertools import product
from math import prod
from time import monotonic
from typing import Any, NamedTuple

from ..._method.controlled_system import ControlledSystem
from ..._method.expressions.constraints.constraint import Derived
from ..._method.expressions.intervals import Box, Enclosure, high, low
from ..._method.expressions.syntax.symbols import DECAY, HOLD
from ..._method.expressions.terms import Terms
from ..._method.safety.search import EXHAUSTIVE
from .feasible import BoxRow, box_row
from .premises import Premise, bounded, regular, vanishing
from .result import halves

MOST_PIECES = 256
_MOST_MEASURED = 3000  # boxes on which the share of the safe states is measured
_CLOSE_ENOUGH = 0.01  # between the bounds on that share


class SafeBranch(NamedTuple):
    """Some pieces of `safety.h`, which the law may choose to hold together."""

    levels: list[Enclosure]
    rows: list[BoxRow]


def is_too_large(controlled: ControlledSystem) -> bool:
    """Tell whether there are too many pieces for a proof, or choices that the law may overlook."""
    clauses = controlled.safety.clauses if controlled.safety else []
    sized = [(clause, clause.table(controlled.model.signals).size) for clause in clauses]
    if sum(len(clause.derived) * size for clause, size in sized) > MOST_PIECES:
        return True
    return prod(len(clause.branches) ** size for clause, size in sized) > EXHAUSTIVE


class SafeSet:
    """Without a `safety.h`, there is one branch that asks for nothing."""

    def __init__(self, controlled: ControlledSystem, terms: Terms) -> None:
        self.premises: list[Premise] = []
        """Those that have to hold whichever branch is chosen."""
        choices = []
        if controlled.safety is not None:
            period = controlled.settings.safety.period or 0.0
            moment = controlled.safety.moment(controlled.point(controlled.goal), None, period)
            terms = terms.fixing({DECAY: moment.decay, HOLD: moment.hold})
            for clause in controlled.safety.clauses:
                for entry in clause.table(moment.signals).entries:
                    own = terms.fixing(dict(zip(clause.columns, entry)))
                    pieces = [_piece(own, derived) for derived in clause.derived]
                    choices.append([_joined([pieces[i] for i in b]) for b in clause.branches])
                    self.premises += bounded(own, "safety.h", [d.h for d in clause.derived])
        self._branches = [_joined(choice) for choice in product(*choices)]

    def meeting(self, box: Box) -> list[tuple[SafeBranch, bool]]:
        """Return the branches that a state of the box may safely be in, and whether all are."""
        found = []
        for branch in self._branches:
            levels = [level(box) for level in branch.levels]
            if not any(high(level) < 0.0 for level in levels):
                found.append((branch, all(low(level) >= 0.0 for level in levels)))
        return found

    def share(self, whole: Box, deadline: float) -> tuple[float, float]:
        """Return bounds on the share of the box from which `safety.h` can be kept."""
        least = 0.0
        most = 1.0
        count = 0
        boxes = deque([(whole, 0)])
        while boxes and monotonic() < deadline:
            if least and (count > _MOST_MEASURED or most - least < _CLOSE_ENOUGH):
                break
            (box, depth), count = boxes.popleft(), count + 1
            inside = self._is_inside(box)
            if inside is None:
                boxes += [(half, depth + 1) for half in halves(whole, box, depth)]
            elif inside:
                least += 0.5**depth
            else:
                most -= 0.5**depth
        return least, most

    def _is_inside(self, box: Box) -> bool | None:
        try:
            wholly = [wholly for _, wholly in self.meeting(box)]
        except (ValueError, ArithmeticError):
            return None
        return None if wholly and not any(wholly) else bool(wholly)


def _piece(terms: Terms, derived: Derived) -> SafeBranch:
    premises = vanishing(terms, derived.unknown_gains)
    for order, level in enumerate(derived.chain):
        label = "a derivative of safety.h" if order else "safety.h"
        premises += regular(terms, label, level, held=level is derived.chain[-1])
    if derived.reserve is not None:
        premises += regular(terms, "the braking distance", derived.reserve, held=True)
    first, *others = (constraint.everywhere() for constraint in derived.constraints)
    rows = [box_row(terms, first, premises), *(box_row(terms, row, []) for row in others)]
    return SafeBranch([*map(terms.enclose, derived.levels)], rows)


def _joined(parts: Any) -> SafeBranch:
    levels = [level for part in parts for level in part.levels]
    return SafeBranch(levels, [row for part in parts for row in part.rows])
