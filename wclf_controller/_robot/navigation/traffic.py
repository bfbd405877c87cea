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
_BUFFER = 0.08  # m kept from a track's predicted place, on top of the margin
_UNCERTAINTY = 0.03  # m more for each metre that it has yet to move
_DIRECTIONS = np.exp(2j * np.pi * np.arange(16) / 16)
_FARTHEST = 1.2  # m that the robot steps aside
_NEAREST = 0.1  # m; a shorter step aside is not worth the turn
_REACHED = 0.05  # m from a refuge at which it is one no longer
_AMPLE = 2 * _BUFFER  # m to spare beyond which one refuge is as good as another
_CLEARLY_BETTER = 0.02  # m of clearance that it takes to prefer a refuge, or another one
_REFUGE_SPARE = 0.02  # m beyond the turning clearance, for the lidar's noise
_TURN_COST = 0.01  # m of clearance for each radian of turn toward a refuge, to settle ties
_NO_STOP = 0.3  # rad of a turn that the robot makes as it drives
_CRUISE = 0.95  # share of its top speed that it keeps up


class Traffic:
    """A track's *lane* is the strip that it will sweep if it keeps its velocity.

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

    def discs(self, moving: list[Disc], here: complex, time: float) -> list[Disc]:
        """Return the `moving` discs, and the nearest place of each lane that has to stay clear."""
        # Braking for a track does harm when only driving on gets the robot out of its way.
        discs = [disc._replace(velocity=0j) if self._escaping else disc for disc in moving]
        for track in self._lanes:
            start = complex(track.at(time))
            wait = min(max(((here - start) / track.velocity).real, 0.0), _TIMES[-1])
            width = track.radius + _BUFFER + _UNCERTAINTY * wait * abs(track.velocity)
            discs.append(Disc(start + wait * track.velocity, width))
        return discs

    def update(self, now: PlannerInput, ahead: np.ndarray, may_step_aside: bool) -> None:
        """Decide anew if the tracks have changed. `ahead` is the path, or empty for the line."""
        tracks = now.obstacle_map.layers.steady_tracks
        if tracks is self._judged:
            return
        self._judged = tracks
        old_refuge = self.refuge
        self.refuge = None
        self._lanes = []
        self._escaping = False
        if not tracks:
            self.yielding = False
            return
        here = position(now.pose)
        path = np.append(here, ahead[2:] if len(ahead) > 2 else position(now.goal))
        going = _spare(tracks, _drive(path, now), now)
        buffer = _BUFFER * (1.0 if self.yielding else 0.5)
        threats = [track for track, spare in zip(tracks, going) if spare < buffer]
        self.yielding = bool(threats)
        waiting = _spare(tracks, np.full(len(_TIMES), here), now).min()
        # Once on the way out, go on until the lane is well behind.
        if waiting >= (-0.5 * now.settings.margin if old_refuge is None else 0.5 * _BUFFER):
            self._lanes = threats
            return
        self._escaping = True
        if not threats:
            return
        best = going.min() + _CLEARLY_BETTER
        for place in self._refuges(now, old_refuge) if may_step_aside else ():
            spare = _spare(tracks, _drive(np.array([here, place]), now), now).min()
            turn = abs(phase((place - here) / _facing(now)))
            score = min(spare, _AMPLE) + _CLEARLY_BETTER * (place == old_refuge) - _TURN_COST * turn
            if score > best:
                best = score
                self.refuge = place
        if waiting > best:
            self.refuge = None
            self._lanes = threats
            self._escaping = False

    def _refuges(self, now: PlannerInput, old: complex | None) -> list[complex]:
        """Return a place in each direction, as far off as the standing obstacles allow."""
        here = position(now.pose)
        points = now.obstacle_map.points
        least = now.clearance.turning + _REFUGE_SPARE
        directions = _DIRECTIONS * _facing(now)
        local = (points[np.abs(points - here) < _FARTHEST + least] - here) / directions[:, None]
        hit = (np.abs(local.imag) < least) & (local.real > 0.0)
        free = np.where(hit, local.real - least, inf).min(axis=1, initial=_FARTHEST)
        places: list[complex] = (here + free * directions)[free > _NEAREST].tolist()
        return places + ([old] if old is not None and abs(old - here) > _REACHED else [])


def _facing(now: PlannerInput) -> complex:
    return complex(np.exp(1j * now.pose[2]))


def _drive(path: np.ndarray, now: PlannerInput) -> np.ndarray:
    """Return where the robot would be at each of the times, after turning toward the path."""
    limits = now.limits
    turn = max(0.0, abs(phase((path[min(3, len(path) - 1)] - path[0]) / _facing(now))) - _NO_STOP)
    delay = turn / limits.angular.top + (turn / limits.angular.braking) ** 0.5
    delay += 0.5 * max(0.0, limits.linear.top - abs(now.speed)) / limits.linear.braking
    driven = _CRUISE * limits.linear.top * np.maximum(_TIMES - delay, 0.0)
    return np.interp(driven, lengths_along(path), path)


def _spare(tracks: list[Track], places: np.ndarray, now: PlannerInput) -> np.ndarray:
    """Return, for each track, the least clearance beyond the margin that these places leave."""
    gaps = [np.abs(track.at(now.time + _TIMES) - places).min() - track.radius for track in tracks]
    return np.array(gaps) - now.clearance.turning
