"""One run as a GIF: the robot, what is round it, and what it makes of that."""

from collections.abc import Sequence
from itertools import compress
from math import cos, sin
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Polygon

from .._simulation.retrace import Moment
from .._simulation.robot_loop import ROBOT_COLUMNS
from .._simulation.run import Run
from .belief import BeliefArtists
from .discs import DiscActors, Discs
from .gif import Actor, save_gif
from .scene import Scene, draw_scene, rims
from .style import BLUE, GREY, LIGHT_GREY, ORANGE, RED, SKY, figure, plain

_INCHES = 6.4, 5.0
_LEGEND: Any = {
    "loc": "upper center",
    "bbox_to_anchor": (0.5, -0.11),
    "ncol": 4,
    "markerscale": 1.5,
}


class _Actors:
    """All that changes from frame to frame. An own system is a dot in its first two states."""

    def __init__(self, axes: Axes, run: Run, scene: Scene | None) -> None:
        self._scene = scene
        self._states = run.x
        self._path = run.x[:, :2] if run.state_count > 1 else np.column_stack([run.t, run.x])
        self._robot = run.names == ROBOT_COLUMNS
        self._nose_length = (
            scene.outline.real.max() if scene else 0.04 * max(np.ptp(self._path, axis=0).max(), 0.5)
        )
        (self._trail,) = axes.plot(*self._path.T, color=BLUE)
        (self._nose,) = axes.plot([], [], color="black", marker="o", markersize=3, markevery=[0])
        self._body = Polygon(np.zeros((1, 2)), facecolor=SKY, edgecolor=BLUE)
        axes.add_artist(self._body)
        if scene:
            size = float(np.abs(scene.outline).max())
            axes.update_datalim(np.vstack([self._path - size, self._path + size]))
        self.artists: list[Artist] = [self._trail, self._body, self._nose]

    def show(self, row: int) -> None:
        """Move everything to where it is in one row of the run."""
        state = self._states[row]
        x, y = self._path[row]
        self._trail.set_data(*self._path[: row + 1].T)
        length, yaw = (self._nose_length, state[2]) if self._robot else (0.0, 0.0)
        self._nose.set_data([x, x + length * cos(yaw)], [y, y + length * sin(yaw)])
        if self._scene:
            self._body.set_xy(self._scene.body(state))


class People:
    """Those who move, and their legs."""

    def __init__(self, axes: Axes, moments: Sequence[Moment]) -> None:
        self._moments = moments
        self._bodies = PolyCollection([], color=ORANGE)
        self._legs = PolyCollection([], color="black", linewidths=0.0)
        self.artists: list[Artist] = [self._bodies, self._legs]
        axes.plot([], [], "o", color=ORANGE, label="mover")
        axes.plot([], [], color=RED, linewidth=1.2, label="its track, and next 2 s")
        for collection in self._bodies, self._legs:
            axes.add_collection(collection, autolim=False)

    def show(self, row: int) -> None:
        """Show one row of the run."""
        bodies, seen, _ = self._moments[row]
        legs = ~np.isin(seen.centres, bodies.centres)
        self._bodies.set_verts(rims(bodies))
        self._legs.set_verts(list(compress(rims(seen), legs)))


class _Beliefs:
    """What the controller knows and means to do."""

    def __init__(self, axes: Axes, moments: Sequence[Moment]) -> None:
        self._moments = moments
        self._drawn = BeliefArtists(axes)
        self.artists = self._drawn.artists

    def show(self, row: int) -> None:
        """Show one row of the run."""
        if belief := self._moments[row].belief:
            self._drawn.show(belief)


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
    """Save the GIF."""
    with figure(*_INCHES) as drawing:
        axes = drawing.add_subplot()
        if run.names == ROBOT_COLUMNS:
            axes.set(xlabel="x (m)", ylabel="y (m)")
            axes.set_aspect("equal", adjustable="datalim")
        elif discs is None:
            names = run.names if run.state_count > 1 else ("time (s)", *run.names)
            axes.set(xlabel=plain(names[0]), ylabel=plain(names[1]))
        actors: list[Actor] = []
        explained = scene is not None and any(moment.belief for moment in scene.moments)
        if scene and scene.world.moving:
            actors.append(People(axes, scene.moments))
        if scene and explained:
            actors.append(_Beliefs(axes, scene.moments))
        actors += [
            DiscActors(axes, discs) if discs else _Actors(axes, run, scene),
            _Title(axes, run),
        ]
        if scene:
            draw_scene(axes, scene, LIGHT_GREY if explained else GREY)
        if explained:
            axes.legend(**_LEGEND)
        save_gif(drawing, actors, run.t, path)
