"""The law of an own system, under all of its `safety.h`."""

from functools import partial
from math import hypot, inf, nan
from operator import mul

from .._qp.problem import Problem, Row, Vector
from .compiled_safety import Safety
from .law import Law, Mode, SafeStep, Step, Verdict
from .recovery import rising_rows
from .safety.least_violation import least_violation
from .safety.reading import Reading
from .safety.search import Choice, cheapest
from .system_pair import SystemPair

_MOST_TIGHTENINGS = 3
_ROUNDING = 1e-6  # share of a row's bound by which the solver's answer may miss it
_RANKS = {verdict: rank for rank, verdict in enumerate(Verdict)}


class SafeLaw:
    """Each `limits` holds the cost and the input limits."""

    def __init__(self, law: Law, pair: SystemPair, safety: Safety | None, rest: Vector) -> None:
        """`rest` is the input for when no answer is found."""
        self._law = law
        self._pair = pair
        self._safety = safety
        self._rest = rest
        self._only_filters = pair.V is None and not pair.barrier.pieces

    def step(self, reading: Reading, limits: Problem, period: float) -> Step:
        """Return the step at the reading's moment, for an input held for `period` seconds."""
        step = self.apply(reading.moment.point, limits, reading.rows)
        if period or reading.pending or reading.screens:
            step = self._improve(step, reading, limits, period)
        result = tuple.__new__(SafeStep, step)
        result.safety = reading.h
        return result

    def rest(self, reading: Reading, limits: Problem) -> Vector:
        """Return the cheapest input that keeps `safety.h`, whatever the pair asks for."""
        solve = partial(self._filter, limits)
        start = Choice(solve(reading.rows), reading.rows)
        return cheapest(reading, start, solve, partial(_price, limits)).step.u

    def _filter(self, limits: Problem, safety: list[Row]) -> Step:
        """Return the step of a controller that has nothing but `safety.h` to keep."""
        if u := self._law.hard(limits, safety):
            return Step(u, nan, inf, Mode.FILTER, Verdict.STRICT)
        return self._unsafe(Step(self._rest, nan, inf, Mode.FILTER, Verdict.STRICT), limits, safety)

    def _unsafe(self, step: Step, limits: Problem, safety: list[Row]) -> Step:
        if u := least_violation(limits, safety):
            kept = self._only_filters and _meets(u, safety)  # if only far from the nominal
            return step._replace(u=u, verdict=Verdict.STRICT if kept else Verdict.SAFETY_GAVE_WAY)
        return step._replace(u=self._rest, verdict=Verdict.SOLVER_FAILED)

    def apply(self, x: Vector, limits: Problem, safety: list[Row]) -> Step:
        """Return the law's step under these rows of `safety.h`."""
        if self._only_filters:
            return self._filter(limits, safety)
        step = self._law.step(self._pair, x, limits, safety)
        if step.verdict is not Verdict.STRICT:
            step = self._after_giving_way(step, x, limits, safety)
        if self._pair.V is None:
            step = step._replace(V=nan, mode=Mode.FILTER if step.mode is Mode.HOLD else step.mode)
        return step

    def _after_giving_way(self, step: Step, x: Vector, limits: Problem, safety: list[Row]) -> Step:
        """Keep what can be kept of `safety.h` and, outside `C`, let `h` rise if it can."""
        if step.verdict is Verdict.OBSTACLE_GAVE_WAY:
            return self._unsafe(step, limits, safety)
        if step.mode is Mode.RECOVER and not self.recovers(x, step.u):
            for rows in rising_rows(self._pair, x):
                if u := self._law.hard(limits._replace(target=step.u), [*safety, *rows]):
                    return step._replace(u=u)
        return step

    def recovers(self, x: Vector, u: Vector) -> bool:
        """Tell whether `h` rises under `u` by as much as it has to, at a point outside `C`."""
        return any(_meets(u, rows) for rows in rising_rows(self._pair, x))

    def _improve(self, step: Step, reading: Reading, limits: Problem, period: float) -> Step:
        """Go from the `step` under the reading's first rows to the best under all of `safety.h`.

        The best is the one under which least gives way, and then the cheapest.
        """
        assert self._safety is not None
        solve, price = partial(self.apply, reading.moment.point, limits), partial(_price, limits)
        choice = cheapest(reading, Choice(step, reading.rows), solve, price)
        for _ in range(_MOST_TIGHTENINGS if period else 0):
            more = [] if _is_lost(choice) else self._safety.for_hold(reading, choice.step.u, period)
            if not more:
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
