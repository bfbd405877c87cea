"""An own system in closed loop: RK4, with the input held over each step."""

from collections.abc import Iterator
from math import nan

import numpy as np

from .._errors import EvaluationError, WclfError
from .._method.controlled_system import ControlledSystem, finite
from .._method.law import Mode, Step, Verdict
from .._parameters.simulation import SYSTEM_DURATION, SYSTEM_STEP, RunSettings
from .._qp.problem import Vector
from .failures import FailureDetector
from .outcomes import at_goal, judge, place, step_hint
from .run import Outcome, Run, add_sample, step_count
from .safety_audit import audit_safety


def start_of(controlled: ControlledSystem, settings: RunSettings) -> tuple[float, ...]:
    """Return `simulator.start`, checked."""
    if settings.start is None:
        states = ", ".join(controlled.system.states)
        raise WclfError(f"no initial state: set simulator.start, or pass --start with {states}")
    return finite("the start", settings.start, controlled.system.states)


def closed_loop(
    controlled: ControlledSystem, state: Vector, dt: float
) -> Iterator[tuple[Vector, Step, str]]:
    """Yield each point with the law's answer and, at the last step if any, why the run failed."""
    size, state = len(state), controlled.point(state)
    system = controlled.system
    detector = FailureDetector(controlled, dt)
    failure = ""
    while not failure:
        after = state
        try:
            step = controlled.step(state, period=dt)
            failure = detector.exploded(state, step) or detector.infeasible(state, step)
            if failure:
                failure += f" at {place(state[:size])}"
            else:
                after = system.advance(state, step.u, dt)
        except EvaluationError as error:
            step = Step([nan] * len(system.inputs), nan, nan, Mode.FAILED, Verdict.SOLVER_FAILED)
            failure = str(error)
        yield state, step, failure
        state = after


def simulate_system(controlled: ControlledSystem, settings: RunSettings) -> Run:
    """Run for `simulator.duration`, or up to the step at which the run fails."""
    system, dt = controlled.system, settings.step or SYSTEM_STEP
    run = Run((*system.states, *system.inputs), len(system.states))
    start = start_of(controlled, settings)
    steps = step_count(settings.task.duration or SYSTEM_DURATION, dt)
    history, failure = [], ""
    for k, (x, step, failure) in zip(range(steps + 1), closed_loop(controlled, start, dt)):
        sample = k * dt, *x[: len(start)], *step.u, step.V, step.h
        add_sample(run, sample, Mode.FAILED if failure else step.mode)
        history.append((step.verdict, step.safety))
    if failure:
        run.outcome = run.ending = Outcome.FAILED
        run.reason = failure + step_hint(run)
    else:
        judge(run, controlled)
    if controlled.safety is not None:
        audit_safety(run, controlled, history)
    return run


def reach_time(run: Run, controlled: ControlledSystem) -> float | None:
    """Return when the run first came within tolerance of the goal, or into `C` at or below `c̄`."""
    reached = np.flatnonzero(at_goal(run, controlled))
    return float(run.t[reached[0]]) if len(reached) else None
