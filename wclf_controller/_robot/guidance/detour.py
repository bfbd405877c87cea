"""Choose between the straight line, a way round, and waiting. Local avoidance, no planner."""

from cmath import phase, rect
from math import inf
from typing import NamedTuple

import numpy as np

from ..geometry import Pose
from .gaps import free_length, room_at, ways_round

_BERTHS = ((0.06, 0.0), (0.03, 0.05), (0.005, 0.2))
"""Room beyond the margin in metres, and the path length that it is worth to have more."""
_LOOK_AHEAD = 1.5  # m along the line within which an obstacle is steered round
_LAST_LOOK = 0.5  # m before an obstacle with no way round at which the robot stops
_LOYALTY = 0.6  # m of path that changing direction by 1 rad has to save
_JITTER = 0.7  # rad; range noise swings a near tangent by less, and such swings are smoothed
_STEADY = 0.6  # share of the old direction that is kept then
_PATIENCE = 1.0  # s that a change has to last before blocked begins or ends


class _Way(NamedTuple):
    cost: float
    length: float
    via: complex | None


class Detour:
    """`via` is the intermediate goal, if any; `halted` holds the robot; `blocked` says why."""

    def __init__(self) -> None:
        self.via: Pose | None = None
        self.halted = False
        self.blocked = ""
        self._position: complex | None = None
        self._record = inf  # least distance to the goal so far
        self._spent = 0.0  # path since that record
        self._scene = np.empty(0, complex)  # the points when blocked began
        self._since = inf

    def update(
        self,
        time: float,
        points: np.ndarray,
        pose: Pose,
        goal: Pose,
        clearance: float,
        budget: float,
    ) -> None:
        """Decide anew. Extra path since the nearest approach is at most `budget`, so it ends."""
        position = complex(pose[0], pose[1])
        offset = complex(goal[0], goal[1]) - position
        distance = abs(offset)
        axis = offset / distance if distance else 1.0
        moved = 0.0 if self._position is None else abs(position - self._position)
        if moved > 0.02 or self._position is None:  # smaller steps would sum up noise
            self._position, self._spent = position, self._spent + moved
        if distance < self._record - 0.05 or (self._spent == 0.0 and not self.halted):
            self._record, self._spent = distance, 0.0

        local = (points - position) / axis
        previous = None if self.via is None else (complex(*self.via[:2]) - position) / axis
        goal_room = float(room_at(distance, local))
        way = _best_way(local, distance, goal_room, clearance, previous)
        if self.blocked:  # only a change in the world earns a new budget
            usable = way.length <= distance + budget and _has_opened(self._scene, points)
        else:
            usable = self._spent + way.length <= self._record + budget
        usable = usable or way.length <= distance
        far_off = self._spent <= 0.5 and free_length(local, clearance) > _LAST_LOOK
        if not usable and far_off and not self.halted:
            usable, way = True, _Way(0.0, distance, None)

        if usable == bool(self.blocked):
            self._since = min(self._since, time)
        else:
            self._since = inf
        if time - self._since >= _PATIENCE:
            self._since, self._scene = inf, points
            if usable:
                self.blocked, self._record, self._spent = "", distance, 0.0
            elif goal_room < clearance + _BERTHS[-1][0]:
                self.blocked = "the goal is inside an obstacle or its margin"
            else:
                self.blocked = (
                    f"no way round within obstacles.max_detour ({budget:g} m) is in sight"
                )
        self.halted = bool(self.blocked) or not usable
        if not self.halted:
            via = way.via
            if via and previous and abs(swerve := phase(via / previous)) < _JITTER:
                via *= rect(1.0, -_STEADY * swerve)
            target = None if via is None else position + via * axis
            self.via = (
                None if target is None else (target.real, target.imag, phase(target - position))
            )


def _has_opened(before: np.ndarray, now: np.ndarray) -> bool:
    """Tell whether several points have gone; one or two may flicker at the lidar's reach."""
    return int((room_at(before, now) > 0.1).sum()) >= 4


def _best_way(
    points: np.ndarray,
    distance: float,
    goal_room: float,
    clearance: float,
    previous: complex | None,
) -> _Way:
    """Return the cheapest way over all berths. Its length is infinite if there is none."""
    line = min(distance, _LOOK_AHEAD)
    roomy = clearance + _BERTHS[1][0]
    if not previous and goal_room >= roomy and free_length(points, roomy) >= line:
        return _Way(distance, distance, None)  # the widest berth is not worth leaving the line for
    best = _Way(inf, inf, None)
    for room, price in _BERTHS:
        radius = clearance + room
        if best.cost <= distance + price:
            break
        if goal_room < radius:
            continue
        vias: list[complex | None] = [None]
        if free_length(points, radius) < line:
            vias = [*ways_round(points, radius)]
        for via in vias:
            length = distance if via is None else abs(via) + abs(distance - via)
            swerve = 0.0 if via is None or not previous else abs(phase(via / previous))
            cost = length + price + _LOYALTY * swerve
            if cost < best.cost:
                best = _Way(cost, length, via)
    return best
