"""An own system's functions, compiled from text or from callables."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from .._errors import WclfError, nearest
from .._parameters.method import ModelSettings
from .._qp.problem import Vector
from .barrier import Combination
from .callables import field_of, smooth_of, value_of, vector_of
from .system import Smooth, System

MAX_STATES, MAX_INPUTS = 16, 8
_COLUMNS = ("t", "V", "h", "mode")


class Model(NamedTuple):
    """The compiled functions: slow to make, and unchanged by any gain."""

    system: System
    V: Smooth | None
    W: Callable[[Vector], float] | None
    h: Any
    safety: Any
    nominal: Callable[[Vector], Vector] | None


class Builder:
    """Turns each function, be it text or a callable, into its compiled form."""

    def __init__(self, settings: ModelSettings) -> None:
        self._settings = settings

    @cached_property
    def _compiler(self) -> Any:
        from .expressions.compiler import Compiler  # imports sympy

        settings = self._settings
        return Compiler(settings.states, settings.inputs, settings.constants)

    def model(self) -> Model:
        """Compile all functions."""
        settings = self._settings
        states, inputs, dynamics = settings.states, settings.inputs, settings.dynamics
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
            field = field_of(dynamics, len(states), len(inputs))
        elif len(dynamics) != len(states):
            raise WclfError(
                f"system.dynamics has {len(dynamics)} entries, but system.states has {len(states)}"
            )
        else:
            field = self._compiler.field(dynamics)
        V, W, h, safety = settings.V, settings.W, settings.h, settings.safety
        return Model(
            System(states, inputs, field),
            None if V is None else self._smooth("wclf.V", V),
            None if W is None else self._value("wclf.W", W),
            None if h is None else self._barrier("barrier.h", h),
            None if safety is None else self._barrier("safety.h", safety),
            None if settings.nominal is None else self._nominal(settings.nominal),
        )

    def _smooth(self, label: str, function: Any) -> Smooth:
        return smooth_of(function) if callable(function) else self._compiler.smooth(label, function)

    def _value(self, label: str, function: Any) -> Callable[[Vector], float]:
        return value_of(function) if callable(function) else self._compiler.value(label, function)

    def _barrier(self, label: str, h: Any) -> Any:
        if isinstance(h, Combination):
            return Combination(h.is_min, tuple(self._barrier(label, part) for part in h.parts))
        if not (callable(h) or isinstance(h, str)):
            raise WclfError(f"a part of {label} must be text or a function, not {h!r:.60}")
        return smooth_of(h) if callable(h) else self._compiler.barrier(label, h)

    def _nominal(self, nominal: Any) -> Callable[[Vector], Vector]:
        inputs = self._settings.inputs
        if callable(nominal):
            return vector_of("cost.nominal", nominal, len(inputs))
        if len(nominal) != len(inputs):
            raise WclfError(
                f"cost.nominal has {len(nominal)} entries, but system.inputs has {len(inputs)}"
            )
        return self._compiler.vector("cost.nominal", nominal)
