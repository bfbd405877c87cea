"""Find things that go to and fro. A constant velocity says nothing of where they will be."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..geometry import distance_to
from ..tracking.tracker import Track

_HISTORY = 40.0  # s of a trail
_LOST = 3.0  # s without moving after which a trail ends
_STEP = 0.08  # m between the places of a trail
_SAME_PLACE = 0.12  # m; a little more than a step of the trail
_AWAY = 0.35  # m that a thing must have gone before it can come back
_DETOUR = 1.15  # times the direct way there and back that its trail may measure
_HOP = 0.45  # share of the way there from which one step is a hop to something else
_MOVED_ON = 10.0  # s without being anywhere that it has been before, after which it paces no more
_BUFFER = 0.08  # m round the strip that it sweeps
_CLEAR = 0.2  # m from that strip at which the robot is out of it
_RING = np.exp(2j * np.pi * np.arange(16) / 16)


@dataclass
class _Trail:
    places: np.ndarray
    times: np.ndarray
    radius: float
    moved_at: float
    returned_at: float = -np.inf

    def add(self, track: Track) -> None:
        centre, velocity, self.radius, time = track
        self.moved_at = time if velocity else self.moved_at
        if abs(self.places[-1] - centre) < _STEP:
            return
        if self._has_turned_back(centre):
            self.returned_at = time
        recent = self.times > time - _HISTORY
        self.places = np.append(self.places[recent], centre)
        self.times = np.append(self.times[recent], time)

    def _has_turned_back(self, place: complex) -> bool:
        """It takes two steps each way: one may be a hop to the next in a file of people."""
        distances = np.abs(self.places - place)
        last_away = np.flatnonzero(distances > _AWAY).max(initial=0)
        visits = 1 + np.flatnonzero(distances[1:last_away] < _SAME_PLACE)
        if not len(visits):
            return False
        then = np.diff(self.places[visits[:, None] + (-1, 0, 1)])
        now = np.diff([*self.places[-2:], place])
        opposed = ((now[:, None, None] / then).real < 0.0).all(axis=(0, 2))
        return bool(opposed.any()) and self._is_straight(visits[opposed][-1], place)

    def _is_straight(self, first: int, place: complex) -> bool:
        """Tell whether the trail has since gone out and back on one line, in small steps.

        The legs of people who stand about give trails too, which wander and hop.
        """
        loop = np.append(self.places[first:], place) - place
        farthest = loop[np.abs(loop).argmax()]
        aside = np.abs((loop * abs(farthest) / farthest).imag).max()
        steps = np.abs(np.diff(loop)) / abs(farthest)
        return bool(aside < _SAME_PLACE and steps.sum() < 2.0 * _DETOUR and steps.max() < _HOP)

    def distance(self, place: complex) -> float:
        return distance_to(self.places, place) - self.radius


class PacingLayer:
    """Once a thing has come back to where it was, all that it sweeps counts as an obstacle."""

    def __init__(self) -> None:
        self.points = np.empty(0, complex)
        self.pacing: set[Any] = set()
        """The names of the tracks whose strips stand in for their predictions."""
        self._trails: dict[Any, _Trail] = {}

    def update(self, tracks: Mapping[Any, Track], time: float, robot: complex) -> None:
        """Follow the tracks. A strip round the `robot` is left out: it would hold it there."""
        for name, track in tracks.items():
            first = _Trail(np.array([track.centre]), np.array([time]), track.radius, time)
            self._trails.setdefault(name, first).add(track)
        self._trails = {
            name: trail for name, trail in self._trails.items() if time - trail.moved_at < _LOST
        }
        strips = {
            name: trail
            for name, trail in self._trails.items()
            if time - trail.returned_at < _MOVED_ON and trail.distance(robot) > _BUFFER
        }
        self.points = np.concatenate([self.points[:0], *map(_swept, strips.values())])
        self.pacing = {name for name, trail in strips.items() if trail.distance(robot) > _CLEAR}


def _swept(trail: _Trail) -> np.ndarray:
    firsts = np.unique(np.round(trail.places / _STEP), return_index=True)[1]
    return np.ravel(trail.places[firsts, None] + (trail.radius + _BUFFER) * _RING)
