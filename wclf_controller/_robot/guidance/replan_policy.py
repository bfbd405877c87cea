"""Decide when to plan again."""

from enum import Enum, auto
from math import inf

import numpy as np

from ..geometry import position, to_frame
from ..planning.clearance import POLE_BASE, Neighbourhood, is_free
from ..planning.path import Path
from ..world.world import World
from .path_source import PlannerInput

STUCK = 0.8  # s of being held by the barriers that call for another path
_CHECK_PERIOD = 0.09  # s; just under that of a 10 Hz lidar
_SHORTCUT_PERIOD = 1.0  # s between plans that only look for something better
_NO_PATH_PERIOD = 0.3  # s between plans while there is no path
_OPENING = 5  # points that have to be cleared before a new gap is likely
_GOAL_MOVED = 0.1  # m; a smaller shift is made up on the straight line that ends each path
_HORIZON = 2.0  # m of a path that ends short of the goal at which the next part is planned
_PLANNING_TIME = 1.0  # s of travel on top of that
_LINED_UP = 0.1  # rad off the line within which the robot faces the goal
# Metres of clearance that keep the lidar's noise from switching between line, path and new path:
_TO_LEAVE_LINE = 0.02  # above that of a turn
_BESIDE_THE_LINE = 0.08  # beyond the margin, for a body that is lined up
_TO_LEAVE_PATH = 0.03  # below the comfortable one
_NEARLY_COMFORTABLE = 0.02  # likewise
_CRAMPED = 0.04  # lost since the plan, anywhere
_CLOSED = 0.005  # lost since the plan, where the robot only just fits


class Replan(Enum):
    """The decision."""

    NO = auto()
    IF_SHORTER = auto()  # plan, but keep the present path unless the new one is clearly shorter
    YES = auto()


def line_is_free(now: PlannerInput, path: Path | None, goal: complex) -> bool:
    """Tell whether the straight line will do. To replace a path, it needs more clearance."""
    clearance = now.clearance
    wanted = clearance.comfortable - _TO_LEAVE_PATH if path else clearance.turning + _TO_LEAVE_LINE
    return _is_free(now, goal, wanted)


def is_lined_up(now: PlannerInput, goal: complex) -> bool:
    """Tell whether the robot faces the goal and fits along the line, so that it need not turn."""
    ahead, wanted = to_frame(now.pose, goal), now.footprint.half_width + now.settings.margin
    facing = ahead.real > 0.0 and abs(ahead.imag) < _LINED_UP * max(ahead.real, 1.0)
    return facing and _is_free(now, goal, wanted + _BESIDE_THE_LINE)


def _is_free(now: PlannerInput, goal: complex, wanted: float) -> bool:
    world, here = now.world, position(now.pose)
    free = is_free(world.points, world.poles, here, goal, wanted)
    return free and not (world.map and world.map.crosses(here, goal))


def _clearances(now: PlannerInput, curve: np.ndarray) -> np.ndarray:
    """Return the clearance of each point, and that from the bases of poles."""
    most = now.clearance.comfortable
    from_poles = np.abs(curve[:, None] - now.world.poles).min(axis=1, initial=inf) - POLE_BASE
    found = Neighbourhood(now.world.points, curve, most).clearances(curve)
    return np.array([found, np.minimum(from_poles, most)])


class ReplanPolicy:
    """A path is kept while it is valid, so that `V` falls between discoveries."""

    def __init__(self) -> None:
        self._checked_at = -inf
        self._checked: World | None = None
        self._planned_at = -inf
        self._cleared_when_planned = -inf  # the world's count of cleared points
        self._planned_clearances = np.empty(0)  # along the present path
        self._planned_end = 0j

    def request_replan(self) -> None:
        """Have the next check look for a shorter path, as it would if a gap had opened."""
        self._checked = None
        self._planned_at = self._cleared_when_planned = -inf

    def note_plan(self, now: PlannerInput) -> None:
        """Note that a plan begins."""
        self._planned_at = now.time
        self._cleared_when_planned = now.world.cleared

    def note_path(self, now: PlannerInput, path: Path, end: complex) -> None:
        """Note the clearances along a new path, and the goal that it was planned to."""
        self._planned_clearances = _clearances(now, path.points)
        self._planned_end = end

    def is_stuck(self, now: PlannerInput) -> bool:
        """Tell whether obstacles hold the robot, although the last plan has had its time."""
        return now.held_for > STUCK and now.time - self._planned_at > STUCK

    def begin_check(
        self, now: PlannerInput, path: Path | None, end: complex, unplanned: bool
    ) -> bool:
        """Tell whether anything has changed that is worth a check, and if so count it as made."""
        if now.time - self._checked_at <= _CHECK_PERIOD:
            return False
        news = now.world is not self._checked
        if not (news or unplanned or self.is_stuck(now) or self._falls_short(now, path, end)):
            return False
        self._checked_at = now.time
        self._checked = now.world
        return True

    def under_way(self, now: PlannerInput, path: Path | None, end: complex, stuck: bool) -> Replan:
        """Decide for a robot on a `path`, or on a line that will not do."""
        if path is None or stuck or self._falls_short(now, path, end) or self._invalid(now, path):
            return Replan.YES
        return Replan.IF_SHORTER if self._gap_has_opened(now) else Replan.NO

    def without_path(self, now: PlannerInput, blocked: bool) -> Replan:
        """Decide for a robot whose last plan has failed. Once `blocked`, it waits for a gap."""
        hopeful = self._gap_has_opened(now) or not blocked
        due = now.time - self._planned_at > _NO_PATH_PERIOD
        return Replan.YES if hopeful and due else Replan.NO

    def _gap_has_opened(self, now: PlannerInput) -> bool:
        cleared = now.world.cleared - self._cleared_when_planned
        return cleared >= _OPENING and now.time - self._planned_at > _SHORTCUT_PERIOD

    def _falls_short(self, now: PlannerInput, path: Path | None, end: complex) -> bool:
        """Tell whether the path is about to run out, or the goal has moved from its end."""
        if path is None:
            return False
        runs_out = path.beyond > 0.0 and path.left < _HORIZON + _PLANNING_TIME * abs(now.speed)
        return runs_out or abs(end - self._planned_end) > _GOAL_MOVED

    def _invalid(self, now: PlannerInput, path: Path) -> bool:
        """Tell whether the robot has strayed, or new points take clearance from the path."""
        clearance, ahead = now.clearance, path.ahead[::2]
        found, planned = _clearances(now, ahead), self._planned_clearances[:, path.index :: 2]
        enough = np.minimum(planned, clearance.comfortable - _NEARLY_COMFORTABLE)
        cramped = found < enough - _CRAMPED
        closed = found < np.minimum(planned, clearance.least) - _CLOSED
        strayed = abs(ahead[0] - position(now.pose)) > clearance.least
        return bool(cramped[:, 1:].any() or closed[0, 1:].any() or strayed)
