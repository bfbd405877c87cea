"""Follow the shortest known path: the planner's states, and what becomes of each plan."""

from enum import Enum, auto
from math import inf
from typing import Literal

import numpy as np

from ..geometry import Pose, position
from ..planning.clearance import free_length
from ..planning.job import Job, Slices
from ..planning.path import Path, lengths_along
from ..planning.planner import Plan, PlanRequest, plan
from ..planning.reference import Reference, standing, toward
from ..state_machine import StateMachine
from ..stopwatch import Stopwatch
from .detour_budget import DetourBudget
from .path_source import PathSource, PlannerInput
from .recovery import Recovery
from .replan_policy import STUCK, Replan, ReplanPolicy, line_is_free
from .waypoints import Waypoints

_TIMEOUT = 1.0  # s of waiting without a path before that counts as blocked
_SHORTER = 0.3  # m that a plan has to save, to replace a path that is still valid
_CLOSE_UP = 0.5  # m up to which the robot drives toward an obstacle that has no path round it
_KEEP_PATH = 1.0  # m within which a new goal carries on from the old one
_SAME_PLACE = 0.04  # m between two goals, or the robot and its turning place, that do not matter
_BLEND_TIME = 0.8  # s of travel over which a new path leaves the old, so that the turn is smooth
_NONE = np.empty(0, complex)


class Phase(Enum):
    """A plan may be in the making in any phase but `REPOSITIONING`."""

    DIRECT = auto()  # on the straight line, which is free or has not been planned round yet
    FOLLOWING = auto()
    REPOSITIONING = auto()  # on a straight drive to a place where the robot can turn
    CLOSING_UP = auto()  # no path is known, and the robot drives up to the obstacle
    WAITING = auto()
    BLOCKED = auto()


Event = Literal[
    "path found", "no path", "line", "cannot turn", "at the obstacle", "time-out", "unblocked"
]
_FROM_ANY: dict[Event, Phase] = {
    "path found": Phase.FOLLOWING,
    "line": Phase.DIRECT,
    "cannot turn": Phase.REPOSITIONING,
}
TRANSITIONS: dict[Phase, dict[Event, Phase]] = {
    Phase.DIRECT: {**_FROM_ANY, "no path": Phase.CLOSING_UP},
    Phase.FOLLOWING: {**_FROM_ANY, "no path": Phase.CLOSING_UP},
    Phase.REPOSITIONING: {"line": Phase.DIRECT},
    Phase.CLOSING_UP: {**_FROM_ANY, "at the obstacle": Phase.WAITING},
    Phase.WAITING: {**_FROM_ANY, "time-out": Phase.BLOCKED},
    Phase.BLOCKED: {**_FROM_ANY, "unblocked": Phase.WAITING},
}
_STANDING = Phase.WAITING, Phase.BLOCKED
_WITHOUT_A_PATH = Phase.CLOSING_UP, *_STANDING


