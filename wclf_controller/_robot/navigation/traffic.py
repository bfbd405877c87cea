"""Meeting things that move: go on, let them pass, or get out of their lane."""

from cmath import phase
from math import inf

import numpy as np

from ..geometry import position
from ..obstacles.constraints import Disc
from ..obstacles.tracker import Track
from ..planning.path import lengths_along
from .path_source import PlannerInput

_TIMES = np.arange(0.0, 10.0, 0.1)  # s ahead
_BUFFER = 0.08  # m kept from a mover's predicted place, on top of the margin
_DOUBT = 0.03  # m more for each metre that it has yet to move
_DIRECTIONS = np.exp(2j * np.pi * np.arange(16) / 16)
_FARTHEST = 1.2  # m that the robot steps aside


class Traffic:
    """A mover's *lane* is the strip that it will sweep if it keeps its velocity.

    If going on would come too near, the lane becomes an obstacle for the barrier rows, and
    the robot waits at its edge. If it is in the lane already, a `refuge` becomes its goal.
    """

    def __init__(self) -> None:
        self.refuge: complex | None = None
        self.yielding = False
        self._lanes: list[Track] = []
        self._escaping = False
        self._judged: list[Track] = []

    @property
    def waiting(self) -> bool:
        """Whether the robot is to stay out of a lane, where standing still is safe."""
        return bool(self._lanes)

    def discs(self, tracks: list[Track], here: complex, time: float) -> list[Disc]:
        """Return the movers, and the nearest place of each lane that has to stay clear."""
        # Braking for a mover does harm when only driving on gets the robot out of its way.
        heeded = 0.0 if self._escaping else 1.0
        discs = [Disc(complex(m.at(time)), m.radius, heeded * m.velocity) for m in tracks]
        for track in self._lanes:
            start = complex(track.at(time))
            wait = min(max(((here - start) / track.velocity).real, 0.0), _TIMES[-1])
            width = track.radius + _BUFFER + _DOUBT * wait * abs(track.velocity)
            discs.append(Disc(start + wait * track.velocity, width))
        return discs

    def update(self, now: PlannerInput, ahead: np.ndarray, may_step_aside: bool) -> None:
        """Decide anew if the movers have changed. `ahead` is the way, or empty for the line."""
        tracks = now.obstacle_map.passers
        if tracks is self._judged:
            return
        self._judged = tracks
        refuge, self.refuge, self._lanes, self._escaping = self.refuge, None, [], False
        if not tracks:
            self.yielding = False
            return
        here = position(now.pose)
        path = np.append(here, ahead[2:] if len(ahead) > 2 else position(now.goal))
        going = _room(tracks, _drive(path, now), now)
        buffer = _BUFFER * (1.0 if self.yielding else 0.5)
        threats = [track for track, room in zip(tracks, going) if room < buffer]
        self.yielding = bool(threats)
        waiting = _room(tracks, np.full(len(_TIMES), here), now).min()
        # Once on the way out, go on until the lane is well behind.
        if waiting >= (-0.5 * now.obstacles.margin if refuge is None else 0.5 * _BUFFER):
            self._lanes = threats
            return
        self._escaping = True
        if not threats:
            return
        best, self.refuge = going.min() + 0.02, None
        for place in self._refuges(now, refuge) if may_step_aside else ():
            room = min(_room(tracks, _drive(np.array([here, place]), now), now).min(), 2 * _BUFFER)
            score = (
                room + 0.02 * (place == refuge) - 0.01 * abs(phase((place - here) / _facing(now)))
            )
            if score > best:
                best, self.refuge = score, place
        if waiting > best:
            self.refuge, self._lanes, self._escaping = None, threats, False

    def _refuges(self, now: PlannerInput, old: complex | None) -> list[complex]:
        """Return a place in each direction, as far off as the standing obstacles allow."""
        here, points, least = position(now.pose), now.obstacle_map.points, now.room.turning + 0.02
        directions = _DIRECTIONS * _facing(now)
        local = (points[np.abs(points - here) < _FARTHEST + least] - here) / directions[:, None]
        hit = (np.abs(local.imag) < least) & (local.real > 0.0)
        free = np.where(hit, local.real - least, inf).min(axis=1, initial=_FARTHEST)
        places: list[complex] = (here + free * directions)[free > 0.1].tolist()
        return places + ([old] if old is not None and abs(old - here) > 0.05 else [])


def _facing(now: PlannerInput) -> complex:
    return complex(np.exp(1j * now.pose[2]))


def _drive(path: np.ndarray, now: PlannerInput) -> np.ndarray:
    """Return where the robot would be at each of the times, after turning toward the way."""
    limits = now.limits
    turn = max(0.0, abs(phase((path[min(3, len(path) - 1)] - path[0]) / _facing(now))) - 0.3)
    delay = turn / limits.angular.top + (turn / limits.angular.braking) ** 0.5
    delay += 0.5 * max(0.0, limits.linear.top - abs(now.speed)) / limits.linear.braking
    driven = 0.95 * limits.linear.top * np.maximum(_TIMES - delay, 0.0)
    places: np.ndarray = np.interp(driven, lengths_along(path), path)
    return places


def _room(tracks: list[Track], places: np.ndarray, now: PlannerInput) -> np.ndarray:
    """Return, for each mover, the least room beyond the margin that these places leave."""
    return np.array(
        [
            np.abs(track.at(now.time + _TIMES) - places).min() - track.radius - now.room.turning
            for track in tracks
        ]
    )
