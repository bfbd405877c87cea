"""Follow the shortest known path: the planner's states, and what becomes of each plan."""

from enum import Enum, auto
from math import inf
from typing import Literal

import numpy as np

from ..geometry import NO_POINTS, Pose, distance_to, position
from ..planning.job import Job, Slices
from ..planning.map_route import MapRoute
from ..planning.path import Path, lengths_along
from ..planning.planner import PlanRequest, plan
from ..planning.reference import Reference, standing, toward
from ..planning.smoother import resampled
from ..state_machine import StateMachine
from ..stopwatch import Stopwatch
from .closure import BestClosure, closed_at, straight_on
from .detour_budget import DetourBudget
from .path_source import PathSource, PlannerInput
from .replan_policy import STUCK, Replan, ReplanPolicy, is_lined_up, line_is_free
from .waypoints import Waypoints

_TIMEOUT = 1.0  # s of waiting without a path before that counts as blocked
_SHORTER = 0.3  # m that a plan has to save, to replace a path that is still valid
_CLOSE_UP = 0.4  # m before a closure up to which the robot drives
_KEEP_PATH = 1.0  # m within which a new goal carries on from the old one
_SAME_PLACE = 0.04  # m between two goals that do not matter
_BLEND_TIME = 0.8  # s of travel over which a new path leaves the old, so that the turn is smooth
_HYSTERESIS = 0.015  # m of clearance between closing a gap and opening it again


class Phase(Enum):
    """A plan may be in the making in any phase."""

    DIRECT = auto()  # on the straight line, which is free or has not been planned round yet
    FOLLOWING = auto()
    CLOSING_UP = auto()  # no path is known, and the robot keeps to its best one up to the closure
    WAITING = auto()
    BLOCKED = auto()


Event = Literal[
    "path found", "no path", "line", "at the closure", "other closure", "time-out", "unblocked"
]
_FROM_ANY: dict[Event, Phase] = {"path found": Phase.FOLLOWING, "line": Phase.DIRECT}
TRANSITIONS: dict[Phase, dict[Event, Phase]] = {
    Phase.DIRECT: {**_FROM_ANY, "no path": Phase.CLOSING_UP},
    Phase.FOLLOWING: {**_FROM_ANY, "no path": Phase.CLOSING_UP},
    Phase.CLOSING_UP: {**_FROM_ANY, "at the closure": Phase.WAITING},
    Phase.WAITING: {**_FROM_ANY, "other closure": Phase.CLOSING_UP, "time-out": Phase.BLOCKED},
    Phase.BLOCKED: {**_FROM_ANY, "unblocked": Phase.WAITING},
}
_STANDING = Phase.WAITING, Phase.BLOCKED


