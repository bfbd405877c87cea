"""Choose the reference for each step, and say why the robot is blocked if it is.

The path source leads, to the goal or to its substitute. Among people, the avoidance slows that
reference down, or replaces it by a dodge. The first recovery that applies overrules both.
"""

import numpy as np

from ..._parameters.robot import RobotSettings
from ..base.base_model import BaseModel
from ..geometry import Pose, from_frame, position, relative, to_frame, wrap
from ..localisation.clock import StampClock
from ..planning.path import lengths_along
from ..planning.reference import Reference, along_line, standing
from ..world.world import World
from .avoidance.chooser import Avoidance, following
from .curve import Curve
from .given_path import GivenPath
from .navigator import Navigator
from .path_source import PathSource, PlannerInput, Route
from .recoveries import RECOVERIES
from .recoveries.recovery import Lead, Plight
from .substitute_goal import SubstituteGoal

LAST_STRETCH = 0.2  # m before the goal from which a localiser's noise no longer moves it
_CROWDED = 20.0  # s of giving way without getting nearer that count as blocked
_GOAL_TAKEN = "the goal is inside an obstacle or its margin"


class ReferenceSelector:
    """A `target` is the goal for the turning centre, and `rest` that centre's rest pose."""

    def __init__(self, base_model: BaseModel) -> None:
        self.source: PathSource = Navigator()
        self.avoidance = Avoidance()
        self.curve = Curve()
        self.substitute = SubstituteGoal()
        self.blocked = ""
        self.started = False
        """Whether the source is that of the newest route."""
        self._base_model = base_model
        self._recoveries = [kind() for kind in RECOVERIES]
        self._lead: Lead | None = None  # that of a recovery
        self._wanted = standing(0.0)  # the reference without any
        self._blocked = ""  # likewise
        self._route = np.empty(0, complex)  # as seen from the goal
        self._exact = False
        self._direct = False  # whether the robot heads straight for the goal itself
        self._stands = False  # whether the robot would, with nobody about

    @property
    def poses_left(self) -> int:
        """How many of the route's poses are yet to be passed."""
        if self.started:
            return self.source.poses_left
        return 0 if self._exact else len(self._route)

    @property
    def activity(self) -> str:
        """Why the robot does not simply drive as it was asked to, if it does not."""
        if self._lead:
            return self._lead.activity
        if self.avoidance.choice:
            return "giving way to something that moves"
        if self.source.path and not (self._exact or len(self._route)):
            return "going round an obstacle"
        return ""

    def set_route(self, goal: Pose, route: Route) -> None:
        """Take a route, which `start` sets out on once its goal has been placed."""
        self._route = to_frame(goal, np.array(route.points, complex))
        self._exact = route.exact
        self.started = False

    def drop_path(self) -> None:
        """Start what is left of the route anew, unless its path was given."""
        if not self._exact:
            self._route = self._route[len(self._route) - self.poses_left :]
            self.source = Navigator()
            self.started = False

    def start(self, rest: Pose, goal: Pose, target: Pose) -> float:
        """Choose the source for the route, and return the route's length in metres."""
        points, old = self._route + to_frame(target, position(goal)), self.source
        chain = np.append(points, 0.0)
        if self._exact and len(points):
            self.source = GivenPath(chain, target, rest, self._base_model.limits, old)
        elif len(points) or not (isinstance(old, Navigator) and old.carry_on(target)):
            self.source = Navigator(points)
            self._recoveries = [kind() for kind in RECOVERIES]
        self.started = True
        joins_a_path = self._exact and self.source.path
        places = self.source.ahead if joins_a_path else from_frame(target, chain)
        return float(lengths_along(np.append(position(rest), places))[-1])

    def select(
        self,
        rest: Pose,
        target: Pose,
        world: World,
        clock: StampClock,
        tolerance: float,
        waited: float,
    ) -> Reference | None:
        """Return the reference, or `None` for the line to the goal, and renew `blocked`.

        The robot has `waited` that many seconds since it was last nearer than ever.
        """
        line = along_line(relative(self.substitute.shifted(target), rest))
        reference = self.source.reference(rest, target, self._base_model.motion[0], clock.step)
        blocked = self.source.blocked
        if self.substitute.offset:
            reference, blocked = self._to_substitute(reference, line, tolerance)
        self._stands = reference is not None and not reference.speed_limit
        if choice := self.avoidance.choice:
            reference = following(choice, reference or line, rest)
            if choice.dodges:
                blocked = ""
            elif waited > _CROWDED and not choice.speed:
                blocked = blocked or "things that move keep getting in the way"
        self._wanted = reference or line
        leads = (recovery.lead(rest, self._wanted, world) for recovery in self._recoveries)
        self._lead = next(filter(None, leads), None)
        self._blocked = blocked
        self.blocked = self._lead.blocked if self._lead else blocked
        reference = self._lead.reference if self._lead else reference
        self._direct = not (reference or self._exact or self.substitute.offset)
        if not self._direct:
            self.curve.drop()
        return reference

    def update(self, now: PlannerInput, final_turn: bool, settings: RobotSettings) -> None:
        """Do a slice of planning, look out for things that move, and recover if need be."""
        if now.world.exit is not None:
            return
        wanted = self._wanted
        if final_turn:  # the robot has reached the goal's position
            self.source.unblock()
            wanted = wanted._replace(bearing=wrap(now.goal[2] - now.pose[2]))
        else:
            self.substitute.update(now)
            self.source.end_offset = self.substitute.offset
            self.source.update(now)
        self._avoid(now)
        if self._direct and not final_turn and settings.pair == "cone":
            self.curve.update(now, settings.goal.yaw_tolerance)
        plight = Plight(now, self.source, wanted, final_turn, bool(self._blocked))
        any(recovery.update(plight) for recovery in self._recoveries)

    def _avoid(self, now: PlannerInput) -> None:
        ahead = self.source.to_goal(position(now.pose), position(self.substitute.shifted(now.goal)))
        self.avoidance.update(now, ahead[:0] if self._stands else ahead, not self._exact)

    def _to_substitute(
        self, reference: Reference | None, line: Reference, tolerance: float
    ) -> tuple[Reference | None, str]:
        """Arrive there if that is near enough to the goal, and else go there and wait."""
        if self.substitute.tolerance(tolerance) is not None:
            if self._exact and reference and reference.distance < tolerance + LAST_STRETCH:
                self.source.leave_path()  # the rest of it cannot be driven
                reference = None
            return reference, self.source.blocked
        reference = reference or line
        if not self.substitute.is_parked(reference.distance):
            return reference, self.source.blocked
        speed = abs(self._base_model.motion[0])
        stands = self._blocked or speed <= self._base_model.limits.linear.floor
        return standing(reference.distance), _GOAL_TAKEN if stands else ""
