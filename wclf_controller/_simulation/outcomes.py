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


def place(state: Vector) -> str:
    """Return a state as text."""
    return "(" + ", ".join(f"{entry:.4g}" for entry in state) + ")"


def step_hint(run: Run) -> str:
    """Return advice for a run that blew up."""
    first, last = np.abs(run.x[[0, -1]]).max(axis=1)
    blown_up = last > 1e6 * (first or 1.0)
    return "; if the dynamics are fast, lower simulator.step" if blown_up else ""


def at_goal(run: Run, controlled: ControlledSystem, room: float = 1.0) -> np.ndarray:
    """Tell for each step whether it is within tolerance of the goal, or in `C` at or below `c̄`.

    `room` widens both.
    """
    near = np.linalg.norm(_offsets(run, controlled), axis=1) < room * controlled.settings.tolerance
    level = controlled.settings.c_bar
    if not level:
        return near
    edge = (1.0 - room) * controlled.settings.rates.active_tolerance
    return near | ((run.V <= room * level) & (run.h >= edge))


def judge(run: Run, controlled: ControlledSystem) -> None:
    """Fill in the outcome, the ending and the reason of a run that lasted its whole time."""
    if not controlled.has_goal:
        _judge_filter(run, controlled)
        return
    offsets, V, tenth = _offsets(run, controlled), run.V, _share(run.V, 0.1)
    distance = np.linalg.norm(offsets, axis=1)
    reached = np.flatnonzero(at_goal(run, controlled))
    final = f"final distance {distance[-1]:.4g}" + f", V = {V[-1]:.4g}" * bool(controlled.model.V)

    recently = len(reached) > 0 and reached[-1] >= len(V) - tenth - 1
    if recently and at_goal(run, controlled, 1.5)[reached[-1] :].all():
        what = "the level c_bar" if controlled.settings.c_bar else "the goal"
        run.outcome = run.ending = Outcome.CONVERGED
        run.reason = f"reached {what} at {run.t[reached[0]]:.2f} s; {final}"
        return

    # Means over short stretches hide chatter.
    stretches = np.array_split(offsets[-tenth - 1 :], min(tenth + 1, len(V), 8))
    means = np.array([stretch.mean(axis=0) for stretch in stretches])
    still = bool(np.linalg.norm(np.ptp(means, axis=0)) < _STILL * distance[-1])
    chatters = _chatters(run)
    if not chatters and _is_converging(run, controlled, distance, still):
        run.outcome = run.ending = Outcome.CONVERGING
        run.reason = final
        return

    where = place(run.x[-1].tolist())
    farthest = distance[-_share(V, 0.02) :].max() >= distance[len(V) // 2 :].max()
    if chatters and not (farthest and distance[-1] > 2.0 * distance[len(V) // 2]):
        middle = place(np.median(run.x[-tenth:], axis=0).tolist())
        run.ending, detail = Ending.STUCK, f"stuck at {middle}, where the input chatters"
    elif (farthest or not _swings(distance, 1)) and _trend(-distance, 0.05) > _STILL * distance[-1]:
        run.ending, detail = Ending.DIVERGING, f"diverging, last at {where}"
    elif still:
        run.ending, detail = Ending.STUCK, f"stuck at {where}"
    else:
        run.ending, detail = Ending.WANDERING, f"wandering, last at {where}"
    run.outcome, run.reason = Outcome.NOT_CONVERGING, f"{detail}; {final}{step_hint(run)}"
    if V[-1] < 1e-4 * V.max() and not controlled.settings.model.free:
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
        nearing = _trend(distance, 0.05) > -1e-6 * distance[-1]
        return nearing and _heads_to_zero(-run.h, True)
    if not _is_record(run.V[inside[0] :]):
        return False
    level = controlled.settings.c_bar
    falling = _heads_to_zero(run.V - level, still)
    if _is_definite(controlled):
        return falling or _falls_as_asked(run, controlled)
    return falling and (_trend(distance, 0.05) > 0.0 if level else _heads_to_zero(distance, still))


def _chatters(run: Run) -> bool:
    """Tell whether the state hops to and fro across a place where `V` cannot decrease.

    The input then keeps reversing, and `V` often rises although the decrease row is applied.
    Any progress is an artefact of the time step.
    """
    first = -_share(run.V, 0.2) - 1
    u, V = run.u[first:], run.V[first:]
    asked = np.array([mode in (Mode.DECREASE, Mode.WCLF) for mode in run.modes[first:-1]], bool)
    reverses, rises = (u[1:] * u[:-1]).sum(axis=1) < 0.0, np.diff(V) > 0.0
    return bool(len(u) > 5 and reverses.mean() > 0.05 and (asked & rises).mean() > 0.02)


def _offsets(run: Run, controlled: ControlledSystem) -> np.ndarray:
    """Where the goal moves, `√V` stands in for the distance from it."""
    if controlled.goal_moves:
        return np.sqrt(np.abs(run.V))[:, None]
    return (run.x - controlled.goal)[:, controlled.aimed]


def _share(series: np.ndarray, share: float) -> int:
    return max(1, int(share * len(series)))


def _is_record(series: np.ndarray) -> bool:
    """Tell whether the least value lies in the last fifth."""
    return bool(series[-_share(series, 0.2) :].min() <= series.min())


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
    rising = np.diff(series[-_share(series, 0.6) :]) > 0.0
    return bool((rising[:-1] & ~rising[1:]).sum() >= peaks)


def _heads_to_zero(series: np.ndarray, still: bool) -> bool:
    """Short windows catch a halt. Long ones see through swings, unless the state is `still`."""
    shares = (0.05, 0.2) if _swings(series) and not still else (0.05,)
    return any(_trend(series, share) > _ENOUGH * abs(series[-1]) for share in shares)


def _falls_as_asked(run: Run, controlled: ControlledSystem) -> bool:
    """Tell whether `V` really fell at `wclf.rate` over the last tenth."""
    if controlled.model.W is not None:
        return False
    before = max(0, len(run.modes) - 1 - _share(run.V, 0.1))
    factor = exp(-0.8 * controlled.settings.rates.decrease * (run.t[-1] - run.t[before]))
    return bool(run.V[-1] < factor * run.V[before])


def _is_definite(controlled: ControlledSystem) -> bool:
    """Tell whether `V` curves up in every direction at the goal, so that it bounds the state."""
    if controlled.goal_moves:
        return True
    V, steps = controlled.model.V, 1e-4 * np.eye(len(controlled.goal))[controlled.aimed]
    assert V is not None
    try:
        slopes = np.array(
            [V(controlled.point((controlled.goal + step).tolist()))[1] for step in steps], float
        )
    except (EvaluationError, ArithmeticError, ValueError):
        return False
    curvature = slopes[:, controlled.aimed]
    values = np.linalg.eigvalsh(curvature + curvature.T)
    return bool(values[0] > 1e-4 * values[-1] > 0.0)
