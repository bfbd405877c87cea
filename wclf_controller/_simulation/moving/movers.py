"""The plain discs of `world.movers`."""

from collections.abc import Sequence
from math import inf

import numpy as np

from .bodies import Discs, Moving


class Movers(Moving):
    """Discs that stand until their start, and move at a constant velocity for their duration.

    Then they stand again or, if they `pace`, turn round.
    """

    def __init__(self, movers: Sequence[float], times: Sequence[float], pace: bool) -> None:
        self._pace = pace
        x, y, self._radii, vx, vy = np.reshape(movers, (-1, 5)).T
        self._places = x + 1j * y
        self._velocities = vx + 1j * vy
        self._starts, self._durations = np.reshape(times if len(times) else (0.0, inf), (-1, 2)).T

    def bodies(self, time: float) -> Discs:
        elapsed = np.maximum(time - self._starts, 0.0)
        senses = 1.0 * (elapsed > 0.0)
        if self._pace:
            round_trip = 2.0 * self._durations + 1e-12
            elapsed %= round_trip
            senses = np.where(elapsed > self._durations, -senses, senses)
            elapsed = np.minimum(elapsed, round_trip - elapsed)
        centres = self._places + self._velocities * np.minimum(elapsed, self._durations)
        return Discs(centres, self._velocities * senses * (elapsed < self._durations), self._radii)

    def moving_after(self, time: float) -> bool:
        ends = self._starts + self._durations
        return bool(((self._velocities != 0.0) & ((ends > time) | self._pace)).any())
