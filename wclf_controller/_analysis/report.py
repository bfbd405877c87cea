"""The outcome of a check, with what to try next."""

from dataclasses import dataclass, field
from math import ceil, floor, inf, log10

import numpy as np

from .._parameters.settings import Settings, is_robot
from .proof.result import Box, Decision, Proof
from .search import SAMPLES, Progress, Search
from .subject import CONDITIONS, Counterexample, Retuned, Subject

_SAME_STATE = 1e-3  # distance between two counterexamples that are not both worth listing
_AT_THE_EDGE = 1e-3  # share of the box's side
_ABOVE = 1.002  # times the level that was found, since another search may find a little more
_LISTED = 12  # counterexamples of each kind
_RETUNINGS = [(w, 1.0) for w in (0.5, 0.25, 0.1, 0.03, 0.01)] + [
    (w, alpha) for w in (1.0, 0.25, 0.03) for alpha in (3.0, 10.0, 100.0)
]
_MOST_TRIALS = 2


@dataclass(frozen=True)
class Report:
    """What a search found. Unless `proof` says so, it is evidence, not proof."""

    ok: bool
    """No counterexample was found that the given `c̄` does not excuse."""
    c_bar: float
    """The greatest `V` of a counterexample in `C`, or 0: the level that is sure to be reached."""
    counterexamples: list[Counterexample]
    """A spread of those, highest `V` first."""
    margin: float
    """The `ε` that the barrier rows can meet all along the boundary; may be infinite."""
    feasible_outside: float | None
    """Share of the box outside `C` on which the barrier rows are feasible."""
    advice: list[str]
    _found: list[Counterexample] = field(repr=False, default_factory=list)
    _proof: Proof | None = field(repr=False, default=None)

    @property
    def proof(self) -> Decision | None:
        """`proved`, `refuted` or `undecided`, if a proof was asked for."""
        return self._proof.decision if self._proof else None

    @property
    def statement(self) -> str:
        """What exactly was proved, the state that refutes it, or what is left."""
        return self._proof.statement if self._proof else ""

    @property
    def coverage(self) -> float:
        """A share of the box that is covered for certain if the pair is proved, and else 0."""
        return self._proof.coverage if self._proof else 0.0

    @property
    def c_bar_bounds(self) -> tuple[float, float]:
        """The `V` of the worst counterexample in `C`, and the level above which there is none."""
        return self.c_bar, self._proof.level if self._proof else inf

    @property
    def boxes_left(self) -> list[Box]:
        """The parts that the proof did not settle, each a `(least, greatest)` for each state."""
        return self._proof.left if self._proof else []


def settled_boxes(report: Report) -> list[Box]:
    """Return the parts on which the proof succeeded."""
    return report._proof.settled if report._proof else []


def all_found(report: Report) -> list[Counterexample]:
    """Return every counterexample of the search, whatever its level."""
    return report._found


