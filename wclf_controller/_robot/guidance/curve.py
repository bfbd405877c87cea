"""Bend the straight line to the goal, so that the robot arrives on the goal's heading."""

from cmath import phase, rect
from math import copysign, cos, inf, tan

import numpy as np

from ..geometry import NO_POINTS, Pose, along_arc, clip, distance_to, position, relative, wrap
from ..planning.clearance import POLE_BASE, Neighbourhood
from ..planning.reference import Reference, along_line
from ..planning.smoother import resampled
from ..world.world import World
from .path_source import PlannerInput

_RADIUS = 1.3  # times the top speed, over the root of the angular braking
_TURN_SHARE = 0.5  # of the top turn rate that the curve takes at top speed, at most
_ANGLES = 0.1, 1.7  # rad from the line to the heading, between which a curve saves time
_MOST_TURN = 2.2  # rad along the circle
_FARTHEST = 10.0  # radii from the goal at which the curve begins
_NEAREST = 2.5  # radii within which it is too late to begin
_FADING = 1.0  # radii of driving over which it begins, or is given up
_SPARE = 0.07, 0.04  # m of clearance beyond that of a turn, to begin and to go on
_BACKWARD = 1.2  # rad to the goal from which a robot that may reverse might do so
_STEP = 1e-4  # m over which the bend is taken
_POINTS = 16


class Curve:
    """Turns the cone's axis off the line of sight, by an angle that depends on the pose alone.

    With `r` metres to the goal, whose heading is `θ` off the line of sight, that angle is a soft
    minimum of `R·(1 − cos 2θ) / r` and `r / 2R`. The first leads to the circle of radius `R` that
    ends on the goal's heading, and the second along it. `V` stays the distance to the goal.
    """

    def __init__(self) -> None:
        self.points = NO_POINTS
        """The way to the goal, while there is room for it."""
        self._radius = self._braking = 1.0
        self._tolerance = self._slowest = 0.0
        self._share = 0.0
        self._checked: World | None = None

    def drop(self) -> None:
        """Take no curve, until an update finds room for one."""
        self.points = NO_POINTS
        self._share = 0.0
        self._checked = None

    def update(self, now: PlannerInput, yaw_tolerance: float) -> None:
        """Look whether the sensors show room for the curve, with nobody about."""
        world, limits = now.world, now.limits
        if world is self._checked:
            return
        self._checked, self._tolerance = world, yaw_tolerance
        top, turn = limits.linear.top, limits.angular
        self._radius = max(_RADIUS * top / turn.braking**0.5, top / (_TURN_SHARE * turn.top))
        self._braking, self._slowest = turn.braking, limits.linear.floor
        going_on, self.points = len(self.points) > 0, NO_POINTS
        line = along_line(relative(now.goal, now.pose))
        in_reach = _NEAREST < line.distance / self._radius < _FARTHEST
        angle = abs(wrap(line.heading + line.bearing)) - yaw_tolerance
        pays = going_on or (in_reach and _ANGLES[0] < angle < _ANGLES[1])
        backward = limits.reverse and abs(line.bearing) > _BACKWARD
        if pays and world.sight < inf and not (backward or world.expected):
            points = self._rolled_out(position(now.pose), now.goal)
            if _has_room(points, world, now.clearance.turning + _SPARE[going_on]):
                self.points = points

    def reference(self, pose: Pose, goal: Pose, travel: float) -> Reference | None:
        """Return the reference, or `None` for the straight line. The robot has come `travel`."""
        change = copysign(travel / (_FADING * self._radius), len(self.points) - 1)
        self._share = clip(self._share + change, 0.0, 1.0)
        if not self._share:
            return None
        x = relative(goal, pose)
        line = along_line(x)
        offset, later = (
            self._share * self._offset(-position(each)) for each in (x, along_arc(x, _STEP, 0.0))
        )
        bend = line.bearing_slope - (later - offset) / _STEP
        # The turn has to be able to stop on the goal's heading.
        turn_rate = (2.0 * self._braking * (abs(x[2]) + self._tolerance)) ** 0.5
        speed = turn_rate * self._radius**2 / max(self._radius - line.distance, 1e-6)
        return line._replace(
            bearing=wrap(line.bearing - offset),
            bearing_slope=bend,
            bend=clip(bend, -2.0 / self._radius, 2.0 / self._radius),
            speed_limit=max(speed, self._slowest),
        )

    def _offset(self, sight: complex) -> float:
        """Return the radians to the right of the line of `sight`, which is seen from the goal."""
        theta, reach = -phase(sight), abs(sight) / self._radius + 1e-9
        turn = clip(2.0 * (abs(theta) - self._tolerance), 0.0, _MOST_TURN)
        to_circle, along_circle = (1.0 - cos(turn)) / reach, 0.5 * reach
        return copysign(to_circle / (1.0 + (to_circle / along_circle) ** 4) ** 0.25, theta)

    def _rolled_out(self, here: complex, goal: Pose) -> np.ndarray:
        heading = rect(1.0, goal[2])
        sights = [(position(goal) - here) / heading]
        for left in range(_POINTS, 1, -1):
            sights.append(sights[-1] * (1.0 - (1.0 - 1j * tan(self._offset(sights[-1]))) / left))
        return resampled(position(goal) - heading * np.append(sights, 0.0))


def _has_room(points: np.ndarray, world: World, wanted: float) -> bool:
    obstacles = Neighbourhood(np.append(world.points, world.unseen), points, wanted)
    clear_of_poles = all(distance_to(points, pole) > wanted + POLE_BASE for pole in world.poles)
    return clear_of_poles and bool(obstacles.clearances(points).min() >= wanted)
