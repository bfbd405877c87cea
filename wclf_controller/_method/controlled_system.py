"""An own system with its pair, safety, cost, limits and law, assembled from settings."""

from dataclasses import replace
from fractions import Fraction
from math import hypot, inf, isfinite, sqrt
from typing import Any

from numpy import ndarray

from .._errors import WclfError
from .._parameters.method import SystemSettings
from .._qp.problem import Problem, Vector
from .barrier import Barrier, all_of
from .compiled_safety import Safety
from .law import Step, make_law
from .model import Builder, Model
from .pair import linear_rates
from .safe_law import SafeLaw
from .signals import Signals
from .system import Smooth, is_text, undefined
from .system_pair import SystemPair


def sized(name: str, values: Any, names: tuple[str, ...]) -> tuple[float, ...]:
    """Return one float for each of `names`, or raise."""
    try:
        numbers = tuple(map(float, values.tolist() if type(values) is ndarray else values))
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


class ControlledSystem:
    """Everything needed to control an own system."""

    def __init__(self, settings: SystemSettings, model: Model | None = None) -> None:
        """Pass the `model` of another system to change gains without compiling again."""
        self.settings = settings
        self.model = model = model or Builder(settings.model).model()
        self.system = system = model.system
        goal = settings.model.goal or [0.0] * len(system.states)
        self.goal = sized("system.goal", goal, system.states)
        self.has_goal = model.V is not None or settings.model.goal is not None
        self.aimed = [i for i, name in enumerate(system.states) if name not in settings.model.free]
        """The indices of the states that the goal fixes."""
        self.goal_moves = _moves(model.V, len(system.states))
        """Whether `V` depends on time or on a signal. The goal is then where `V` is zero."""
        if model.V is not None and not self.goal_moves:
            _require_zero(model.V, self.point(self.goal), self.goal)
        self.pair = _pair(settings, model)
        self.limits = _limits(settings, system.inputs)
        self.rest = [min(max(0.0, lo), hi) for lo, hi in zip(self.limits.lower, self.limits.upper)]
        """The allowed input nearest to zero."""
        self.safety = None if model.safety is None else _safety(settings, model, self.limits)
        law = settings.law if model.V else replace(settings.law, kind="switching")
        self.law = make_law(law)
        self.safe_law = SafeLaw(self.law, self.pair, self.safety, self.rest)

    @property
    def is_text(self) -> bool:
        """Whether every function in the rows has an expression."""
        functions = self.system.field, self.model.V, self.model.W, *self.pair.barrier.pieces
        symbolic = self.safety is None or self.safety.symbolic
        return symbolic and is_text(*filter(None, functions))

    def distance(self, x: Vector) -> float:
        """Return the distance to the goal, leaving out the free states; `√V` if it moves."""
        if self.goal_moves and self.model.V is not None:
            return sqrt(abs(self.model.V(x)[0]))
        return hypot(*(x[i] - self.goal[i] for i in self.aimed))

    def nominal(self, x: Vector) -> Vector:
        """Return the input that the cost pulls toward."""
        if self.model.nominal is None:
            return self.limits.target
        u = self.model.nominal(x)
        if not isfinite(sum(u)):
            raise undefined("cost.nominal", x, "the result is not finite")
        return u

    def point(self, x: Vector, time: float = 0.0) -> Vector:
        """Return what the functions take at a state, with the signals at their first values."""
        return self.model.variables.point(x, time, self.model.signals)

    def check_signals(self, signals: Signals) -> None:
        """Raise if the signals do not fit together."""
        if self.safety is not None:
            self.safety.check(signals)

    def step(
        self,
        x: Vector,
        nominal: Vector | None = None,
        period: float = 0.0,
        signals: Signals | None = None,
    ) -> Step:
        """Apply the law at the point `x`, with the cost `½ Σ weightᵢ·(uᵢ − nominalᵢ)²`.

        `period` is how many seconds the input will be held, unless `safety.period` says so.
        `signals` holds the lists, unless they are at their first values.
        """
        limits = self.limits
        if nominal is None and self.model.nominal is not None:
            nominal = self.nominal(x)
        if nominal is not None:
            limits = Problem(nominal, limits.scale, limits.lower, limits.upper)
        if self.safety is None:
            return self.safe_law.apply(x, limits, [])
        period = self.settings.safety.period or period
        return self.safe_law.step(self.safety.read(x, signals, period), limits, period)

    def safe_rest(self, x: Vector, signals: Signals | None = None) -> Vector:
        """Return the input nearest to zero that keeps `safety.h`, as far as one does."""
        if self.safety is None:
            return self.rest
        return self.safe_law.rest(self.safety.read(x, signals), self.limits)


def _pair(settings: SystemSettings, model: Model) -> SystemPair:
    V, h = model.V, model.h
    if V is not None and settings.gamma is not None:
        cap = _Cap(V, settings.gamma)
        h = cap if h is None else all_of(h, cap)
    return SystemPair(
        model.system,
        V,
        model.W or settings.rates.decrease,
        Barrier(h, settings.rates.active_tolerance),
        linear_rates(settings.rates),
        inf if V is None else settings.c_bar,
    )


def _moves(V: Any, state_count: int) -> bool:
    return is_text(V) and V.reads_beyond(state_count)


def _require_zero(V: Smooth, point: Vector, goal: Vector) -> None:
    try:
        value = V(point)[0]
    except (ArithmeticError, ValueError) as error:
        raise undefined("wclf.V", goal, error) from None
    if not abs(value) <= 1e-9:
        raise WclfError(
            f"wclf.V is {value:g} at the goal {list(goal)}, but must be zero there: "
            "change V, or set system.goal"
        )


def _limits(settings: SystemSettings, inputs: tuple[str, ...]) -> Problem:
    count = len(inputs)
    lower = sized("limits.lower", settings.input_lower or [-inf] * count, inputs)
    upper = sized("limits.upper", settings.input_upper or [inf] * count, inputs)
    for name, low, high in zip(inputs, lower, upper):
        if not low < high:
            raise WclfError(f"limits.lower must be below limits.upper, but is not for {name}")
    weights = sized("cost.weights", settings.weights or [1.0] * count, inputs)
    return Problem([0.0] * count, [1.0 / sqrt(weight) for weight in weights], lower, upper)


def _safety(settings: SystemSettings, model: Model, limits: Problem) -> Safety:
    states, bounds = model.system.states, settings.safety.disturbance or (0.0,)
    bounds = sized(
        "safety.disturbance", bounds * len(states) if len(bounds) == 1 else bounds, states
    )
    return Safety(model, replace(settings.safety, disturbance=bounds), limits)


class _Cap:
    """The piece `γ − V`, which makes the safe set compact."""

    def __init__(self, V: Any, gamma: float) -> None:
        self._V = V
        self._gamma = gamma
        if is_text(V):
            self.expression = Fraction(gamma) - V.expression

    def __call__(self, x: Vector) -> tuple[float, Vector]:
        value, gradient = self._V(x)
        return self._gamma - value, [-entry for entry in gradient]
