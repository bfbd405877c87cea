"""One run as a GIF: the robot and its trail, among whatever stands or moves round it."""

from collections.abc import Iterator
from math import ceil, cos, sin
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import Circle, Polygon
from PIL import Image

from .._simulation.robot_loop import ROBOT_COLUMNS
from .._simulation.run import Run
from .discs import DiscActors, Discs
from .scene import Scene, draw_scene
from .style import BLUE, ORANGE, SKY, figure, plain

_FRAME = 0.08  # s that a frame is shown
_LAST_FRAME = 1.5  # s
_MOST_FRAMES = 150  # a longer run is sped up
_COLOURS = 64
_NO_DITHER: Any = 0  # Pillow 9.0 has no enumerations
_MAXIMUM_COVERAGE = 1  # the palette that keeps rare colours
_INCHES = 6.4, 4.4


class _Actors:
    """All that changes from frame to frame. An own system is a dot in its first two states."""

    def __init__(self, axes: Axes, run: Run, scene: Scene | None) -> None:
        self._scene = scene
        self._times = run.t
        self._states = run.x
        self._path = run.x[:, :2] if run.state_count > 1 else np.column_stack([run.t, run.x])
        self._robot = run.names == ROBOT_COLUMNS
        self._nose_length = (
            scene.outline.real.max() if scene else 0.04 * max(np.ptp(self._path, axis=0).max(), 0.5)
        )
        (self._trail,) = axes.plot(*self._path.T, color=BLUE)
        (self._nose,) = axes.plot([], [], color="black", marker="o", markersize=3, markevery=[0])
        self._body = Polygon(np.zeros((1, 2)), facecolor=SKY, edgecolor=BLUE)
        radii = scene.world.movers.radii if scene else []
        self._movers = [Circle((0.0, 0.0), radius, color=ORANGE) for radius in radii]
        for patch in self._body, *self._movers:
            axes.add_artist(patch)
        if scene:
            size = float(np.abs(scene.outline).max())
            axes.update_datalim(np.vstack([self._path - size, self._path + size]))
        self.artists: list[Artist] = [self._trail, *self._movers, self._body, self._nose]

    def show(self, row: int) -> None:
        """Move everything to where it is in one row of the run."""
        time = self._times[row]
        state = self._states[row]
        x, y = self._path[row]
        self._trail.set_data(*self._path[: row + 1].T)
        length, yaw = (self._nose_length, state[2]) if self._robot else (0.0, 0.0)
        self._nose.set_data([x, x + length * cos(yaw)], [y, y + length * sin(yaw)])
        if self._scene:
            self._body.set_xy(self._scene.body(state))
            for circle, centre in zip(self._movers, self._scene.world.movers.at(time)):
                circle.set_center((centre.real, centre.imag))


class _Title:
    """The time and, at the end, the outcome."""

    def __init__(self, axes: Axes, run: Run) -> None:
        self._times = run.t
        self._outcome = run.outcome
        self._text = axes.set_title(" ")
        self.artists: list[Artist] = [self._text]

    def show(self, row: int) -> None:
        """Show one row of the run."""
        ended = row == len(self._times) - 1 and self._outcome
        self._text.set_text(f"{self._times[row]:.1f} s" + (f": {self._outcome}" if ended else ""))


def animate_run(run: Run, path: Path, scene: Scene | None, discs: Discs | None = None) -> None:
    """Save the GIF. It plays in real time, or faster where that would take over 12 s."""
    with figure(*_INCHES) as drawing:
        canvas: Any = FigureCanvasAgg(drawing)
        axes = drawing.add_subplot()
        if run.names == ROBOT_COLUMNS:
            axes.set(xlabel="x (m)", ylabel="y (m)")
            axes.set_aspect("equal", adjustable="datalim")
        elif discs is None:
            names = run.names if run.state_count > 1 else ("time (s)", *run.names)
            axes.set(xlabel=plain(names[0]), ylabel=plain(names[1]))
        actors = [
            DiscActors(axes, discs) if discs else _Actors(axes, run, scene),
            _Title(axes, run),
        ]
        if scene:
            draw_scene(axes, scene)
        frames = list(_frames(canvas, actors, _rows(run.t)))
    durations = [1000 * _FRAME] * (len(frames) - 1) + [1000 * _LAST_FRAME]
    timing = durations if len(frames) > 1 else durations[0]
    frames[0].save(path, "GIF", save_all=True, append_images=frames[1:], duration=timing, loop=0)


def _rows(times: np.ndarray) -> list[int]:
    """Return the rows to show: evenly spaced in time, and always the last."""
    passed = np.fmax.accumulate(np.nan_to_num(times - times[0], posinf=0.0))
    count = ceil(min(passed[-1] / _FRAME, _MOST_FRAMES - 1))
    rows = np.searchsorted(passed, np.linspace(0.0, passed[-1], count, endpoint=False))
    return [*rows.tolist(), len(times) - 1]


def _frames(canvas: Any, actors: list[Any], rows: list[int]) -> Iterator[Image.Image]:
    """Draw the background once. With one palette, the file holds only what changes."""
    artists = [artist for actor in actors for artist in actor.artists]
    for artist in artists:
        artist.set_animated(True)  # which keeps it out of the background
    canvas.draw()
    background = canvas.copy_from_bbox(canvas.figure.bbox)

    def picture(row: int) -> Image.Image:
        canvas.restore_region(background)
        for actor in actors:
            actor.show(row)
        for artist in artists:
            canvas.figure.draw_artist(artist)
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    ends = Image.fromarray(np.vstack([np.asarray(picture(row)) for row in (rows[0], rows[-1])]))
    palette = ends.quantize(_COLOURS, method=_MAXIMUM_COVERAGE)
    for row in rows:
        yield picture(row).quantize(palette=palette, dither=_NO_DITHER)
