"""Find the things that move, and estimate their velocities from the last second of scans."""

from collections import deque
from math import inf
from statistics import median
from typing import NamedTuple

import numpy as np

from ..geometry import distance_to
from ..lidar.scan import Sweep
from ..lidar.segments import Segments
from ..lidar.view import View

_HISTORY = 1.0  # s; longer, and a velocity would lag behind a turn
_PERIOD = 0.075  # s; faster scans are not all kept
_LARGEST = 0.9  # m across
_SLOWEST = 0.08  # m/s; noise can feign less
_FASTEST = 2.0  # m/s; a brisk walk
_CLOCK_ERROR = 0.04  # s by which a beam's time may be off, which shifts things while turning
_BLUR = 0.05  # m by which a standing thing may seem to shift from scan to scan
_BESIDE = np.arange(-12, 13)[:, None]  # sectors
_COASTING = 0.5  # s for which a track that is lost from sight keeps its velocity

# Clusters:
_SAME_THING = 0.12  # m between two of its returns
_JOINED_BEAMS = 3.0  # beam widths on top of that, for a slant and for failed beams
_SOLID = 0.6  # share of the beams across it that return; a row of legs has fewer
_EDGE_ON = 0.6  # share of its width that lies across the beams; less is a wall seen edge-on
_NEW_SHARE = 0.2  # of its returns that have to lie in free space: its leading edge
_SIDEWAYS_BLUR = 0.7  # share of the blur that is across the beam

# Matching them from scan to scan:
_GATE = 0.15  # m from a track's predicted centre within which a cluster continues it
_LOST_GATE = 0.2  # m beyond its radius within which any cluster shows that it is still in sight
_CENTRE_NOISE = 0.08  # m by which a cluster's centre wanders as its visible side changes
_SPEED_ERROR = 0.4  # m/s of a velocity from few scans
_SAME_SIZE = 0.1  # m between the radii of one thing in two scans
_SHORTEST_SPAN = 0.05  # s; beams at the seam of two scans are closer in time
_YOUNGEST = 0.25  # s of sightings from which a velocity is believed
_STEADY = 3.0  # times the scatter round its line that a track must have travelled


class Track(NamedTuple):
    """A disc at constant velocity, in the odometry frame; `centre` is its place at `time`."""

    centre: complex
    velocity: complex
    radius: float
    time: float

    def at(self, time: float | np.ndarray) -> complex | np.ndarray:
        """Return the centre at another time."""
        return self.centre + self.velocity * (time - self.time)


class Sighting(NamedTuple):
    """A small cluster of one scan. It `has_moved` if it is a track, or lies where beams passed."""

    centre: complex
    radius: float
    has_moved: bool


class _Cluster(NamedTuple):
    centre: complex
    radius: float
    time: float


class _Clusters(NamedTuple):
    """The small clusters of one scan."""

    time: float
    view: View
    centres: np.ndarray
    members: list[_Cluster]


