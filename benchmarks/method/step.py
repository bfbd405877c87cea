"""One step of the law, from state to input, against CBFpy and cvxpy on the same states."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from wclf_controller import Controller
from wclf_controller._method import law
from wclf_controller._method.law import Law
from wclf_controller._parameters.files import load
from wclf_controller._qp import solver
from wclf_controller._simulation.robot_loop import simulate_robot

from ..table import Line
from .peers import cbfpy_peers, cvxpy_step

_SOLVERS = ("osqp", "daqp")
_BATCH = 100  # steps for which each contender has its turn
_KINDS = ("no row binds", "solver steps", "solver steps that reach the back end")


class Case(NamedTuple):
    """A state, and our step at it with each back end."""

    state: np.ndarray
    ours: dict[str, Callable[[], Any]]


def _own_cases(make: Callable[..., Controller], starts: Any, duration: float) -> list[Case]:
    controllers = {name: make(solver=name) for name in _SOLVERS}
    states = np.vstack([controllers["daqp"].simulate(x, duration).x for x in starts])
    return [Case(x, {name: partial(c.step, x) for name, c in controllers.items()}) for x in states]


def _robot_calls() -> list[tuple[Any, ...]]:
    """Return the arguments of each step of the law on the way to 20 seeded goals."""
    with patch.object(Law, "step", autospec=True, side_effect=Law.step) as step:
        for goal in np.random.default_rng(0).uniform(-2.0, 2.0, (20, 3)).tolist():
            values = {"simulator.goal": goal, "obstacles.source": "off"}
            simulate_robot(load("turtlebot3_burger", overrides=values))
    return [call.args[1:] for call in step.call_args_list if call.args[1].barrier.pieces]


def _pose(x: Any) -> np.ndarray:
    """Return a pose with the same distance and bearing to the goal as the cone's state."""
    return np.array((-x.distance, 0.0, -x.bearing) if hasattr(x, "bearing") else x)


def _problems(robot_calls: list[tuple[Any, ...]]) -> dict[str, list[Case]]:
    warm_up = partial(Controller.from_file, "paper_warmup", law="relaxed", epsilon=0.0)
    discs = partial(
        Controller,
        ["x", "y", "vx", "vy"],
        ["ax", "ay"],
        ["vx", "vy", "ax", "ay"],
        safety="min((x - 3)^2 + y^2 - 1, x^2 + (y - 3)^2 - 1)",
        nominal=["-x - 2*vx", "-y - 2*vy"],
    )
    laws = {name: Law("switching", solver.make_backend(name)) for name in _SOLVERS}
    return {
        "warm-up": _own_cases(warm_up, np.reshape(load("paper_warmup")["paper.starts"], (4, 2)), 6),
        "cruise control": _own_cases(partial(Controller.from_file, "cruise_control"), [None], 60),
        "filter": _own_cases(discs, [[6, 0.2, 0, 0], [0.3, 7, 0, 0], [6, 6, 0, 0]], 10),
        "cone": [
            Case(_pose(call[1]), {name: partial(one.step, *call) for name, one in laws.items()})
            for call in robot_calls
        ],
    }


def _kinds(case: Case) -> tuple[str, ...]:
    """A solver step is one at which the cost's own minimum breaks a row."""
    with (
        patch.object(law, "minimiser", wraps=solver.minimiser) as asked,
        patch.object(solver, "solve_with_backend", wraps=solver.solve_with_backend) as backend,
    ):
        case.ours["daqp"]()
    target, _, lower, upper, rows = asked.call_args_list[0].args[0]
    x = np.clip(target, lower, upper)
    if all(low <= np.dot(a, x) <= high for a, low, high in rows):
        return _KINDS[:1]
    return _KINDS[1:] if backend.called else _KINDS[1:2]


def _seconds(function: Callable[..., Any], *arguments: Any) -> float:
    start = perf_counter()
    function(*arguments)
    return perf_counter() - start


def _compare(name: str, cases: list[Case], peers: dict[str, Any]) -> Iterator[Line]:
    times: dict[str, list[float]] = defaultdict(list)
    for first in range(0, len(cases), _BATCH):
        batch = cases[first : first + _BATCH]
        for ours in _SOLVERS:
            times[ours] += [_seconds(case.ours[ours]) for case in batch]
        for peer, functions in peers.items():
            times[peer] += [_seconds(functions[name], case.state) for case in batch]
    kinds = list(map(_kinds, cases))
    for kind in _KINDS:
        chosen = [i for i in range(len(cases)) if kind in kinds[i]]
        yield Line(f"{name}: share of {kind}", len(chosen) / len(cases))
        if len(chosen) < 10:
            continue
        medians = {who: 1e6 * median(values[i] for i in chosen) for who, values in times.items()}
        yield from (Line(f"  median (µs): {who}", value) for who, value in medians.items())
        if peers:
            best = min(medians[peer] for peer in peers)
            target = ">= 1" if kind != _KINDS[2] and name != "cone" else ""
            yield Line("  CBFpy's fastest / ours on DAQP", best / medians["daqp"], target)
    if peers and name != "cone":
        unit = 1650.0 if name == "cruise control" else 1.0  # CBFpy's input is force / mass
        peer = list(peers.values())[-1][name]
        gaps = [np.abs(peer(c.state) - np.array(c.ours["daqp"]().u) / unit).max() for c in cases]
        yield Line("  median difference between the inputs", median(gaps), "<= 0.01")


def measure() -> Iterator[Line]:
    """States come from closed-loop runs. The contenders take turns."""
    backends = [name for name in ("qpax", "elastiqp") if find_spec("cbfpy") and find_spec(name)]
    peers = {f"CBFpy on {name}": cbfpy_peers(name) for name in backends}
    robot_calls = _robot_calls()
    for name, cases in _problems(robot_calls).items():
        yield from _compare(name, cases, peers)
    if not peers:
        print("  skipped: CBFpy is not installed")
    if find_spec("cvxpy"):
        times = [_seconds(cvxpy_step, *call) for call in robot_calls[::20]]
        yield Line("cone: median (µs): cvxpy", 1e6 * median(times))
    else:
        print("  skipped: cvxpy is not installed")
