"""A double integrator among N discs, side by side with CBFpy on ElastiQP."""

import os
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from math import ceil, sqrt
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np

from wclf_controller import Controller

from ..table import Line
from .peers import cbfpy_among_discs

_COUNTS = (2, 10, 100, 1000)
_PLANE = ["x", "y", "vx", "vy"], ["a", "b"], ["vx", "vy", "a", "b"]
_RADIUS, _SPACING = 0.5, 3.0  # m
_RUNS, _STEPS, _STEP = 6, 500, 0.02  # s
_BATCH = 100  # steps for which each contender has its turn


def _centres(count: int) -> np.ndarray:
    """Return a square grid, with each disc up to half a metre off its place."""
    side = ceil(sqrt(count))
    grid = _SPACING * np.column_stack(np.divmod(np.arange(count), side))
    return np.round(grid + np.random.default_rng(count).uniform(1.0, 2.0, (count, 2)), 3)


def _as_signals(centres: np.ndarray) -> Controller:
    signals = {"ox": centres[:, 0], "oy": centres[:, 1]}
    return Controller(*_PLANE, safety=f"(x - ox)^2 + (y - oy)^2 - {_RADIUS**2}", signals=signals)


def _as_text(centres: np.ndarray) -> Controller:
    discs = ", ".join(f"(x - {a})^2 + (y - {b})^2" for a, b in centres.tolist())
    return Controller(*_PLANE, safety=f"min({discs}) - {_RADIUS**2}")


def _cases(controller: Controller, centres: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Return the states and nominal inputs of runs toward goals that lie behind a disc."""
    random, cases = np.random.default_rng(0), []
    for centre in random.choice(centres, _RUNS):
        x = np.array([*(centre - [1.2, 1.1]), 0.0, 0.0])
        for _ in range(_STEPS):
            nominal = centre + [1.2, 1.3] - x[:2] - 2.0 * x[2:]
            cases.append((x, nominal))
            x = x + _STEP * np.append(x[2:], controller.step(x, nominal).u)
    return cases


def _seconds(function: Callable[..., Any], *arguments: Any) -> float:
    start = perf_counter()
    function(*arguments)
    return perf_counter() - start


def _compare(count: int) -> Iterator[Line]:
    centres, ours = _centres(count), {}
    for form, make in (("list signals", _as_signals), ("one text", _as_text)):
        start = perf_counter()
        ours[form] = make(centres)
        ours[form].step([0.0] * 4)
        yield Line(f"{count} discs as {form}: set-up (s)", perf_counter() - start, "<= 2")
    cases = _cases(ours["list signals"], centres)
    peer = cbfpy_among_discs(centres, _RADIUS)
    steps = {"CBFpy": peer, **{form: controller.step for form, controller in ours.items()}}
    times: dict[str, list[float]] = {name: [] for name in steps}
    for first in range(0, len(cases), _BATCH):
        for name, step in steps.items():
            times[name] += [_seconds(step, *case) for case in cases[first : first + _BATCH]]

    inputs = np.array([ours["list signals"].step(*case).u for case in cases])
    binds = (inputs != [nominal for _, nominal in cases]).any(axis=1)
    gaps = np.abs(inputs - [peer(*case) for case in cases]).max(axis=1)
    yield Line("  median difference between the inputs", np.median(gaps[binds]), "<= 0.01")
    for kind, chosen in (("all steps", binds | True), (f"the {binds.mean():.0%} that bind", binds)):
        medians = {name: 1e6 * median(np.array(values)[chosen]) for name, values in times.items()}
        yield Line(f"  {kind}, median (µs): CBFpy", medians["CBFpy"])
        for form in ours:
            label = f"    CBFpy / ours as {form}, {medians[form]:.1f} µs"
            yield Line(label, medians["CBFpy"] / medians[form], ">= 1")


def measure() -> Iterator[Line]:
    """Both get the state and the nominal input as arrays. Ours has its default back end.

    All runs on one core: with more, JAX hands the larger sizes to a thread, and is slower.
    """
    if not (find_spec("cbfpy") and find_spec("elastiqp")):
        print("  skipped: CBFpy is not installed")
        return
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    _as_signals(_centres(2))  # so that no set-up pays for importing sympy
    for count in _COUNTS:
        yield from _compare(count)
