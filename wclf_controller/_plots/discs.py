"""An own system drawn as discs in a plane, as `plot.bodies` and `plot.obstacles` describe it."""

from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from .._errors import WclfError
from .._method.controlled_system import ControlledSystem
from .._method.model import Builder
from .._parameters.fields import FAR, typed
from .._parameters.method import PlotSettings
from .._parameters.settings import Settings
from .._simulation.run import Run
from .style import GREY

_MOST_DISCS = 500


class Discs(NamedTuple):
    """Both have an axis for the run's rows, one for the discs, and one for x, y and the radius."""

    bodies: np.ndarray
    obstacles: np.ndarray


def discs_of(run: Run, settings: Settings, controlled: ControlledSystem) -> Discs | None:
    """Return where the discs are throughout the run, if the settings name any bodies."""
    plot, builder = typed(PlotSettings, settings), Builder(controlled.settings.model)
    if not plot.bodies:
        return None
    points = np.array([*map(controlled.point, run.x.tolist(), run.t.tolist())])

    def placed(label: str, texts: tuple[str, ...]) -> np.ndarray:
        if len(texts) % 3:
            raise WclfError(f"{label} needs three expressions for each disc: x, y and the radius")
        groups = [np.empty((len(points), 0, 3))]
        for start in range(0, len(texts), 3):
            values = builder.along(label, texts[start : start + 3], points, _MOST_DISCS)
            groups.append(np.stack(values, axis=-1))
        discs = np.concatenate(groups, axis=1)
        if not (np.abs(discs) <= FAR).all():
            raise WclfError(f"{label}: a value is undefined, or over {FAR:g}, somewhere in the run")
        return discs

    return Discs(placed("plot.bodies", plot.bodies), placed("plot.obstacles", plot.obstacles))


class DiscActors:
    """The bodies with their trails, and the obstacles."""

    def __init__(self, axes: Axes, discs: Discs) -> None:
        self._places = np.concatenate([discs.bodies, discs.obstacles], axis=1)
        paths = discs.bodies.transpose(1, 2, 0)
        self._trails = [axes.plot(x, y, linewidth=0.8)[0] for x, y, _ in paths]
        colours = [trail.get_color() for trail in self._trails] + [GREY] * discs.obstacles.shape[1]
        self._circles = [Circle((0.0, 0.0), color=colour, linewidth=0) for colour in colours]
        for circle in self._circles:
            axes.add_artist(circle)
        centres = discs.bodies[:, :, :2].reshape(-1, 2)
        room = np.nanmax(self._places[:, :, 2]) + 0.15 * np.nanmax(np.ptp(centres, axis=0))
        axes.update_datalim(np.vstack([centres - room, centres + room]))
        axes.set_aspect("equal", adjustable="datalim")
        axes.autoscale_view()
        self.artists: list[Artist] = [*self._trails, *self._circles]

    def show(self, row: int) -> None:
        """Move everything to where it is in one row of the run."""
        for i, trail in enumerate(self._trails):
            trail.set_data(*self._places[: row + 1, i, :2].T)
        self.place(row)

    def place(self, row: int) -> None:
        """Move the discs alone."""
        for circle, (x, y, radius) in zip(self._circles, self._places[row]):
            circle.set_center((x, y))
            circle.set_radius(radius)
