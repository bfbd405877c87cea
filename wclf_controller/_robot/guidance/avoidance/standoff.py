"""Break a standoff, in which two who are in each other's way both wait."""

from math import inf
from random import Random

import numpy as np

from ...geometry import position
from ...tracking.track import Track
from ..path_source import PlannerInput
from .rollouts import Rollouts

_STANDS_WITHIN = 0.2  # m
_WAITING = 0.3  # m/s below which the other does not get on either
_FACE_TO_FACE = 0.7  # m between the robot and another
_PATIENCE = 3.0, 12.0  # s; each robot draws its own, so that one gives way first
_GROWTH = 1.5  # of the patience after each time, so that the robot comes to rest
_BACKING_OFF = 1.2  # m that the robot gets the time for, and no more distance is worth anything
_ASIDE = 0.5  # worth of a metre to the side of the other's way, against one of distance


class Standoff:
    """A robot that has stood near somebody for long backs off, and then tries again."""

    def __init__(self) -> None:
        self._place = 0j
        self._patience = 1.0
        self._gives_way_at: float | None = None

    def update(self, now: PlannerInput, others: list[Track]) -> bool:
        """Tell whether to back off from any of the others."""
        here = position(now.pose)
        if self._gives_way_at is not None and self._gives_way_at <= now.time:
            duration = _BACKING_OFF / now.limits.linear.top + np.pi / now.limits.angular.top
            if now.time < self._gives_way_at + duration:
                return True
            self._patience *= _GROWTH
            self._gives_way_at = None
        staying = [each for each in others if each.paces or abs(each.velocity) < _WAITING]
        if gap_to(staying, now) > _FACE_TO_FACE:
            self._gives_way_at = None
        elif self._gives_way_at is None or abs(here - self._place) > _STANDS_WITHIN:
            self._place = here
            self._gives_way_at = now.time + self._patience * Random(str(here)).uniform(*_PATIENCE)
        return False


def gap_to(others: list[Track], now: PlannerInput) -> float:
    """Return the metres between the robot and the nearest of the others."""
    gaps = (abs(each.centre - position(now.pose)) - each.radius for each in others)
    return min(gaps, default=inf) - now.footprint.outer


def crowding(rollouts: Rollouts, others: list[Track], now: PlannerInput) -> np.ndarray:
    """Return, in seconds of driving, how much each rollout stays in the way of the others."""
    centres = np.array([other.centre for other in others])
    ends, here = rollouts.places[:, -1], position(now.pose)
    distances = np.abs(ends[:, None] - centres).min(axis=1)
    nearest = centres[np.abs(centres - here).argmin()]
    aside = np.abs(((ends - nearest) / (here - nearest)).imag) * abs(here - nearest)
    room = np.minimum(distances, _BACKING_OFF + _FACE_TO_FACE)
    room += _ASIDE * np.minimum(aside, _FACE_TO_FACE)
    return -room / now.limits.linear.top
