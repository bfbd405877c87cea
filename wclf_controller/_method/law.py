"""The `switching`, `relaxed` and `wclf` laws, and what gives way when their QP is infeasible."""

from collections.abc import Sequence
from math import hypot, inf, isfinite, nan, sqrt
from operator import mul, neg
from typing import NamedTuple

from .._enums import TextEnum
from .._errors import WclfError
from .._parameters.method import LawSettings
from .._qp.closed_form import solve_with_soft_row
from .._qp.problem import Backend, Problem, Row, Vector
from .._qp.solver import make_backend, minimiser
from .pair import Lie, Pair

LAWS = ("switching", "relaxed", "wclf")
_FREE: tuple[float, list[list[int]]] = inf, [[]]  # h and the active sets without a barrier
_SLACK_SCALE = 0.1  # giving way by this much costs as much as a full-scale input
_LARGEST_PUSH = 10.0  # scaled input that a row may ask for once it gives way
_PAST_THE_LIMITS = 0.02  # share of the gap by which a capped row still exceeds the input's reach


class Mode(TextEnum):
    """Which rows a law applied."""

    DECREASE = "decrease"
    """In `C` and above `c̄`: the barrier rows and the decrease row."""
    RECOVER = "recover"
    """Outside `C`: the barrier rows alone."""
    HOLD = "hold"
    """In `C`, at or below `c̄`: the barrier rows alone."""
    FILTER = "filter"
    """In `C`, for a controller without a `V`."""
    RELAXED = "relaxed"
    WCLF = "wclf"
    FAILED = "failed"
    """The last row of a run that failed."""


class Verdict(TextEnum):
    """Whether all rows held and, if not, the highest rank that gave way."""

    STRICT = "strict"
    DECREASE_GAVE_WAY = "decrease_gave_way"
    BARRIER_GAVE_WAY = "barrier_gave_way"
    OBSTACLE_GAVE_WAY = "obstacle_gave_way"
    SAFETY_GAVE_WAY = "safety_gave_way"
    """What an own system reports in place of `obstacle_gave_way`."""
    SOLVER_FAILED = "solver_failed"


class Step(NamedTuple):
    """One answer of a law. `mode` is a `Mode`, unless the caller has modes of its own."""

    u: Sequence[float]
    V: float
    h: float
    mode: TextEnum
    verdict: Verdict

    @property
    def safety(self) -> float:
        """The value of `safety.h`, which is no field so that a step still unpacks into five."""
        return inf


class SafeStep(Step):
    """A step of a system that has a `safety.h`, whose value is set once it is made."""

    safety = nan


def decrease_row(V: Lie, W: float) -> Row:
    """Return `L_f V + L_g V·u ≤ −W`, with the signs turned so that it is a lower bound."""
    return Row([*map(neg, V[2])], V[1] + W)


def barrier_row(piece: Lie, least_rate: float) -> Row:
    """Return `L_f hᵢ + L_g hᵢ·u ≥ least_rate`."""
    return Row(piece[2], least_rate - piece[1])


