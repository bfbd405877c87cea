"""What all path sources share: they turn a pose into a reference, and plan between commands."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..._parameters.robot import ObstacleSettings
from ..base.footprint import Footprint
from ..base.limits import BRAKING_SHARE, Limits, Profile
from ..geometry import Pose
from ..planning.clearance import NOISE, Clearance, required_clearance
from ..planning.path import Path, lengths_along
from ..planning.reference import Reference
from ..world.world import World

MAX_ROUTE_POINTS = 20_000
MAX_ROUTE_LENGTH = 1000.0  # m
_LEAST_LOOK_AHEAD = 0.15  # m; also the end of a path that the line takes over
_LOOK_AHEAD_TIME = 0.4  # s of travel, so that a fast robot returns to its path gently


class Route(NamedTuple):
    """Places before a goal, as `x + iy` in the frame that the goal was given in."""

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


class PlannerInput(NamedTuple):
    """What planning knows. Poses are those of the turning centre, in the room."""

    time: float
    pose: Pose
    goal: Pose
    speed: float
    turn_rate: float
    limits: Limits
    footprint: Footprint
    settings: ObstacleSettings
    world: World
    held_for: float
    """Seconds for which the safety barriers have kept the robot from moving."""
    hindrance: str
    """What has last held it back, in a barrier's words."""
    waited: float
    """Seconds of giving way or being blocked since the robot was last nearer than ever."""

    @property
    def clearance(self) -> Clearance:
        """What the robot needs."""
        return required_clearance(self.footprint, self.settings.margin, self.limits.linear.top)


class PathSource(ABC):
    """Chooses `V` and the cone. It has no say in safety, which is the barriers'."""

    path: Path | None = None
    end_offset = 0j
    """From the goal to its substitute."""
    _stand: tuple[float, Profile] | None = None
    """Where the robot has to stand, as the length left on the path; and its braking."""

    @property
    def at_the_closure(self) -> bool:
        """Whether the robot has come to where it has to stand on its path."""
        return bool(self.path and self._stand and self.path.left <= self._stand[0])

    @property
    def poses_left(self) -> int:
        """How many of a route's poses are yet to be passed."""
        return 0

    @property
    def ahead(self) -> np.ndarray:
        """What is left of the path; empty on a straight line."""
        return self.path.ahead if self.path else np.empty(0, complex)

    @property
    @abstractmethod
    def blocked(self) -> str:
        """Why the robot cannot go on, if it cannot."""

    @abstractmethod
    def unblock(self) -> None:
        """Count as not blocked, until the next update."""

    @abstractmethod
    def update(self, now: PlannerInput) -> None:
        """Do a bounded slice of work."""

    def leave_path(self) -> None:
        """Take the straight line from here on."""
        self.path = None

    def reference(self, pose: Pose, goal: Pose, speed: float, dt: float) -> Reference | None:
        """Return the reference along the path, or `None` for the straight line to the goal."""
        if self.path is None:
            return None
        look_ahead = max(_LEAST_LOOK_AHEAD, _LOOK_AHEAD_TIME * abs(speed))
        reference = self.path.reference(pose, look_ahead, abs(speed) * dt)
        if self._stand:
            free = self.path.left - self._stand[0]
            allowed = self._stand[1].speed(free) if free > 0.0 else 0.0
            return reference._replace(speed_limit=min(reference.speed_limit, allowed))
        if self.path.left <= _LEAST_LOOK_AHEAD and not self.path.beyond:
            self.leave_path()
            return None
        return reference

    def to_goal(self, robot: complex, goal: complex) -> np.ndarray:
        """Return all that the robot expects to drive; nothing, while it is blocked."""
        if self.blocked:
            return np.empty(0, complex)
        if self.path is None:
            return np.array([robot, goal])
        return np.append(self.ahead, goal) if self.path.beyond else self.ahead

    def _stand_before(self, path: Path, index: int, distance: float, now: PlannerInput) -> None:
        """Have the robot stand this `distance` before one of the points that are ahead."""
        profile = now.limits.linear._replace(braking=BRAKING_SHARE * now.limits.linear.braking)
        self._stand = path.left - index * path.spacing + distance, profile


def free_points(clearances: np.ndarray, least: float) -> int:
    """Count the leading points that have the `least` clearance, or as much as the robot has now."""
    lacking = clearances < min(least, clearances[0]) - NOISE
    return int(lacking.argmax()) if lacking.any() else len(clearances)
