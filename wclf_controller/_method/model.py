"""An own system's functions, compiled from text or from callables."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._errors import WclfError, nearest
from .._parameters.method import ModelSettings
from .._parameters.spec import UNSET
from .._qp.problem import Vector
from .barrier import Combination
from .callables import field_of, smooth_of, value_of, vector_of
from .signals import Signals, read_value
from .system import Field, Smooth, System
from .variables import TIME, Variables

MAX_STATES, MAX_INPUTS = 128, 64
_COLUMNS = ("t", "V", "h", "mode")
T = TypeVar("T")


class Model(NamedTuple):
    """The compiled functions: slow to make, and unchanged by any gain."""

    system: System
    V: Smooth | None
    W: Callable[[Vector], float] | None
    h: Any
    safety: Any
    nominal: Callable[[Vector], Vector] | None
    variables: Variables
    """Each function takes a point, which is the state alone unless there is time or a signal."""
    signals: Signals
    """Their first values."""


class Builder:
    """Turns each function, be it text or a callable, into its compiled form."""

    def __init__(self, settings: ModelSettings) -> None:
        self._settings = settings
        values = {name: self._first_value(name, given) for name, given in settings.signals.items()}
        self._signals = Signals(values, {})
        numbers = tuple(name for name, value in values.items() if isinstance(value, float))
        lists = tuple(name for name in values if name not in numbers)
        self._variables = Variables(settings.states, _uses_time(settings), numbers, lists)

    def _first_value(self, name: str, given: Any) -> Any:
        label = f"signals.{name}"
        if name == TIME:
            raise WclfError(f"{label}: '{TIME}' is the time, so give the signal another name")
        if given is None or given == UNSET:  # what files and ROS make of an empty list
            given = []
        if not isinstance(given, str):
            return read_value(label, given)
        from .expressions.compiler import constant_value  # imports sympy

        return constant_value(label, given, self._settings.constants)

    @cached_property
    def _compiler(self) -> Any:
        from .expressions.compiler import Compiler  # imports sympy

        settings = self._settings
        return Compiler(self._variables, settings.inputs, settings.constants)

    def model(self) -> Model:
        """Compile all functions."""
        settings = self._settings
        states = settings.states
        inputs = settings.inputs
        dynamics = settings.dynamics
        if len(states) > MAX_STATES or len(inputs) > MAX_INPUTS:
            raise WclfError(f"a system may have up to {MAX_STATES} states and {MAX_INPUTS} inputs")
        if taken := [name for name in (*states, *inputs) if name in _COLUMNS]:
            raise WclfError(
                f"'{taken[0]}' is a column of every run: give the state or input another name"
            )
        for name in settings.free:
            if name not in states:
                raise WclfError(f"system.free: '{name}' is no state{nearest(name, states)}")
        if set(states) <= set(settings.free):
            raise WclfError("system.free lists every state, which leaves no goal")
        if callable(dynamics):
            field = self._field_on_points(field_of(dynamics, len(states), len(inputs)))
        elif len(dynamics) != len(states):
            raise WclfError(
                f"system.dynamics has {len(dynamics)} entries, but system.states has {len(states)}"
            )
        else:
            field = self._compiler.field(dynamics)
        V = settings.V
        W = settings.W
        h = settings.h
        safety = settings.safety
        return Model(
            System(states, inputs, field),
            None if V is None else self._smooth("wclf.V", V),
            None if W is None else self._value("wclf.W", W),
            None if h is None else self._barrier("barrier.h", h),
            None if safety is None else self._barrier("safety.h", safety),
            None if settings.nominal is None else self._nominal(settings.nominal),
            self._variables,
            self._signals,
        )

    def along(self, label: str, texts: Sequence[str], points: np.ndarray, most: int) -> Any:
        """Evaluate expressions, each to a row for each point and a column for each list entry.

        Only the first `most` entries are taken.
        """
        function, names = self._compiler.on_arrays(label, texts)
        lists: Any = self._signals.table(tuple(names)).columns[::2] if names else []
        with np.errstate(all="ignore"):
            values = function([*points.T[:, :, None], *(entries[:most] for entries in lists)])
        return np.broadcast_arrays(*values, points[:, :1])[:-1]

    def _on_points(self, function: Callable[[Vector], T]) -> Callable[[Vector], T]:
        """A callable is given the state alone."""
        size = len(self._settings.states)
        if size == len(self._variables.names):
            return function
        return lambda point: function(point[:size])

    def _field_on_points(self, field: Field) -> Field:
        of_point, variables = self._on_points(field), self._variables

        def longer(point: Vector) -> Any:
            (f, g), more = of_point(point), variables.further_rates(point)
            return [*f, *more], [[*column, *[0.0] * len(more)] for column in g]

        return field if of_point is field else longer

    def _smooth(self, label: str, function: Any) -> Smooth:
        if callable(function):
            return self._on_points(smooth_of(function))
        return self._compiler.smooth(label, function)

    def _value(self, label: str, function: Any) -> Callable[[Vector], float]:
        if callable(function):
            return self._on_points(value_of(function))
        return self._compiler.value(label, function)

    def _barrier(self, label: str, h: Any) -> Any:
        if isinstance(h, Combination):
            return Combination(h.is_min, tuple(self._barrier(label, part) for part in h.parts))
        if not (callable(h) or isinstance(h, str)):
            raise WclfError(f"a part of {label} must be text or a function, not {h!r:.60}")
        return self._smooth(label, h) if callable(h) else self._compiler.barrier(label, h)

    def _nominal(self, nominal: Any) -> Callable[[Vector], Vector]:
        inputs = self._settings.inputs
        if callable(nominal):
            return self._on_points(vector_of("cost.nominal", nominal, len(inputs)))
        if len(nominal) != len(inputs):
            raise WclfError(
                f"cost.nominal has {len(nominal)} entries, but system.inputs has {len(inputs)}"
            )
        return self._compiler.vector("cost.nominal", nominal)


def _uses_time(settings: ModelSettings) -> bool:
    """A constant may have the name of time, and then takes its place."""
    functions = [
        getattr(settings, name) for name in ("dynamics", "V", "W", "h", "safety", "nominal")
    ]
    named = any(re.search(rf"\b{TIME}\b", text) for text in _texts(functions))
    return named and TIME not in settings.constants


def _texts(given: Any) -> Iterator[str]:
    if isinstance(given, str):
        yield given
    elif isinstance(given, (list, tuple, Combination)):
        for part in given.parts if isinstance(given, Combination) else given:
            yield from _texts(part)
