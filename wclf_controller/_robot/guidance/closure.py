"""Where to drive when no path is known: a door may open there, or a ramp turn out to be none."""

import numpy as np

from ..geometry import distance_to
from ..planning.clearance import Neighbourhood, free_length
from ..planning.path import Path
from ..planning.smoother import resampled
from .path_source import PlannerInput, free_points

_RUN_UP = 1.0  # m before a closure from which a path turns off toward it
_BESIDE = 0.6  # m from the robot's turning circle within which a closure is only a wall beside it
_TURNED_AWAY = 2.0  # m by which a new path is longer, if the old one has met a dead end
_ONWARD = 1.3, 6.0  # m that are worth going on for, and that a dead end is away at most


def closed_at(path: Path, now: PlannerInput) -> int:
    """Return how many of the points ahead the robot can pass."""
    least = now.clearance.least
    clearances = Neighbourhood(now.world.points, path.ahead, least).clearances(path.ahead)
    return free_points(clearances, least)


def straight_on(path: Path, now: PlannerInput) -> Path | None:
    """Return a path on along a side wall, to its dead end, if the plan led through a gap in it.

    Far beams graze such a wall, so its gaps may close later than the door at its end.
    """
    closure, steps = closed_at(path, now), int(_RUN_UP / path.spacing)
    turn_off = closure - steps
    if turn_off <= 0 or closure == len(path.ahead):
        return None
    start = complex(path.ahead[turn_off])
    direction = np.exp(1j * np.angle(start - path.ahead[max(turn_off - steps, 0)]))
    end = start + _ONWARD[1] * direction
    least, near = now.clearance.least, now.clearance.turning + _BESIDE
    free = free_length(now.world.points, start, end, least)
    if not _ONWARD[0] < free < np.inf:
        return None
    stretch = resampled(np.array([start, start + free * direction]))
    beside = Neighbourhood(now.world.points, stretch, near).clearances(stretch).max() < near
    if not beside or distance_to(stretch, complex(path.ahead[closure])) > near:
        return None
    return Path(resampled(np.append(path.ahead[:turn_off], [start, end])), now.limits)


class BestClosure:
    """The first closure that the robot has turned away from. It is worth one visit for a goal."""

    def __init__(self) -> None:
        self._place: complex | None = None
        self._taken = False

    def note(self, old: Path, new_length: float, now: PlannerInput) -> None:
        """Keep the last free place of a path that a much longer one replaces, unless it is near."""
        if self._place is None and new_length > old.left + old.beyond + _TURNED_AWAY:
            path = straight_on(old, now) or old
            free = closed_at(path, now)
            if free < len(path.ahead) and free * path.spacing >= _ONWARD[0]:
                self._place = complex(path.ahead[free - 1])

    def take(self) -> complex | None:
        """Return that place, the first time."""
        if self._taken:
            return None
        self._taken = self._place is not None
        return self._place
