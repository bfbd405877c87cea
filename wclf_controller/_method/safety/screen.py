"""Evaluate a long table in numpy, to find the few lines that the QP has to be given."""

from functools import reduce
from operator import add
from typing import Any

import numpy as np

from ..._qp.problem import Vector
from ..signals import Table
from .clause import Moment


def least_of(values: Any) -> float:
    """Return the least of an array, or a number as it is. NaN counts as the least."""
    return values.item(values.argmin()) if type(values) is np.ndarray else values


class Screen:
    """One clause at one moment, for all lines of its table. Undefined values are NaN."""

    def __init__(self, clause: Any, moment: Moment, table: Table) -> None:
        self.clause = clause
        self.table = table
        with np.errstate(all="ignore"):
            self._pieces = clause.on_arrays(moment.point, moment.decay, moment.hold, table.columns)
        self.h = least_of(self._combined([piece[0] for piece in self._pieces]))

    def levels(self) -> np.ndarray:
        """Return each line's lowest level in its best branch."""
        lowest = [reduce(np.minimum, levels) for _, levels, _ in self._pieces]
        return np.broadcast_to(self._combined(lowest), self.table.size)

    def unmet(self, u: Vector, skipped: list[int]) -> list[int]:
        """Return the worst lines in which `u` meets no branch that the state is safely in.

        They are about as many as are `skipped`, so that a few rounds take in any number.
        """
        margins = []
        for _, levels, rows in self._pieces:
            margin = reduce(np.minimum, levels) if len(self.clause.branches) > 1 else None
            for a, b in rows:
                given = [factor * u[i] * gain for i, factor, gain in a] or [0.0]
                slack = reduce(add, given) - b
                margin = slack if margin is None else np.minimum(margin, slack)
            margins.append(margin)
        margin = self._combined(margins)
        if type(margin) is not np.ndarray or not margin.ndim:
            margin = np.full(self.table.size, margin)
        for line in skipped:
            margin[line] = 0.0
        worst = int(margin.argmin())
        if margin.item(worst) >= 0.0:
            return []
        others = margin.argsort()[: len(skipped)].tolist() if len(skipped) > 1 else []
        return [worst, *(line for line in others if margin[line] < 0.0 and line != worst)]

    def _combined(self, values: list[Any]) -> Any:
        """Return the `max` over the branches of the `min` of their pieces' values."""
        if len(values) == 1:
            return values[0]
        branches = self.clause.branches
        return reduce(np.maximum, [reduce(np.minimum, [values[i] for i in b]) for b in branches])
