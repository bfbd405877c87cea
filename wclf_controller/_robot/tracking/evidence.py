"""Tell a thing that moves from one that only seems to.

Thin legs of furniture flicker, so that one seems to hop to the next. The part of a wall that
shows between two things slides along, as does the glint on a dark or shiny one. And the odometry
errs in every turn.
"""

from cmath import phase
from collections import deque
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ..geometry import clip, wrap
from ..sensors.scan import SURE_SHARE
from ..sensors.view import View
from .clusters import Cluster

_BLUR = 0.06  # m by which a standing thing may seem to shift from scan to scan
_CLOCK_ERROR = 0.05  # s by which a beam's time may be off, which shifts things while turning
_TURN_ERROR = 0.1  # share of a turn that the odometry may have wrong
_JITTER = 0.02  # rad on top of those
_BESIDE = np.arange(-15, 16)[:, None]  # sectors

_THIN = 0.1  # m across, as far as its returns prove it; most shins are thicker
_THINNEST_TOWER = 0.045  # m, likewise
_SOLID = 3  # returns from which a thin thing does not flicker
_ALONE = 0.4  # m round a thin thing in which a wall would show, if it were that wall's end
_BASE = 0.13  # m round a tower in which its base leaves room for nothing else
_SAME_NORMAL = 0.15  # rad by which the direction to a glint wanders
_GLINT_SPEED = 1.3  # times the lidar's own, at which a glint may seem to slide
_LEADING_EDGE = 0.3  # share of a thing's returns that have to lie where beams pass at another time
_COMPARISONS = 6  # of that kind, of which half have to agree

_HISTORY = 3.0  # s of sightings; a slow robot needs that long to prove that it moves
_RECENT = 8  # sightings
_PROBATION = 1.0  # s for which one proof holds
_PROOFS = 6  # scans with a proof that establish a thing, if it has also come this far:
_FAR = 0.4  # m
_TOWER_PROOFS = 2  # likewise for a tower, wherever it has come: a robot stops and goes


class _Demands(NamedTuple):
    """What it takes to prove a thing of one kind."""

    sightings: int
    travel: float
    """Metres, on top of the odometry's error."""
    steadiness: float
    """Times its scatter, on top of that."""
    doubt: float
    """More times, for each comparison that does not agree."""


_OF_LEGS = _Demands(4, 0.15, 3.0, 0.7)
_OF_A_POLE = _Demands(4, 0.06, 3.0, 0.0)
_OF_A_FLICKER = _Demands(8, 0.15, 3.0, 0.0)


class Sighting(NamedTuple):
    """What one scan shows of one thing. Its returns span `width` metres, less any gap."""

    time: float
    centre: complex
    width: float
    glints: bool
    points: np.ndarray
    view: View

    @classmethod
    def of(cls, clusters: list[Cluster], view: View) -> "Sighting":
        """Return the sighting of one body, or of two legs."""
        first, last = clusters[0], clusters[-1]
        return cls(
            time=0.5 * (first.time + last.time),
            centre=0.5 * (first.centre + last.centre),
            width=sum(cluster.width for cluster in clusters),
            glints=any(cluster.glints for cluster in clusters),
            points=np.concatenate([cluster.points for cluster in clusters]),
            view=view,
        )

    @property
    def is_pole(self) -> bool:
        """Whether it is thin, and yet near enough to show solidly."""
        return self.width < _THIN and len(self.points) >= _SOLID


class Proof:
    """It `holds` for a moment after a thing has been seen to move, and for good once `established`.

    So a phantom soon goes, while someone who has walked stays a person through a stop.
    """

    def __init__(self, origin: complex) -> None:
        self.holds = False
        self.established = False
        self._origin = origin
        self._sightings: deque[Sighting] = deque()
        self._count = 0
        self._renewed_at = -inf

    def add(self, last: Sighting) -> None:
        """Judge a thing's last seconds, and the newest part of them, which is free of a turn."""
        if self.established:
            return
        self._sightings.append(last)
        forget_old(self._sightings)
        sightings = list(self._sightings)
        if _has_moved(sightings) or (len(sightings) > _RECENT and _has_moved(sightings[-_RECENT:])):
            self._count += 1
            self._renewed_at = last.time
            far = self._count >= _PROOFS and abs(last.centre - self._origin) > _FAR
            pole = all(each.is_pole for each in sightings[-_OF_A_POLE.sightings :])
            self.established = far or (pole and self._count >= _TOWER_PROOFS)

    def expire(self, time: float) -> None:
        """Renew `holds` for a time at which the thing has been seen."""
        self.holds = self.established or time - self._renewed_at < _PROBATION


def forget_old(sightings: deque[Sighting]) -> None:
    """Drop those that tell nothing any more."""
    while len(sightings) > 2 and sightings[1].time < sightings[-1].time - _HISTORY:
        sightings.popleft()


def looks_like_a_tower(sighting: Sighting) -> bool:
    """Tell whether it shows as a lidar's housing, with nothing but mixed returns beside it."""
    return _THINNEST_TOWER < sighting.width < _THIN and _beside(sighting, _BASE) <= 2


