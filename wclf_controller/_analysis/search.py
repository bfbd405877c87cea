"""Sample the box, move the samples onto the thin sets, and climb to the worst states there."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from math import dist, inf

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from .._errors import EvaluationError, WclfError
from .._method.safety.clause import usable
from .certificate import NEWTON_STEPS, Case, Certificate, Reading, SafePart, limit_rows
from .subject import Counterexample, Subject

SAMPLES = 4096
_SEEDS = 256  # samples moved onto the equations, for each kind of case
_CLIMBS = 10  # of those, the most promising are handed to the optimiser
_NEAREST = 8  # lines of safety.h that a case takes in
_DESCENTS = 8  # that look for a second zero of `V`
_FAR = 0.05  # share of the box's diagonal from which such a zero is not the goal
_LEAST_LEVEL = 1e-3  # share of the typical `V` that is added to a divisor, which may be zero
_RIM_GAPS = 1e-3, 3e-2  # shares of a gap that a climb keeps: on the bad set's rim, it is 0
# Errors in the equations:
_EXACT = 1e-13
_ON_TARGET = 1e-7
_NEAR_TARGET = 1e-3
_WORTH_POLISHING = 1e-2
_NO_LEAD = (EvaluationError, np.linalg.LinAlgError, RuntimeError)
Progress = Callable[[str, int, int], None]
_Lead = tuple[Certificate, np.ndarray, Reading]


class Search:
    """One seeded search. `run` fills in the results."""

    def __init__(self, subject: Subject, seed: int) -> None:
        self.found: list[Counterexample] = []
        self.margin = inf
        """Least over the boundary of the best `ḣ` that some input gives all active pieces."""
        self.inside = self.outside = self.recovering = self.undefined = self.unsafe = 0
        self._subject = subject
        self._points = qmc.Sobol(len(subject.names), seed=seed).random(SAMPLES)
        self._states = subject.lower + (subject.upper - subject.lower) * self._points
        self._has_limits = bool(len(limit_rows(subject.limits)))
        self._typical_V = 1.0

    def run(self, progress: Progress) -> "Search":
        """Search for every kind of counterexample."""
        kinds = _kinds(self._subject)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # from probing far or singular states
            progress("sampling", 0, len(kinds) + 1)
            self._sample()
            for done, kind in enumerate(kinds, 1):
                progress(kind, done, len(kinds) + 1)
                self._pursue(kind)
        progress("done", len(kinds) + 1, len(kinds) + 1)
        return self

    def _sample(self) -> None:
        subject = self._subject
        levels = []
        targets = []
        for x in self._states.tolist():
            try:
                V, W, _ = subject.pair.evaluate(x)
                reading = subject.read_safety(x)
            except EvaluationError:
                self.undefined += 1
                if self.undefined == SAMPLES:
                    raise
                continue
            levels.append(V[0])
            targets.append(W)
            recovers = subject.recovers(x)
            self.inside += recovers is None
            self.outside += recovers is not None
            self.recovering += bool(recovers)
            self.unsafe += reading is not None and reading.level() < 0.0
            if not recovers or reading:
                self._confirm(x)
        if not any(targets) and subject.level < inf:
            raise WclfError("wclf.W is zero all over the box, but must be positive")
        self._typical_V = float(np.median(levels)) or 1.0

    def false_goal(self) -> list[float] | None:
        """Return a state far from the goal at which `V` vanishes too, if descent finds one."""
        subject = self._subject
        for start in self._states[: _DESCENTS if subject.level < inf else 0]:
            with suppress(*_NO_LEAD):
                result = minimize(
                    lambda x: subject.pair.evaluate(x.tolist())[0][0] / self._typical_V,
                    start,
                    bounds=list(zip(subject.lower, subject.upper)),
                )
                far = subject.distance(result.x) > _FAR * dist(subject.lower, subject.upper)
                if far and result.fun < 1e-12:
                    return np.round(result.x, 3).tolist()
        return None

    def _confirm(self, x: list[float]) -> bool:
        counterexamples = self._subject.judge(x)
        self.found += counterexamples
        return bool(counterexamples)

    def _leads(self, kind: str) -> Iterator[_Lead]:
        """Yield samples moved onto the equations; every other one aims at a corner."""
        subject = self._subject
        for index, point in enumerate(self._points[: _SEEDS * (4 if kind == "inclusion" else 1)]):
            with suppress(*_NO_LEAD):
                x = self._states[index].tolist()
                case = _case(subject, kind, x, (1, 2, 1, len(x))[index % 4])
                if self._has_limits and index // 4 % 2:  # wide limits leave the bad sets thin
                    free = Certificate(subject, case._replace(limited=False))
                    point = free.project(free.start(point), NEWTON_STEPS)[0][: len(x)]
                certificate = Certificate(subject, case)
                yield certificate, *certificate.project(certificate.start(point), NEWTON_STEPS)

    def _pursue(self, kind: str) -> None:
        leads = list(self._leads(kind))
        unit = float(np.median([abs(reading.gap) for *_, reading in leads] or [1.0])) or 1.0
        typical = self._typical_V

        def badness(V: float, gap: float) -> float:
            """Relative to `V` where `W` is involved; else the goal, with no gap, would attract."""
            relative = kind in ("inclusion", "compatibility")
            return gap / unit * (typical / (abs(V) + _LEAST_LEVEL * typical) if relative else 1.0)

        confirmed = [lead for lead in leads if self._note(lead)]
        leads.sort(key=lambda lead: (lead[2].error > _NEAR_TARGET, -badness(*lead[2][:2])))
        # The best leads tend to share one hill, so take some from all over the list too.
        for certificate, z, _ in leads[:_CLIMBS] + leads[_CLIMBS :: max(1, len(leads) // _CLIMBS)]:
            with suppress(*_NO_LEAD):
                lead = certificate, *certificate.climb(z, badness)
                if self._note(lead):
                    confirmed.append(lead)

        confirmed.sort(key=lambda lead: -lead[2].V)
        for certificate, z, reading in confirmed[:3] + confirmed[3 :: max(1, len(confirmed) // 4)]:
            for share in _RIM_GAPS:
                with suppress(*_NO_LEAD):
                    top = certificate.climb(z, lambda V, gap: V / typical, share * reading.gap)
                    if self._note((certificate, *top)):
                        break

    def _note(self, lead: _Lead) -> bool:
        """Record what a lead shows, and tell whether it is a confirmed counterexample."""
        certificate, z, reading = lead
        with suppress(*_NO_LEAD):
            if reading.gap > 0.0 and _EXACT < reading.error < _WORTH_POLISHING:
                z, reading = certificate.project(z, 3)
            if certificate.case.kind == "boundary" and reading.error < _ON_TARGET:
                self.margin = min(self.margin, -float(reading.gap))
            return reading.gap > 0.0 and self._confirm(certificate.state(z))
        return False


def probe(subject: Subject) -> list[Counterexample]:
    """Move the centre of a small box onto any thin bad set in it, and judge the result."""
    centre, found = np.full(len(subject.names), 0.5), []
    x = ((subject.lower + subject.upper) / 2).tolist()
    for kind in _kinds(subject):
        with suppress(*_NO_LEAD):
            certificate = Certificate(subject, _case(subject, kind, x, 1))
            start = certificate.start(centre)
            if certificate.read(start).gap > 0.0:
                found += subject.judge(certificate.state(certificate.project(start, 4)[0]))
    return found


def _kinds(subject: Subject) -> list[str]:
    """Return the kinds of case that apply. Only a pair without a `V` has no finite level."""
    has_V, has_barrier = subject.level < inf, bool(subject.pair.barrier.pieces)
    applies = {
        "inclusion": has_V,
        **dict.fromkeys(("boundary", "inside", "outside"), has_barrier),
        "compatibility": has_V and (has_barrier or subject.safety is not None),
        "safety": subject.safety is not None and subject.safety.line_count > 0,
    }
    return [kind for kind in applies if applies[kind]]


def _case(subject: Subject, kind: str, x: list[float], corner: int) -> Case:
    """Return the case nearest to `x`. On the boundary, it aims at where `corner` pieces meet."""
    barrier = subject.pair.barrier
    h = [piece[0] for piece in subject.pair.evaluate(x)[2]]
    branch = barrier.ranked(h)[0]
    count = {"inclusion": 0, "safety": 0, "outside": 1, "inside": 1}.get(kind, corner)
    if barrier.piece_tolerance == inf and kind in ("inside", "compatibility"):
        count = len(branch)
    safe = _nearest_parts(subject, x) if kind in ("safety", "compatibility") else ()
    return Case(kind, branch, tuple(sorted(sorted(branch, key=h.__getitem__)[:count])), safe=safe)


def _nearest_parts(subject: Subject, x: list[float]) -> tuple[SafePart, ...]:
    """Return the safest branch of each of the lines of `safety.h` that are nearest to failing."""
    reading = subject.read_safety(x)
    if reading is None:
        return ()
    safest = {key: usable(reading.by_branch(key))[0] for _, key in reading.lowest(_NEAREST)}
    return tuple(SafePart(key, option.branch, len(option.rows)) for key, option in safest.items())
