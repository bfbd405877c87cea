"""People whose walks are fixed beforehand, by a recording or by waypoints. They heed nobody."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ..._robot.planning.path import lengths_along
from .bodies import Gait, Walkers

_FIDGETING = 0.2  # m/s below which a person keeps facing the same way
_OUT_OF_STEP = 0.47  # m by which each one's gait is ahead of the one before
_AGES = 1e9  # s


class Walk(NamedTuple):
    """Where one person is at two or more rising times. Before and after, nobody is there."""

    times: np.ndarray
    places: np.ndarray
    period: float = inf
    """Seconds after which the walk begins again."""


def along_waypoints(waypoints: np.ndarray, speed: float, start: float, repeat: bool) -> Walk:
    """Return the walk of one who stands, walks at `speed`, and stands again or walks back."""
    if repeat:
        waypoints = np.append(waypoints, waypoints[-2::-1])
    times = start + lengths_along(waypoints) / speed
    return Walk(
        np.concatenate([[-1.0], times, [_AGES]]),
        np.concatenate([waypoints[:1], waypoints, waypoints[-1:]]),
        times[-1] - start if repeat and times[-1] > start else inf,
    )


class TimedWalkers(Walkers):
    """All walks are held as one table of straight pieces."""

    def __init__(self, walks: Sequence[Walk]) -> None:
        nodes = [_nodes(walk, _OUT_OF_STEP * index) for index, walk in enumerate(walks)]
        self._starts = np.hstack([each[:, :-1] for each in nodes])
        self._changes = np.hstack([np.diff(each) for each in nodes])
        pieces = [len(walk.times) - 1 for walk in walks]
        self._periods = np.repeat([walk.period for walk in walks], pieces)
        self._sets_off = np.repeat([walk.times[1] for walk in walks], pieces)
        self._repeats = bool(np.isfinite(self._periods).any())
        self._ends = self._starts[0] + self._changes[0]

    def gait(self, time: float) -> Gait:
        times = np.broadcast_to(time, self._ends.shape)
        if self._repeats:
            times = np.minimum(time, self._sets_off + np.fmod(time - self._sets_off, self._periods))
        now = np.flatnonzero((self._starts[0] <= times) & (times < self._ends))
        rates = self._changes[:, now] / self._changes[0, now]
        _, x, y, yaw, walked = self._starts[:, now] + rates * (times[now] - self._starts[0, now])
        return Gait(x + 1j * y, rates[1] + 1j * rates[2], np.exp(1j * yaw), walked)

    def moving_after(self, time: float) -> bool:
        return self._repeats or bool((self._changes[4, self._ends > time] > 0.0).any())


def _nodes(walk: Walk, walked_before: float) -> np.ndarray:
    """Return rows of the time, x, y, the heading and the metres walked."""
    steps = np.diff(walk.places)
    brisk = np.flatnonzero(np.abs(steps) > _FIDGETING * np.diff(walk.times))
    headings = np.zeros(len(walk.times))
    if len(brisk):
        headings = np.interp(
            np.arange(len(headings)), brisk + 0.5, np.unwrap(np.angle(steps[brisk]))
        )
    walked = walked_before + lengths_along(walk.places)
    return np.array([walk.times, walk.places.real, walk.places.imag, headings, walked])
