"""Judge the run of an own system by what its state does at the end."""

from math import exp

import numpy as np

from .._errors import EvaluationError
from .._method.controlled_system import ControlledSystem
from .._method.law import Mode
from .._qp.problem import Vector
from .run import Ending, Outcome, Run

_ENOUGH = 0.2  # share of what is left that a trend, continued, has to cover
_STILL = 0.05  # share of the distance to the goal within which the state is standing still
_SLACK = 1.5  # times the tolerance within which a run that has reached the goal has to stay
_BLOWN_UP = 1e6  # times the first state
_VANISHED = 1e-4  # share of the greatest `V`
_AS_ASKED = 0.8  # share of `wclf.rate` that is left once the input is held over each step
_NUDGE = 1e-4  # from the goal, at which the slopes of `V` give its curvature
_FLAT = 1e-4  # share of the greatest curvature below which `V` does not curve up
_STRETCHES = 8  # of the run's end, whose means are compared
# Shares of the run, counted from its end:
_VERY_END = 0.02
_SHORT = 0.05  # a window that catches a halt
_END = 0.1
_LONG = 0.2  # a window that sees through swings
_SETTLED = 0.6  # the part after the first transient
# Chatter takes more steps than a few, and these shares of them:
_FEW_STEPS = 5
_REVERSALS = 0.05  # at which the input reverses
_RISES = 0.02  # at which `V` rises


def place(state: Vector) -> str:
    """Return a state as text."""
    return "(" + ", ".join(f"{entry:.4g}" for entry in state) + ")"


def step_hint(run: Run) -> str:
    """Return advice for a run that blew up."""
    first, last = np.abs(run.x[[0, -1]]).max(axis=1)
    blown_up = last > _BLOWN_UP * (first or 1.0)
    return "; if the dynamics are fast, lower simulator.step" if blown_up else ""


def at_goal(run: Run, controlled: ControlledSystem, slack: float = 1.0) -> np.ndarray:
    """Tell for each step whether it is within tolerance of the goal, or in `C` at or below `c̄`.

    `slack` widens both.
    """
    near = np.linalg.norm(_offsets(run, controlled), axis=1) < slack * controlled.settings.tolerance
    level = controlled.settings.c_bar
    if not level:
        return near
    edge = (1.0 - slack) * controlled.settings.rates.active_tolerance
    return near | ((run.V <= slack * level) & (run.h >= edge))


