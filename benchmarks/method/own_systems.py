"""Proofs of the shipped pairs, and barriers designed for a range of systems."""

from collections.abc import Iterator
from time import perf_counter
from typing import Any

import numpy as np

from wclf_controller import Controller

from ..table import Line

_SHIPPED = ("paper_warmup", "pendulum", "polynomial")
_STARTS = 100
_TIME_LIMIT = 300.0  # s for a designed pair's proof; some in three states need about the default
_LIMITED = {"rate": 0.2, "input_lower": [-3.0], "input_upper": [3.0]}
# Dynamics in the states a, b, c and the inputs u, w; half the box's width; options.
_OTHERS: dict[str, tuple[list[str], float, dict[str, Any]]] = {
    "double integrator": (["b", "u"], 3.0, {}),
    "double integrator with limits": (["b", "u"], 2.0, _LIMITED),
    "Van der Pol": (["b", "(1 - a^2)*b - a + u"], 3.0, {"rate": 0.5}),
    "finite escape": (["a^2 + b", "u"], 1.5, {"rate": 0.5}),
    "triple integrator": (["b", "c", "u"], 2.0, {"rate": 0.2}),
    "cart with a lag": (["b", "u + c", "0.2*sin(a) - c"], 2.0, {"rate": 0.5}),
    "two coupled inputs": (["b", "u + a*c", "w + a"], 2.0, {}),
}


def _systems() -> Iterator[tuple[str, Controller, Any, Any]]:
    for name in _SHIPPED:
        controller = Controller.from_file(name)
        yield (
            name,
            controller,
            *(controller.parameters[f"check.{end}"] for end in ("lower", "upper")),
        )
    for name, (dynamics, half, options) in _OTHERS.items():
        states, inputs = list("abc"[: len(dynamics)]), [u for u in "uw" if u in "".join(dynamics)]
        V, corner = " + ".join(f"{state}^2" for state in states), np.full(len(states), half)
        yield name, Controller(states, inputs, dynamics, V, **options), -corner, corner


def measure() -> Iterator[Line]:
    """Times include the check's search. The starts are not those that the design has tried."""
    for name in _SHIPPED:
        start, report = perf_counter(), Controller.from_file(name).check(prove=True)
        yield Line(f"{name}: {report.proof} (s)", perf_counter() - start, "<= 60")
        yield Line("  boxes left", len(report.boxes_left), "<= 0")
        if report.c_bar:
            least, most = report.c_bar_bounds
            yield Line(f"  c_bar from {least:.5g} to {most:.5g}: ratio", most / least, "<= 1.01")

    for name, controller, lower, upper in _systems():
        start, designed = perf_counter(), controller.design(lower, upper)
        yield Line(f"{name}: design (s)", perf_counter() - start if designed else np.inf, "<= 120")
        if designed is None:
            continue
        start = perf_counter()
        report = designed.check(lower, upper, seed=1, prove=True, time_limit=_TIME_LIMIT)
        yield Line(f"  {report.proof} (s)", perf_counter() - start)
        yield Line("  counterexamples", len(report.counterexamples), "<= 0")
        starts = np.random.default_rng(1).uniform(lower, upper, (_STARTS, len(lower)))
        duration = designed.parameters.get("simulator.duration", 30.0)
        arrived = sum(designed.simulate(x, duration).outcome == "converged" for x in starts)
        yield Line(f"  runs converged after {duration:g} s", arrived, f">= {_STARTS}")
