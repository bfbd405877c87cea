"""Where to drive when no path is known: a door may open there, or a ramp turn out to be none."""

import numpy as np

from ..planning.clearance import Neighbourhood, free_length
from ..planning.path import Path
from ..planning.smoother import resampled
from .path_source import PlannerInput, free_points

_RUN_UP = 1.0  # m before a closure from which a path turns off toward it
_BESIDE = 0.6  # m from the robot's turning circle within which a closure is only a wall beside it
_ONWARD = 1.7, 5.0  # m from the turn-off that are worth going straight on, and that it goes at most


def closed_at(path: Path, now: PlannerInput) -> int:
    """Return how many of the points ahead the robot can pass."""
    least = now.clearance.least
    clearances = Neighbourhood(now.world.points, path.ahead, least).clearances(path.ahead)
    return free_points(clearances, least)


def straight_on(path: Path, now: PlannerInput) -> Path | None:
    """Return a path on along a side wall, if the last plan led through a gap in that.

    Far beams graze such a wall, so its gaps may close later than the door at its end.
    """
    closure, steps = closed_at(path, now), int(_RUN_UP / path.spacing)
    turn_off = closure - steps
    if turn_off <= 0 or closure == len(path.ahead):
        return None
    start = complex(path.ahead[turn_off])
    direction = np.exp(1j * np.angle(start - path.ahead[max(turn_off - steps, 0)]))
    end = start + _ONWARD[1] * direction
    beside = abs(((path.ahead[closure] - start) / direction).imag) < now.clearance.turning + _BESIDE
    if not beside or free_length(now.world.points, start, end, now.clearance.least) < _ONWARD[0]:
        return None
    return Path(resampled(np.append(path.ahead[:turn_off], [start, end])), now.limits)
