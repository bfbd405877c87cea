"""Find things that go to and fro. A constant velocity says nothing of where they will be."""

from collections.abc import Mapping
from itertools import groupby, pairwise

import numpy as np

from ..geometry import distance_to
from .candidate import Candidate
from .tracker import Track

_HISTORY = 45.0  # s of a trail, in which a slow thing goes its length twice
_STOPPED = 3.0  # s of standing after which a trail ends
_LOST = 8.0  # s out of sight, likewise
_STEP = 0.08  # m between the places of a trail
_ASIDE = 0.15  # m by which they may miss one line
_SHORTEST = 0.3  # m of a strip
_SHUFFLE = 0.8  # m, likewise, for legs: those of people who stand about give trails too
_LONGEST = 4.0  # m; on a longer one there is time to cross
_BUFFER = 0.08  # m round the strip that it sweeps
_CLEAR = 0.2  # m from that strip at which the robot is out of it


class _Trail:
    """The last straight stretch of a track."""

    def __init__(self, track: Track) -> None:
        self.turns = 0
        """How often it has turned round on that stretch."""
        self.of_a_body = False
        self.moved_at = track.time
        self._radius = track.radius
        self._places = np.array([track.centre])
        self._times = np.array([track.time])

    @property
    def paces(self) -> bool:
        """People often go somewhere and come back, so they have to set off a second time."""
        return self.turns >= (1 if self.of_a_body else 2)

    def add(self, track: Track, is_a_body: bool) -> None:
        self.of_a_body |= is_a_body
        self._radius = track.radius
        if track.velocity:
            self.moved_at = track.time
        if abs(self._places[-1] - track.centre) < _STEP:
            return
        recent = self._times > track.time - _HISTORY
        places = np.append(self._places[recent], track.centre)
        offsets = _along_their_line(places)
        while np.abs(offsets.imag).max() > _ASIDE or offsets.real.max() > _LONGEST:
            places = places[1 + len(places) // 8 :]
            offsets = _along_their_line(places)
        self._places = places
        self._times = np.append(self._times, track.time)[-len(places) :]
        self.turns = _turns(offsets.real, _SHORTEST if self.of_a_body else _SHUFFLE)

    def distance(self, place: complex) -> float:
        return distance_to(self._places, place) - self._radius

    def strip(self) -> list[tuple[complex, float]]:
        firsts = np.unique(np.round(self._places / _STEP), return_index=True)[1]
        return [(place, self._radius + _BUFFER) for place in self._places[firsts].tolist()]


class Pacing:
    """Once a thing has come back along its own line, all that it sweeps counts as an obstacle."""

    def __init__(self) -> None:
        self.swept: list[tuple[complex, float]] = []
        """The strips, as the centres and radii of discs."""
        self.confined: set[Candidate] = set()
        """Those whose strips stand in for their predictions."""
        self._trails: dict[Candidate, _Trail] = {}

    def update(self, tracks: Mapping[Candidate, Track], time: float, robot: complex) -> None:
        """Follow the tracks. A strip round the `robot` is left out: it would hold it there."""
        for mover, track in tracks.items():
            if mover not in self._trails:
                self._trails[mover] = self._take_over(track, tracks) or _Trail(track)
            self._trails[mover].add(track, mover.is_a_body)
        self._trails = {
            mover: trail
            for mover, trail in self._trails.items()
            if time - trail.moved_at < (_STOPPED if mover in tracks else _LOST)
        }
        strips = {
            mover: trail
            for mover, trail in self._trails.items()
            if trail.paces and trail.distance(robot) > _BUFFER
        }
        self.swept = [disc for trail in strips.values() for disc in trail.strip()]
        self.confined = {mover for mover in strips if strips[mover].distance(robot) > _CLEAR}

    def _take_over(self, track: Track, tracks: Mapping[Candidate, Track]) -> _Trail | None:
        """Return the trail of something that was lost, if this new track lies on it.

        Not that of a mere walker, since people tread in each other's steps.
        """
        for mover, trail in self._trails.items():
            lost = mover not in tracks and (trail.of_a_body or trail.paces)
            if lost and trail.distance(track.centre) < 0.0:
                return self._trails.pop(mover)
        return None


def _along_their_line(places: np.ndarray) -> np.ndarray:
    """Return the places as seen from one of the two that are farthest apart, facing the other."""
    offsets = places - places[np.abs(places - places[-1]).argmax()]
    return offsets * np.exp(-1j * np.angle(offsets[np.abs(offsets).argmax()]))


def _turns(positions: np.ndarray, least: float) -> int:
    """Count the turns after runs of `least` metres. One step is no run, but noise or a hop."""
    grouped = groupby(np.diff(positions).tolist(), lambda step: step > 0.0)
    runs = [sum(run) for run in (list(steps) for _, steps in grouped) if len(run) > 1]
    return sum(abs(before) > least and before * after < 0.0 for before, after in pairwise(runs))
