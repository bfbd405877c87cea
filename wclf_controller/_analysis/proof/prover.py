"""Split the box until each part is proved, a state refutes the pair, or the time is up."""

import warnings
from heapq import heappop, heappush
from math import inf
from time import monotonic

import numpy as np

from ..._errors import EvaluationError
from ..._method.expressions.intervals import high
from ..search import Progress, probe
from ..subject import Counterexample, Subject
from .boxes import BoxJudge
from .result import Box, Decision, Proof

_FINEST = 40  # halvings of each side, after which a box is given up
_ABOVE_WORST = 1.005  # times the greatest V of a counterexample, from which the proof goes on
_PROBED = 4  # every this many halvings of each side, a box is searched for a thin bad set


def prove(subject: Subject, found: list[Counterexample], limit: float, progress: Progress) -> Proof:
    """Prove the pair within `limit` seconds. `found` holds the known counterexamples, and grows."""
    if subject.design is not None and subject.design.is_text:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # from probing singular states
            return _Prover(subject, BoxJudge(subject, subject.design), found).run(limit, progress)
    whole = tuple(zip(subject.lower.tolist(), subject.upper.tolist()))
    if any(map(subject.counts, found)):
        return Proof(Decision.REFUTED, _refutation(subject, found), inf, [], [whole])
    reason = "A proof needs an own system whose functions are all given as text."
    return Proof(Decision.UNDECIDED, reason, inf, [], [whole])


class _Prover:
    """Once the pair is refuted, the work goes on above the worst counterexample, to bound `c̄`."""

    def __init__(self, subject: Subject, judge: BoxJudge, found: list[Counterexample]) -> None:
        self._subject, self._judge, self._found = subject, judge, found
        self._level, self._refuted = subject.level, False
        self._span = (subject.upper - subject.lower).tolist()
        self._sides = [i for i, span in enumerate(self._span) if span > 0.0]
        self._open: dict[Box, int] = {}  # each with the number of halvings that led to it
        # These take turns: widest first finishes, worst first finds a fault beside a tight spot.
        self._queues: tuple[list[tuple[float, Box]], ...] = [], []
        self._settled: list[Box] = []
        self._given_up: list[Box] = []
        self._done = 0.0  # share of the volume
        self._take(found)

    def run(self, limit: float, progress: Progress) -> Proof:
        subject, deadline, turn = self._subject, monotonic() + limit, 0
        self._examine(tuple(zip(subject.lower.tolist(), subject.upper.tolist())), 0)
        while self._open and monotonic() < deadline:
            if turn % 64 == 0:
                progress("proving", int(1000 * self._done), 1000)
            turn += 1
            queue = self._queues[turn % 2]
            while (box := heappop(queue)[1]) not in self._open:
                pass
            self._split(box, self._open.pop(box))
        progress("proving", int(1000 * self._done), 1000)
        return self._result(limit)

    def _split(self, box: Box, depth: int) -> None:
        side = self._sides[depth % len(self._sides)]
        least, most = box[side]
        middle = least + (most - least) / 2
        if depth >= _FINEST * len(self._sides) or not least < middle < most:
            self._given_up.append(box)
            return
        for half in ((least, middle), (middle, most)):
            self._examine((*box[:side], half, *box[side + 1 :]), depth + 1)

    def _examine(self, box: Box, depth: int) -> None:
        shortfall = self._judge.shortfall(box, self._level, self._refuted)
        if not shortfall:
            self._settled.append(box)
            self._done += 0.5**depth
            return
        self._open[box] = depth
        heappush(self._queues[0], (depth, box))
        heappush(self._queues[1], (-shortfall, box))
        try:
            found = self._subject.judge([least + (most - least) / 2 for least, most in box])
        except EvaluationError:
            return
        rounds, rest = divmod(depth, _PROBED * len(self._sides))
        if not found and rounds > 1 and not rest:
            lower, upper = np.array(box).T
            found = probe(self._subject._replace(lower=lower, upper=upper))
        if news := [c for c in found if self._is_news(c)]:
            self._found += news
            self._take(news)

    def _is_news(self, c: Counterexample) -> bool:
        return self._subject.counts(c) and (not self._refuted or (c.h >= 0.0 and c.V > self._level))

    def _take(self, found: list[Counterexample]) -> None:
        for c in filter(self._subject.counts, found):
            self._refuted = True
            if c.h >= 0.0:
                self._level = max(self._level, _ABOVE_WORST * c.V)

    def _result(self, limit: float) -> Proof:
        judge, subject = self._judge, self._subject
        left = [*self._given_up, *self._open]
        unproved = left + [box for box in self._settled if judge.at_goal(box)]
        level = max([self._level, *map(self._greatest_V, unproved)])
        above = f"In C, the rows are proved feasible wherever V > {_rounded_up(level)}."
        if self._refuted:
            statement = _refutation(subject, self._found) + f" {above}" * (level < inf)
            return Proof(Decision.REFUTED, statement, level, self._settled, left)
        if left:
            cause = f"after {limit:g} s" if self._open else "that are too small to split"
            share = f"{100 * (1.0 - self._done):.2g}% of the volume"
            statement = f"{len(left)} boxes are left {cause}, with {share}."
            statement += f" {above}" * (level < inf)
            return Proof(Decision.UNDECIDED, statement, level, self._settled, left)
        return Proof(Decision.PROVED, _claim(subject, level), level, self._settled, [])

    def _greatest_V(self, box: Box) -> float:
        try:
            return high(self._judge.V(box))
        except (ValueError, ArithmeticError):
            return inf


def _rounded_up(level: float) -> str:
    return f"{level * 1.00005:.5g}"


def _refutation(subject: Subject, found: list[Counterexample]) -> str:
    worst = max(filter(subject.counts, found), key=lambda c: (c.h >= 0.0, c.V))
    state = ", ".join(f"{name} = {value:.8g}" for name, value in zip(subject.names, worst.state))
    return f"No allowed input meets the rows at {state} ({worst.condition})."


def _claim(subject: Subject, level: float) -> str:
    assert subject.design is not None
    claims = []
    if subject.design.safety is not None:
        claims.append("meets the rows of safety.h")
    if subject.pair.barrier.pieces:
        claims.append("meets the barrier rows in C, and raises h outside C")
    if subject.design.model.V is not None:
        claims.append(f"decreases V as asked wherever V > {_rounded_up(level)} in C")
    safe = " from which safety.h can be kept" if subject.design.safety else ""
    away = f", farther than {subject.blind:.3g} from the goal" if subject.blind else ""
    return f"At every state of the box{safe}{away}, one allowed input {'; and '.join(claims)}."
