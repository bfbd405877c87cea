"""What is checked: a pair, its limits and a box, and the controller's verdict at one state."""

from collections.abc import Sequence
from functools import partial
from math import dist, inf, pi
from typing import NamedTuple

import numpy as np

from .._errors import WclfError
from .._method.barrier import Barrier
from .._method.compiled_safety import Safety
from .._method.controlled_system import ControlledSystem, sized
from .._method.law import Law, barrier_row, decrease_row, make_law
from .._method.pair import Lie, Pair
from .._method.recovery import rising_rows
from .._method.safety.reading import Reading
from .._method.safety.search import can_hold
from .._parameters.fields import typed
from .._parameters.method import LawSettings, SystemSettings
from .._parameters.robot import RobotSettings
from .._parameters.settings import Settings, is_robot
from .._parameters.simulation import SYSTEM_DURATION
from .._qp.problem import Problem, Row, Vector
from .._robot.base.base_model import nominal_response
from .._robot.base.limits import Limits
from .._robot.control.pairs import driving_pair
from .._robot.geometry import STOP

_BLIND = 5e-4  # share of the box's diagonal round the goal in which rounding hides `V`'s decrease
CONDITIONS = ("inclusion", "barrier", "compatibility", "safety")


class Counterexample(NamedTuple):
    """A state at which the controller's QP is infeasible. `h < 0` marks one outside `C`."""

    condition: str
    state: tuple[float, ...]
    V: float
    h: float


class Retuned(Pair):
    """Another pair with `W` and `α` multiplied, or with its barrier taken away."""

    def __init__(self, pair: Pair, W: float = 1.0, alpha: float = 1.0, bare: bool = False) -> None:
        self.barrier = Barrier(None) if bare else pair.barrier
        self.rates = pair.rates
        self._pair = pair
        self._W = W
        self._alpha = alpha
        self._bare = bare

    def evaluate(self, x: Vector) -> tuple[Lie, float, Sequence[Lie]]:
        V, W, pieces = self._pair.evaluate(x)
        return V, self._W * W, () if self._bare else pieces

    def least_rate(self, h: float, inside: bool) -> float:
        return self._pair.least_rate(h, inside) * (self._alpha if inside else 1.0)


class _WithSignals(Pair):
    """An own system's pair, with its signals fixed."""

    def __init__(self, controlled: ControlledSystem) -> None:
        self._pair = controlled.pair
        self._numbers = controlled.model.signals.numbers
        self.barrier = controlled.pair.barrier
        self.rates = controlled.pair.rates

    def evaluate(self, x: Vector) -> tuple[Lie, float, Sequence[Lie]]:
        return self._pair.evaluate((*x, *self._numbers))


