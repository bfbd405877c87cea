"""A replay as a picture of its speeds and its map, or as a GIF of its scans and movers."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon

from .._parameters.robot import BodySettings
from .._replay.halts import Moment
from .._replay.trace import Frame, Trace
from .._robot.geometry import from_frame, position
from .._robot.tracking.outlines import outlines
from .gif import save_gif
from .scene import outline_of, xy
from .style import BLUE, GREY, ORANGE, RED, SKY, figure, legend_below

_VIEW = 3.0  # m round the robot's path that an animation shows


def plot_replay(trace: Trace, halts: Sequence[Moment], body: BodySettings, path: Path) -> None:
    """Save a picture or, if the name ends in `.gif`, an animation."""
    if path.suffix.lower() == ".gif":
        _animate(trace, body, path)
        return
    with figure(11.0, 4.6, path) as drawing:
        grid = drawing.add_gridspec(2, 2, width_ratios=(3, 2))
        speed = drawing.add_subplot(grid[0, 0], ylabel="speed (m/s)")
        turn_rate = drawing.add_subplot(grid[1, 0], sharex=speed, ylabel="turn rate (rad/s)")
        turn_rate.set_xlabel("time (s)")
        for index, axes in enumerate((speed, turn_rate)):
            _draw_speeds(axes, trace, index)
            for halt in halts:
                axes.axvspan(halt.time, halt.until, color=RED, alpha=0.35, label="would stop")
        _draw_map(drawing.add_subplot(grid[:, 1]), trace, halts)
        legend_below(drawing, 6)


def _draw_speeds(axes: Axes, trace: Trace, index: int) -> None:
    rows = trace.speeds.items
    times = [row.time for row in rows]
    axes.plot(times, [row.commanded[index] for row in rows], color=SKY, label="commanded")
    axes.plot(times, [row.predicted[index] for row in rows], color=ORANGE, label="predicted")
    measured = [row.measured[index] for row in rows]
    axes.plot(times, measured, color="black", linewidth=0.6, label="measured")


def _draw_map(axes: Axes, trace: Trace, halts: Sequence[Moment]) -> None:
    path = _path(trace)
    times = [row.time for row in trace.speeds.items]
    _set_up_plane(axes)
    if len(trace.map):
        axes.plot(*xy(trace.map).T, ".", color=GREY, markersize=1.5, label="obstacle map")
    axes.plot(*xy(path).T, color=BLUE, label="path")
    if len(path):
        axes.plot(*xy(path[0]), "x", color="black")
        rows = np.minimum(np.searchsorted(times, [halt.time for halt in halts]), len(path) - 1)
        axes.plot(*xy(path[rows]).T, "o", color=RED, markersize=4)


def _path(trace: Trace) -> np.ndarray:
    return np.array([position(row.pose) for row in trace.speeds.items], complex)


def _set_up_plane(axes: Axes) -> None:
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")


class _Surroundings:
    """The robot, its newest scan, what it remembers, and what it takes to move."""

    def __init__(self, axes: Axes, frames: Sequence[Frame], outline: np.ndarray) -> None:
        self._frames = frames
        self._outline = outline
        (self._map,) = axes.plot([], [], ".", color=GREY, markersize=1.5, label="obstacle map")
        (self._scan,) = axes.plot([], [], ".", color=RED, markersize=2.5, label="scan")
        self._movers = LineCollection([], colors=ORANGE, linewidths=2.0, label="mover")
        self._body = Polygon(np.zeros((1, 2)), facecolor=SKY, edgecolor=BLUE)
        self._title = axes.set_title(" ")
        axes.add_collection(self._movers, autolim=False)
        axes.add_artist(self._body)
        self.artists: list[Artist] = [self._map, self._scan, self._movers, self._body, self._title]

    def show(self, row: int) -> None:
        """Show one frame."""
        frame = self._frames[row]
        self._map.set_data(*xy(frame.remembered).T)
        self._scan.set_data(*xy(frame.scan).T)
        self._movers.set_segments(list(map(xy, outlines(frame.movers))))
        self._body.set_xy(xy(from_frame(frame.pose, self._outline)))
        self._title.set_text(f"{frame.time:.1f} s")


def _animate(trace: Trace, body: BodySettings, path: Path) -> None:
    """A recording without scans shows the robot alone."""
    nothing = np.empty(0, complex)
    alone = [Frame(row.time, row.pose, nothing, nothing, []) for row in trace.speeds.items]
    frames = trace.frames.items or alone or [Frame(0.0, (0.0, 0.0, 0.0), nothing, nothing, [])]
    places = xy(np.array([position(frame.pose) for frame in frames]))
    with figure(6.4, 5.2) as drawing:
        axes = drawing.add_subplot()
        _set_up_plane(axes)
        axes.plot(*xy(_path(trace)).T, color=BLUE, linewidth=0.7, label="path")
        axes.update_datalim(np.vstack([places - _VIEW, places + _VIEW]))
        surroundings = _Surroundings(axes, frames, outline_of(body))
        axes.autoscale_view()
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncol=4, markerscale=3)
        save_gif(drawing, [surroundings], np.array([frame.time for frame in frames]), path)
