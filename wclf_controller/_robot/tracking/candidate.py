"""One thing that is followed from scan to scan, whether or not it has proved to move."""

from collections import deque
from math import sqrt

import numpy as np

from ..sensors.view import View
from .clusters import THICKEST_LEG, THINNEST_LEG, Cluster
from .evidence import Proof, Sighting, forget_old, looks_like_a_tower
from .kalman import ConstantVelocity

_OF_LATE = 4  # sightings
_GAIN = 0.15  # weight of one sighting in the radius, and in the share that shows two legs
_LEGGED = 0.33  # share of sightings with two legs from which a thing surely walks
_SINGLE = 0.1  # and below which it surely does not
_STROLLING = 0.5  # m/s
_TOWER_ODDS = 5  # sightings as a tower that make up for one as anything else

# The filter's noise:
_FIRST_SPEED = 1.0  # m/s; the deviation of a velocity that is not known yet
_CALM = 0.02  # m²/s³ of acceleration, for one body that stands
_GAIT = 0.08  # more, for one on two legs
_BRISK = 0.02  # more, for each (m/s)² of its speed
_SUDDEN = 30.0  # times all that, for one body that starts, stops or turns round
_SURPRISE = 2.5  # deviations from its expected place which show that
_BODY_NOISE = 0.03  # m by which the centre of one body seems to wander
_PAIR_NOISE = 0.05  # the same for the middle between two legs
_LEG_NOISE = 0.22  # and for one leg, as a measure of the person

_STRIDE = 0.4  # m from a person's middle within which the legs are
_WIDEST_GATE = 0.7  # m; beyond that it is rather the next person
_SHUFFLING = 0.3  # m/s that the filter may show for one who stands
_STANDS_FOR = 1.0  # s in which a thing that stands shifts by less than:
_STANDS_WITHIN = 0.07  # m

# Seconds without a sighting after which it is given up:
_UNPROVEN = 0.3
_ON_PROBATION = 0.5
_IN_PLAIN_SIGHT = 0.8
_HIDDEN = 2.0
_HIDDEN_STANDING = 60.0


