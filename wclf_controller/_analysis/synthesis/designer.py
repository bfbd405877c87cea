"""Find a barrier for a system and a `V`: propose, try in closed loop, check, and learn."""

from math import inf
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from ..._errors import WclfError
from ..._method.controlled_system import ControlledSystem
from ..._parameters.fields import typed
from ..._parameters.method import SystemSettings
from ..._parameters.settings import Settings, is_robot
from ..._parameters.simulation import SYSTEM_DURATION, SYSTEM_STEP, RunSettings
from ..proof.prover import prove
from ..search import Progress, Search
from ..subject import Counterexample, subject_of
from .fitting import Fitter
from .margins import Gains, Margins
from .shapes import Shape, families
from .trials import slowest_arrival, starts_in

TIME_LIMIT = 110.0
"""Seconds that the search may take where no limit is given."""
_FASTEST = 0.2  # barrier rate times the step, beyond which the sampled loop overshoots
_QUICK_TRIAL = 14  # starts on which every candidate is tried
_REACHES = 1.0, 2.5  # times the box, in turn: runs may leave it on their way into C
_PROOF_TIME = 3.0  # s for which bisection looks for what the search has missed
_RECOVERIES = ((0.25, 0.01), (1.0, 0.01), (1.0, 0.1), (0.06, 0.002))
"""Shares of the fastest feasible recovery rate, each with `ε / (rate·h)` for a typical `h`.

A gentle recovery needs less input, and a quick one less room.
"""
_Values = dict[str, Any]


class Found(NamedTuple):
    """The result of a search for a barrier."""

    ok: bool
    """Whether the `parameters` pass the check, and all trial runs converged."""
    parameters: _Values
    """The parameters to set, by name; none if `V` needs no barrier."""
    summary: str


def design_barrier(values: Settings, seed: int, limit: float, progress: Progress) -> Found:
    """Search for up to `limit` seconds. Any `barrier.h` in `values` is ignored."""
    if is_robot(values):
        raise WclfError("this describes a robot, whose barrier is built in: pass an own system")
    if values["wclf.V"] is None:
        raise WclfError("wclf.V is missing: a barrier is designed for a V")
    return _Designer({**values, "barrier.h": None}, seed, monotonic() + limit, progress).run()


