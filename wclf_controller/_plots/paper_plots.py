"""The paper's result figures, and phase portraits in the same manner."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.patches import Circle

from .._method.pair import Pair
from .._simulation.run import Run
from .elements import draw_heading, draw_levels, draw_path, draw_safe_set, levels, on_grid
from .style import GREEN, SAFE, SERIES, figure, legend_below

Runs = Mapping[str, Sequence[Run]]
"""The runs of each law."""
_TITLES = {"wclf": "WCLF QP", "switching": "Switching QP", "relaxed": "Relaxed QP"}


def _title(index: int, law: str) -> str:
    return f"({'abc'[index]}) {_TITLES[law]}"


def plot_portraits(runs: Runs, pair: Pair, labels: tuple[str, str], paths: Sequence[Path]) -> None:
    """Draw the laws side by side in the plane of a system with two states."""
    states = np.vstack([run.x for group in runs.values() for run in group])
    low, high = states.min(axis=0), states.max(axis=0)
    low, high = low - 0.1 * (high - low), high + 0.1 * (high - low)
    grid = np.linspace(low[0], high[0], 160), np.linspace(low[1], high[1], 160)
    h = on_grid(grid, lambda a, b: levels(pair, (a, b)), 2)[1]
    with figure(7.2, 2.6, *paths) as drawing:
        panels = drawing.subplots(1, len(runs), sharex=True, sharey=True)
        for index, (axes, (law, group)) in enumerate(zip(panels, runs.items())):
            draw_safe_set(axes, grid, h)
            for run, colour in zip(group, SERIES):
                draw_path(axes, run, colour, not run.ok)
            axes.plot(0.0, 0.0, "o", color=GREEN, markersize=4, label="equilibrium", zorder=4)
            axes.set(title=_title(index, law), xlabel=labels[0])
        panels[0].set_ylabel(labels[1])
        legend_below(drawing, 4)


def plot_values(run: Run, duration: float, paths: Sequence[Path]) -> None:
    """Draw `V` and `h` over the first `duration` seconds of a run."""
    with figure(3.6, 2.5, *paths) as drawing:
        axes = drawing.subplots()
        draw_levels(axes, run)
        axes.set(xlim=(0.0, duration), ylabel="value")
        axes.legend()


def plot_unicycle(runs: Runs, disc: float, paths: Sequence[Path]) -> None:
    """Draw the unicycle's paths, with its heading at both ends of each."""
    with figure(6.0, 3.1, *paths) as drawing:
        panels = drawing.subplots(1, len(runs), sharex=True, sharey=True)
        for index, (axes, (law, group)) in enumerate(zip(panels, runs.items())):
            axes.add_patch(Circle((0, 0), disc, facecolor=SAFE, edgecolor=GREEN, label="goal disc"))
            for run, colour in zip(group, SERIES):
                draw_path(axes, run, colour, not run.ok)
                for pose in run.x[[0, -1]]:
                    draw_heading(axes, pose, 0.8, colour)
            axes.set(
                title=_title(index, law),
                xlabel="$x$ (m)",
                aspect="equal",
                xlim=(-4, 4),
                ylim=(-4, 4),
            )
        panels[0].set_ylabel("$y$ (m)")
        legend_below(drawing, 3)
