"""Recognise the step at which a law fails on an own system."""

from collections import deque
from math import dist, hypot
from statistics import median

from .._method.design import Design
from .._method.law import Mode, Step, Verdict
from .._qp.problem import Vector

_SPIKE = 5.0  # times the recent median input
_KICK = 0.25  # share of the run's extent by which one step of the decrease row moves the state
_LEAP = 2.0  # the same for any row


class Referee:
    """Calls a run failed where the law is no longer doing what it promises."""

    def __init__(self, design: Design, dt: float) -> None:
        self._design, self._dt = design, dt
        self._extent = design.settings.tolerance
        self._recent: deque[float] = deque(maxlen=21)

    def failure(self, x: Vector, step: Step) -> str:
        """Return why the answer at `x` is a failure, or nothing."""
        design = self._design
        distance, size = dist(x, design.goal), hypot(*step.u)
        self._extent = max(self._extent, distance)
        first, usual = not self._recent, median(self._recent or [0.0])
        self._recent.append(size)
        if distance < design.settings.tolerance:
            return ""
        if step.verdict is not Verdict.STRICT:
            return f"the QP is infeasible ({step.verdict})"
        # A fixed step jumps across L_g V = 0, so the state alone would seem to converge.
        if size > _SPIKE * usual:
            kick = self._dt * dist(*(design.system.derivative(x, u) for u in (step.u, design.rest)))
            (_, Lf, Lg), W, _ = design.pair.evaluate(x)
            for_V = step.mode in (Mode.DECREASE, Mode.WCLF) and Lf + W > 0.5 * size * hypot(*Lg)
            if kick > (_KICK if for_V and not first else _LEAP) * self._extent:
                return f"the input explodes (|u| = {size:.4g})"
        return ""