def examine(
    subject: Subject, settings: Settings, seed: int, progress: Progress, proof_time: float = 0.0
) -> Report:
    """Search the box, prove for up to `proof_time` seconds, and look for rates that pass."""
    search, proof = Search(subject, seed).run(progress), None
    if proof_time:
        from .proof.prover import prove  # imports sympy

        proof = prove(subject, search.found, proof_time, progress)
    c_bar = max((c.V for c in search.found if c.h >= 0.0), default=0.0)
    above = sorted(filter(subject.counts, search.found), key=lambda c: -c.V)
    inside, outside = [c for c in above if c.h >= 0.0], [c for c in above if c.h < 0.0]
    groups = [[c for c in inside if c.condition == name] for name in CONDITIONS] + [outside]
    listed = sorted((c for group in groups for c in spread(group)), key=lambda c: -c.V)

    advice = []
    if any(c.condition == "safety" for c in above):
        advice.append(
            "At some safe states no allowed input meets the rows of safety.h: lower safety.rate, "
            "widen the limits, or leave those states out of the box."
        )
    inside = [c for c in inside if c.condition != "safety"]
    outside = [c for c in outside if c.condition != "safety"]
    if inside:
        advice += _retuning(subject, settings, inside, seed, progress)
    if any(c.condition == "barrier" for c in inside):
        advice.append("No c_bar helps where the barrier rows fail: C cannot be kept there.")
    elif inside:
        advice += _about_level(subject, settings, inside[0], c_bar)
    if outside:
        advice.append(
            "No input raises h at some states outside C, so a start there may never enter C: "
            "change h, or leave those states out of the box."
        )
    if search.undefined:
        skipped = f"{search.undefined} of {SAMPLES} samples"
        advice.append(f"{skipped} were not checked: a function is undefined there. Shrink the box.")
    if false_goal := search.false_goal():
        advice.append(f"V is zero at {false_goal} too, so V falling does not lead to the goal.")
    empty = not search.inside and search.margin == inf and not _any_inside(subject)
    if empty:
        advice.append("No state of the box was found in C, so nothing was checked there.")
    if search.unsafe == SAMPLES and not (proof and proof.coverage):
        empty = True
        advice.append("No state of the box was found to keep safety.h, so nothing was checked.")
    share = search.recovering / search.outside if search.outside else None
    margin = round(search.margin, 7) + 0.0
    ok = not (above or empty or search.undefined > SAMPLES // 2)
    if proof is not None and proof.decision is Decision.PROVED and not ok:
        proof = proof._replace(decision=Decision.UNDECIDED, statement=advice[-1], coverage=0.0)
    if subject.assumptions:
        advice.append(subject.assumptions)
    return Report(ok, c_bar, listed, margin, share, advice, search.found, proof)


def _any_inside(subject: Subject) -> bool:
    """A thin `C` that no sample hit should at least hold the goal."""
    in_box = (subject.lower <= subject.goal).all() and (subject.goal <= subject.upper).all()
    return bool(in_box) and subject.recovers(subject.goal) is None


def spread(group: list[Counterexample]) -> list[Counterexample]:
    """Keep the first, and then each time the one farthest from those kept."""
    if not group:
        return []
    states = np.array([c.state for c in group])
    kept, nearest = [0], np.linalg.norm(states - states[0], axis=1)
    while len(kept) < _LISTED and nearest.max() > _SAME_STATE:
        kept.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, np.linalg.norm(states - states[kept[-1]], axis=1))
    return [group[i] for i in kept]


def _retuning(
    subject: Subject, s: Settings, known: list[Counterexample], seed: int, progress: Progress
) -> list[str]:
    """Try rates on the known counterexamples; those that clear them get a full search."""
    cone = is_robot(s) and s["pair"] == "cone"
    trials = 0
    for w, alpha in _RETUNINGS:
        if trials == _MOST_TRIALS or (cone and alpha != 1.0):
            break
        trial = subject._replace(pair=Retuned(subject.pair, w, alpha))
        if any(trial.judge(c.state) for c in known):
            continue
        trials += 1
        again = Search(trial, seed).run(
            lambda stage, *count: progress(f"other rates: {stage}", *count)
        )
        left = [c for c in again.found if subject.counts(c) and c.h >= 0.0]
        if not left:
            name = "cone.decrease" if cone else "wclf.rate"
            changes = []
            if w != 1.0:
                changes.append(
                    f"wclf.W times {w:g}" if s["wclf.W"] else f"{name}: {s[name] * w:.4g}"
                )
            if alpha != 1.0:
                changes.append(f"barrier.rate: {s['barrier.rate'] * alpha:.4g}")
            return [f"With {' and '.join(changes)}, no counterexample is found in C."]
        known = left + known
    if s["law"] == "wclf" and s["barrier.h"] is not None:
        return ["law: wclf ignores barrier.h, so C is the whole box: set law: switching."]
    if not subject.pair.barrier.pieces:
        return [
            "No slower rate was found to pass: add a barrier.h whose safe set avoids these states, "
            "or let wclf design find one."
        ]
    return ["No other rate was found to pass: reshape h so that C avoids these states."]


def _about_level(subject: Subject, s: Settings, worst: Counterexample, c_bar: float) -> list[str]:
    x, span = np.array(worst.state), subject.upper - subject.lower
    if (
        (np.minimum(x - subject.lower, subject.upper - x) < _AT_THE_EDGE * span) & (span > 0.0)
    ).any():
        return [
            f"The counterexamples reach the edge of the box: c_bar = {c_bar:.4g} holds in it alone."
        ]
    if is_robot(s):
        return [f"Or raise goal.xy_tolerance: the robot is sure to reach V = {c_bar:.4g} only."]
    digit = 10.0 ** (floor(log10(c_bar)) - 2)
    level = ceil(_ABOVE * c_bar / digit) * digit  # rounded up, to three digits
    return [f"Or set wclf.c_bar: {level:.3g}, and settle for reaching that level."]