class Subject(NamedTuple):
    """States nearer to the goal than `blind` are not judged: there, rounding decides.

    If an own system depends on time, that is its last state here.
    """

    names: tuple[str, ...]
    pair: Pair
    limits: Problem
    law: Law
    lower: np.ndarray
    upper: np.ndarray
    goal: Vector
    level: float
    blind: float
    stops_at_level: bool
    controlled: ControlledSystem | None = None
    """The own system, if it is one."""

    @property
    def safety(self) -> Safety | None:
        """The own system's `safety.h`, if any."""
        return self.controlled.safety if self.controlled else None

    @property
    def box(self) -> tuple[tuple[float, float], ...]:
        """The least and the greatest value of each state."""
        return tuple(zip(self.lower.tolist(), self.upper.tolist()))

    @property
    def assumptions(self) -> str:
        """What is taken as given of time and the signals, in sentences."""
        model = self.controlled.model if self.controlled else None
        sentences = []
        if model and model.variables.timed:
            sentences.append(f"The time t is taken from 0 to {self.upper[-1]:g} s.")
        if model and model.signals.values:
            names = ", ".join(model.signals.values)
            sentences.append(f"Each signal is taken at its given value, and as constant: {names}.")
        return " ".join(sentences)

    def point(self, x: Vector) -> Vector:
        """Return what an own system's functions take at a state."""
        return (*x, *self.controlled.model.signals.numbers) if self.controlled else x

    def read_safety(self, x: Vector) -> Reading | None:
        """Return `safety.h` at a state, if there is one."""
        if self.controlled is None or self.safety is None:
            return None
        return self.safety.read(self.point(x), None, self.controlled.settings.safety.period or 0.0)

    def distance(self, x: Vector) -> float:
        """Return the distance to the goal."""
        return self.controlled.distance(self.point(x)) if self.controlled else dist(x, self.goal)

    def counts(self, c: Counterexample) -> bool:
        """Tell whether a counterexample spoils the pair.

        Below `c̄` the law still needs the other rows; only a robot has stopped by then.
        """
        always = c.condition in ("barrier", "safety") and not self.stops_at_level
        return always or self.level < c.V

    def judge(self, x: Vector) -> list[Counterexample]:
        """Ask the controller's own QP. Outside `C`, a state counts if no input raises `h`.

        States from which `safety.h` cannot be kept are not judged.
        """
        safety = self.read_safety(x)
        if safety is not None and safety.level() < 0.0:
            return []
        can_be_safe = self._any_feasible(safety, [[]])
        if can_be_safe and self.distance(x) < self.blind:
            return []
        V, W, pieces = self.pair.evaluate(x)
        if V[0] < 0.0 or W < 0.0:
            name, value = ("V", V[0]) if V[0] < 0.0 else ("W", W)
            raise WclfError(
                f"wclf.{name} is {value:g} at {np.round(x, 4).tolist()}, but must be positive"
            )
        h, sets = self.pair.barrier.active([piece[0] for piece in pieces])
        if not can_be_safe:
            failed = ["safety"]
        elif h < 0.0:
            failed = [] if self._any_feasible(safety, rising_rows(self.pair, x)) else ["barrier"]
        else:
            decrease = decrease_row(V, W)
            rows = [self._barrier_rows(pieces, held, True) for held in sets]
            if self._any_feasible(safety, [[*barriers, decrease] for barriers in rows]):
                return []
            alone = {
                "inclusion": self._feasible([decrease]),
                "barrier": self._any_feasible(safety, rows),
            }
            failed = [name for name, feasible in alone.items() if not feasible] or ["compatibility"]
        return [Counterexample(condition, tuple(x), V[0], h) for condition in failed]

    def _any_feasible(self, safety: Reading | None, alternatives: list[list[Row]]) -> bool:
        if safety is None:
            return any(map(self._feasible, alternatives))
        hard = partial(self.law.hard, self.limits)
        return any(can_hold(safety, hard, rows) for rows in alternatives)

    def recovers(self, x: Vector) -> bool | None:
        """Tell whether the barrier rows hold at their full rate; `None` inside `C`."""
        pieces = self.pair.evaluate(x)[2]
        h, sets = self.pair.barrier.active([piece[0] for piece in pieces])
        if h >= 0.0:
            return None
        return any(self._feasible(self._barrier_rows(pieces, held, False)) for held in sets)

    def _barrier_rows(self, pieces: Sequence[Lie], held: list[int], inside: bool) -> list[Row]:
        return [barrier_row(pieces[i], self.pair.least_rate(pieces[i][0], inside)) for i in held]

    def _feasible(self, rows: Sequence[Row]) -> bool:
        return self.law.hard(self.limits, rows) is not None


def subject_of(s: Settings, controlled: ControlledSystem | None = None) -> Subject:
    """Return what the settings describe, under their law. A robot is taken in its goal's frame."""
    names: tuple[str, ...]
    pair: Pair
    if is_robot(s):
        robot = typed(RobotSettings, s)
        limits = Limits(robot.limits, robot.profile, nominal_response(robot))
        pair = driving = driving_pair(robot, limits)
        names, problem = ("x", "y", "theta"), limits.problem(STOP, 0, STOP, inf)
        goal: Vector = (0.0, 0.0, 0.0)
        level, tolerance = (
            driving.stop_radius**2 + driving.heading_weight * pi**2,
            driving.stop_radius,
        )
        box = s["check.lower"] or (-4.0, -4.0, -pi), s["check.upper"] or (4.0, 4.0, pi)
    else:
        controlled = controlled or ControlledSystem(typed(SystemSettings, s))
        names = controlled.system.states
        pair = controlled.pair
        problem = controlled.limits
        goal = controlled.goal
        level, tolerance = pair.level, s["system.tolerance"]
        if controlled.model.signals.numbers:
            pair = _WithSignals(controlled)
        if controlled.law.kind == "wclf":  # which knows neither the barrier nor c_bar
            pair, level = Retuned(pair, bare=True), 0.0
        box = s["check.lower"], s["check.upper"]
        if None in box:
            raise WclfError("set check.lower and check.upper to the box of states to search")
    lower = np.array(sized("check.lower", box[0], names))
    upper = np.array(sized("check.upper", box[1], names))
    if not (lower <= upper).all() or (lower == upper).all():
        raise WclfError("check.lower must lie below check.upper")
    blind = min(tolerance, _BLIND * dist(lower, upper))
    if controlled is not None and controlled.goal_moves:
        corners = (controlled.point(corner.tolist()) for corner in (lower, upper))
        blind = min(tolerance, _BLIND * max(map(controlled.distance, corners)))
    if controlled is not None and not controlled.has_goal:
        blind = 0.0
    if controlled is not None and controlled.model.variables.timed:
        names, goal = (*names, *controlled.model.variables.time), (*goal, 0.0)
        lower = np.append(lower, 0.0)
        upper = np.append(upper, s["simulator.duration"] or SYSTEM_DURATION)
    law = make_law(typed(LawSettings, s))
    return Subject(
        names, pair, problem, law, lower, upper, goal, level, blind, is_robot(s), controlled
    )
