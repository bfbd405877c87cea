"""Parts that several figures use."""

from collections.abc import Callable, Sequence
from math import cos, nan, sin

import numpy as np
from matplotlib.axes import Axes

from .._errors import EvaluationError
from .._method.pair import Pair
from .._qp.problem import Vector
from .._simulation.run import Run, entry_time
from .style import BLUE, GREEN, GREY, RED, SAFE

Grid = tuple[np.ndarray, np.ndarray]


def on_grid(
    grid: Grid, function: Callable[[float, float], Sequence[float]], count: int
) -> np.ndarray:
    """Return `count` arrays of the function's values; NaN where it is undefined."""

    def guarded(a: float, b: float) -> Sequence[float]:
        try:
            return function(a, b)
        except EvaluationError:
            return [nan] * count

    values = np.array([[guarded(a, b) for a in grid[0].tolist()] for b in grid[1].tolist()])
    return np.moveaxis(values, -1, 0)


def levels(pair: Pair, x: Vector) -> tuple[float, float]:
    """Return `V` and `h`."""
    V, _, pieces = pair.evaluate(x)
    return V[0], pair.barrier.active([piece[0] for piece in pieces])[0]


def draw_safe_set(axes: Axes, grid: Grid, h: np.ndarray) -> None:
    """Shade `C`."""
    h = np.clip(h, -1e9, 1e9)
    axes.contourf(*grid, h, [0.0, 2e9], colors=[SAFE])
    if (h < 0.0).any() and (h > 0.0).any():
        axes.contour(*grid, h, [0.0], colors=[GREEN], linewidths=0.8)
    axes.fill([], [], facecolor=SAFE, edgecolor=GREEN, label="safe set $C$")


def draw_path(axes: Axes, run: Run, colour: str, failed: bool) -> None:
    """Draw the first two states, from a cross to the point of failure, if any."""
    a, b = run.x[:, :2].T
    axes.plot(a, b, color=colour)
    axes.plot(a[0], b[0], "x", color="black", markersize=6, label="start", zorder=4)
    if failed:
        axes.plot(
            a[-1],
            b[-1],
            "X",
            color=RED,
            mec="white",
            mew=0.6,
            markersize=9,
            label="failed",
            zorder=5,
        )


def draw_heading(axes: Axes, pose: Vector, length: float, colour: str) -> None:
    """Draw an arrow along a robot's heading."""
    x, y, yaw = pose
    tip = x + length * cos(yaw), y + length * sin(yaw)
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.0}
    axes.annotate("", tip, (x, y), arrowprops=style, zorder=6)
    axes.update_datalim([tip])


def draw_levels(axes: Axes, run: Run) -> None:
    """Draw `V` and `h` over time, and mark the switch on entering `C`."""
    axes.axhline(0.0, color=GREY, linewidth=0.5)
    if not (len(run.safety) and np.isnan(run.V).all()):
        axes.plot(run.t, run.V, color=BLUE, label="WCLF $V$")
    if len(run.safety):
        axes.plot(run.t, run.safety, color=RED, label="safety.h")
    if np.isfinite(run.h).any():
        axes.plot(run.t, run.h, color=GREEN, label="barrier $h$")
    entry = entry_time(run)
    if entry is not None and run.modes[0] == "recover":
        label = f"switch at {entry:.2f} s"
        axes.axvline(entry, color=GREY, linestyle="--", linewidth=0.9, label=label)
    axes.set_xlabel("time (s)")
