"""What all guides share: they turn a pose into a course, and think between two commands."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..._parameters.robot import ObstacleSettings
from ..base.footprint import Footprint
from ..base.limits import Limits
from ..geometry import Pose
from ..sensing.surroundings import Surroundings
from .course import Course
from .room import Room, room_for
from .way import Way, lengths_along

MAX_ROUTE_POINTS = 20_000
MAX_ROUTE_LENGTH = 1000.0  # m
_LEAST_LOOK_AHEAD = 0.15  # m
_LOOK_AHEAD_TIME = 0.4  # s


class Route(NamedTuple):
    """Places on the way to a goal, as `x + iy` in the frame that the goal was given in."""

    points: tuple[complex, ...] = ()
    exact: bool = False
    """Keep to the chain of points, and wait if it is blocked, rather than plan between them."""


def route_problem(route: Route, goal: complex) -> str:
    """Return why a route to this goal cannot be used, if it cannot."""
    if len(route.points) > MAX_ROUTE_POINTS:
        return f"it has {len(route.points):,} points, more than the limit of {MAX_ROUTE_POINTS:,}"
    chain = np.array([*route.points, goal], complex)
    if not np.isfinite(chain).all():
        return f"point {int(np.isfinite(chain).argmin())} holds NaN or inf"
    if np.abs(chain - goal).max() > MAX_ROUTE_LENGTH or lengths_along(chain)[-1] > MAX_ROUTE_LENGTH:
        return f"it is longer than the limit of {MAX_ROUTE_LENGTH:g} m"
    return ""


class Situation(NamedTuple):
    """What a guide thinks about. Poses are those of the turning centre, in the odometry frame."""

    time: float
    pose: Pose
    goal: Pose
    speed: float
    limits: Limits
    footprint: Footprint
    obstacles: ObstacleSettings
    surroundings: Surroundings
    held_for: float
    """Seconds for which the obstacle rows have kept the robot from moving."""

    @property
    def room(self) -> Room:
        """The clearances that the robot needs."""
        return room_for(self.footprint, self.obstacles.margin, self.limits.linear.top)


class Guide(ABC):
    """Chooses `V` and the cone. It has no say in safety, which rests on the obstacle rows."""

    way: Way | None = None
    blocked = ""
    """Why there is no way on, if there is none."""
    end_offset = 0j
    """From the goal to the place that stands in for it."""
    poses_left = 0
    """How many of a route's poses are yet to be passed."""

    def course(self, pose: Pose, goal: Pose, speed: float, dt: float) -> Course | None:
        """Return the course along the way, or `None` for the straight line to the goal."""
        if self.way is None:
            return None
        look_ahead = max(_LEAST_LOOK_AHEAD, _LOOK_AHEAD_TIME * abs(speed))
        course = self.way.course(pose, look_ahead, abs(speed) * dt)
        if self.way.left <= _LEAST_LOOK_AHEAD and not self.way.beyond:
            self.way, self.poses_left = None, 0
            return None
        return course

    @property
    def ahead(self) -> np.ndarray:
        """What is left of the way; empty on a straight line."""
        return self.way.ahead if self.way else np.empty(0, complex)

    @abstractmethod
    def think(self, now: Situation) -> None:
        """Do a bounded slice of work."""