class Tracker:
    """A cluster moves if it travels steadily and has entered space that was seen to be free.

    The second test keeps walls still: the visible part of a wall slides along it as the
    robot drives and turns, but never lies where beams have passed.
    """

    def __init__(self) -> None:
        self.tracks: list[Track] = []
        self.sightings: list[Sighting] = []
        self._past: deque[_Clusters] = deque()

    def update(self, view: View, time: float, ignored: np.ndarray) -> None:
        """Take in one scan, but for the `ignored` returns. `time` is the newest odometry's."""
        past = self._past
        if past and time - past[-1].time < _PERIOD:
            return
        while past and past[0].time < time - _HISTORY - 1e-6:
            past.popleft()
        sweep = view.sweep.select(~ignored)
        clusters, starts, ends = _cluster(sweep, view, time)
        found = []
        suspect = np.zeros(len(starts), bool)
        if len(past) >= 2 and len(starts):
            references = {0, len(past) // 2, len(past) - 2}
            new = np.logical_or.reduce([_was_free(sweep, past[i].view) for i in references])
            totals = np.append(0, np.cumsum(new))
            suspect = totals[ends] - totals[starts] >= np.maximum(2, _NEW_SHARE * (ends - starts))
            for track in self.tracks:
                suspect |= np.abs(clusters.centres - track.at(time)) < _GATE
            fits = (self._fit(clusters, index) for index in np.flatnonzero(suspect).tolist())
            found = [track for track in fits if track]
        lost = [
            track
            for track in self.tracks
            if time - track.time < _COASTING
            and (np.abs(clusters.centres - track.at(time)) > track.radius + _LOST_GATE).all()
        ]
        self.tracks = found + lost
        self.sightings = [
            Sighting(each.centre, each.radius, moved)
            for each, moved in zip(clusters.members, suspect.tolist())
        ]
        past.append(clusters)

    def drop_near(self, points: np.ndarray) -> None:
        """Forget the tracks at these places, which have turned out to be something else."""
        if len(points):
            self.tracks = [
                track
                for track in self.tracks
                if distance_to(points, track.centre) > track.radius + 2.0 * _BLUR
            ]

    def _fit(self, now: _Clusters, index: int) -> Track | None:
        """Follow one cluster back through the scans, and fit a straight line to its places."""
        centre, radius, time = now.members[index]
        centres = [centre]
        times = [time]
        radii = [radius]
        velocity = 0j
        for clusters in reversed(self._past):
            speed_error = _SPEED_ERROR if len(centres) > 1 else _FASTEST
            latest = _Cluster(centres[-1], radius, times[-1])
            if match := _predecessor(latest, velocity, speed_error, clusters.members):
                centres.append(match.centre)
                times.append(match.time)
                radii.append(match.radius)
                velocity = (centres[0] - centres[-1]) / max(times[0] - times[-1], _SHORTEST_SPAN)
        if len(centres) < 3 or times[0] - times[-1] < _YOUNGEST:
            return None
        ages, places = np.array(times) - np.mean(times), np.array(centres)
        velocity = complex(ages @ places / (ages @ ages))
        scatter = np.abs(places - places.mean() - velocity * ages).max()
        travel = abs(velocity) * (times[0] - times[-1])
        if not _SLOWEST < abs(velocity) < _FASTEST or travel < _BLUR + _STEADY * scatter:
            return None
        centre = complex(places.mean() + velocity * ages[0])
        return Track(centre, velocity, median(radii), times[0])


def _predecessor(
    cluster: _Cluster, velocity: complex, speed_error: float, earlier: list[_Cluster]
) -> _Cluster | None:
    """Return the earlier cluster of the same size that lies nearest to where this one was."""
    best = None
    least_miss = inf
    for other in earlier:
        if abs(other.radius - cluster.radius) <= _SAME_SIZE:
            span = cluster.time - other.time
            miss = abs(other.centre - cluster.centre + velocity * span)
            if miss < least_miss and miss <= _CENTRE_NOISE + speed_error * abs(span):
                best = other
                least_miss = miss
    return best


def _cluster(sweep: Sweep, view: View, time: float) -> tuple[_Clusters, np.ndarray, np.ndarray]:
    """Return the small, solid runs of returns as discs, and where each begins and ends."""
    points, distances = sweep.points, np.abs(sweep.points - sweep.origin)
    gaps = _SAME_THING + _JOINED_BEAMS * sweep.spacing * distances[1:]
    breaks = np.flatnonzero(np.abs(np.diff(points)) > gaps)
    starts, ends = np.append(0, breaks + 1), np.append(breaks + 1, len(points))
    several = ends - starts >= 3
    starts, ends = starts[several], ends[several]
    means = Segments(starts, ends).means(points - sweep.origin)
    beam_widths = sweep.spacing * np.abs(means)
    widths = np.abs(points[ends - 1] - points[starts]) + beam_widths
    spans = np.abs(np.angle((points[ends - 1] - sweep.origin) / (points[starts] - sweep.origin)))
    solid = ends - starts > _SOLID * spans / sweep.spacing
    edge_on = spans * np.abs(means) + beam_widths < _EDGE_ON * widths
    chosen = (widths < _LARGEST) & solid & ~edge_on
    starts = starts[chosen]
    ends = ends[chosen]
    means = means[chosen]
    radii = 0.5 * widths[chosen]
    # The mean of a disc's visible side lies π/4 of its radius before its centre.
    centres = sweep.origin + means * (1.0 + 0.25 * np.pi * radii / np.abs(means))
    times = time - sweep.ages[(starts + ends) // 2]
    members = list(map(_Cluster, centres.tolist(), radii.tolist(), times.tolist()))
    return _Clusters(time, view, centres, members), starts, ends


def _was_free(now: Sweep, before: View) -> np.ndarray:
    """Tell for each return whether the earlier scan looked past its place, and beside it."""
    sectors, distances = before.locate(now.points)
    free = np.minimum(before.nearest[sectors], before.sweep.range_max) > distances + _BLUR
    if free.any():
        angles = (
            _CLOCK_ERROR * abs(now.turn_rate - before.sweep.turn_rate)
            + _SIDEWAYS_BLUR * _BLUR / distances
        )
        silent = np.isinf(before.ranges[sectors])
        angles = np.maximum(angles, silent * before.step * before.chance_silence)
        beside = before.ranges.take(sectors[free] + _BESIDE, mode="wrap")
        within = np.abs(_BESIDE) * before.step <= angles[free]
        free[free] = ~(within & (beside < distances[free] + _BLUR)).any(axis=0)
    return free
