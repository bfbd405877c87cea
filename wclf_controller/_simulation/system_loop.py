"""An own system in closed loop: RK4, with the input held over each step."""

from math import dist, nan

import numpy as np

from .._errors import EvaluationError, WclfError
from .._method.design import Design, finite
from .._method.law import Mode, Step, Verdict
from .._parameters.simulation import SYSTEM_STEP, RunSettings
from .._qp.problem import Vector
from .referee import Referee
from .run import Outcome, Run, add_sample, step_count

_FAR = 100.0  # times the first distance at which a run is not converging, whatever V does


def start_of(design: Design, settings: RunSettings) -> tuple[float, ...]:
    """Return `simulator.start`, checked."""
    start = settings.start
    if start is None:
        states = ", ".join(design.system.states)
        raise WclfError(f"no initial state: set simulator.start, or pass --start with {states}")
    return finite("the start", start, design.system.states)


def simulate_system(design: Design, settings: RunSettings) -> Run:
    """Run for `simulator.duration`, or up to the step at which the run fails."""
    system, dt = design.system, settings.step or SYSTEM_STEP
    run = Run((*system.states, *system.inputs), len(system.states))
    referee = Referee(design, dt)
    state: Vector = start_of(design, settings)
    for k in range(step_count(settings.task.duration or 20.0, dt) + 1):
        try:
            step = design.step(state)
            failure = referee.failure(state, step)
            after = state if failure else system.advance(state, step.u, dt)
        except EvaluationError as error:
            step = Step([nan] * len(system.inputs), nan, nan, Mode.FAILED, Verdict.SOLVER_FAILED)
            failure = str(error)
        add_sample(
            run, (k * dt, *state, *step.u, step.V, step.h), Mode.FAILED if failure else step.mode
        )
        if failure:
            where = ", ".join(f"{entry:.4g}" for entry in state)
            run.outcome, run.reason = Outcome.FAILED, f"{failure} at ({where}){_step_hint(run)}"
            return run
        state = after
    _judge(run, design)
    return run


def reach_time(run: Run, design: Design) -> float | None:
    """Return when the run first came within tolerance of the goal, or into `C` at or below `c̄`."""
    reached = np.flatnonzero(_at_goal(run, design))
    return float(run.t[reached[0]]) if len(reached) else None


def _at_goal(run: Run, design: Design) -> np.ndarray:
    near = np.linalg.norm(run.x - design.goal, axis=1) < design.settings.tolerance
    at_goal: np.ndarray = near | ((design.pair.level >= run.V) & (run.h >= 0.0))
    return at_goal


def _judge(run: Run, design: Design) -> None:
    V, h, recent = run.V, run.h, len(run.modes) * 9 // 10 - 1
    recovering = run.modes[-1] != Mode.WCLF and h[recent] < h[-1] < 0.0
    first, last = (dist(x, design.goal) for x in run.x[[0, -1]])
    if _at_goal(run, design)[recent:].any():
        what = "the level c_bar" if design.pair.level else "the goal"
        run.outcome = Outcome.CONVERGED
        run.reason = f"reached {what} at {reach_time(run, design):.2f} s; "
    elif (V[-1] < 0.9999 * V[recent] or recovering) and last < _FAR * (first or 1.0):
        run.outcome = Outcome.CONVERGING
    else:
        run.outcome = Outcome.NOT_CONVERGING
    run.reason += f"final distance {last:.4g}, V = {V[-1]:.4g}{_step_hint(run)}"


def _step_hint(run: Run) -> str:
    first, last = np.abs(run.x[[0, -1]]).max(axis=1)
    blown_up = last > 1e6 * (first or 1.0)
    return "; if the dynamics are fast, lower simulator.step" if blown_up else ""
