"""Judge whether a run kept `safety.h`, at its samples and between them."""

from collections import Counter
from math import nan
from typing import NamedTuple

import numpy as np

from .._errors import EvaluationError
from .._method.controlled_system import ControlledSystem
from .._method.law import Verdict
from .._qp.problem import Vector
from .outcomes import place
from .run import Outcome, Run

_ROUNDING = 1e-6  # share of its greatest size by which safety.h may be below zero
_COARSEST = 0.006  # s between values, however flat `h` is
_FINEST = 10  # halvings of a step


class _Sample(NamedTuple):
    h: float
    time: float
    point: Vector


def audit_safety(
    run: Run, controlled: ControlledSystem, steps: list[tuple[Verdict, float]]
) -> None:
    """Record `safety.h`, given each step's verdict and value. A violation outweighs all else."""
    inputs = run.u.tolist()
    count = len(steps) - bool(np.isnan(inputs[-1]).any())
    verdicts = [verdict for verdict, _ in steps[:count]]
    run.safety = np.array([h for _, h in steps[:count]] + [nan] * (len(steps) - count))
    if not count:
        return
    points = map(controlled.point, run.x.tolist(), run.t.tolist())
    samples = list(map(_Sample, run.safety[:count].tolist(), run.t.tolist(), points))
    tolerance = _ROUNDING * np.abs(run.safety[np.isfinite(run.safety)]).max(initial=0.0)
    lowest = [samples[0]]
    for before, after, u in zip(samples, samples[1:], inputs):
        lowest.append(_lowest(controlled, before, after, u, tolerance))

    notes = [run.reason, f"least safety.h {min(lowest).h:.4g}"]
    counts = Counter(verdict for verdict in verdicts if verdict is not Verdict.STRICT)
    notes += [f"{verdict} on {number} of {len(steps)} steps" for verdict, number in counts.items()]
    first = next((k for k, sample in enumerate(lowest) if sample.h < -tolerance), None)
    if first is not None:
        _, time, point = lowest[first]
        cause = _cause(controlled, samples[:first], verdicts[:first])
        where = place(point[: run.state_count])
        notes[0] = f"safety.h is below 0 at {time:.2f} s, at {where}; {cause}"
        if run.outcome is Outcome.FAILED:
            notes.append(run.reason)
        run.outcome = run.ending = Outcome.UNSAFE
    run.reason = "; ".join(notes)


def _lowest(
    controlled: ControlledSystem,
    start: _Sample,
    end: _Sample,
    u: Vector,
    tolerance: float,
    depth: int = 0,
) -> _Sample:
    """Return the lowest value found after `start`, halving wherever `h` bends enough to dip."""
    assert controlled.safety is not None
    if depth == _FINEST or min(start.h, end.h) < -tolerance:
        return end
    half = (end.time - start.time) / 2
    try:
        point = controlled.system.advance(start.point, u, half)
        middle = _Sample(controlled.safety.value(point), start.time + half, point)
    except EvaluationError:
        return end
    bend = abs(start.h + end.h - 2.0 * middle.h)
    may_dip = min(start.h, middle.h, end.h) - 2.0 * bend < -tolerance
    if not (may_dip or (half > _COARSEST and depth < _FINEST // 2)):
        return min(middle, end)
    halves = (start, middle), (middle, end)
    return min(_lowest(controlled, *half, u, tolerance, depth + 1) for half in halves)


def _cause(controlled: ControlledSystem, before: list[_Sample], verdicts: list[Verdict]) -> str:
    assert controlled.safety is not None
    if not before:
        return "it began so"
    if all(controlled.safety.read(sample.point).level() < 0.0 for sample in before):
        return "it began too fast toward the edge for safety.rate or the limits"
    if Verdict.SAFETY_GAVE_WAY in verdicts:
        return "no allowed input met its rows: lower safety.rate"
    return "its rows held at each step: lower simulator.step, or raise safety.margin"