class Navigator(PathSource):
    """Takes the straight line while it is free, and otherwise the shortest known path."""

    def __init__(self, waypoints: np.ndarray = NO_POINTS) -> None:
        """The `waypoints` are to be passed first, and are seen from the goal."""
        self._machine = StateMachine(TRANSITIONS)
        self._waypoints = Waypoints(waypoints)
        self._policy = ReplanPolicy()
        self._budget = DetourBudget()
        self._route = MapRoute()
        self._job = Job()
        self._waiting = Stopwatch()
        self._why_no_path = ""
        self._goal: complex | None = None
        self._closed: dict[complex, float] = {}  # gaps, and the clearance that reopens each
        self._doubted_before = -inf
        self._best_closure = BestClosure()
        self._lane: Path | None = None  # the line as a path, where it leaves no room to turn

    @property
    def waits(self) -> bool:
        """Whether no path is known, and the robot has driven up to the closure."""
        return self._machine.state in _STANDING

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

    def close(self, gaps: list[complex], until: float) -> None:
        """Keep later plans out of these places, until they have that much clearance."""
        self._closed.update(dict.fromkeys(gaps, until))

    def doubt(self, before: float) -> None:
        """Plan as if all were gone that has not been seen since an odometer reading."""
        self._doubted_before = before
        self._closed = {}
        self._policy.request_replan()
        self._budget.expect_shorter()

    def reference(self, pose: Pose, goal: Pose, speed: float, dt: float) -> Reference | None:
        self._goal = position(goal)
        if self.waits:
            return standing(abs(self._goal - position(pose)))
        if reference := super().reference(pose, goal, speed, dt):
            if self.path and self._waypoints.pass_up_to(self.path.lengths[self.path.index]):
                self._budget = DetourBudget()
            return reference
        if self.poses_left:
            places = self._places(goal)
            return toward(complex(places[0]), pose, float(lengths_along(places)[-1]), goal[2])
        return None

    def update(self, now: PlannerInput) -> None:
        unplanned = self._machine.state is Phase.DIRECT and self.poses_left > 0
        if self._job.done and self._policy.begin_check(now, self.path, self._end(now), unplanned):
            self._check(now._replace(world=now.world.seen_since(self._doubted_before)))
        self._job.advance()
        if self.at_the_closure or now.held_for > STUCK:
            self._machine.fire("at the closure")
        self._waiting.update(self.waits, now.time)
        if self._waiting.elapsed(now.time) >= _TIMEOUT:
            self._machine.fire("time-out")

    def _places(self, goal: Pose) -> np.ndarray:
        """Return the waypoints that are left, and then the goal or its substitute."""
        return self._waypoints.ahead(goal, self.end_offset)

    def _end(self, now: PlannerInput) -> complex:
        return position(now.goal) + self.end_offset

    def _switch(self, event: Event, path: Path | None = None) -> None:
        self.path, self._stand = path, None
        self._machine.fire(event)

    def _check(self, now: PlannerInput) -> None:
        """Return to the line, or start a plan, if either is called for."""
        policy, places = self._policy, self._places(now.goal)
        self._budget.note(abs(places[0] - position(now.pose)), now.world.odometer)
        stuck, lost = policy.is_stuck(now), self.waits or self._machine.state is Phase.CLOSING_UP
        if not (self.poses_left or stuck) and line_is_free(
            now, None if lost else self.path, complex(places[0])
        ):
            self._switch("line")
            return
        if (
            not (self.poses_left or stuck or lost)
            and self.path in (None, self._lane)
            and is_lined_up(now, end := complex(places[0]))
        ):
            if not self.path or abs(self.path.points[-1] - end) > _SAME_PLACE:
                self._lane = Path(resampled(np.array([position(now.pose), end])), now.limits)
                self._switch("path found", self._lane)
                policy.note_path(now, self._lane, end)
            return
        if lost:
            replan = policy.without_path(now, self._machine.state is Phase.BLOCKED)
            self._close_up(self.path, now)
        else:
            replan = policy.under_way(now, self.path, self._end(now), stuck)
        if replan is not Replan.NO:
            policy.note_plan(now)
            self._job = Job(self._replan(now, replan))

    def _replan(self, now: PlannerInput, replan: Replan) -> Slices[None]:
        here, places = position(now.pose), self._places(now.goal)
        poses_left = self.poses_left
        self._closed = {
            gap: enough
            for gap, enough in self._closed.items()
            if distance_to(now.world.points, gap) < enough
        }
        request = PlanRequest(
            places=[here, *places.tolist()],
            world=now.world,
            closed_gaps=np.array(list(self._closed), complex),
            route=self._route,
            clearance=now.clearance,
            budget=now.settings.max_detour,
            old=self.ahead if now.held_for < STUCK else NO_POINTS,
            blend=_BLEND_TIME * abs(now.speed) + now.clearance.least,
        )
        result = yield from plan(request)
        self.close(result.pinches, now.clearance.least + _HYSTERESIS)
        old = self.path
        if replan is Replan.IF_SHORTER and old and result.length > old.left + old.beyond - _SHORTER:
            return
        target = complex(places[0])
        first_leg = result.legs[0] if result.legs else result.length - lengths_along(places)[-1]
        if self._budget.request(first_leg, abs(target - here), request.budget):
            assert result.curve is not None
            if old:
                self._best_closure.note(old, result.length, now)
            self._switch("path found", path := Path(result.curve, now.limits, result.beyond))
            self._waypoints.along_path = list(result.legs[poses_left - self.poses_left :])
            self._policy.note_path(now, path, self._end(now))
            return

        self._why_no_path = (
            f"no way round within obstacles.max_detour ({request.budget:g} m) is known"
        )
        yield from self._without_path(request._replace(places=[here, target]), now)

    def _without_path(self, request: PlanRequest, now: PlannerInput) -> Slices[None]:
        """Drive up to the closure of the last path, and then to that of the best one."""
        here, target = request.places
        if self._machine.state is Phase.WAITING and (best := self._best_closure.take()) is not None:
            result = yield from plan(request._replace(places=[here, best]))
            if result.curve is not None and result.length < request.budget - self._budget.spent:
                self._switch("other closure", Path(result.curve, now.limits))
                self._waypoints.along_path = []
        elif self.path is None:  # the best path is then the one on the map alone, or else the line
            alone = request._replace(world=now.world.seen_since(inf), closed_gaps=NO_POINTS)
            result = yield from plan(alone)
            short = result.length <= abs(target - here) + request.budget
            curve = result.curve if short else resampled(np.array([here, target]))
            assert curve is not None
            self.path, self._waypoints.along_path = Path(curve, now.limits), []
        elif self._machine.state is Phase.FOLLOWING and not self.poses_left:
            self.path = straight_on(self.path, now) or self.path
        self._machine.fire("no path")
        self._close_up(self.path, now)

    def _close_up(self, path: Path | None, now: PlannerInput) -> None:
        if path and self._machine.state is Phase.CLOSING_UP:
            before = _CLOSE_UP + now.clearance.turning - now.clearance.least
            self._stand_before(path, closed_at(path, now), before, now)
