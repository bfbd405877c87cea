"""What a system's functions depend on, and in which order.

Time and the signals are carried as further states, with `ṫ = 1` and each signal's rate held.
So every Lie derivative takes in how they change. Such a longer state is called a point.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .._qp.problem import Vector
from .signals import Signals

TIME = "t"


class Variables(NamedTuple):
    """`numbers` and `lists` name the two kinds of signal. A point holds no lists."""

    states: tuple[str, ...]
    timed: bool = False
    numbers: tuple[str, ...] = ()
    lists: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """The entries of a point."""
        signals = (entry for name in self.numbers for entry in (name, f"{name}'"))
        return (*self.states, *self.time, *signals)

    @property
    def changes(self) -> bool:
        """Whether the functions depend on more than the state."""
        return bool(self.timed or self.numbers or self.lists)

    @property
    def time(self) -> tuple[str, ...]:
        """The name of time, if any function uses it."""
        return (TIME,) if self.timed else ()

    def point(self, x: Vector, time: float, signals: Signals) -> Vector:
        """Return the point of a state."""
        return (*x, time, *signals.numbers) if self.timed else (*x, *signals.numbers)

    def further_rates(self, point: Sequence[Any]) -> list[Any]:
        """Return the derivatives of a point's entries beyond the state, as numbers or symbols."""
        signal_rates = point[len(self.states) + self.timed + 1 :: 2]
        return [1] * self.timed + [entry for rate in signal_rates for entry in (rate, 0)]
