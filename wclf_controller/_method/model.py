"""An own system's functions, compiled from text or from callables."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from .._errors import WclfError
from .._parameters.method import ModelSettings
from .._qp.problem import Vector
from .barrier import Combination
from .callables import field_of, smooth_of, value_of
from .system import Smooth, System

MAX_STATES, MAX_INPUTS = 16, 8
_COLUMNS = ("t", "V", "h", "mode")


class Model(NamedTuple):
    """The compiled functions: slow to make, and unchanged by any gain."""

    system: System
    V: Smooth
    W: Callable[[Vector], float] | None
    h: Any


class Builder:
    """Turns each function, be it text or a callable, into its compiled form."""

    def __init__(self, s: ModelSettings) -> None:
        self._s = s

    @cached_property
    def _compiler(self) -> Any:
        from .expressions.compiler import Compiler  # imports sympy

        return Compiler(self._s.states, self._s.inputs, self._s.constants)

    def model(self) -> Model:
        s = self._s
        states, inputs, dynamics = s.states, s.inputs, s.dynamics
        if len(states) > MAX_STATES or len(inputs) > MAX_INPUTS:
            raise WclfError(f"a system may have up to {MAX_STATES} states and {MAX_INPUTS} inputs")
        if taken := [name for name in (*states, *inputs) if name in _COLUMNS]:
            raise WclfError(
                f"'{taken[0]}' is a column of every run: give the state or input another name"
            )
        if callable(dynamics):
            field = field_of(dynamics, len(states), len(inputs))
        elif len(dynamics) != len(states):
            raise WclfError(
                f"system.dynamics has {len(dynamics)} entries, but system.states has {len(states)}"
            )
        else:
            field = self._compiler.field(dynamics)
        V, W, h = s.V, s.W, s.h
        return Model(
            System(states, inputs, field),
            smooth_of(V) if callable(V) else self._compiler.smooth("wclf.V", V),
            None if W is None else self._target(W),
            None if h is None else self._barrier(h),
        )

    def _target(self, W: Any) -> Callable[[Vector], float]:
        return value_of(W) if callable(W) else self._compiler.value("wclf.W", W)

    def _barrier(self, h: Any) -> Any:
        if isinstance(h, Combination):
            return Combination(h.is_min, tuple(map(self._barrier, h.parts)))
        if not (callable(h) or isinstance(h, str)):
            raise WclfError(f"a part of h must be text or a function, not {h!r:.60}")
        return smooth_of(h) if callable(h) else self._compiler.barrier("barrier.h", h)