class Navigator(PathSource):
    """Takes the straight line while it is free, and otherwise the shortest known path."""

    def __init__(self, waypoints: np.ndarray = _NONE, odometer: float = 0.0) -> None:
        """The `waypoints` are to be passed first, and are seen from the goal."""
        self._machine = StateMachine(TRANSITIONS)
        self._waypoints = Waypoints(waypoints)
        self._policy = ReplanPolicy()
        self._recovery = Recovery(odometer)
        self._budget = DetourBudget()
        self._job = Job()
        self._waiting = Stopwatch()
        self._why_no_path = ""
        self._goal: complex | None = None

    @property
    def poses_left(self) -> int:
        return self._waypoints.left

    @property
    def blocked(self) -> str:
        return self._why_no_path if self._machine.state is Phase.BLOCKED else ""

    def unblock(self) -> None:
        self._machine.fire("unblocked")

    def leave_path(self) -> None:
        if self.path:
            self._waypoints.left = 0
            self._switch("line")

    def carry_on(self, goal: Pose) -> bool:
        """Serve a new goal too if it is near the present one, and tell whether it is."""
        shift = inf if self._goal is None else abs(position(goal) - self._goal)
        if _SAME_PLACE < shift < _KEEP_PATH:
            self._budget = DetourBudget()
            self._policy.request_replan()  # a path may be open to the new place
        return shift < _KEEP_PATH and not len(self._waypoints.points)

    def reference(self, pose: Pose, goal: Pose, speed: float, dt: float) -> Reference | None:
        self._goal = position(goal)
        if self._machine.state is Phase.REPOSITIONING:
            place = self._recovery.turning_place
            if abs(place - position(pose)) > _SAME_PLACE:
                return toward(place, pose, abs(self._goal - place))
            self._switch("line")
            self._policy.request_check()
        if reference := super().reference(pose, goal, speed, dt):
            if self.path and self._waypoints.pass_up_to(self.path.lengths[self.path.index]):
                self._budget = DetourBudget()
            return reference
        if self._machine.state in _STANDING:
            return standing(abs(self._goal - position(pose)))
        if self.poses_left:
            places = self._places(goal)
            return toward(complex(places[0]), pose, float(lengths_along(places)[-1]), goal[2])
        return None

    def update(self, now: PlannerInput) -> None:
        if self._job.done and self._check_is_due(now):
            self._check(now)
        self._job.advance()
        self._waiting.update(self._machine.state in _STANDING, now.time)
        waited = self._waiting.elapsed(now.time)
        if self._recovery.retry(now, waited):
            self._on_cleared()
        if waited >= _TIMEOUT:
            self._machine.fire("time-out")

    def _places(self, goal: Pose) -> np.ndarray:
        """Return the waypoints that are left, and then the goal or its substitute."""
        return self._waypoints.ahead(goal, self.end_offset)

    def _end(self, now: PlannerInput) -> complex:
        return position(now.goal) + self.end_offset

    def _switch(self, event: Event, path: Path | None = None) -> None:
        self.path = path
        self._machine.fire(event)

    def _check_is_due(self, now: PlannerInput) -> bool:
        unplanned = (
            self._machine.state in (Phase.DIRECT, Phase.REPOSITIONING) and self.poses_left > 0
        )
        return self._policy.begin_check(now, self.path, self._end(now), unplanned)

    def _check(self, now: PlannerInput) -> None:
        """Recover, return to the line, or start a plan, whichever is called for."""
        policy, places = self._policy, self._places(now.goal)
        self._budget.note(abs(places[0] - position(now.pose)), now.obstacle_map.odometer.reading)
        stuck = policy.is_stuck(now)
        if stuck:
            self._recover(now)
        if self._machine.state is Phase.REPOSITIONING:
            return
        if not (self.poses_left or stuck) and line_is_free(now, self.path, complex(places[0])):
            self._switch("line")
            return
        if self._machine.state in _WITHOUT_A_PATH:
            replan = policy.without_path(now, self._machine.state is Phase.BLOCKED)
            self._on_no_path(now)
        else:
            replan = policy.under_way(now, self.path, self._end(now), stuck)
        if replan is not Replan.NO:
            policy.note_plan(now)
            self._job = Job(self._replan(now, replan))

    def _recover(self, now: PlannerInput) -> None:
        self._policy.note_recovery(now)
        self._recovery.note_stuck(now, self.path)
        if self._machine.state is Phase.REPOSITIONING:
            self._switch("line")
        elif self._recovery.find_turning_place(now):
            self._switch("cannot turn")

    def _replan(self, now: PlannerInput, replan: Replan) -> Slices[None]:
        here, poses_left = position(now.pose), self.poses_left
        places = self._places(now.goal)
        request = PlanRequest(
            places=[here, *places.tolist()],
            points=self._recovery.with_closed_gaps(now.obstacle_map.points),
            forbidden=now.obstacle_map.static.forbidden,
            footprint=now.footprint,
            clearance=now.clearance,
            budget=now.settings.max_detour,
            old=self.ahead if now.held_for < STUCK else self.ahead[:0],
            blend=_BLEND_TIME * abs(now.speed) + now.clearance.least,
        )
        result = yield from plan(request)
        self._recovery.close_gaps(result.pinches, now.clearance)
        old = self.path
        if replan is Replan.IF_SHORTER and old and result.length > old.left + old.beyond - _SHORTER:
            return
        target = complex(places[0])
        first_leg = result.legs[0] if result.legs else result.length - lengths_along(places)[-1]
        if self._budget.request(first_leg, abs(target - here), request.budget):
            self._adopt(result, now, passed=poses_left - self.poses_left)
        else:
            limit = f"obstacles.max_detour ({request.budget:g} m)"
            self._why_no_path = f"no way round within {limit} is known"
            self._on_no_path(now)

    def _adopt(self, result: Plan, now: PlannerInput, passed: int) -> None:
        """`passed` waypoints have been passed while the plan was made."""
        assert result.curve is not None
        self._switch("path found", Path(result.curve, now.limits, result.beyond))
        self._waypoints.along_path = list(result.legs[passed:])
        self._policy.note_path(result.clearances, self._end(now))

    def _on_no_path(self, now: PlannerInput) -> None:
        """Clear stale points, once. Then drive up to the obstacle, if the line leads there."""
        if self._recovery.clear_once(now):
            self._on_cleared()
        self._switch("no path")
        here, target = position(now.pose), complex(self._places(now.goal)[0])
        free = free_length(now.obstacle_map.points, here, target, now.clearance.turning)
        at_obstacle = free < _CLOSE_UP + now.limits.linear.distance(abs(now.speed))
        at_target = abs(target - here) < _CLOSE_UP + now.clearance.turning  # the next leg is shut
        if at_obstacle or at_target or self._budget.spent > _CLOSE_UP:
            self._machine.fire("at the obstacle")

    def _on_cleared(self) -> None:
        self._policy.allow_plan_at_once()
        self._budget.expect_shorter()
