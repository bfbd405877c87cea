"""Signals: named numbers, or lists of them, that may change from step to step."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import repeat
from math import isfinite
from typing import Any

import numpy as np

from .._errors import WclfError, nearest

MAX_ENTRIES = 100_000
Value = float | np.ndarray
Entry = tuple[float, ...]
"""One line of a `Table`."""


class Table:
    """The numbers that tell like constraints apart: a line for each constraint."""

    def __init__(self, columns: Sequence[Value], size: int) -> None:
        """A column that is a number holds it in every line."""
        self.columns = columns
        self.size = size

    @cached_property
    def entries(self) -> list[Entry]:
        """All lines."""
        columns = [repeat(c) if isinstance(c, float) else c.tolist() for c in self.columns]
        return list(zip(*columns)) if columns else [()] * self.size

    def entry(self, index: int) -> Entry:
        """Return one line."""
        return tuple([c if isinstance(c, float) else c.item(index) for c in self.columns])


class Signals:
    """The signals' values and rates of change at one moment. It never changes."""

    def __init__(self, values: dict[str, Value], rates: dict[str, Value]) -> None:
        """A signal that `rates` leaves out stands still."""
        self.values = values
        self.rates = rates
        self.numbers: list[float] = []
        """The value and the rate of each signal that is no list, in turn."""
        for name, value in values.items():
            if isinstance(value, float):
                self.numbers += value, float(rates.get(name, 0.0))
        self._tables: dict[tuple[str, ...], Table] = {}

    def updated(
        self, values: Mapping[str, Any] | None, rates: Mapping[str, Any] | None
    ) -> "Signals":
        """Return the signals with these values replaced, and with these rates alone."""
        if values is None and rates is None and not self.rates:
            return self
        new_values = self.values.copy()
        for name, given in _items("signals", values, self.values):
            value = new_values[name] = read_value(f"the signal {name}", given)
            if type(value) is not type(self.values[name]):
                kind = "a list" if isinstance(value, float) else "one number"
                raise WclfError(f"the signal {name} has to stay {kind}, as its first value is")
        new_rates = {}
        for name, given in _items("signal_rates", rates, self.values):
            rate = new_rates[name] = read_value(f"the rate of {name}", given)
            if not isinstance(rate, float) and rate.shape != getattr(new_values[name], "shape", ()):
                value = new_values[name]
                size = "is one number" if isinstance(value, float) else f"has {len(value)} entries"
                raise WclfError(f"{name} {size}, but its rate is a list of {len(rate)}")
        return Signals(new_values, new_rates)

    def after(self, duration: float) -> "Signals":
        """Return the signals once their rates have held for `duration` seconds."""
        if not self.rates:
            return self
        moved = {name: self.values[name] + duration * rate for name, rate in self.rates.items()}
        return Signals(self.values | moved, self.rates)

    def table(self, names: tuple[str, ...]) -> Table:
        """Return the value and the rate of each of these lists in turn, as columns."""
        if names not in self._tables:
            columns: list[Any] = []
            for name in names:
                columns += self.values[name], self.rates.get(name, 0.0)
                if len(columns[-2]) != len(columns[0]):
                    raise WclfError(
                        f"{names[0]} has {len(columns[0])} entries and {name} {len(columns[-2])}, "
                        "but they stand in one constraint of safety.h, so they need as many"
                    )
            self._tables[names] = Table(columns, len(columns[0]))
        return self._tables[names]


def read_value(label: str, given: Any) -> Value:
    """Return a finite number, or an own copy of a list of them."""
    if type(given) is float and isfinite(given):
        return given
    try:
        array = np.array(given)
    except ValueError:  # a ragged list
        array = np.array(None)
    if array.dtype.kind not in "fiu" or array.ndim > 1:
        raise WclfError(f"{label} must be a number or a flat list of numbers, not {given!r:.60}")
    if array.size > MAX_ENTRIES:
        raise WclfError(f"{label} has more than the limit of {MAX_ENTRIES:,} entries")
    if np.count_nonzero(np.isfinite(array)) < array.size:
        raise WclfError(f"{label} holds NaN or inf")
    return array.astype(float, copy=False) if array.ndim else float(array)


def _items(label: str, given: Any, known: Mapping[str, Value]) -> Any:
    """Return the items of a mapping, all of whose names are known."""
    if given is None:
        return ()
    if not hasattr(given, "items"):
        raise WclfError(f"{label} must map names to values, not be {given!r:.60}")
    for name in given:
        if name not in known:
            hint = nearest(str(name), known) or f"; the signals are: {', '.join(known) or 'none'}"
            raise WclfError(f"{label}: '{name}' is no signal{hint}")
    return given.items()
