"""Show that one constant input meets some constraints on a whole box."""

from collections.abc import Sequence
from math import inf, isfinite
from typing import Any, NamedTuple

from ..._method.expressions.intervals import Box, Enclosure, high, low
from ..._method.expressions.terms import Terms
from ..._qp.problem import Row, Vector
from ..subject import Subject
from .premises import Premise, first_flaw

_SPARE = 1e-6  # share of a row's terms that the input is asked to exceed it by, against rounding
_SOME = 1e-300


class Miss(NamedTuple):
    """Roughly by how much constraints are missed on a box: 0 if it is proved."""

    amount: float
    flaw: str = ""
    """The premise that may not hold, if that is the cause."""


PROVED = Miss(0.0)
UNBOUNDED = Miss(inf, "a derivative may be unbounded, or have no value")


class BoxRow(NamedTuple):
    """`a·u ≥ b`, and the premises under which that holds its function up."""

    a: list[Enclosure]
    b: Enclosure
    premises: list[Premise]


def box_row(terms: Terms, row: tuple[list[Any], Any], premises: list[Premise]) -> BoxRow:
    """Enclose a constraint."""
    return BoxRow([*map(terms.enclose, row[0])], terms.enclose(row[1]), premises)


def miss(subject: Subject, box: Box, rows: list[BoxRow]) -> Miss:
    """Look for an input in floating point, and verify it in interval arithmetic."""
    if flaw := first_flaw((premise for row in rows for premise in row.premises), box):
        return Miss(inf, flaw)
    enclosed = [([entry(box) for entry in row.a], row.b(box)) for row in rows]
    bounds = [([(low(entry), high(entry)) for entry in a], high(b)) for a, b in enclosed]
    ends = [low(b) for _, b in enclosed] + [sum(map(sum, a)) + b for a, b in bounds]
    if not all(map(isfinite, ends)):
        return UNBOUNDED
    law, limits = subject.law, subject.limits
    guess = law.hard(limits, [Row([sum(ends) / 2 for ends in a], b) for a, b in bounds])
    if guess is None:
        return Miss(max(_SOME, *(abs(b) for _, b in bounds)))

    # With each input's sign fixed, the worst case of a row over the box is a row again.
    worst = [_worst_row(a, b, guess) for a, b in bounds]
    lower = [max(end, 0.0) if u >= 0.0 else end for u, end in zip(guess, limits.lower)]
    upper = [end if u >= 0.0 else min(end, 0.0) for u, end in zip(guess, limits.upper)]
    u = law.hard(limits._replace(lower=lower, upper=upper), worst)
    if u is not None and all(low(_dot(a, u) - b) >= 0.0 for a, b in enclosed):
        return PROVED
    return Miss(max(_SOME, *(b - _dot(a, guess) for a, b, _ in worst)))


def _worst_row(a: list[tuple[float, float]], b: float, guess: Vector) -> Row:
    ends = [least if u >= 0.0 else most for (least, most), u in zip(a, guess)]
    size = sum(abs(end * u) for end, u in zip(ends, guess)) + abs(b)
    return Row(ends, b + _SPARE * size)


def _dot(a: Sequence[Any], u: Vector) -> Any:
    return sum(entry * value for entry, value in zip(a, u) if value)
