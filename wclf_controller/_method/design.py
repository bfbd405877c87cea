"""An own system with its pair, safety, cost, limits and law, assembled from settings."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import hypot, inf, isfinite, nan, sqrt
from operator import mul
from typing import Any

from numpy import ndarray

from .._errors import WclfError
from .._parameters.method import SystemSettings
from .._qp.problem import Problem, Row, Vector
from .barrier import Barrier, all_of
from .law import Mode, SafeStep, Step, Verdict, make_law
from .model import Builder, Model
from .pair import linear_rates
from .recovery import rising_rows
from .safety.guard import Safety
from .safety.least_violation import least_violation
from .safety.reading import Reading
from .safety.search import Choice, cheapest
from .signals import Signals
from .system import Smooth, SystemPair, is_text, undefined

_MOST_TIGHTENINGS = 3
_ROUNDING = 1e-6  # share of a row's bound by which the solver's answer may miss it
_RANKS = {verdict: rank for rank, verdict in enumerate(Verdict)}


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


class Design:
    """Everything needed to control an own system."""

    def __init__(self, settings: SystemSettings, model: Model | None = None) -> None:
        """Pass the `model` of another design to change gains without compiling again."""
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
        self._only_filters = model.V is None and model.h is None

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
        limits, safety = self.limits, self.safety
        if nominal is None and self.model.nominal is not None:
            nominal = self.nominal(x)
        if nominal is not None:
            limits = Problem(nominal, limits.scale, limits.lower, limits.upper)
        if safety is None:
            return self._apply(x, limits, [])
        period = self.settings.safety.period or period
        reading = safety.read(x, signals, period)
        step = self._apply(x, limits, reading.rows)
        if period or reading.pending or reading.screens:
            step = self._improve(step, reading, limits, period)
        result = tuple.__new__(SafeStep, step)
        result.safety = reading.h
        return result

    def safe_rest(self, x: Vector, signals: Signals | None = None) -> Vector:
        """Return the input nearest to zero that keeps `safety.h`, as far as one does."""
        if self.safety is None:
            return self.rest
        reading, solve = self.safety.read(x, signals), partial(self._filter, self.limits)
        start = Choice(solve(reading.rows), reading.rows)
        return cheapest(reading, start, solve, partial(_price, self.limits)).step.u

    def _filter(self, limits: Problem, safety: list[Row]) -> Step:
        """Return the step of a controller that has nothing but `safety.h` to keep."""
        if u := self.law.hard(limits, safety):
            return Step(u, nan, inf, Mode.FILTER, Verdict.STRICT)
        return self._unsafe(Step(self.rest, nan, inf, Mode.FILTER, Verdict.STRICT), limits, safety)

    def _unsafe(self, step: Step, limits: Problem, safety: list[Row]) -> Step:
        if u := least_violation(limits, safety):
            kept = self._only_filters and _meets(u, safety)  # if only far from the nominal
            return step._replace(u=u, verdict=Verdict.STRICT if kept else Verdict.SAFETY_GAVE_WAY)
        return step._replace(u=self.rest, verdict=Verdict.SOLVER_FAILED)

    def _apply(self, x: Vector, limits: Problem, safety: list[Row]) -> Step:
        if self._only_filters:
            return self._filter(limits, safety)
        step = self.law.step(self.pair, x, limits, safety)
        if step.verdict is not Verdict.STRICT:
            step = self._after_giving_way(step, x, limits, safety)
        if self.model.V is None:
            step = step._replace(V=nan, mode=Mode.FILTER if step.mode is Mode.HOLD else step.mode)
        return step

    def _after_giving_way(self, step: Step, x: Vector, limits: Problem, safety: list[Row]) -> Step:
        """Keep what can be kept of `safety.h` and, outside `C`, let `h` rise if it can."""
        if step.verdict is Verdict.OBSTACLE_GAVE_WAY:
            return self._unsafe(step, limits, safety)
        if step.mode is Mode.RECOVER and not self.recovers(x, step.u):
            for rows in rising_rows(self.pair, x):
                if u := self.law.hard(limits._replace(target=step.u), [*safety, *rows]):
                    return step._replace(u=u)
        return step

    def recovers(self, x: Vector, u: Vector) -> bool:
        """Tell whether `h` rises under `u` by as much as it has to, at a point outside `C`."""
        return any(_meets(u, rows) for rows in rising_rows(self.pair, x))

    def _improve(self, step: Step, reading: Reading, limits: Problem, period: float) -> Step:
        """Go from the `step` under the reading's first rows to the best under all of `safety.h`.

        The best is the one under which least gives way, and then the cheapest.
        """
        assert self.safety is not None
        solve, price = partial(self._apply, reading.moment.point, limits), partial(_price, limits)
        choice = cheapest(reading, Choice(step, reading.rows), solve, price)
        for _ in range(_MOST_TIGHTENINGS if period else 0):
            if _is_lost(choice) or not (
                more := self.safety.for_hold(reading, choice.step.u, period)
            ):
                break
            rows = choice.rows + more
            tighter = cheapest(reading, Choice(solve(rows), rows, choice.held), solve, price)
            if _is_lost(tighter):
                break
            choice = tighter
        return choice.step


def _meets(u: Vector, rows: list[Row]) -> bool:
    return all(sum(map(mul, a, u)) >= low - _ROUNDING * abs(low) for a, low, _ in rows)


def _is_lost(choice: Choice) -> bool:
    return _RANKS[choice.step.verdict] >= _RANKS[Verdict.SAFETY_GAVE_WAY]


def _price(limits: Problem, step: Step) -> tuple[int, float]:
    offsets = ((u - t) / s for u, t, s in zip(step.u, limits.target, limits.scale))
    return _RANKS[step.verdict], hypot(*offsets)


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
        self._V, self._gamma = V, gamma
        if is_text(V):
            self.expression = Fraction(gamma) - V.expression

    def __call__(self, x: Vector) -> tuple[float, Vector]:
        value, gradient = self._V(x)
        return self._gamma - value, [-entry for entry in gradient]
