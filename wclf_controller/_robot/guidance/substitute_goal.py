"""The place that stands in for a goal which lies inside an obstacle or its margin."""

import numpy as np

from ..geometry import Pose, distance_to, position, to_frame
from ..planning.free_place import nearest_free_place
from ..world.world import World
from .path_source import PlannerInput

_IN_SIGHT = 1.0  # m beyond the robot's turning circle within which the margin counts too
_HYSTERESIS = 0.015  # m of clearance between taking a place and freeing it again
_SPARE = 0.015  # m of clearance that a new substitute has for the lidar's noise
_NEARER = 0.04  # m that a new substitute has to gain on one that is still free
_THERE = 0.08  # m from the substitute at which a robot that cannot arrive stops
_MOVED_ON = 0.25  # m from it at which that robot sets off again
_LEAST_TOLERANCE = 0.015  # m that have to be left of the tolerance


class SubstituteGoal:
    """Arriving within what its `offset` leaves of the tolerance is arriving at the goal."""

    def __init__(self) -> None:
        self.offset = 0j
        """From the goal, in the room; 0 while the goal is free."""
        self._parked = False
        self._checked: World | None = None

    def shifted(self, goal: Pose) -> Pose:
        """Return the pose that stands in for `goal`."""
        return goal[0] + self.offset.real, goal[1] + self.offset.imag, goal[2]

    def tolerance(self, whole: float) -> float | None:
        """Return what is left of the position tolerance, or `None` if that is too little."""
        left = whole - abs(self.offset)
        return left if left >= min(whole, _LEAST_TOLERANCE) else None

    def is_parked(self, distance: float) -> bool:
        """Tell whether a robot that cannot arrive, and is this far from here, should stand."""
        self._parked = distance < (_MOVED_ON if self._parked else _THERE)
        return self._parked

    def update(self, now: PlannerInput) -> None:
        """Follow what is known of the obstacles."""
        world, goal = now.world, position(now.goal)
        if world is self._checked:
            return
        self._checked = world
        if not self._is_taken(now):
            self.offset = 0j
            self._parked = False
            return
        needed = now.clearance.turning
        place = nearest_free_place(
            goal,
            position(now.pose),
            world.points,
            world.forbidden,
            needed + _SPARE,
        )
        offset = 0j if place is None else place - goal
        clearance = distance_to(world.points, goal + self.offset)
        still_free = self.offset and clearance > needed - 0.5 * _HYSTERESIS
        if not still_free or abs(offset) < abs(self.offset) - _NEARER:
            self.offset = offset

    def _is_taken(self, now: PlannerInput) -> bool:
        """From afar, noise and drift could feign it, so only an obstacle on the goal counts."""
        world, goal = now.world, position(now.goal)
        margin = now.settings.margin - (0.0 if self.offset else _HYSTERESIS)
        near = abs(goal + self.offset - position(now.pose)) < _IN_SIGHT + now.clearance.turning
        touching = now.footprint.contains(to_frame(now.goal, world.points), margin if near else 0.0)
        return bool(touching.any() or world.forbidden(np.array(goal)))
