"""The result of a check, on a plane through the box."""

from pathlib import Path
from typing import Any

import numpy as np

from .._analysis.report import Report, all_found, spread
from .._analysis.search import Search
from .._analysis.subject import CONDITIONS, Subject
from .._qp.problem import Vector
from .elements import draw_safe_set, levels, on_grid
from .style import BLUE, GREY, PINK, RED, figure, legend_below, plain

_COLOURS = dict(zip(CONDITIONS, (RED, PINK, BLUE)))


def plot_check(
    subject: Subject, report: Report, plane: tuple[int, int], at: Vector, path: Path
) -> None:
    """Draw the plane of two states, with the others held at their values in `at`."""
    axes_of, held = list(plane), [i for i in range(len(at)) if i not in plane]
    lower, upper = np.array(at, float), np.array(at, float)
    lower[axes_of], upper[axes_of] = subject.lower[axes_of], subject.upper[axes_of]
    found = all_found(report)
    if held:  # a grid would miss the thin sets, so search this plane itself
        found = Search(subject._replace(lower=lower, upper=upper), 0).run(lambda *_: None).found

    def on_plane(a: float, b: float) -> tuple[float, float]:
        x = list(at)
        x[plane[0]], x[plane[1]] = a, b
        return levels(subject.pair, x)

    grid = (
        np.linspace(lower[plane[0]], upper[plane[0]], 150),
        np.linspace(lower[plane[1]], upper[plane[1]], 150),
    )
    V, h = on_grid(grid, on_plane, 2)
    with figure(6.0, 4.4, path) as drawing:
        axes = drawing.subplots()
        draw_safe_set(axes, grid, h)
        if np.nanmin(V) < report.c_bar < np.nanmax(V):
            axes.contour(*grid, V, [report.c_bar], colors=[GREY], linestyles="--", linewidths=1.0)
            axes.plot([], [], "--", color=GREY, label=rf"$V = \bar c = {report.c_bar:.3g}$")
        for condition, colour in _COLOURS.items():
            bad = [c for c in found if c.condition == condition]
            marked = spread(sorted(filter(subject.counts, bad), key=lambda c: -c.V))
            for group, shape, name in ((bad, ".", "bad set"), (marked, "o", "counterexample")):
                if group:
                    points = np.array([c.state for c in group])[:, axes_of]
                    style: Any = {"markersize": 3} if shape == "." else {"fillstyle": "none"}
                    axes.plot(*points.T, shape, color=colour, label=f"{condition}: {name}", **style)
        where = "".join(f", {plain(subject.names[i])} = {at[i]:.3g}" for i in held)
        axes.set(
            title=("no counterexample found" if report.ok else "not ok") + where,
            xlabel=plain(subject.names[plane[0]]),
            ylabel=plain(subject.names[plane[1]]),
        )
        legend_below(drawing, 2)
