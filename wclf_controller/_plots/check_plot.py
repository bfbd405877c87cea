"""The result of a check, on a plane through the box."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from .._analysis.proof.result import Box
from .._analysis.report import Report, all_found, settled_boxes, spread
from .._analysis.search import Search
from .._analysis.subject import CONDITIONS, Subject
from .._qp.problem import Vector
from .elements import draw_safe_set, levels, on_grid
from .style import BLUE, GREY, ORANGE, PINK, RED, figure, legend_below, plain

_COLOURS = dict(zip(CONDITIONS, (RED, PINK, BLUE, ORANGE)))
_SETTLED: Any = {"facecolor": "none", "edgecolor": GREY, "linewidth": 0.25}
_LEFT: Any = {"facecolor": "black", "edgecolor": "black", "linewidth": 1.0}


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
        settled = "proved" if report.ok else "proved, or not needed for $\\bar c$"
        _draw_boxes(axes, settled_boxes(report), plane, at, settled, _SETTLED)
        _draw_boxes(axes, report.boxes_left, plane, at, "left over", _LEFT)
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
        verdict = "no counterexample found" if report.ok else "not ok"
        axes.set(
            title=f"{report.proof or verdict}{where}",
            xlabel=plain(subject.names[plane[0]]),
            ylabel=plain(subject.names[plane[1]]),
        )
        legend_below(drawing, 2)


def _draw_boxes(
    axes: Axes, boxes: list[Box], plane: tuple[int, int], at: Vector, label: str, style: Any
) -> None:
    """Draw the boxes that the plane cuts."""
    held = [i for i in range(len(at)) if i not in plane]
    cut = [box for box in boxes if all(box[i][0] <= at[i] <= box[i][1] for i in held)]
    if cut:
        sides = [(box[plane[0]], box[plane[1]]) for box in cut]
        corners = [[(a, c), (b, c), (b, d), (a, d)] for (a, b), (c, d) in sides]
        axes.add_collection(PolyCollection(corners, rasterized=len(cut) > 5000, **style))
        axes.fill([], [], label=label, **style)
