"""An own system with its pair, limits and law, assembled from settings."""

from math import inf, isfinite
from typing import Any

from .._errors import WclfError
from .._parameters.method import SystemSettings
from .._qp.problem import Problem, Vector
from .barrier import Barrier, all_of
from .law import Step, make_law
from .model import Builder, Model
from .pair import linear_rates
from .system import Smooth, SystemPair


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


class Design:
    """Everything needed to control an own system."""

    def __init__(self, s: SystemSettings, model: Model | None = None) -> None:
        """Pass the `model` of another design to change gains without compiling again."""
        self.settings = s
        self.model = system, V, W, h = model or Builder(s.model).model()
        self.system = system
        self.goal = sized("system.goal", s.model.goal or [0] * len(system.states), system.states)
        _check_zero_at_goal(V, self.goal)

        if (gamma := s.gamma) is not None:
            h = _capped(V, gamma) if h is None else all_of(h, _capped(V, gamma))
        rate = s.rates.decrease
        self.pair = SystemPair(
            system,
            V,
            (lambda x, value: rate * value) if W is None else (lambda x, value: W(x)),
            Barrier(h, s.rates.active_tolerance),
            linear_rates(s.rates),
            s.c_bar,
        )
        count = len(system.inputs)
        lower = sized("limits.lower", s.input_lower or [-inf] * count, system.inputs)
        upper = sized("limits.upper", s.input_upper or [inf] * count, system.inputs)
        for name, low, high in zip(system.inputs, lower, upper):
            if not low < high:
                raise WclfError(f"limits.lower must be below limits.upper, but is not for {name}")
        self.limits = Problem([0.0] * count, [1.0] * count, lower, upper)
        self.rest = [min(max(0.0, low), high) for low, high in zip(lower, upper)]
        self.law = make_law(s.law)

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