class Candidate:
    """A person is seen as two legs, or as one while it hides the other. All else is one body."""

    def __init__(self, clusters: list[Cluster], view: View) -> None:
        sighting = Sighting.of(clusters, view)
        self.sightings = deque([sighting])
        self.proof = Proof(sighting.centre)
        self._tower_votes = 0
        self._give_evidence(clusters, sighting)
        self.radius = max(cluster.radius for cluster in clusters)
        """That of the largest part that shows."""
        self.stands = False
        self._paired = 1.0 if len(clusters) > 1 else _LEGGED * (self.radius < THICKEST_LEG)
        self._missed_for = 0.0
        variance = self._noise(clusters) ** 2
        self.filter = ConstantVelocity(sighting.time, sighting.centre, variance, _FIRST_SPEED**2)

    @property
    def velocity(self) -> complex:
        """Exactly 0 for a thing that stands."""
        return 0j if self.stands else self.filter.velocity

    @property
    def seen_at(self) -> float:
        """The time of its last sighting."""
        return self.sightings[-1].time

    @property
    def spread(self) -> float:
        """The deviation of the velocity along either axis."""
        return 0.0 if self.stands else sqrt(self.filter.velocity_variance)

    @property
    def is_a_body(self) -> bool:
        """Whether it has come far as one thing that is wider than a leg."""
        return self.proof.established and self._paired < _SINGLE and self.radius > THICKEST_LEG

    @property
    def is_pole(self) -> bool:
        """Whether it has long shown as one thin thing, and is slower than anybody's ankle."""
        thin = self.radius < THINNEST_LEG and self._paired < _SINGLE
        return thin and abs(self.velocity) < _STROLLING

    @property
    def is_a_tower(self) -> bool:
        """Whether it is a pole that has hardly ever looked otherwise, unlike a slow shin."""
        return self.is_pole and self._tower_votes > 0

    @property
    def may_be_a_tower(self) -> bool:
        """Whether it has mostly looked like a robot's lidar of late, proof or none."""
        recent = list(self.sightings)[-_OF_LATE:]
        if self.radius >= THINNEST_LEG or len(recent) < 2:
            return False
        return 2 * sum(map(looks_like_a_tower, recent)) > len(recent)

    @property
    def has_two_legs(self) -> bool:
        """Whether it mostly shows as two things as thick as shins."""
        return self._paired > 0.5 and THINNEST_LEG < self.radius < THICKEST_LEG

    def at(self, time: float) -> complex:
        """Return where it is expected."""
        return self.filter.position + self.velocity * (time - self.filter.time)

    def fills(self, cluster: Cluster) -> bool:
        """Tell whether it is one solid body, and is expected right where a cluster lies."""
        return self.is_a_body and abs(cluster.centre - self.at(cluster.time)) < self.radius

    def gate(self, time: float) -> float:
        """Return the metres from its expected place within which a cluster may be its own."""
        state = self.filter
        variance = state.position_variance
        if not self.stands:
            variance += (time - state.time) ** 2 * state.velocity_variance
        return min(_STRIDE + 2.0 * sqrt(variance), _WIDEST_GATE)

    def see(self, clusters: list[Cluster], view: View) -> None:
        """Take in the one or two clusters that a scan shows of it."""
        sighting = Sighting.of(clusters, view)
        state, sightings = self.filter, self.sightings
        self._paired += _GAIN * ((len(clusters) > 1) - self._paired)
        self.radius += _GAIN * (max(cluster.radius for cluster in clusters) - self.radius)
        self._missed_for = 0.0
        noise = self._noise(clusters)
        state.predict(sighting.time, self._agility(sighting, noise))
        state.correct(sighting.centre, noise**2)
        sightings.append(sighting)
        forget_old(sightings)
        self._give_evidence(clusters, sighting)
        self.stands = self._has_stood()

    def miss(self, view: View, time: float, elapsed: float, suspected: bool) -> bool:
        """Note that a scan shows nothing of it, and tell whether to keep it."""
        unseen = time - self.seen_at
        if not self.proof.established:
            return unseen < (_ON_PROBATION if self.proof.holds or suspected else _UNPROVEN)
        if not view.hides(np.array([self.at(time)]), _STRIDE):
            self._missed_for += elapsed
        patience = _HIDDEN_STANDING if self.stands else _HIDDEN
        return self._missed_for < _IN_PLAIN_SIGHT and unseen < patience

    @property
    def _legged(self) -> float:
        return min(1.0, self._paired / _LEGGED)

    def _give_evidence(self, clusters: list[Cluster], sighting: Sighting) -> None:
        """Doubtful clusters help to follow a thing, but they prove nothing."""
        sure = [cluster for cluster in clusters if not cluster.doubtful]
        if len(sure) == len(clusters):
            self.proof.add(sighting)
        elif sure:
            self.proof.add(Sighting.of(sure, sighting.view))
        self.proof.expire(sighting.time)
        if len(sighting.points) > 1:  # a lone return has no width
            self._tower_votes += 1 if looks_like_a_tower(sighting) else -_TOWER_ODDS

    def _agility(self, sighting: Sighting, noise: float) -> float:
        state = self.filter
        usual = _CALM + _GAIT * self._legged + _BRISK * abs(state.velocity) ** 2
        miss = abs(sighting.centre - state.at(sighting.time))
        surprising = miss > _SURPRISE * sqrt(state.position_variance + noise**2)
        return _SUDDEN * usual if surprising and self.is_a_body else usual

    def _noise(self, clusters: list[Cluster]) -> float:
        if len(clusters) > 1:
            return _PAIR_NOISE
        on_legs = _LEG_NOISE if clusters[0].radius < THICKEST_LEG else _PAIR_NOISE
        return _BODY_NOISE + self._legged * (on_legs - _BODY_NOISE)

    def _has_stood(self) -> bool:
        """Whether one leg shows or two, the middle jumps; so only a part has to have stayed.

        A body has to have stayed all the while, since one that turns round passes the same place.
        """
        last = self.sightings[-1]
        old = (each for each in reversed(self.sightings) if each.time < last.time - _STANDS_FOR)
        then = next(old, None)
        if then is None or abs(self.filter.velocity) > _SHUFFLING:
            return False
        shift = abs(last.centre - then.centre)
        if self._legged > 0.5:
            shift = min(shift, float(np.abs(last.points[:, None] - then.points).min(axis=1).max()))
        elif self.is_a_body:
            since = (each for each in self.sightings if each.time >= then.time)
            shift = max(abs(last.centre - each.centre) for each in since)
        return shift < _STANDS_WITHIN
