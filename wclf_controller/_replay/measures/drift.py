"""How far the odometry is off against the walls, by matching the scans."""

from typing import NamedTuple

import numpy as np

from ..._robot.geometry import movement
from ..._robot.matching.lidar_odometry import Match
from .sharpness import Estimate
from .thinned import Thinned

_LONGEST_GAP = 1.0  # s without a fix, over which the match still catches up with the drift
_LENGTH = 0.25  # m that end a stretch
_TURN = 0.8  # rad, likewise
_MOST_STRETCHES = 2000
_SPARE_STRETCHES = 3  # beyond the number of slopes, from which their scatter is known
_LEAST_SCATTER = 0.002  # m and rad; a few stretches may agree by chance
_WIDEST_SPREAD = 0.02  # of a slope that counts as known


class Drift(NamedTuple):
    """What the odometry counts beyond the truth. `None` is unknown."""

    distance: Estimate | None
    """As a share of the distance."""
    turn: Estimate | None
    """As a share of the turn."""
    yaw_per_metre: Estimate | None
    """Radians to the left, for each metre forward."""


class _Stretches:
    """Each is the true distance and turn, the change of turn rate, and the odometry's excesses."""

    def __init__(self) -> None:
        self.last: Match | None = None
        self._ended: Thinned[np.ndarray] = Thinned(_MOST_STRETCHES)
        self._sums = np.zeros(5)

    def add(self, new: Match) -> None:
        last, self.last = self.last, new
        if last is None or new.time > last.time + _LONGEST_GAP:
            self._sums = np.zeros(5)
            return
        true = movement(last.room, new.room, 0.0)
        counted = movement(last.wheels, new.wheels, 0.0)
        excesses = counted.ahead - true.ahead, counted.turn - true.turn
        self._sums += true.ahead, true.turn, new.turn_rate - last.turn_rate, *excesses
        if abs(self._sums[0]) > _LENGTH or abs(self._sums[1]) > _TURN:
            self._ended.add(self._sums)
            self._sums = np.zeros(5)

    def columns(self) -> np.ndarray:
        return np.reshape(self._ended.items, (-1, 5)).T


class DriftMeter:
    """A bare corridor shows the drift of the heading. That of the distance takes a room."""

    def __init__(self) -> None:
        self._by_heading, self._by_place = _Stretches(), _Stretches()

    def forget(self) -> None:
        """Begin anew, because the robot may have been lifted or stuck."""
        self._by_heading.last = self._by_place.last = None

    def add(self, match: Match) -> None:
        """Take in what a scan says of the wheels."""
        if not match.moved:
            self.forget()
        if match.found.has_heading:
            self._by_heading.add(match)
        if match.found.has_heading and match.found.directions == 2:
            self._by_place.add(match)

    def drift(self) -> Drift:
        """Return the slopes of the odometry's excess over the true motion."""
        ahead, _, _, too_far, _ = self._by_place.columns()
        (per_distance,) = _slopes(too_far, ahead)
        # Scans with a wrong delay feign an excess wherever the turn rate changes.
        ahead, turn, change, _, too_much = self._by_heading.columns()
        per_metre, per_turn, _ = _slopes(too_much, ahead, turn, change)
        return Drift(per_distance, per_turn, per_metre)


def _slopes(effect: np.ndarray, *causes: np.ndarray) -> list[Estimate | None]:
    """Fit by least squares, and return the slopes that it pins down."""
    spare, matrix = len(effect) - len(causes), np.array(causes)
    if spare < _SPARE_STRETCHES:
        return [None] * len(causes)
    covariance = np.linalg.inv(matrix @ matrix.T + 1e-9 * np.eye(len(causes)))
    slopes = covariance @ matrix @ effect
    variance = max(((effect - slopes @ matrix) ** 2).sum() / spare, _LEAST_SCATTER**2)
    estimates = map(Estimate, slopes.tolist(), np.sqrt(variance * covariance.diagonal()).tolist())
    return [each if each.spread < _WIDEST_SPREAD else None for each in estimates]
