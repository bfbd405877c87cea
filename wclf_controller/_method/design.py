"""An own system with its pair, limits and law, assembled from settings."""

from collections.abc import Callable
from functools import cached_property
from math import inf, isfinite
from typing import Any, NamedTuple

from .._errors import WclfError
from .._parameters.settings import Settings
from .._parameters.table import CONSTANT_PREFIX
from .._qp.problem import Problem, Vector
from .barrier import Barrier, Combination, all_of
from .callables import field_of, smooth_of, value_of
from .law import Step, make_law
from .pair import linear_rates
from .system import Smooth, System, SystemPair

MAX_STATES, MAX_INPUTS = 16, 8
_COLUMNS = ("t", "V", "h", "mode")


def sized(name: str, values: Any, names: tuple[str, ...]) -> tuple[float, ...]:
    """Return one float for each of `names`, or raise."""
    try:
        numbers = tuple(map(float, values))
    except (TypeError, ValueError):
        raise WclfError(f"{name} must be a list of numbers") from None
    if len(numbers) != len(names):
        raise WclfError(
            f"{name} has {len(numbers)} values, but needs one for each of {', '.join(names)}"
        )
    return numbers


def finite(name: str, values: Any, names: tuple[str, ...]) -> tuple[float, ...]:
    """Return one finite float for each of `names`, or raise."""
    numbers = sized(name, values, names)
    if not isfinite(sum(numbers)):
        raise WclfError(f"{name} holds NaN or inf")
    return numbers


class Model(NamedTuple):
    """The compiled functions: slow to make, and unchanged by any gain."""

    system: System
    V: Smooth
    W: Callable[[Vector], float] | None
    h: Any


class _Builder:
    """Turns each function, be it text or a callable, into its compiled form."""

    def __init__(self, s: Settings) -> None:
        self._s = s

    @cached_property
    def _compiler(self) -> Any:
        from .expressions.compiler import Compiler  # imports sympy

        s, skip = self._s, len(CONSTANT_PREFIX)
        constants = {name[skip:]: s[name] for name in s if name.startswith(CONSTANT_PREFIX)}
        return Compiler(s["system.states"], s["system.inputs"], constants)

    def model(self) -> Model:
        s = self._s
        states, inputs, dynamics = s["system.states"], s["system.inputs"], s["system.dynamics"]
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
        V, W, h = s["wclf.V"], s["wclf.W"], s["barrier.h"]
        return Model(
            System(states, inputs, field),
            smooth_of(V) if callable(V) else self._compiler.smooth("wclf.V", V),
            None
            if W is None
            else value_of(W)
            if callable(W)
            else self._compiler.value("wclf.W", W),
            None if h is None else self._barrier(h),
        )

    def _barrier(self, h: Any) -> Any:
        if isinstance(h, Combination):
            return Combination(h.is_min, tuple(map(self._barrier, h.parts)))
        if not (callable(h) or isinstance(h, str)):
            raise WclfError(f"a part of h must be text or a function, not {h!r:.60}")
        return smooth_of(h) if callable(h) else self._compiler.barrier("barrier.h", h)


class Design:
    """Everything needed to control an own system."""

    def __init__(self, s: Settings, model: Model | None = None) -> None:
        """Pass the `model` of another design to change gains without compiling again."""
        self.settings = s
        self.model = system, V, W, h = model or _Builder(s).model()
        self.system = system
        self.goal = sized(
            "system.goal", s["system.goal"] or [0] * len(system.states), system.states
        )
        _check_zero_at_goal(V, self.goal)

        if (gamma := s["barrier.gamma"]) is not None:
            h = _capped(V, gamma) if h is None else all_of(h, _capped(V, gamma))
        rate = s["wclf.rate"]
        self.pair = SystemPair(
            system,
            V,
            (lambda x, value: rate * value) if W is None else (lambda x, value: W(x)),
            Barrier(h, s["barrier.active_tolerance"]),
            linear_rates(s),
            s["wclf.c_bar"],
        )
        count = len(system.inputs)
        lower = sized("limits.lower", s["limits.lower"] or [-inf] * count, system.inputs)
        upper = sized("limits.upper", s["limits.upper"] or [inf] * count, system.inputs)
        for name, low, high in zip(system.inputs, lower, upper):
            if not low < high:
                raise WclfError(f"limits.lower must be below limits.upper, but is not for {name}")
        self.limits = Problem([0.0] * count, [1.0] * count, lower, upper)
        self.rest = [min(max(0.0, low), high) for low, high in zip(lower, upper)]
        self.law = make_law(s)

    def step(self, x: Vector) -> Step:
        """Apply the law."""
        return self.law.step(self.pair, x, self.limits)


def _capped(V: Smooth, gamma: float) -> Smooth:
    def piece(x: Vector) -> tuple[float, Vector]:
        value, gradient = V(x)
        return gamma - value, [-entry for entry in gradient]

    return piece


def _check_zero_at_goal(V: Smooth, goal: Vector) -> None:
    try:
        value = V(goal)[0]
    except (ArithmeticError, ValueError) as error:
        raise WclfError(
            f"wclf.V must be differentiable at the goal {list(goal)}: {error}"
        ) from None
    if not abs(value) <= 1e-9:
        raise WclfError(
            f"wclf.V is {value:g} at the goal {list(goal)}, but must be zero there: "
            "change V, or set system.goal"
        )
