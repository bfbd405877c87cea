"""What the controller sees, remembers, plans and predicts at one instant."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from .._robot.geometry import position
from .._robot.tracking.outlines import outlines
from .._simulation.retrace import Belief
from .scene import xy
from .style import GREEN, PINK, RED, SAFE

_CONE_LENGTH = 0.7  # m
_ARC = np.linspace(-1.0, 1.0, 9)


class BeliefArtists:
    """Drawn once, and then set to any belief."""

    def __init__(self, axes: Axes) -> None:
        (self._map,) = axes.plot([], [], ".", color="black", markersize=2.5, label="remembered")
        (self._scan,) = axes.plot([], [], ".", color=PINK, markersize=4.0, label="scan")
        (self._path,) = axes.plot([], [], "--", color=GREEN, label="plan")
        self._cone = PolyCollection([], facecolor=SAFE, edgecolor=GREEN, linewidth=0.8)
        self._tracks = LineCollection([], colors=RED, linewidths=1.2)
        axes.fill([], [], facecolor=SAFE, edgecolor=GREEN, linewidth=0.8, label="cone")
        for collection in self._cone, self._tracks:
            axes.add_collection(collection, autolim=False)
        self.artists: list[Artist] = [self._cone, self._map, self._scan, self._path, self._tracks]

    def show(self, belief: Belief) -> None:
        """Replace what is shown."""
        snapshot = belief.snapshot
        here = position(snapshot.pose) if snapshot.pose else 0j
        length = min(_CONE_LENGTH, snapshot.distance_left)
        arcs = [np.exp(1j * (middle + half * _ARC)) for middle, half in snapshot.safe_headings]
        self._map.set_data(*xy(snapshot.obstacles).T)
        self._scan.set_data(*xy(belief.scan).T)
        self._path.set_data(*xy(snapshot.path).T)
        self._cone.set_verts([xy(here + length * np.append(arc, 0.0)) for arc in arcs])
        self._tracks.set_segments(list(map(xy, outlines(snapshot.tracks))))
