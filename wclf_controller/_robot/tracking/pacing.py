"""Find things that go to and fro. A constant velocity says nothing of where they will be."""

from collections.abc import Mapping
from itertools import groupby, pairwise

import numpy as np

from ..geometry import distance_to
from ..sensors.view import View
from .candidate import Candidate
from .track import Track

_COASTING = 0.3  # s after a sighting from which a track is a mere guess
_STOPPED = 3.0  # s of standing after which a trail ends
_LOST = 8.0  # s without a track, likewise
_EMPTY = 2.0  # s for which a strip without a track has to be seen empty
_HIDDEN = 90.0  # s without a track after which it goes in any case
_STEP = 0.08  # m between the places of a trail
_MOST_PLACES = 200
_ASIDE = 0.15  # m by which they may miss one line
_LEFT = 0.5  # m from its strip at which a thing paces no more; a half-hidden one seems to swerve
_SHORTEST = 0.3  # m of a strip
_SHUFFLE = 0.8  # m, likewise, for legs: those of people who stand about give trails too
_LONGEST = 4.0  # m; on a longer one there is time to cross
_BUFFER = 0.08  # m round the strip that it sweeps
_CLEAR = 0.2  # m from that strip at which the robot is out of it


class _Trail:
    """The last straight stretch of a track."""

    def __init__(self, track: Track) -> None:
        self.paces = False
        self.of_a_body = False
        self._clear = False  # whether the robot is out of the strip
        self._moved_at = self._occupied_at = track.time
        self._radius = track.radius
        self._places = np.array([track.centre])

    def add(self, track: Track, is_a_body: bool) -> None:
        self.of_a_body |= is_a_body
        self._radius = track.radius
        if track.velocity:
            self._moved_at = self._occupied_at = track.time
        known = self._places if self.paces else self._places[-1:]
        gap = distance_to(known, track.centre)
        if gap < _STEP:
            return
        places = np.append(self._places[-_MOST_PLACES:], track.centre)
        if not self.paces:
            self._follow(places)
        elif _is_straight(places):
            self._places = places
        elif gap > _LEFT:
            self.paces = False
            self._places = places[-1:]

    def _follow(self, places: np.ndarray) -> None:
        """People often go somewhere and come back, so they have to set off a second time."""
        while not _is_straight(places):
            places = places[1 + len(places) // 8 :]
        self._places = places
        least, needed = (_SHORTEST, 1) if self.of_a_body else (_SHUFFLE, 2)
        self.paces = _turns(_along_their_line(places).real, least) >= needed

    def lasts(self, tracked: bool, view: View, time: float) -> bool:
        """Tell whether to keep it. A strip stays while it is out of sight, as a wall does."""
        if tracked or not self.paces:
            return time - self._moved_at < (_STOPPED if tracked else _LOST)
        places = self._places[::2]
        taken = (np.abs(view.sweep.points[:, None] - places) < self._radius + _BUFFER).any()
        if taken or view.hides(places, self._radius):
            self._occupied_at = time
        return time - self._occupied_at < _EMPTY and time - self._moved_at < _HIDDEN

    def expected(self, track: Track, robot: complex) -> Track:
        """Return one that paces as standing, or with its turns if the robot is in its way."""
        self._clear = self.paces and self.distance(robot) > (_BUFFER if self._clear else _CLEAR)
        if self._clear:
            return track._replace(velocity=0j, spread=0.0)
        if not self.paces:
            return track
        along = ((self._places - track.centre) * np.exp(-1j * np.angle(track.velocity))).real
        behind, ahead = max(-float(along.min()), 0.0), max(float(along.max()), 0.0)
        return track._replace(behind=behind, length=max(behind + ahead, _SHORTEST))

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
        self.expected: list[Track] = []
        """The tracks. One that paces counts as standing, while its strip stands in for it."""
        self._trails: dict[Candidate, _Trail] = {}

    def update(self, tracks: Mapping[Candidate, Track], view: View, time: float) -> None:
        """Follow the tracks. A strip round the robot is left out: it would hold it there."""
        robot = view.sweep.origin
        for mover, track in tracks.items():
            if mover not in self._trails:
                self._trails[mover] = self._take_over(track, tracks) or _Trail(track)
            if mover.seen_at > time - _COASTING:
                self._trails[mover].add(track, mover.is_a_body)
        self._trails = {
            mover: trail
            for mover, trail in self._trails.items()
            if trail.lasts(mover in tracks, view, time)
        }
        trails = self._trails
        strips = [each for each in trails.values() if each.paces and each.distance(robot) > _BUFFER]
        self.swept = [disc for trail in strips for disc in trail.strip()]
        self.expected = [
            trails[mover].expected(track, robot) if mover in trails else track
            for mover, track in tracks.items()
        ]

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


def _is_straight(places: np.ndarray) -> bool:
    offsets = _along_their_line(places)
    return bool(np.abs(offsets.imag).max() <= _ASIDE and offsets.real.max() <= _LONGEST)


def _turns(positions: np.ndarray, least: float) -> int:
    """Count the turns after runs of `least` metres. One step is no run, but noise or a hop."""
    grouped = groupby(np.diff(positions).tolist(), lambda step: step > 0.0)
    runs = [sum(run) for run in (list(steps) for _, steps in grouped) if len(run) > 1]
    return sum(abs(before) > least and before * after < 0.0 for before, after in pairwise(runs))
