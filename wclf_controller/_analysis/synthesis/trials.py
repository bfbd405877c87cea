"""Closed-loop runs of a candidate. The check says nothing of sampling, or of leaving the box."""

from collections.abc import Iterable
from itertools import product
from math import inf, log
from time import monotonic

import numpy as np

from ..._errors import EvaluationError
from ..._method.controlled_system import ControlledSystem
from ..._qp.problem import Vector
from ..._simulation.system_loop import closed_loop
from ..subject import Subject

STARTS = 100
_STAY = 1.1  # times its time of arrival for which even a slow run is followed
_MOST_STEPS = 50_000


def starts_in(subject: Subject, seed: int) -> list[list[float]]:
    """Return some corners of the box, which are the hardest, and then `STARTS` seeded states."""
    random, size = np.random.default_rng(seed), len(subject.names)
    corners = np.array([*product((0.0, 1.0), repeat=min(size, 3))])[:, np.arange(size) % 3]
    shares = np.vstack([corners, random.random((STARTS, size))])
    return (subject.lower + (subject.upper - subject.lower) * shares).tolist()


def slowest_arrival(
    controlled: ControlledSystem,
    starts: Iterable[Vector],
    dt: float,
    duration: float,
    deadline: float,
) -> float:
    """Return the longest time to the goal; infinity unless each run gets there and stays.

    A run that arrives early goes on for `duration` seconds in all.
    """
    slowest = 0.0
    for start in starts:
        if slowest == inf or monotonic() > deadline:
            return inf
        try:
            if controlled.safety is None or controlled.safety.read(start).level() >= 0.0:
                slowest = max(slowest, _arrival(controlled, start, dt, duration))
        except EvaluationError:
            return inf
    return slowest


def _arrival(controlled: ControlledSystem, start: Vector, dt: float, duration: float) -> float:
    """Allow three times what the rates promise."""
    settings, rates = controlled.settings, controlled.settings.rates
    folds = 2.0 * log(3.0 + controlled.distance(start) / settings.tolerance)
    allowed = 3.0 * folds * (1.0 / rates.decrease + 1.0 / (rates.recovery or rates.barrier))
    arrived = ceiling = inf
    for k, (x, step, failure) in zip(range(_MOST_STEPS), closed_loop(controlled, start, dt)):
        at_goal = controlled.distance(x) < settings.tolerance or (
            step.h >= 0.0 and step.V <= settings.c_bar
        )
        if failure or (not at_goal and step.V > ceiling):
            return inf
        if at_goal and step.h >= 0.0 and ceiling == inf:
            ceiling = 2.0 * max(step.V, settings.c_bar)
        # Before it has been there in C, a run may only be passing the goal.
        arrived = min(arrived, k * dt) if at_goal or ceiling < inf else inf
        if k * dt > (allowed if arrived == inf else max(duration, _STAY * arrived)):
            break
    return arrived
