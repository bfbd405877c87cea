"""One argument of the outer `min` of `safety.h`."""

from collections.abc import Callable, Sequence
from math import isfinite
from typing import Any, NamedTuple

from ..._qp.problem import Row, Vector
from ..barrier import Branch
from ..signals import Entry, Signals, Table
from ..system import undefined

Piece = Callable[[Vector], Any]
"""Maps a point, the decay, the hold and a line of the table to four things.

They are the piece's value, its levels, its constraints, and the level that each of those holds.
"""
_ONE_LINE = Table([], 1)


class Moment(NamedTuple):
    """All that the constraints depend on."""

    point: Vector
    signals: Signals
    decay: float
    """The rate in 1/s at which a level may fall toward zero."""
    hold: float
    """Seconds for which the input is held."""


class Option(NamedTuple):
    """One branch at one moment. Its rows guarantee safety if its lowest level is not negative."""

    h: float
    level: float
    rows: list[Row]
    row_levels: list[float]
    branch: int


class Clause:
    """A `max` over branches, each the `min` of some pieces. It holds for each line of a table."""

    def __init__(self, pieces: Sequence[Piece], branches: list[Branch]) -> None:
        self.pieces = pieces
        self.branches = branches

    def table(self, signals: Signals) -> Table:
        """Return a line for each constraint that the clause stands for."""
        return _ONE_LINE

    def by_branch(self, moment: Moment, entry: Entry) -> list[Option]:
        """Return every branch for one line of the table."""
        arguments = (*moment.point, moment.decay, moment.hold, *entry)
        pieces = [piece(arguments) for piece in self.pieces]
        options = []
        for index, branch in enumerate(self.branches):
            values: list[float] = []
            levels: list[float] = []
            rows: list[Row] = []
            row_levels: list[float] = []
            for i in branch:
                values.append(pieces[i][0])
                levels += pieces[i][1]
                rows += pieces[i][2]
                row_levels += pieces[i][3]
            if not isfinite(sum(levels)):
                raise undefined("safety.h", moment.point, "the result is not finite")
            options.append(Option(min(values), min(levels), rows, row_levels, index))
        return options


def usable(options: list[Option]) -> list[Option]:
    """Return the branches that the state is safely in, safest first. Any one is enough.

    Where `h` is negative, or falls too fast to be caught, the one that is returned leads back.
    """
    if len(options) == 1:
        return options
    options = sorted(options, key=lambda option: (option.h >= 0.0, option.level), reverse=True)
    return [option for option in options if option.level >= 0.0] or options[:1]