class _Designer:
    def __init__(self, values: Settings, seed: int, deadline: float, progress: Progress) -> None:
        self._law = {"law": "switching"} if values["law"] == "wclf" else {}  # that one has no h
        self._values = {**values, **self._law}
        self._deadline = deadline
        self._progress = progress
        self._bare = ControlledSystem(typed(SystemSettings, self._values))
        if not self._bare.is_text:
            raise WclfError("to design a barrier, give all functions as text, not as callables")
        if self._bare.model.variables.changes:
            raise WclfError("a barrier is designed without t and signals: write constants instead")
        self._subject = subject_of(self._values, self._bare)
        run = typed(RunSettings, values)
        self._dt = run.step or SYSTEM_STEP
        self._duration = run.task.duration or SYSTEM_DURATION
        self._starts = starts_in(self._subject, seed)
        rate = self._bare.settings.rates.decrease
        self._lenient = Gains(_FASTEST / self._dt, min(rate / 2, _FASTEST / self._dt))
        margins = [Margins(self._subject, self._bare, self._dt, reach) for reach in _REACHES]
        self._fitters = [Fitter(entry, self._lenient, rate, seed) for entry in margins]
        self._margins = margins[0]

    def run(self) -> Found:
        bad = self._counterexamples(self._bare, "where V cannot decrease")
        if not bad and (time := self._arrival(self._bare, self._starts)) < inf:
            return Found(True, self._law, f"V needs no barrier; {self._evidence(time)}")
        rounds = 0
        while monotonic() < self._deadline:
            rounds += 1
            if found := self._round(rounds):
                return found
        return Found(False, {}, self._excuse(bad))

    def _round(self, number: int) -> Found | None:
        """Try each family once. A shape whose runs outlast the file's duration waits for rivals."""
        kinds = list(families(len(self._subject.names), len(self._bare.system.inputs)))
        fitter, effort = self._fitters[(number - 1) % 2], (number + 1) // 2
        slow: list[tuple[float, str, _Values]] = []
        for done, family in enumerate(kinds, 1):
            if monotonic() > self._deadline:
                break
            self._progress(f"round {number}: {family.name}", done, len(kinds))
            shape = fitter.fit(family, effort, self._deadline)
            time, values = (inf, {}) if shape is None else self._tune(shape)
            if time <= self._duration:
                if found := self._verify(family.name, values):
                    return found
            elif time < inf:
                slow.append((time, family.name, values))
            if 2 * done >= len(kinds):
                for _, name, values in sorted(slow, key=lambda entry: entry[0]):
                    if found := self._verify(name, values):
                        return found
                slow.clear()
        return None

    def _tune(self, shape: Shape) -> tuple[float, _Values]:
        """Choose the rates, and return the slowest arrival of a few runs with the parameters."""
        fitter, (rate, recovery) = self._fitters[0], self._lenient
        while recovery < rate / 2 and fitter.passes(shape, Gains(rate, 3 * recovery)):
            recovery *= 2
        if fitter.passes(shape, Gains(rate / 3, recovery)):
            rate /= 2
        best: tuple[float, _Values] = inf, {}
        for share, push in _RECOVERIES:
            values = {
                **self._law,
                "barrier.h": self._text(shape),
                "barrier.rate": _rounded(rate),
                "barrier.recovery_rate": _rounded(share * recovery),
                "barrier.epsilon": _rounded(push * share * recovery * self._margins.height),
            }
            time = self._arrival(self._controlled(values), self._starts[:_QUICK_TRIAL])
            best = min(best, (time, values), key=lambda entry: entry[0])
            if best[0] <= self._duration or (share == 1.0 and best[0] < inf):
                break
        return best

    def _verify(self, name: str, values: _Values) -> Found | None:
        controlled = self._controlled(values)
        if monotonic() > self._deadline:
            return None
        if self._counterexamples(controlled, f"checking {name}"):
            return None
        self._progress(f"running {name}", 0, 1)
        time = self._arrival(controlled, self._starts)
        return Found(True, values, f"C is {name}; {self._evidence(time)}") if time < inf else None

    def _controlled(self, values: _Values) -> ControlledSystem:
        return ControlledSystem(typed(SystemSettings, {**self._values, **values}))

    def _arrival(self, controlled: ControlledSystem, starts: list[list[float]]) -> float:
        duration = self._duration if len(starts) > _QUICK_TRIAL else 0.0
        return slowest_arrival(controlled, starts, self._dt, duration, self._deadline)

    def _counterexamples(self, controlled: ControlledSystem, stage: str) -> list[Counterexample]:
        """Search as `wclf check` does, and then by bisection. Later fits take in what is found."""
        subject = subject_of(self._values, controlled)
        search = Search(subject, 0).run(lambda _, *count: self._progress(stage, *count))
        if not any(map(subject.counts, search.found)):
            prove(subject, search.found, _PROOF_TIME, lambda *_: None)
        bad = [c for c in search.found if subject.counts(c)]
        for fitter in self._fitters:
            fitter.learn(bad)
        return bad

    def _text(self, shape: Shape) -> str:
        """Return the shape as an expression in the user's states."""
        subject, margins = self._subject, self._margins
        names = [
            f"({name} {'-+'[goal < 0]} {abs(goal)!r})" if goal else name
            for name, goal in zip(subject.names, subject.goal)
        ]
        normals, offsets = (
            margins.height * shape.normals / margins.unit,
            margins.height * shape.offsets,
        )

        def piece(normal: np.ndarray, offset: float) -> str:
            terms = [f"{offset:.4g}"] * bool(offset > 1e-6 * margins.height)
            terms += [f"{slope:.4g}*{name}" for slope, name in zip(normal, names) if slope]
            return " + ".join(terms).replace("+ -", "- ")

        return _call(
            "max", [_call("min", [*map(piece, *branch)]) for branch in zip(normals, offsets)]
        )

    def _evidence(self, time: float) -> str:
        runs = f"runs from {len(self._starts)} starts in the box converge within {time:.3g} s"
        return f"the check finds no counterexample, and {runs}"

    def _excuse(self, bad: list[Counterexample]) -> str:
        where = ""
        if bad:
            worst = max(bad, key=lambda c: c.V)
            where = f" V cannot decrease as asked at {np.round(worst.state, 4).tolist()}, for one."
        return (
            f"no barrier was found in the time allowed.{where} Try a lower wclf.rate, a smaller "
            "box, wider limits, a wclf.c_bar above 0, another V or more time"
        )


def _call(function: str, arguments: list[str]) -> str:
    return arguments[0] if len(arguments) == 1 else f"{function}({', '.join(arguments)})"


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