class Law:
    """Turns a pair and a state into an input."""

    def __init__(self, kind: str, backend: Backend, slack_weight: float = 500.0) -> None:
        """`slack_weight` is the `λ` of the relaxed law's cost `½‖u‖² + λδ²`."""
        if kind not in LAWS:
            raise WclfError(f"unknown law '{kind}': choose {', '.join(LAWS)}")
        self.kind = kind
        self.backend = backend
        self._decreasing = Mode.DECREASE if kind == "switching" else Mode(kind)
        self._delta_scale = 1.0 / sqrt(2.0 * slack_weight)

    def step(self, pair: Pair, x: Vector, limits: Problem, safety: Sequence[Row] = ()) -> Step:
        """Solve at `x`.

        `limits` holds the cost and the input limits, which never give way. The `safety` rows
        are bounded below, and outrank those of the pair.
        """
        V, W, pieces = pair.evaluate(x)
        h, active_sets = pair.barrier.active([piece[0] for piece in pieces]) if pieces else _FREE
        inside = h >= 0.0
        decrease: list[Row] = []
        if self.kind == "switching" and not inside:
            mode = Mode.RECOVER
        elif self.kind == "switching" and V[0] <= pair.level:
            mode = Mode.HOLD
        else:
            mode, decrease = self._decreasing, [decrease_row(V, W)]

        first = None
        for active in _FREE[1] if self.kind == "wclf" else active_sets:
            barriers = []
            for i in active:
                barriers.append(barrier_row(pieces[i], pair.least_rate(pieces[i][0], inside)))
            if self.kind == "relaxed":
                u = self._with_slack(limits, [*safety, *barriers], decrease, self._delta_scale)
            else:
                u = self.hard(limits, [*barriers, *safety, *decrease])
            if u is not None:
                return Step(u, V[0], h, mode, Verdict.STRICT)
            first = first or barriers
        u, verdict = self.give_way(limits, list(safety), first or [], decrease)
        return Step(u, V[0], h, mode, verdict)

    def hard(self, limits: Problem, rows: Sequence[Row]) -> Vector | None:
        """Return the cheapest input that meets the limits and all `rows`, if there is one."""
        target, scale, lower, upper, limit_rows = limits
        return minimiser(Problem(target, scale, lower, upper, [*rows, *limit_rows]), self.backend)

    def give_way(
        self, limits: Problem, safety: list[Row], barriers: list[Row], decrease: list[Row]
    ) -> tuple[Vector, Verdict]:
        """Soften one rank at a time and drop those below it. The last resort is no input."""
        rest = limits._replace(target=[0.0] * len(limits.target))
        if all(isfinite(sum(a) + low) for a, low, _ in safety + barriers + decrease):
            for verdict, problem, kept, soft in (
                (Verdict.DECREASE_GAVE_WAY, limits, safety + barriers, decrease),
                (Verdict.BARRIER_GAVE_WAY, limits, safety, barriers),
                (Verdict.OBSTACLE_GAVE_WAY, rest, [], safety),
            ):
                if soft:
                    rows = [_comparable(row, problem) for row in soft]
                    u = self._with_slack(problem, kept, rows, _SLACK_SCALE)
                    if u is not None:
                        return u, verdict
        least = [min(max(0.0, low), high) for low, high in zip(rest.lower, rest.upper)]
        return least, Verdict.SOLVER_FAILED

    def _with_slack(
        self, limits: Problem, kept: list[Row], soft: list[Row], slack_scale: float
    ) -> Vector | None:
        """Solve with one more variable, by which each `soft` row may fall short."""
        target, scale, lower, upper, limit_rows = limits
        if len(target) == 2 and len(soft) == 1:
            problem = limits._replace(rows=[*kept, *limit_rows])
            if (u := solve_with_soft_row(problem, soft[0], slack_scale)) is not None:
                return u or None
        rows = []
        for a, low, high in soft:
            rows.append(((*a, 1.0), low, high))
        for a, low, high in (*kept, *limit_rows):
            rows.append(((*a, 0.0), low, high))
        wider = Problem((*target, 0.0), (*scale, slack_scale), (*lower, -inf), (*upper, inf), rows)
        u = minimiser(wider, self.backend)
        return u and u[:-1]


def _comparable(row: Row, limits: Problem) -> Row:
    """Restate a lower-bounded row in scaled input units, and cap what it asks for."""
    a, low, _ = row
    length = hypot(*map(mul, a, limits.scale))
    if length < 1e-12:
        return Row(a, -inf)  # no input helps
    a = [entry / length for entry in a]
    cap = sum(map(mul, a, limits.target)) + _LARGEST_PUSH
    ends = zip(a, limits.lower, limits.upper)
    greatest = sum(entry * (high if entry > 0.0 else low) for entry, low, high in ends if entry)
    if isfinite(greatest):  # a cap short of the limits would leave some of the input unused
        cap = max(cap, greatest + _PAST_THE_LIMITS * abs(greatest - cap))
    return Row(a, min(low / length, cap))


def make_law(settings: LawSettings) -> Law:
    """Return the law and the back end that the settings choose."""
    return Law(settings.kind, make_backend(settings.solver), settings.slack_weight)
