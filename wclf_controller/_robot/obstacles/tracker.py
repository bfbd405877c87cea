"""Find the things that move, and estimate their velocities from the last second of scans."""

from collections import deque
from typing import NamedTuple

import numpy as np

from ..lidar.scan import Sweep
from ..lidar.view import View

_HISTORY = 1.0  # s
_PERIOD = 0.075  # s; faster scans are not all kept
_LARGEST = 0.9  # m across
_SLOWEST, _FASTEST = 0.08, 2.0  # m/s
_CLOCK_ERROR = 0.04  # s by which a beam's time may be off, which shifts things while turning
_BLUR = 0.05  # m by which a standing thing may seem to shift from scan to scan
_BESIDE = np.arange(-12, 13)[:, None]  # sectors
_COASTING = 0.5  # s for which a mover that is lost from sight keeps its course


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
    """A small cluster of one scan. It `has_moved` if it is a mover, or lies where beams passed."""

    centre: complex
    radius: float
    has_moved: bool


class _Blobs(NamedTuple):
    """The small clusters of one scan."""

    time: float
    view: View
    centres: np.ndarray
    radii: np.ndarray
    times: np.ndarray


class Tracker:
    """A cluster moves if it travels steadily and has entered space that was seen to be free.

    The second test keeps walls still: the visible part of a wall slides along it as the
    robot drives and turns, but never lies where beams have passed.
    """

    def __init__(self) -> None:
        self.tracks: list[Track] = []
        self.sightings: list[Sighting] = []
        self._past: deque[_Blobs] = deque()

    def update(self, view: View, time: float, ignored: np.ndarray) -> None:
        """Take in one scan, but for the `ignored` returns. `time` is the newest odometry's."""
        past = self._past
        if past and time - past[-1].time < _PERIOD:
            return
        while past and past[0].time < time - _HISTORY - 1e-6:
            past.popleft()
        sweep = view.sweep.select(~ignored)
        blobs, starts, ends = _cluster(sweep, view, time)
        found = []
        suspect = np.zeros(len(starts), bool)
        if len(past) >= 2 and len(starts):
            references = {0, len(past) // 2, len(past) - 2}
            new = np.logical_or.reduce([_was_free(sweep, past[i].view) for i in references])
            totals = np.append(0, np.cumsum(new))
            suspect = totals[ends] - totals[starts] >= np.maximum(2, 0.2 * (ends - starts))
            for track in self.tracks:
                suspect |= np.abs(blobs.centres - track.at(time)) < 0.15
            found = [
                m for index in np.flatnonzero(suspect).tolist() if (m := self._fit(blobs, index))
            ]
        lost = [
            track
            for track in self.tracks
            if time - track.time < _COASTING
            and (np.abs(blobs.centres - track.at(time)) > track.radius + 0.2).all()
        ]
        self.tracks = found + lost
        self.sightings = list(
            map(Sighting, blobs.centres.tolist(), blobs.radii.tolist(), suspect.tolist())
        )
        past.append(blobs)

    def drop_near(self, points: np.ndarray) -> None:
        """Forget the movers at these places, which have turned out to be something else."""
        if len(points):
            self.tracks = [
                track
                for track in self.tracks
                if np.abs(points - track.centre).min() > track.radius + 2.0 * _BLUR
            ]

    def _fit(self, now: _Blobs, index: int) -> Track | None:
        """Follow one cluster back through the scans, and fit a straight line to its places."""
        centres, times, radii = [now.centres[index]], [now.times[index]], [now.radii[index]]
        velocity = 0j
        for blobs in reversed(self._past):
            span = times[-1] - blobs.times
            misses = np.abs(blobs.centres - centres[-1] + velocity * span)
            allowed = 0.08 + (0.4 if len(centres) > 1 else _FASTEST) * np.abs(span)
            misses[(misses > allowed) | (np.abs(blobs.radii - radii[0]) > 0.1)] = np.inf
            if misses.min(initial=np.inf) < np.inf:
                match = int(misses.argmin())
                centres.append(blobs.centres[match])
                times.append(blobs.times[match])
                radii.append(blobs.radii[match])
                velocity = (centres[0] - centres[-1]) / max(times[0] - times[-1], 0.05)
        if len(centres) < 3 or times[0] - times[-1] < 0.25:
            return None
        ages, places = np.array(times) - np.mean(times), np.array(centres)
        velocity = complex(ages @ places / (ages @ ages))
        scatter = np.abs(places - places.mean() - velocity * ages).max()
        travel = abs(velocity) * (times[0] - times[-1])
        if not _SLOWEST < abs(velocity) < _FASTEST or travel < 0.05 + 3.0 * scatter:
            return None
        centre = complex(places.mean() + velocity * ages[0])
        return Track(centre, velocity, float(np.median(radii)), float(times[0]))


def _cluster(sweep: Sweep, view: View, time: float) -> tuple[_Blobs, np.ndarray, np.ndarray]:
    """Return the small, solid runs of returns as discs, and where each begins and ends."""
    points, distances = sweep.points, np.abs(sweep.points - sweep.origin)
    breaks = np.flatnonzero(np.abs(np.diff(points)) > 0.12 + 3.0 * sweep.spacing * distances[1:])
    starts, ends = np.append(0, breaks + 1), np.append(breaks + 1, len(points))
    several = ends - starts >= 3
    starts, ends = starts[several], ends[several]
    sums = np.append(0.0, np.cumsum(points - sweep.origin))
    means = (sums[ends] - sums[starts]) / (ends - starts)
    beam_widths = sweep.spacing * np.abs(means)
    widths = np.abs(points[ends - 1] - points[starts]) + beam_widths
    spans = np.abs(np.angle((points[ends - 1] - sweep.origin) / (points[starts] - sweep.origin)))
    solid = ends - starts > 0.6 * spans / sweep.spacing
    edge_on = spans * np.abs(means) + beam_widths < 0.6 * widths
    chosen = (widths < _LARGEST) & solid & ~edge_on
    starts, ends, means, radii = starts[chosen], ends[chosen], means[chosen], 0.5 * widths[chosen]
    # The mean of a disc's visible side lies π/4 of its radius before its centre.
    centres = sweep.origin + means * (1.0 + 0.25 * np.pi * radii / np.abs(means))
    return _Blobs(time, view, centres, radii, time - sweep.ages[(starts + ends) // 2]), starts, ends


def _was_free(now: Sweep, before: View) -> np.ndarray:
    """Tell for each return whether the earlier scan looked past its place, and beside it."""
    sectors, distances = before.locate(now.points)
    free: np.ndarray = (
        np.minimum(before.nearest[sectors], before.sweep.range_max) > distances + _BLUR
    )
    if free.any():
        angles = (
            _CLOCK_ERROR * abs(now.turn_rate - before.sweep.turn_rate) + 0.7 * _BLUR / distances
        )
        silent = np.isinf(before.ranges[sectors])
        angles = np.maximum(angles, silent * before.step * before.chance_silence())
        beside = before.ranges.take(sectors[free] + _BESIDE, mode="wrap")
        within = np.abs(_BESIDE) * before.step <= angles[free]
        free[free] = ~(within & (beside < distances[free] + _BLUR)).any(axis=0)
    return free
