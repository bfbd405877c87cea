"""One run: its path, and its values over time."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from .._method.controlled_system import ControlledSystem
from .._parameters.settings import Settings
from .._simulation.robot_loop import ROBOT_COLUMNS
from .._simulation.run import Run
from .animation import animate_run
from .discs import DiscActors, discs_of
from .elements import draw_heading, draw_levels, draw_path, draw_safe_set, levels, on_grid
from .scene import Scene, draw_scene, rims, scene_of
from .style import BLUE, GREY, ORANGE, SKY, figure, plain

_MOST_NAMED = 8  # lines in a legend
_ABOVE: Any = {"loc": "lower center", "bbox_to_anchor": (0.5, 0.97), "ncol": 4}
_BELOW: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.12), "ncol": 5}


def plot_run(
    run: Run,
    path: Path,
    settings: Settings | None = None,
    controlled: ControlledSystem | None = None,
) -> None:
    """Save the figure, or for a `.gif` an animation.

    `settings` add a robot's world and goal, and `controlled` a system's safe sets.
    """
    robot, count = run.names == ROBOT_COLUMNS, run.state_count
    animated = path.suffix.lower() == ".gif"
    scene = scene_of(settings, run, animated) if robot and settings else None
    discs = discs_of(run, settings, controlled) if settings and controlled else None
    if animated:
        animate_run(run, path, scene, discs)
        return
    with figure(10.0, 4.2, path) as drawing:
        cells = drawing.add_gridspec(2 if robot else 3, 2, width_ratios=[1.5, 1.0])
        main = drawing.add_subplot(cells[:, 0])
        panels = [drawing.add_subplot(cells[row, 1]) for row in range(cells.nrows)]
        if discs:
            closest = np.nan_to_num(run.safety, nan=np.inf).argmin() if len(run.safety) else 0
            DiscActors(main, discs).place(int(closest))
        else:
            _draw_states(main, run, scene, controlled)
        main.set_title(f"{run.ending or run.outcome or 'stored'}: a run of {run.t[-1]:.2f} s")

        series = [(run.x, run.names[:count]), (run.u, run.names[count:])]
        for axes, (values, names) in zip(
            panels, [(run.u, ("v (m/s)", "ω (rad/s)"))] if robot else series
        ):
            lines = axes.plot(run.t, values)
            if len(names) <= _MOST_NAMED:
                axes.legend(lines, map(plain, names), **_ABOVE)
            else:
                axes.set_ylabel(f"{plain(names[0])} to {plain(names[-1])}")
        draw_levels(panels[-1], run)
        panels[-1].legend(**_ABOVE)


def _draw_states(
    axes: Axes, run: Run, scene: Scene | None, controlled: ControlledSystem | None
) -> None:
    """Draw the path of the first two states, or the input against the only one."""
    axes.set(xlabel=plain(run.names[0]), ylabel=plain(run.names[1]))
    if run.state_count == 1:
        axes.plot(run.x[:, 0], run.u[:, 0])
        return
    draw_path(axes, run, BLUE, run.modes[-1] == "failed" or run.outcome in ("stalled", "fault"))
    if run.names == ROBOT_COLUMNS:
        _draw_robot(axes, run, scene)
    elif controlled is not None:
        _draw_sets(axes, run, controlled)
    axes.legend(**(_BELOW if scene else {}))


def _draw_sets(axes: Axes, run: Run, controlled: ControlledSystem) -> None:
    """Shade `C` for two states, and where `safety.h` fails with all else as it is at the end."""
    axes.margins(0.15)
    grid = np.linspace(*axes.get_xlim(), 120), np.linspace(*axes.get_ylim(), 120)
    safety, others = controlled.safety, controlled.point(run.x[-1].tolist(), run.t[-1].item())[2:]
    if run.state_count == 2:
        draw_safe_set(
            axes, grid, on_grid(grid, lambda a, b: levels(controlled.pair, (a, b, *others)), 2)[1]
        )
    if safety is not None:
        (h,) = on_grid(grid, lambda a, b: [safety.value([a, b, *others])], 1)
        if (h < 0.0).any():
            axes.contourf(*grid, np.clip(h, -1e9, 1e9), [-2e9, 0.0], colors=[GREY], alpha=0.5)
            axes.fill([], [], color=GREY, alpha=0.5, label="safety.h < 0")


def _draw_robot(axes: Axes, run: Run, scene: Scene | None) -> None:
    poses = run.x
    size = max(0.1 * np.ptp(poses[:, :2], axis=0).max(), 0.02)
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")
    for pose in poses[[0, -1]]:
        draw_heading(axes, pose, size, "black")
    if scene is None:
        return
    rows = [*range(0, len(poses), max(1, len(poses) // 24)), -1]
    for pose in poses[rows]:
        axes.add_patch(Polygon(scene.body(pose), fill=False, color=SKY, linewidth=0.6))
    draw_scene(axes, scene)
    if scene.moments:
        for row in rows:  # the same moments as the robot's outlines
            for rim in rims(scene.moments[row].bodies):
                axes.add_artist(Polygon(rim, fill=False, color=ORANGE, linewidth=0.6))
        axes.fill([], [], fill=False, color=ORANGE, label="mover")
