"""One run: its path, and its values over time."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from .._method.pair import Pair
from .._parameters.settings import Settings
from .._simulation.robot_loop import ROBOT_COLUMNS
from .._simulation.run import Run
from .._simulation.world import World
from .elements import draw_heading, draw_levels, draw_path, draw_safe_set, levels, on_grid
from .style import BLUE, GREEN, GREY, SKY, figure, plain

_ABOVE: Any = {"loc": "lower center", "bbox_to_anchor": (0.5, 0.97), "ncol": 4}


def plot_run(
    run: Run, path: Path, settings: Settings | None = None, pair: Pair | None = None
) -> None:
    """Save the figure. `settings` add a robot's world and goal, `pair` a system's safe set."""
    robot, count = run.names == ROBOT_COLUMNS, run.state_count
    failed = run.modes[-1] == "failed" or run.outcome in ("stalled", "fault")
    with figure(10.0, 4.2, path) as drawing:
        cells = drawing.add_gridspec(2 if robot else 3, 2, width_ratios=[1.5, 1.0])
        main = drawing.add_subplot(cells[:, 0])
        panels = [drawing.add_subplot(cells[row, 1]) for row in range(cells.nrows)]
        if count > 1:
            draw_path(main, run, BLUE, failed)
        else:
            main.plot(run.x[:, 0], run.u[:, 0])
        main.set(xlabel=plain(run.names[0]), ylabel=plain(run.names[1]))
        if robot:
            _draw_robot(main, run, settings)
        elif pair is not None and count == 2:
            main.margins(0.15)
            grid = np.linspace(*main.get_xlim(), 120), np.linspace(*main.get_ylim(), 120)
            draw_safe_set(main, grid, on_grid(grid, lambda a, b: levels(pair, (a, b)), 2)[1])
        if count > 1:
            main.legend()
        main.set_title(f"{run.outcome or 'stored'}: a run of {run.t[-1]:.2f} s")

        series = [(run.x, run.names[:count]), (run.u, run.names[count:])]
        for axes, (values, names) in zip(
            panels, [(run.u, ("v (m/s)", "ω (rad/s)"))] if robot else series
        ):
            axes.legend(axes.plot(run.t, values), map(plain, names), **_ABOVE)
        draw_levels(panels[-1], run)
        panels[-1].legend(**_ABOVE)


def _draw_robot(axes: Axes, run: Run, s: Settings | None) -> None:
    poses = run.x
    size = max(0.1 * np.ptp(poses[:, :2], axis=0).max(), 0.02)
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")
    for pose in poses[[0, -1]]:
        draw_heading(axes, pose, size, "black")
    if s is None:
        return
    for pose in [*poses[:: max(1, len(poses) // 24)], poses[-1]]:
        axes.add_patch(Circle(pose[:2], s["robot.radius"], fill=False, color=SKY, linewidth=0.6))
    axes.plot(*s["simulator.goal"][:2], "o", color=GREEN, label="goal")
    world = World(s["world.discs"], s["world.walls"])
    for centre, radius in zip(world.centres, world.radii):
        axes.add_patch(Circle((centre.real, centre.imag), radius, color=GREY))
    for wall in np.column_stack([world.starts, world.ends]):
        axes.plot(wall.real, wall.imag, color=GREY, linewidth=3.0)
    if not world.empty:
        axes.fill([], [], color=GREY, label="obstacle")
    axes.autoscale_view()