def _has_moved(sightings: Sequence[Sighting]) -> bool:
    """Tell whether a thing has travelled steadily, and beams have passed where it is or was."""
    first, last = sightings[0], sightings[-1]
    thin = 2 * sum(each.width < _THIN for each in sightings) > len(sightings)
    solid = min(len(first.points), len(last.points)) >= _SOLID
    demands = (_OF_A_POLE if solid else _OF_A_FLICKER) if thin else _OF_LEGS
    ray, travel = last.centre - last.view.sweep.origin, last.centre - first.centre
    needed = demands.travel + abs(ray) * (_JITTER + _heading_error(first.view, last.view))
    if len(sightings) < demands.sightings or abs(travel) < needed:
        return False
    scatter = _greatest_hop(sightings) if thin else _scatter(sightings)
    needed += demands.steadiness * scatter
    if abs(travel) < needed or (
        any(each.glints for each in sightings) and _like_glass(first, last)
    ):
        return False
    # A beam without a return may have met a dark wall, of which only a sliding part shows.
    slid = _like_a_glint(travel, ray, last.view.sweep.origin - first.view.sweep.origin)
    samples = (first, sightings[len(sightings) // 2], last) if thin else ()
    trust_silence = abs(travel - slid) >= needed and all(_beside(s, _ALONE) <= 1 for s in samples)
    pairs = (first, last), (first, sightings[-2]), (sightings[1], last)
    against = 0
    for one, other in (*pairs, *(pair[::-1] for pair in pairs)):
        against += _share_seen_through(one, other.view, trust_silence) < _LEADING_EDGE
        if 2 * against > _COMPARISONS or abs(travel) < needed + demands.doubt * against * scatter:
            return False
    return True


def _beside(sighting: Sighting, reach: float) -> int:
    """Count the other returns of its scan within `reach` of it."""
    near = np.abs(sighting.view.sweep.points - sighting.centre) < reach
    return int(near.sum()) - len(sighting.points)


def _heading_error(first: View, second: View) -> float:
    """Return the radians by which the odometry may have turned one view against the other."""
    a, b = first.sweep, second.sweep
    timing = _CLOCK_ERROR * max(abs(a.turn_rate), abs(b.turn_rate), abs(a.turn_rate - b.turn_rate))
    return timing + _TURN_ERROR * abs(wrap(a.heading - b.heading))


def _scatter(sightings: Sequence[Sighting]) -> float:
    """Return the rms distance of the centres from a straight line at constant speed."""
    times = np.array([each.time - sightings[0].time for each in sightings])
    centres = np.array([each.centre for each in sightings])
    times -= times.mean()
    centres -= centres.mean()
    velocity = times @ centres / (times @ times + 1e-9)
    return float(np.sqrt(np.mean(np.abs(centres - velocity * times) ** 2)))


def _greatest_hop(sightings: Sequence[Sighting]) -> float:
    """Return the greatest distance of a centre from the line between the two beside it."""
    times = np.array([each.time for each in sightings])
    centres = np.array([each.centre for each in sightings])
    shares = (times[1:-1] - times[:-2]) / (times[2:] - times[:-2] + 1e-9)
    return float(np.abs(centres[1:-1] - centres[:-2] - shares * (centres[2:] - centres[:-2])).max())


def _like_glass(first: Sighting, last: Sighting) -> bool:
    """A glint stays on its pane. It keeps its direction too, but for at the pane's end."""
    before, after = (each.centre - each.view.sweep.origin for each in (first, last))
    off_the_pane = ((last.centre - first.centre) / before).real * abs(before)
    on_the_normal = last.glints or abs(phase(after / before)) < _SAME_NORMAL
    return on_the_normal and abs(off_the_pane) < 2.0 * _BLUR


def _like_a_glint(travel: complex, ray: complex, lidar_travel: complex) -> complex:
    """Return the part of a thing's travel that goes across the beam, along with the lidar."""
    across = 1j * ray / abs(ray)
    most = _GLINT_SPEED * (lidar_travel / across).real
    return across * clip((travel / across).real, min(most, 0.0), max(most, 0.0))


def _share_seen_through(sighting: Sighting, view: View, trust_silence: bool) -> float:
    """Return the share of a sighting's places that another scan looks past, and beside."""
    sectors, distances = view.locate(sighting.points)
    angles = _heading_error(sighting.view, view) + np.maximum(0.5 * _BLUR / distances, view.step)
    silent = np.isinf(view.ranges[sectors])
    angles = np.maximum(angles, silent * view.step * view.chance_silence)
    beside = view.ranges.take(sectors + _BESIDE, mode="wrap")
    within = np.abs(_BESIDE) * view.step <= angles + 1e-9
    stopped = (within & (beside < distances + _BLUR)).any(axis=0)
    telling = ~silent | (trust_silence & (distances < SURE_SHARE * view.sweep.range_max))
    return float(np.mean(telling & ~stopped))
