"""People who walk along waypoints, and make way for the robot, the walls and each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..._robot.geometry import Disc
from .bodies import BODY, Discs, Gait, Walkers

_STEP = 0.1  # s between two decisions
_LONGEST_GAP = 5.0  # s that are caught up with at once
_ACCELERATION = 3.0  # m/s²
_TURNING = 0.5  # share of the way to a new heading in each step
_CHOICES = np.append(0.0, np.outer([1.0, 0.6, 0.3], np.exp(1j * np.pi * np.arange(-8, 8) / 8)))
_RAYS = np.linspace(-np.pi, np.pi, 60, endpoint=False)
_SIGHT = 1.5  # m within which walls count
_ROBOT_BERTH = 0.12  # m that they like to keep from the robot, which is also room for their legs
_FEAR = 0.8  # s to a collision that are as bad as standing still
_WALL_FEAR = 0.25  # likewise; nobody slows down for a wall that is still a step away
_REACHED = 0.3  # m from a waypoint
_HELD = 0.25  # share of their speed below which they count as held up
_PATIENCE = 2.0  # s of that, after which they go back to the last waypoint

Cast = Callable[[complex, np.ndarray, float], np.ndarray]
"""Returns the ranges to the walls from a place, along some angles, up to a reach."""


@dataclass
class Stroll:
    """One person's route, and how far along it they are."""

    waypoints: np.ndarray
    speed: float
    start: float
    target: int = 0
    """Counts waypoints, also over the repeats of the route."""
    held_for: float = 0.0


class PoliteWalkers(Walkers):
    """Each takes the velocity that best weighs haste against the time to the next collision."""

    def __init__(self, strolls: Sequence[Stroll], repeat: bool, cast: Cast) -> None:
        self._strolls = strolls
        self._repeat = repeat
        self._cast = cast
        self._time = 0.0
        centres = np.array([stroll.waypoints[0] for stroll in strolls])
        count = len(strolls)
        self._gait = Gait(centres, 0.0 * centres, np.ones(count, complex), np.arange(float(count)))

    def gait(self, time: float) -> Gait:
        centres, velocities, facing, walked = self._gait
        span = time - self._time
        return Gait(
            centres + span * velocities, velocities, facing, walked + span * abs(velocities)
        )

    def moving_after(self, time: float) -> bool:
        return any(self._waypoint(stroll) is not None for stroll in self._strolls)

    def advance(self, time: float, robot: Disc) -> None:
        self._time = max(self._time, time - _LONGEST_GAP)
        while self._time + _STEP <= time + 1e-9:
            self._gait = self.gait(self._time + _STEP)
            self._time += _STEP
            centres, velocities, facing, walked = self._gait
            changes = [self._choose(index, robot) for index in range(len(centres))] - velocities
            velocities = velocities + changes / np.maximum(
                abs(changes) / (_ACCELERATION * _STEP), 1
            )
            turns = np.where(abs(velocities) > 0.1, np.angle(velocities / facing), 0.0)
            self._gait = Gait(centres, velocities, facing * np.exp(1j * _TURNING * turns), walked)

    def _waypoint(self, stroll: Stroll) -> complex | None:
        last = len(stroll.waypoints) - 1
        if self._repeat and last:
            return complex(stroll.waypoints[last - abs(stroll.target % (2 * last) - last)])
        return complex(stroll.waypoints[stroll.target]) if stroll.target <= last else None

    def _preferred(self, stroll: Stroll, place: complex, speed: float) -> complex:
        """Return the velocity toward the next waypoint, after counting those that are reached."""
        waypoint = self._waypoint(stroll)
        if waypoint is None or self._time < stroll.start:
            return 0j
        stroll.held_for = stroll.held_for + _STEP if speed < _HELD * stroll.speed else 0.0
        if abs(waypoint - place) < _REACHED:
            stroll.target += 1
        elif stroll.held_for > _PATIENCE:
            stroll.target = max(stroll.target - 1, 0)
            stroll.held_for = 0.0
        return stroll.speed * (waypoint - place) / max(abs(waypoint - place), _REACHED)

    def _choose(self, index: int, robot: Disc) -> complex:
        stroll = self._strolls[index]
        centres, velocities, _, _ = self._gait
        place = complex(centres[index])
        preferred = self._preferred(stroll, place, abs(velocities[index]))
        choices = _CHOICES * (preferred or stroll.speed)
        others = Discs(
            np.append(np.delete(centres, index), robot.centre),
            np.append(np.delete(velocities, index), robot.velocity),
            np.append(np.full(len(centres) - 1, BODY), robot.radius + _ROBOT_BERTH),
        )
        ranges = self._cast(place, _RAYS, _SIGHT)
        hit = np.isfinite(ranges)
        points = place + ranges[hit] * np.exp(1j * _RAYS[hit])
        walls = Discs(points, 0.0 * points, np.zeros(len(points)))
        costs = np.abs(choices - preferred) / stroll.speed
        costs += _FEAR / _time_to_collision(place, choices, others)
        costs += _WALL_FEAR / _time_to_collision(place, choices, walls)
        return complex(choices[costs.argmin()])


def _time_to_collision(place: complex, velocities: np.ndarray, discs: Discs) -> np.ndarray:
    """Return, for each of a person's velocities, the seconds until the first disc is touched."""
    offsets = discs.centres - place
    closing = velocities[:, None] - discs.velocities
    along = (offsets * closing.conj()).real
    excess = np.maximum(np.abs(offsets) ** 2 - (discs.radii + BODY) ** 2, 1e-3)
    discriminant = along**2 - np.abs(closing) ** 2 * excess
    meets = (along > 0.0) & (discriminant > 0.0)
    rates = np.where(meets, (along + np.sqrt(np.abs(discriminant))) / excess, 0.0)
    return 1.0 / rates.max(axis=1, initial=1e-9)
