"""Recognise the step at which a law fails on an own system."""

from collections import deque
from math import dist, hypot
from operator import mul
from statistics import median

from .._method.controlled_system import ControlledSystem
from .._method.law import Mode, Step, Verdict
from .._qp.problem import Vector

_SPIKE = 5.0  # times the recent median input
_RECENT = 21  # steps; enough that a spike of a few does not move their median
_KICK = 0.25  # share of the run's extent by which one step of the decrease row moves the state
_LEAP = 2.0  # the same for any row


class FailureDetector:
    """Follows one run, in steps of `dt` seconds, and says where the law breaks its promise."""

    def __init__(self, controlled: ControlledSystem, dt: float) -> None:
        self._controlled = controlled
        self._dt = dt
        self._extent = controlled.settings.tolerance  # the greatest distance from the goal so far
        self._recent: deque[float] = deque(maxlen=_RECENT)

    def infeasible(self, x: Vector, step: Step) -> str:
        """Return what gave way, if that means that the pair has failed.

        Under `safety.h` it does not: the other rows are meant to give way to it. Nor does it
        outside `C` while `h` rises, even if more slowly than was asked.
        """
        controlled = self._controlled
        if step.verdict is Verdict.STRICT or self._at_goal(x):
            return ""
        if controlled.safety is not None and step.verdict is not Verdict.SOLVER_FAILED:
            return ""
        if step.mode is Mode.RECOVER and controlled.safe_law.recovers(x, step.u):
            return ""
        return f"the QP is infeasible ({step.verdict})"

    def exploded(self, x: Vector, step: Step) -> str:
        """Return how large the input is, if it explodes. Call this once for each step.

        A fixed step jumps across `L_g V = 0`, so the state alone would seem to converge.
        """
        controlled = self._controlled
        self._extent = max(self._extent, dist(x[: len(controlled.goal)], controlled.goal))
        nominal = controlled.nominal(x)
        size = dist(step.u, nominal)
        first, usual = not self._recent, median(self._recent or [0.0])
        self._recent.append(size)
        if size <= _SPIKE * usual or step.verdict is not Verdict.STRICT or self._at_goal(x):
            return ""
        if controlled.model.V is None:
            return ""
        limits = zip(nominal, controlled.limits.lower, controlled.limits.upper)
        unforced = [min(max(u, low), high) for u, low, high in limits]
        kick = self._dt * dist(*(controlled.system.derivative(x, u) for u in (step.u, unforced)))
        (_, Lf, Lg), W, _ = controlled.pair.evaluate(x)
        demand = Lf + sum(map(mul, Lg, nominal)) + W
        for_V = step.mode in (Mode.DECREASE, Mode.WCLF) and demand > 0.5 * size * hypot(*Lg)
        if kick > (_KICK if for_V and not first else _LEAP) * self._extent:
            return f"the input explodes (|u| = {hypot(*step.u):.4g})"
        return ""

    def _at_goal(self, x: Vector) -> bool:
        controlled = self._controlled
        return controlled.has_goal and controlled.distance(x) < controlled.settings.tolerance
