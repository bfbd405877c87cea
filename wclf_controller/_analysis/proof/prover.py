"""Split the box until each part is proved, a state refutes the pair, or the time is up."""

import warnings
from heapq import heappop, heappush
from math import inf
from time import monotonic

import numpy as np

from ..._errors import EvaluationError
from ..._method.controlled_system import ControlledSystem
from ..._method.expressions.intervals import high
from ..._method.safety.search import EXHAUSTIVE
from ..search import Progress, probe
from ..subject import Counterexample, Subject
from .boxes import BoxJudge
from .result import Box, Decision, Proof, halves
from .safe_set import MOST_PIECES, is_too_large
from .statement import claim, obstacle_in_law, place, refutation, rounded_up

_FINEST = 40  # halvings of each side, after which a box is given up
_FLAWED = 20  # halvings of each side, after which a premise that still fails ends the proof
_ABOVE_WORST = 1.005  # times the greatest V of a counterexample, from which the proof goes on
_PROBED = 4  # every this many halvings of each side, a box is searched for a thin bad set


def prove(subject: Subject, found: list[Counterexample], limit: float, progress: Progress) -> Proof:
    """Prove the pair within `limit` seconds. `found` holds the known counterexamples, and grows."""
    controlled = subject.controlled
    if controlled is None or not controlled.is_text:
        reason = "A proof needs an own system whose functions are all given as text."
    elif is_too_large(controlled):
        reason = (
            f"A proof takes up to {MOST_PIECES} pieces of safety.h, and up to {EXHAUSTIVE} "
            "combinations of its branches."
        )
    else:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # from probing singular states
            return _Prover(subject, controlled, found).run(limit, progress)
    if any(map(subject.counts, found)):
        return Proof(Decision.REFUTED, refutation(subject, found), inf, [], [subject.box])
    return Proof(Decision.UNDECIDED, reason, inf, [], [subject.box])


class _Prover:
    """Once the pair is refuted, the work goes on above the worst counterexample, to bound `c̄`."""

    def __init__(
        self, subject: Subject, controlled: ControlledSystem, found: list[Counterexample]
    ) -> None:
        self._subject = subject
        self._controlled = controlled
        self._judge = BoxJudge(subject, controlled)
        self._found = found
        self._level = subject.level
        self._refuted = False
        self._flaw = ""  # a premise that fails, and where
        self._whole = subject.box
        self._side_count = sum(least < most for least, most in self._whole)
        self._open: dict[Box, int] = {}  # each with the number of halvings that led to it
        # These take turns: widest first finishes, worst first finds a fault beside a tight spot.
        self._queues: tuple[list[tuple[float, int, Box]], ...] = [], []
        self._settled: list[Box] = []
        self._given_up: list[Box] = []
        self._done = 0.0  # share of the volume
        self._near_goal = 0.0  # the part of that which is not judged
        self._take(found)

    def run(self, limit: float, progress: Progress) -> Proof:
        deadline, turn = monotonic() + limit, 0
        self._examine(self._whole, 0)
        while self._open and not self._flaw and monotonic() < deadline:
            if turn % 64 == 0:
                progress("proving", int(1000 * self._done), 1000)
            turn += 1
            queue = self._queues[turn % 2]
            while (box := heappop(queue)[2]) not in self._open:
                pass
            self._split(box, self._open.pop(box))
        progress("proving", int(1000 * self._done), 1000)
        return self._result(limit)

    def _split(self, box: Box, depth: int) -> None:
        parts = halves(self._whole, box, depth) if depth < _FINEST * self._side_count else []
        if not parts:
            self._given_up.append(box)
        for half in parts:
            self._examine(half, depth + 1)

    def _examine(self, box: Box, depth: int) -> None:
        shortfall, flaw = self._judge.shortfall(box, self._level, self._refuted)
        if not shortfall:
            self._settled.append(box)
            self._done += 0.5**depth
            if self._judge.at_goal(box):
                self._near_goal += 0.5**depth
            return
        centre = tuple(least + (most - least) / 2 for least, most in box)
        if flaw and depth >= _FLAWED * self._side_count:
            self._flaw = f"Near {place(self._subject, centre)}, {flaw}."
        self._open[box] = depth
        heappush(self._queues[0], (depth, 0, box))
        heappush(self._queues[1], (-shortfall, -depth, box))
        try:
            found = self._subject.judge(centre)
        except EvaluationError:
            return
        rounds, rest = divmod(depth, _PROBED * self._side_count)
        if not (found or flaw) and rounds > 1 and not rest:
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
        bounded = f" In C, the rows are proved feasible wherever V > {rounded_up(level)}."
        above = bounded if level < inf else ""
        proof = Proof(Decision.UNDECIDED, "", level, self._settled, left)
        if self._refuted:
            statement = refutation(subject, self._found)
            if flaw := judge.undefined(self._whole):
                statement += f" In the box, {flaw}."
            return proof._replace(decision=Decision.REFUTED, statement=statement + above)
        if self._flaw:
            return proof._replace(statement=self._flaw)
        if left:
            cause = f"after {limit:g} s" if self._open else "that are too small to split"
            share = f"{100 * (1.0 - self._done):.2g}% of the volume"
            return proof._replace(
                statement=f"{len(left)} boxes are left {cause}, with {share}.{above}"
            )
        return self._conclusion(proof, limit)

    def _conclusion(self, proof: Proof, limit: float) -> Proof:
        """Every box is settled. That is a proof if it binds the law, and is about some state."""
        if obstacle := obstacle_in_law(self._controlled):
            return proof._replace(statement=f"The rows are feasible, but {obstacle}.")
        least, most = self._judge.safe_set.share(self._whole, monotonic() + limit)
        share = max(least - self._near_goal, 0.0), most
        if not share[0]:
            verb = "can" if share[1] == 0.0 else "was shown to"
            return proof._replace(
                statement=f"No state of the box {verb} keep safety.h at its margin."
            )
        statement = claim(self._subject, self._controlled, proof.level, share)
        return proof._replace(decision=Decision.PROVED, statement=statement, coverage=share[0])

    def _greatest_V(self, box: Box) -> float:
        try:
            return high(self._judge.V(box))
        except (ValueError, ArithmeticError):
            return inf
