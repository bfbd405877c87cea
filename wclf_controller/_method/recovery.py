"""The least that is asked outside `C`. Where the full rate is out of reach, that will do."""

from .._qp.problem import Row, Vector
from .law import barrier_row
from .pair import Pair

_LEAST_RISE = 1e-4


def least_rise(pair: Pair) -> float:
    """Return what `ḣ` must be able to reach outside `C`, so that it is entered in finite time."""
    return max(pair.rates.epsilon, _LEAST_RISE)


def rising_rows(pair: Pair, x: Vector) -> list[list[Row]]:
    """Return for each active set the rows under which its negative pieces rise by that much."""
    pieces = pair.evaluate(x)[2]
    _, active_sets = pair.barrier.active([piece[0] for piece in pieces])
    rise = least_rise(pair)
    return [
        [barrier_row(pieces[i], rise) for i in active if pieces[i][0] < 0.0]
        for active in active_sets
    ]