def judge(run: Run, controlled: ControlledSystem) -> None:
    """Fill in the outcome, the ending and the reason of a run that lasted its whole time."""
    if not controlled.has_goal:
        _judge_filter(run, controlled)
        return
    offsets = _offsets(run, controlled)
    V = run.V
    tenth = _share(run.V, _END)
    distance = np.linalg.norm(offsets, axis=1)
    reached = np.flatnonzero(at_goal(run, controlled))
    final = f"final distance {distance[-1]:.4g}"
    if controlled.model.V:
        final += f", V = {V[-1]:.4g}"

    recently = len(reached) > 0 and reached[-1] >= len(V) - tenth - 1
    if recently and at_goal(run, controlled, _SLACK)[reached[-1] :].all():
        what = "the level c_bar" if controlled.settings.c_bar else "the goal"
        run.outcome = run.ending = Outcome.CONVERGED
        run.reason = f"reached {what} at {run.t[reached[0]]:.2f} s; {final}"
        return

    # Means over short stretches hide chatter.
    stretches = np.array_split(offsets[-tenth - 1 :], min(tenth + 1, len(V), _STRETCHES))
    means = np.array([stretch.mean(axis=0) for stretch in stretches])
    still = bool(np.linalg.norm(np.ptp(means, axis=0)) < _STILL * distance[-1])
    chatters = _chatters(run)
    if not chatters and _is_converging(run, controlled, distance, still):
        run.outcome = run.ending = Outcome.CONVERGING
        run.reason = final
        return

    where = place(run.x[-1].tolist())
    farthest = distance[-_share(V, _VERY_END) :].max() >= distance[len(V) // 2 :].max()
    recedes = _trend(-distance, _SHORT) > _STILL * distance[-1]
    if chatters and not (farthest and distance[-1] > 2.0 * distance[len(V) // 2]):
        middle = place(np.median(run.x[-tenth:], axis=0).tolist())
        run.ending = Ending.STUCK
        detail = f"stuck at {middle}, where the input chatters"
    elif (farthest or not _swings(distance, 1)) and recedes:
        run.ending = Ending.DIVERGING
        detail = f"diverging, last at {where}"
    elif still:
        run.ending = Ending.STUCK
        detail = f"stuck at {where}"
    else:
        run.ending = Ending.WANDERING
        detail = f"wandering, last at {where}"
    run.outcome = Outcome.NOT_CONVERGING
    run.reason = f"{detail}; {final}{step_hint(run)}"
    if V[-1] < _VANISHED * V.max() and not controlled.settings.model.free:
        run.reason += "; V has all but vanished: if some states need no goal, set system.free"
    elif run.modes[-1] == Mode.RECOVER and _heads_to_zero(-run.h, True):
        run.reason += "; it is still on its way into C"


def _judge_filter(run: Run, controlled: ControlledSystem) -> None:
    """Without a goal, all that can be asked for is to end in `C`."""
    where = place(run.x[-1].tolist())
    if run.h[-1] >= -controlled.settings.rates.active_tolerance:
        run.outcome = run.ending = Outcome.SAFE
        run.reason = f"last at {where}"
    else:
        run.outcome = run.ending = Outcome.UNSAFE
        run.reason = f"barrier.h is still {run.h[-1]:.4g} at {where}"


def _is_converging(
    run: Run, controlled: ControlledSystem, distance: np.ndarray, still: bool
) -> bool:
    """`V` or `h` alone prove nothing: the state has to be on its way too."""
    if controlled.model.V is None:
        return _is_record(distance) and _heads_to_zero(distance, still)
    inside = np.flatnonzero((run.h >= 0.0) | (np.array(run.modes, object) == Mode.WCLF))
    if not len(inside):
        nearing = _trend(distance, _SHORT) > -1e-6 * distance[-1]
        return nearing and _heads_to_zero(-run.h, True)
    if not _is_record(run.V[inside[0] :]):
        return False
    level = controlled.settings.c_bar
    falling = _heads_to_zero(run.V - level, still)
    if _is_definite(controlled):
        return falling or _falls_as_asked(run, controlled)
    return falling and (
        _trend(distance, _SHORT) > 0.0 if level else _heads_to_zero(distance, still)
    )


def _chatters(run: Run) -> bool:
    """Tell whether the state hops to and fro across a place where `V` cannot decrease.

    The input then keeps reversing, and `V` often rises although the decrease row is applied.
    Any progress is an artefact of the time step.
    """
    first = -_share(run.V, _LONG) - 1
    u, V = run.u[first:], run.V[first:]
    asked = np.array([mode in (Mode.DECREASE, Mode.WCLF) for mode in run.modes[first:-1]], bool)
    reverses, rises = (u[1:] * u[:-1]).sum(axis=1) < 0.0, np.diff(V) > 0.0
    return bool(
        len(u) > _FEW_STEPS and reverses.mean() > _REVERSALS and (asked & rises).mean() > _RISES
    )


def _offsets(run: Run, controlled: ControlledSystem) -> np.ndarray:
    """Where the goal moves, `√V` stands in for the distance from it."""
    if controlled.goal_moves:
        return np.sqrt(np.abs(run.V))[:, None]
    return (run.x - controlled.goal)[:, controlled.aimed]


def _share(series: np.ndarray, share: float) -> int:
    return max(1, int(share * len(series)))


def _is_record(series: np.ndarray) -> bool:
    """Tell whether the least value lies in the last fifth."""
    return bool(series[-_share(series, _LONG) :].min() <= series.min())


def _trend(series: np.ndarray, share: float) -> float:
    """Return how much further the series will fall, if it goes on as in its last three windows.

    Each window is that `share` of the run, and counts with its greatest value. Falls of `d₁`
    and then `d₂` continue as a geometric series, whose rest is `d₂² / (d₁ − d₂)`. A rise gives
    a negative number.
    """
    width = _share(series, share)
    padded = np.append(np.full(3 * width, series[0]), series)
    first, second, third = padded[-3 * width :].reshape(3, width).max(axis=1).tolist()
    before, last = first - second, second - third
    if last <= 1e-12 * abs(third):
        return float(min(last, 0.0))
    return float(last * last / (before - last)) if before > last else np.inf


def _swings(series: np.ndarray, peaks: int = 2) -> bool:
    """Tell whether the series has that many peaks in the last three fifths of the run."""
    rising = np.diff(series[-_share(series, _SETTLED) :]) > 0.0
    return bool((rising[:-1] & ~rising[1:]).sum() >= peaks)


def _heads_to_zero(series: np.ndarray, still: bool) -> bool:
    """Tell whether the trend covers enough. A state that is `still` has no swings."""
    shares = (_SHORT, _LONG) if _swings(series) and not still else (_SHORT,)
    return any(_trend(series, share) > _ENOUGH * abs(series[-1]) for share in shares)


def _falls_as_asked(run: Run, controlled: ControlledSystem) -> bool:
    """Tell whether `V` really fell at `wclf.rate` over the last tenth."""
    if controlled.model.W is not None:
        return False
    before = max(0, len(run.modes) - 1 - _share(run.V, _END))
    factor = exp(-_AS_ASKED * controlled.settings.rates.decrease * (run.t[-1] - run.t[before]))
    return bool(run.V[-1] < factor * run.V[before])


def _is_definite(controlled: ControlledSystem) -> bool:
    """Tell whether `V` curves up in every direction at the goal, so that it bounds the state."""
    if controlled.goal_moves:
        return True
    V, steps = controlled.model.V, _NUDGE * np.eye(len(controlled.goal))[controlled.aimed]
    assert V is not None
    try:
        slopes = np.array(
            [V(controlled.point((controlled.goal + step).tolist()))[1] for step in steps], float
        )
    except (EvaluationError, ArithmeticError, ValueError):
        return False
    curvature = slopes[:, controlled.aimed]
    values = np.linalg.eigvalsh(curvature + curvature.T)
    return bool(values[0] > _FLAT * values[-1] > 0.0)
