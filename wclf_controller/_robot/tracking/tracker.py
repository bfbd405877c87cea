"""Follow people and other things that move, and tell their returns from the rest."""

from math import inf

import numpy as np

from ..geometry import distance_to
from ..sensors.scan import Sweep
from ..sensors.view import View
from .association import assign, in_pairs, standing_people
from .background import Background
from .candidate import Candidate
from .clusters import THICKEST_LEG, Cluster, find_clusters, half_hidden, on_wide_things
from .evidence import Sighting, looks_like_a_tower
from .track import Track

_SAME_BODY = 0.25  # m between two candidates that are one thing
_REACH = 0.15  # m beyond a track's radius within which a new return is its own, such as a foot
_FLANK = 0.08  # m from a track's returns within which no other one is background
_MOST_CLUSTERS = 150  # the nearest of a scan, which bounds its time
_WALKING = 0.3  # m/s from which a candidate is suspected, if people are about
_PEOPLE_ABOUT = 10.0  # s after somebody has walked
_ROBOTS_ABOUT = 60.0  # s after a tower has moved, in which any new pole is presumed to be one
_CREPT = 0.3  # m from where a tower was last seen within which it is recognised again
_NONE = np.empty(0, complex)


class Tracker:
    """Each small thing that is new becomes a candidate, and a track once it has proved to move."""

    def __init__(self) -> None:
        self.tracks: dict[Candidate, Track] = {}
        self.suspects: list[Track] = []
        """What looks like a person while people are about, but has not proved to move."""
        self._candidates: list[Candidate] = []
        self._background = Background()
        self.time = -inf
        self._person_moved_at = -inf
        self._tower_moved_at = -inf
        self._towers: dict[Candidate, Sighting] = {}

    def update(
        self, view: View, time: float, mixed: np.ndarray, glass: np.ndarray, radius: float
    ) -> np.ndarray:
        """Take in a scan with its marks of doubtful returns. No track is smaller than `radius`.

        Return the *footprints*: the returns so far of those that have just proved to move, or
        seem to walk.
        """
        sweep, old = view.sweep, self.tracks
        mixed = mixed & ~on_wide_things(sweep)
        known = self._background.explains(sweep)
        clusters = find_clusters(sweep.select(~mixed), known[~mixed], glass[~mixed], time)
        clusters = [self._renewed(each, view, time) for each in clusters]
        if self._people_about:
            doubtful = find_clusters(sweep.select(mixed), known[mixed], glass[mixed], time)
            clusters += half_hidden(doubtful, clusters)
        self._follow([each for each in clusters if each.is_new][:_MOST_CLUSTERS], view, time)
        self._report(radius, [each for each in clusters if not each.is_new][:_MOST_CLUSTERS])
        self._remember_towers()
        footprints = _returns_of([each for each in self.tracks if each not in old])
        self._background.retract(footprints)
        own = np.concatenate([_NONE, *(each.sightings[-1].points for each in self.tracks)])
        near = self.covers(sweep, time)
        near[near] = (np.abs(sweep.points[near, None] - own) < _FLANK).any(axis=1)
        self._background.add(sweep.points[~near], view, time)
        passing = [each for each in self._candidates if self._seems_to_walk(each)]
        return np.append(footprints, _returns_of(passing))

    def is_new(self, sweep: Sweep) -> np.ndarray:
        """Mark the returns that are no background."""
        return ~self._background.explains(sweep)

    def covers(self, sweep: Sweep, time: float) -> np.ndarray:
        """Mark the returns that lie where a track is expected."""
        if not self.tracks:
            return np.zeros(len(sweep.points), bool)
        centres, velocities, radii, times = np.array(list(self.tracks.values())).T[:4, :, None]
        expected = centres + velocities * (time - sweep.ages - times)
        return (np.abs(sweep.points - expected) < radii.real + _REACH).any(axis=0)

    def drop_near(self, points: np.ndarray) -> None:
        """Forget what was last seen at these places, which have turned out to be something else."""
        if len(points):
            self._candidates = [
                each
                for each in self._candidates
                if distance_to(points, each.sightings[-1].centre) > each.radius + _REACH
            ]

    @property
    def _people_about(self) -> bool:
        return self.time - self._person_moved_at < _PEOPLE_ABOUT

    @property
    def _robots_about(self) -> bool:
        return self.time - self._tower_moved_at < _ROBOTS_ABOUT

    def _seems_to_walk(self, candidate: Candidate) -> bool:
        unproven = not candidate.proof.holds
        return self._people_about and unproven and abs(candidate.velocity) > _WALKING

    def _renewed(self, cluster: Cluster, view: View, time: float) -> Cluster:
        """What goes to and fro, or creeps, gets into the background. Take it out again.

        A wide thing does not flicker, so it has moved if its place was free a moment ago, or
        if a track is expected right there, which has come back to where it once stood.
        A tower that waits gives no such sign, so it is known by its looks and its place.
        """
        if cluster.is_new:
            return cluster
        if cluster.width >= 2.0 * THICKEST_LEG:
            tracked = any(each.fills(cluster) for each in self.tracks)
            moved = tracked or self._background.was_free(cluster.points, time)
            return cluster._replace(is_new=moved)
        known = any(abs(cluster.centre - each.centre) < _CREPT for each in self._towers.values())
        return cluster._replace(is_new=known and looks_like_a_tower(Sighting.of([cluster], view)))

    def _follow(self, clusters: list[Cluster], view: View, time: float) -> None:
        elapsed = time - self.time
        self.time = time
        assigned, left = assign(self._candidates, clusters, time)
        kept = []
        for candidate, seen in zip(self._candidates, assigned):
            if seen:
                candidate.see(seen, view)
            if seen or candidate.miss(view, time, elapsed, self._seems_to_walk(candidate)):
                kept.append(candidate)
        kept.sort(key=lambda each: (not each.proof.holds, not each.proof.established))
        self._candidates = _distinct(kept + [Candidate(new, view) for new in in_pairs(left)], time)

    def _report(self, radius: float, standing: list[Cluster]) -> None:
        """Who has been seen to move tells what else may: other legs, or other towers."""
        time = self.time
        movers = [each for each in self._candidates if each.proof.established and each.velocity]
        if any(each.is_a_tower for each in movers):
            self._tower_moved_at = time
        if not all(each.is_pole for each in movers):
            self._person_moved_at = time
        self.tracks = {}
        self.suspects = []
        for each in self._candidates:
            track = Track(each.at(time), each.velocity, max(each.radius, radius), time, each.spread)
            if each.proof.holds or (self._robots_about and each.may_be_a_tower):
                self.tracks[each] = track
            elif self._seems_to_walk(each) or (self._people_about and each.has_two_legs):
                self.suspects.append(track)
        if self._people_about:
            self.suspects += [Track(at, 0j, radius, time) for at in standing_people(standing)]

    def _remember_towers(self) -> None:
        """Note where each one is, so that it can be found again after it is lost.

        From afar it shows too little to stay a track, but it is followed to where it parks.
        """
        for each in self._candidates:
            if each.is_a_tower and (each in self.tracks or each in self._towers):
                self._towers[each] = each.sightings[-1]
        since = self.time - _ROBOTS_ABOUT if self._robots_about else inf
        self._towers = {each: seen for each, seen in self._towers.items() if seen.time > since}


def _returns_of(candidates: list[Candidate]) -> np.ndarray:
    return np.concatenate([_NONE, *(seen.points for each in candidates for seen in each.sightings)])


def _distinct(candidates: list[Candidate], time: float) -> list[Candidate]:
    """Return the first of each set of candidates that follow the same thing."""
    places = np.array([each.at(time) for each in candidates])
    twins = np.tril(np.abs(places - places[:, None]) < _SAME_BODY, -1).any(axis=1)
    return [each for each, twin in zip(candidates, twins) if not twin]
