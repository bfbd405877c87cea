"""The guide along the shortest known way: it decides when to plan, and what to make of a plan."""

from collections.abc import Generator
from math import inf

import numpy as np

from ..geometry import Pose, from_frame, position, relative
from ..planning.clearance import Neighbourhood, free_length
from ..planning.path import Path, lengths_along
from ..planning.planner import Plan, PlanRequest, plan
from ..planning.reference import Reference, along_line, standing
from .detour_budget import DetourBudget
from .manoeuvre import place_to_turn
from .path_source import PathSource, PlannerInput

_PERIOD = 0.09  # s between two looks at the way
_RETRY = 1.0  # s between plans that only look for something better
_SHORTER = 0.3  # m that such a plan has to save
_PATIENCE = 1.0  # s without a way before that counts as blocked
_LAST_LOOK = 0.5  # m up to which the robot drives toward an obstacle that has no way round
_STALE = 8.0  # m of driving after which drift may have spoilt a remembered point
_JUST_NOW = 0.3  # m of driving within which a point counts as seen from here
_HELD = 0.8  # s of being held by the obstacle rows that call for another way
_SAME_GOAL = 1.0  # m within which a new goal carries on from the old one
_THERE = 0.04  # m from a place to turn at which it counts as reached
_HYSTERESIS = 0.015  # m of clearance between closing a place and opening it again
_MOST_RETRIES = 3  # times that a blocked robot forgets what is out of sight


