"""A robot's surroundings and its body, for the run plot and the animation alike."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.patches import Circle, Polygon
from matplotlib.transforms import Affine2D

from .._parameters.fields import typed
from .._parameters.robot import BodySettings
from .._parameters.settings import Settings
from .._parameters.simulation import SimulatorSettings
from .._robot.base.footprint import footprint_of
from .._simulation.geometry.squares import Squares
from .._simulation.moving.bodies import Discs
from .._simulation.retrace import Moment, retrace
from .._simulation.run import Run
from .._simulation.world import World, build_world
from .gif import frame_rows
from .style import GREEN, GREY, PINK

CIRCLE = np.exp(2j * np.pi * np.arange(48) / 48)
_BOX: dict[str, Any] = {"facecolor": "none", "edgecolor": GREY, "hatch": "////"}


class Scene(NamedTuple):
    """`outline` holds the corners of the robot's body in its own frame, as `x + iy`."""

    world: World
    goal: tuple[float, ...]
    outline: np.ndarray
    moments: list[Moment]
    """One for each row of the run; none where there is nothing to show."""

    def body(self, pose: np.ndarray) -> np.ndarray:
        """Return the body's corners at a pose, as rows of x and y."""
        return xy(complex(pose[0], pose[1]) + np.exp(1j * pose[2]) * self.outline)


def scene_of(settings: Settings, run: Run, animated: bool) -> Scene:
    """Return the scene of a run that a robot's settings describe."""
    simulator = typed(SimulatorSettings, settings)
    world = build_world(simulator.world)
    belief_rows = set(frame_rows(run.t) if animated and not world.empty else ())
    moments = list(retrace(run, settings, belief_rows)) if world.moving or belief_rows else []
    return Scene(world, simulator.run.task.goal, outline_of(simulator.body), moments)


def outline_of(settings: BodySettings) -> np.ndarray:
    """Return the corners of a robot's body, or enough of them to draw a disc."""
    body = footprint_of(settings)
    return body.corners if len(body.corners) else body.outer * CIRCLE


def xy(points: np.ndarray) -> np.ndarray:
    """Return complex points with a last axis of x and y."""
    return np.stack([points.real, points.imag], axis=-1)


def rims(discs: Discs) -> list[np.ndarray]:
    """Return the corners of a polygon for each disc."""
    return list(xy(discs.centres[:, None] + discs.radii[:, None] * CIRCLE))


def draw_scene(axes: Axes, scene: Scene, colour: str = GREY) -> None:
    """Draw the goal, and in that colour all that stands still."""
    world = scene.world
    axes.plot(*scene.goal[:2], "o", color=GREEN, label="goal")
    for centre, radius in zip(world.centres, world.radii):
        axes.add_patch(Circle((centre.real, centre.imag), radius, color=colour))
    for corners in world.boxes.corners:
        axes.add_patch(Polygon(xy(corners), **_BOX))
    if len(world.boxes.centres):
        axes.fill([], [], label="box", **_BOX)
    _draw_lines(axes, world.starts, world.ends, 2.5, colour)
    if len(world.glass.starts):
        _draw_lines(axes, world.glass.starts, world.glass.ends, 2.5, PINK)
        axes.plot([], [], color=PINK, lw=2.5, label="glass")
    if world.squares and len(world.squares.edges.starts):
        _draw_squares(axes, world.squares, colour)
    if len(world.radii) or len(world.starts) or world.squares:
        axes.fill([], [], color=colour, label="obstacle")
    axes.autoscale_view()


def _draw_lines(
    axes: Axes, starts: np.ndarray, ends: np.ndarray, width: float, colour: str
) -> None:
    if len(starts):
        lines = list(xy(np.column_stack([starts, ends])))
        axes.add_collection(LineCollection(lines, colors=colour, lw=width, capstyle="round"))


def _draw_squares(axes: Axes, squares: Squares, colour: str) -> None:
    """Fill the cells, and outline them so that walls thinner than a pixel still show."""
    corner, side = squares.to_world(np.zeros(1))[0], np.diff(squares.to_world(np.arange(2.0)))[0]
    placed = Affine2D.from_values(side.real, side.imag, -side.imag, side.real, *xy(corner))
    rows, columns = squares.occupied.shape
    limits = axes.dataLim.frozen()
    axes.imshow(
        np.ma.masked_equal(squares.occupied.view(np.uint8), 0),
        ListedColormap([colour]),
        interpolation="nearest",
        origin="lower",
        extent=(0, columns, 0, rows),
        transform=placed + axes.transData,
    )
    axes.dataLim.set(limits)  # a saved map is mostly blank margin
    axes.set_autoscale_on(True)
    _draw_lines(axes, squares.edges.starts, squares.edges.ends, 0.5, colour)
