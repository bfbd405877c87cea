"""An own system in closed loop: RK4, with the input held over each step."""

from collections import deque
from math import dist, hypot, nan
from statistics import median

import numpy as np

from .._errors import EvaluationError, WclfError
from .._method.design import Design
from .._method.law import Step
from .._parameters.settings import time_step
from .._qp.problem import Vector
from .run import Run, add_sample, step_count

_SPIKE = 5.0  # times the recent median input
_KICK = 0.25  # share of the run's extent by which one step of the decrease row moves the state
_LEAP = 2.0  # the same for any row


def start_of(design: Design) -> tuple[float, ...]:
    """Return `simulator.start`, checked."""
    start = design.settings["simulator.start"]
    if start is None:
        states = ", ".join(design.system.states)
        raise WclfError(f"no initial state: set simulator.start, or pass --start with {states}")
    return design.state("the start", start)


class _Referee:
    """Calls a run failed where the law is no longer doing what it promises."""

    def __init__(self, design: Design, dt: float) -> None:
        self._design, self._dt = design, dt
        self._extent = design.settings["system.tolerance"]
        self._recent: deque[float] = deque(maxlen=21)

    def failure(self, x: Vector, step: Step) -> str:
        design = self._design
        distance, size = dist(x, design.goal), hypot(*step.u)
        self._extent = max(self._extent, distance)
        first, usual = not self._recent, median(self._recent or [0.0])
        self._recent.append(size)
        if distance < design.settings["system.tolerance"]:
            return ""
        if step.verdict != "strict":
            return f"the QP is infeasible ({step.verdict})"
        # A fixed step jumps across L_g V = 0, so the state alone would seem to converge.
        if size > _SPIKE * usual:
            kick = self._dt * dist(*(design.system.derivative(x, u) for u in (step.u, design.rest)))
            (_, Lf, Lg), W, _ = design.pair.evaluate(x)
            for_V = step.mode in ("decrease", "wclf") and Lf + W > 0.5 * size * hypot(*Lg)
            if kick > (_KICK if for_V and not first else _LEAP) * self._extent:
                return f"the input explodes (|u| = {size:.4g})"
        return ""


def simulate_system(design: Design) -> Run:
    """Run for `simulator.duration`, or up to the step at which the run fails."""
    system, dt = design.system, time_step(design.settings)
    run = Run((*system.states, *system.inputs), len(system.states))
    referee = _Referee(design, dt)
    state: Vector = start_of(design)
    for k in range(step_count(design.settings["simulator.duration"] or 20.0, dt) + 1):
        try:
            step = design.step(state)
            failure = referee.failure(state, step)
            after = state if failure else system.advance(state, step.u, dt)
        except EvaluationError as error:
            step, failure = Step([nan] * len(system.inputs), nan, nan, "", ""), str(error)
        add_sample(run, (k * dt, *state, *step.u, step.V, step.h), "failed" if failure else step.mode)
        if failure:
            where = ", ".join(f"{entry:.4g}" for entry in state)
            run.outcome, run.reason = "failed", f"at {k * dt:.2f} s, state ({where}): {failure}"
            return run
        state = after
    _judge(run, design)
    return run


def reach_time(run: Run, design: Design) -> float | None:
    """Return when the run first came within tolerance of the goal, or into `C` at or below `c̄`."""
    reached = np.flatnonzero(_at_goal(run, design))
    return float(run.t[reached[0]]) if len(reached) else None


def _at_goal(run: Run, design: Design) -> np.ndarray:
    near = np.linalg.norm(run.x - design.goal, axis=1) < design.settings["system.tolerance"]
    at_goal: np.ndarray = near | ((run.V <= design.pair.level) & (run.h >= 0.0))
    return at_goal


def _judge(run: Run, design: Design) -> None:
    V, h, recent = run.V, run.h, len(run.modes) * 9 // 10 - 1
    recovering = run.modes[-1] != "wclf" and h[recent] < h[-1] < 0.0
    if _at_goal(run, design)[recent:].any():
        run.outcome = "converged"
        run.reason = f"reached the goal at {reach_time(run, design):.2f} s; "
    else:
        run.outcome = "converging" if V[-1] < 0.9999 * V[recent] or recovering else "not converging"
    run.reason += f"final distance {dist(run.x[-1], design.goal):.4g}, V = {V[-1]:.4g}"
