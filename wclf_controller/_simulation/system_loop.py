"""An own system in closed loop: RK4, with the input held over each step."""

from collections import Counter
from collections.abc import Iterator
from math import nan

import numpy as np

from .._errors import EvaluationError, WclfError
from .._method.design import Design, finite
from .._method.law import Mode, Step, Verdict
from .._parameters.simulation import SYSTEM_STEP, RunSettings
from .._qp.problem import Vector
from .failures import FailureDetector
from .outcomes import at_goal, judge, place, step_hint
from .run import Outcome, Run, add_sample, step_count

DURATION = 20.0
"""Seconds that a run lasts where none are set."""
_ROUNDING = 1e-6  # share of its greatest size by which safety.h may be below zero


def start_of(design: Design, settings: RunSettings) -> tuple[float, ...]:
    """Return `simulator.start`, checked."""
    if settings.start is None:
        states = ", ".join(design.system.states)
        raise WclfError(f"no initial state: set simulator.start, or pass --start with {states}")
    return finite("the start", settings.start, design.system.states)


def closed_loop(design: Design, state: Vector, dt: float) -> Iterator[tuple[Vector, Step, str]]:
    """Yield each state with the law's answer and, at the last step if any, why the run failed."""
    system, detector, failure = design.system, FailureDetector(design, dt), ""
    while not failure:
        after = state
        try:
            step = design.step(state, period=dt)
            failure = detector.exploded(state, step) or detector.infeasible(state, step)
            if failure:
                failure += f" at {place(state)}"
            else:
                after = system.advance(state, step.u, dt)
        except EvaluationError as error:
            step = Step([nan] * len(system.inputs), nan, nan, Mode.FAILED, Verdict.SOLVER_FAILED)
            failure = str(error)
        yield state, step, failure
        state = after


def simulate_system(design: Design, settings: RunSettings) -> Run:
    """Run for `simulator.duration`, or up to the step at which the run fails."""
    system, dt = design.system, settings.step or SYSTEM_STEP
    run = Run((*system.states, *system.inputs), len(system.states))
    start, steps = start_of(design, settings), step_count(settings.task.duration or DURATION, dt)
    verdicts, failure = [], ""
    for k, (x, step, failure) in zip(range(steps + 1), closed_loop(design, start, dt)):
        add_sample(
            run, (k * dt, *x, *step.u, step.V, step.h), Mode.FAILED if failure else step.mode
        )
        verdicts.append(step.verdict)
    if failure:
        run.outcome = run.ending = Outcome.FAILED
        run.reason = failure + step_hint(run)
    else:
        judge(run, design)
    if design.safety is not None:
        _judge_safety(run, design, verdicts)
    return run


def reach_time(run: Run, design: Design) -> float | None:
    """Return when the run first came within tolerance of the goal, or into `C` at or below `c̄`."""
    reached = np.flatnonzero(at_goal(run, design))
    return float(run.t[reached[0]]) if len(reached) else None


def _judge_safety(run: Run, design: Design, verdicts: list[Verdict]) -> None:
    """Record `safety.h`. A violation anywhere in the run outweighs how it ends."""
    assert design.safety is not None
    states = run.x.tolist()[: -1 if np.isnan(run.u[-1]).any() else None]
    h = run.safety = np.array(
        [*map(design.safety.value, states)] + [nan] * (len(verdicts) - len(states))
    )
    if not states:
        return
    notes = [run.reason, f"least safety.h {np.nanmin(h):.4g}"]
    counts = Counter(
        verdict for verdict in verdicts[: len(states)] if verdict is not Verdict.STRICT
    )
    notes += [f"{verdict} on {count} of {len(verdicts)} steps" for verdict, count in counts.items()]

    violated = np.flatnonzero(h < -_ROUNDING * np.nanmax(np.abs(h)))
    if len(violated):
        first = violated[0]
        if first == 0:
            cause = "it began so"
        elif all(design.safety.options(x)[0].level < 0.0 for x in states[:first]):
            cause = "it began too fast toward the edge for safety.rate or the limits"
        elif Verdict.SAFETY_GAVE_WAY in verdicts[:first]:
            cause = "no allowed input met its rows: lower safety.rate"
        else:
            cause = "its rows held at each step: lower simulator.step, or raise safety.margin"
        notes[0] = (
            f"safety.h is below 0 at {run.t[first]:.2f} s, at {place(states[first])}; {cause}"
        )
        if run.outcome is Outcome.FAILED:
            notes.append(run.reason)
        run.outcome = run.ending = Outcome.UNSAFE
    run.reason = "; ".join(notes)
