"""Group a scan's returns into things that are small enough to move: legs, towers, carts."""

from typing import NamedTuple

import numpy as np

from ..geometry import distance_to, rolled
from ..sensors.scan import Sweep
from ..sensors.segments import Segments

THINNEST_LEG = 0.045  # m of radius; a lidar's housing is thinner
THICKEST_LEG = 0.12  # likewise
_LARGEST = 0.9  # m across
_SAME_THING = 0.07  # m between two of its returns
_JOINED_BEAMS = 2.0  # beam widths on top of that, for a slant or a failed beam
_NEW_SHARE = 0.25  # of its returns that the background must not explain: its leading edge
_APART = 0.2  # m from a cluster within which doubtful returns are rather its flank
_BESIDE = 2.5  # beams within which another return is a lone one's neighbour


class Cluster(NamedTuple):
    """The disc that a run of returns suggests, and the `time` at which they were measured."""

    centre: complex
    radius: float
    time: float
    is_new: bool
    """Whether it is more than background."""
    glints: bool
    """Whether the glass layer takes it for a pane."""
    points: np.ndarray
    doubtful: bool = False
    """Whether its returns may be mixed ones, which belong to nothing."""

    @property
    def width(self) -> float:
        """The metres across that its returns prove; a lone one proves none."""
        return 2.0 * self.radius if len(self.points) > 1 else 0.0

    @property
    def is_shin(self) -> bool:
        """Whether it is as thick as one."""
        return 2.0 * THINNEST_LEG < self.width < 2.0 * THICKEST_LEG


def find_clusters(sweep: Sweep, known: np.ndarray, glass: np.ndarray, time: float) -> list[Cluster]:
    """Return the small runs of returns, nearest first. Two arrays mark what is known of them."""
    points = sweep.points
    if not len(points):
        return []
    runs = _runs(sweep)
    starts, ends = runs
    means = runs.means(points - sweep.origin)
    radii = 0.5 * (np.abs(points[ends - 1] - points[starts]) + sweep.spacing * np.abs(means))
    chosen = (2.0 * radii < _LARGEST) & ((ends - starts > 1) | _stands_out(sweep)[starts])
    order = np.flatnonzero(chosen)[np.abs(means[chosen]).argsort()]
    # The mean of a disc's visible side lies π/4 of its radius before its centre.
    centres = sweep.origin + means * (1.0 + 0.25 * np.pi * radii / np.abs(means))
    times = time - sweep.ages[(starts + ends) // 2]
    new, glints = runs.means(~known) >= _NEW_SHARE, runs.means(glass) > 0.0
    columns = (each[order].tolist() for each in (centres, radii, times, new, glints))
    returns = (points[start:end] for start, end in zip(starts[order], ends[order]))
    return list(map(Cluster, *columns, returns))


def half_hidden(doubtful: list[Cluster], sure: list[Cluster]) -> list[Cluster]:
    """Return those that may be legs which show just behind others, as they do in a group."""
    centres = np.array([cluster.centre for cluster in sure])
    return [
        cluster._replace(doubtful=True)
        for cluster in doubtful
        if cluster.is_new and distance_to(centres, cluster.centre) > _APART
    ]


def on_wide_things(sweep: Sweep) -> np.ndarray:
    """Mark the returns of things wider than a leg, whose flanks look like mixed returns."""
    if not len(sweep.points):
        return np.zeros(0, bool)
    starts, ends = _runs(sweep)
    widths = np.abs(sweep.points[ends - 1] - sweep.points[starts])
    return np.repeat(widths > 2.0 * THICKEST_LEG, ends - starts)


def _runs(sweep: Sweep) -> Segments:
    points = sweep.points
    gaps = _SAME_THING + _JOINED_BEAMS * sweep.spacing * np.abs(points[1:] - sweep.origin)
    breaks = np.flatnonzero(np.abs(np.diff(points)) > gaps) + 1
    return Segments(np.append(0, breaks), np.append(breaks, len(points)))


def _stands_out(sweep: Sweep) -> np.ndarray:
    """Mark the returns with no nearer neighbour. A wall seen edge-on is a row of lone ones."""
    marks = np.ones(len(sweep.local), bool)
    for side in (1, -1):
        ratio = rolled(sweep.local, side) / sweep.local
        marks &= (np.abs(ratio) >= 1.0) | (np.abs(np.angle(ratio)) > _BESIDE * sweep.spacing)
    return marks