class Navigator(PathSource):
    """Takes the straight line while it is free, and otherwise the shortest known way."""

    def __init__(self, passing: np.ndarray, odometer: float) -> None:
        """`passing` are the places to pass first, as seen from the goal."""
        self._passing, self.poses_left = passing, len(passing)
        self._legs: list[float] = []
        self._clearances = np.empty(0)  # along the way, when it was planned
        self._job: Generator[None, None, None] | None = None
        self._budget = DetourBudget()
        self._closed: dict[complex, float] = {}  # gaps, and the clearance that reopens each
        self._doubt_before: float | None = odometer + 1e-6
        self._lost_since = inf
        self._lost_reason = ""
        self._waiting = False
        self._revision, self._forgotten = -1, 0
        self._looked = self._planned = self._retried = -inf
        self._retries = 0
        self._goal: complex | None = None
        self._planned_goal = 0j
        self._held_at: list[complex] = []
        self._turning_place: complex | None = None

    def carries_on(self, goal: Pose) -> bool:
        """Tell whether a new goal is so near the present one that this guide serves for it."""
        shift = inf if self._goal is None else abs(position(goal) - self._goal)
        if _THERE < shift < _SAME_GOAL:
            self._budget, self._revision = DetourBudget(), -1
            self._forgotten = min(self._forgotten, -5)  # a way may be open to the new place
        return shift < _SAME_GOAL and not len(self._passing)

    def reference(self, pose: Pose, goal: Pose, speed: float, dt: float) -> Reference | None:
        self._goal = position(goal)
        if (place := self._turning_place) is not None:
            if abs(place - position(pose)) > _THERE:
                beyond = abs(position(goal) - place)
                return along_line(relative((place.real, place.imag, 0.0), pose), beyond)
            self._turning_place, self._revision = None, -1
        path = self.path
        reference = super().reference(pose, goal, speed, dt)
        while path and self.poses_left and self._legs and self._legs[0] < path.lengths[path.index]:
            del self._legs[0]
            self.poses_left -= 1
            self._budget = DetourBudget()
        if reference is None and self._waiting:
            return standing(abs(position(goal) - position(pose)))
        if reference is None and self.poses_left:
            places = self._places(goal)
            beyond = float(lengths_along(places)[-1])
            reference = along_line(
                relative((places[0].real, places[0].imag, goal[2]), pose), beyond
            )
        return reference

    def update(self, now: PlannerInput) -> None:
        if self._job is None and now.time - self._looked > _PERIOD:
            self._look(now)
        if self._job is not None and next(self._job, True):
            self._job = None
        self._lost_since = min(self._lost_since, now.time) if self._waiting else inf
        waited = now.time - max(self._lost_since, self._retried)
        if 0.0 < now.obstacles.retry_time < waited and self._retries < _MOST_RETRIES:
            self._retried = now.time
            self._retries += self._doubt(now, inf)
        self.blocked = self._lost_reason if now.time - self._lost_since >= _PATIENCE else ""

    def _places(self, goal: Pose) -> np.ndarray:
        ahead = self._passing[len(self._passing) - self.poses_left :]
        places: np.ndarray = from_frame(goal, np.append(ahead, 0.0))
        places[-1] += self.end_offset
        return places

    def _look(self, now: PlannerInput) -> None:
        """Start a plan if the line or the way is no longer good, or a better one may exist."""
        world, room, path = now.obstacle_map, now.room, self.path
        here, target = position(now.pose), complex(self._places(now.goal)[0])
        held = now.held_for > _HELD and now.time - self._planned > _HELD
        short = path is not None and path.beyond > 0.0 and path.left < 2.0 + abs(now.speed)
        unplanned = self.poses_left > 0 and path is None and not self._lost_reason
        moved = path is not None and abs(self._places(now.goal)[-1] - self._planned_goal) > 0.1
        if world.revision == self._revision and not (held or short or unplanned or moved):
            return
        self._revision, self._looked = world.revision, now.time
        self._budget.note(abs(target - here), world.odometer)
        if held:
            self._on_held(now)
        if self._turning_place is not None:
            return
        if not self.poses_left:
            wanted = room.turning + 0.02 if path is None else room.comfortable - 0.03
            if not held and free_length(world.points, here, target, wanted) == inf:
                self._follow(None)
                return
        opened = world.forgotten >= self._forgotten + 5 and now.time - self._planned > _RETRY
        if self._lost_reason:
            needed = opened or not self.blocked
            needed = needed and now.time - self._planned > 0.3 * _RETRY
            self._lose(now, self._lost_reason)
        else:
            needed = path is None or held or short or moved or self._is_spoilt(path, now)
        if needed or (opened and path):
            self._planned, self._forgotten = now.time, world.forgotten
            self._job = self._replan(now, needed)

    def _on_held(self, now: PlannerInput) -> None:
        """Look for room to turn. Held in one place again, take the way ahead for closed."""
        here, path, room = position(now.pose), self.path, now.room
        if path and any(abs(here - place) < room.least for place in self._held_at):
            ahead = path.ahead[min(int(room.turning / path.spacing), len(path.ahead) - 1)]
            self._closed[complex(ahead)] = room.comfortable
        self._held_at = [*self._held_at[-20:], here]
        self._planned = now.time
        self._turning_place = place_to_turn(now) if self._turning_place is None else None
        if self._turning_place is not None:
            self._follow(None)

    def _is_spoilt(self, path: Path, now: PlannerInput) -> bool:
        """Tell whether the robot has strayed, or newly seen points take room from the way."""
        room, ahead = now.room, path.ahead[::2]
        obstacles = Neighbourhood(now.obstacle_map.points, ahead, room.comfortable)
        clearances, planned = obstacles.clearances(ahead), self._clearances[path.index :: 2]
        cramped = clearances < np.minimum(planned, room.comfortable - 0.02) - 0.04
        closed = clearances < np.minimum(planned, room.least) - 0.005
        return bool((cramped | closed)[1:].any()) or abs(ahead[0] - position(now.pose)) > room.least

    def _replan(self, now: PlannerInput, needed: bool) -> Generator[None, None, None]:
        world, here = now.obstacle_map, position(now.pose)
        places, passed = [here, *self._places(now.goal).tolist()], self.poses_left
        self._closed = {
            place: enough
            for place, enough in self._closed.items()
            if np.abs(world.points - place).min(initial=inf) < enough
        }
        points = np.append(world.points, list(self._closed))
        old = self.ahead if now.held_for < _HELD else self.ahead[:0]
        blend = 0.8 * abs(now.speed) + now.room.least
        budget, forbidden = now.obstacles.max_detour, world.map.forbidden
        result = yield from plan(
            PlanRequest(places, points, forbidden, now.footprint, now.room, budget, old, blend)
        )
        self._closed.update(dict.fromkeys(result.pinches, now.room.least + _HYSTERESIS))
        passed -= self.poses_left
        total = inf if result.curve is None else lengths_along(result.curve)[-1] + result.beyond
        if not needed and self.path and total > self.path.left + self.path.beyond - _SHORTER:
            return
        distance = abs(places[1] - here)
        length = result.legs[0] if result.legs else total - lengths_along(np.array(places[1:]))[-1]
        if self._budget.allows(length, distance, now.obstacles.max_detour):
            self._adopt(result, now, passed)
        elif not self.poses_left and free_length(points, here, places[1], now.room.least) == inf:
            self._follow(None)
        else:
            limit = f"obstacles.max_detour ({now.obstacles.max_detour:g} m)"
            self._lose(now, f"no way round within {limit} is known")

    def _adopt(self, result: Plan, now: PlannerInput, passed: int) -> None:
        assert result.curve is not None
        self._follow(Path(result.curve, now.limits, result.beyond))
        self._clearances, self._legs = result.clearances, list(result.legs[passed:])
        self._planned_goal = complex(self._places(now.goal)[-1])

    def _follow(self, path: Path | None) -> None:
        self.path, self._waiting, self._lost_reason = path, False, ""

    def _doubt(self, now: PlannerInput, odometer: float) -> bool:
        """Forget what was last seen before this reading, unless that was from here."""
        world = now.obstacle_map
        if dropped := world.doubt(now.pose, min(odometer, world.odometer - _JUST_NOW)):
            self._planned, self._closed = -inf, {}
            self._budget.expect_shorter()
        return dropped

    def _lose(self, now: PlannerInput, reason: str) -> None:
        """Doubt old memories, once. Then drive up to the obstacle, if the line leads there."""
        world = now.obstacle_map
        if self._doubt_before is not None and self._doubt(
            now, max(self._doubt_before, world.odometer - _STALE)
        ):
            self._doubt_before = None
        target = complex(self._places(now.goal)[0])
        free = free_length(world.points, position(now.pose), target, now.room.turning)
        near = free < _LAST_LOOK + now.limits.linear.distance(abs(now.speed))
        there = abs(target - position(now.pose)) < _LAST_LOOK + now.room.turning
        self._waiting = self._waiting or near or there or self._budget.spent > _LAST_LOOK
        self.path, self._lost_reason = None, reason
