"""What the robot tries when obstacles hold it, or when it knows no path. The navigator calls it.

Stuck, it drives to a place where it can turn, and plans again; stuck there again, it closes the
passage. Without a path, it clears stale points once, and then all out of sight now and then.
"""

from collections import deque
from math import inf

import numpy as np

from ..geometry import distance_to, position
from ..planning.clearance import Clearance
from ..planning.path import Path
from .path_source import PlannerInput
from .turning_place import place_to_turn

_STALE = 8.0  # m of driving after which drift may have misplaced a remembered point
_JUST_NOW = 0.3  # m of driving within which a point counts as seen from here
_HYSTERESIS = 0.015  # m of clearance between closing a gap and opening it again
_MOST_RETRIES = 3  # times that a blocked robot clears what is out of sight
_MOST_PLACES = 21  # at which having been stuck is remembered


class Recovery:
    """Makes room to turn, closes the gaps that the robot cannot pass, and clears stale points."""

    def __init__(self, odometer: float) -> None:
        self.turning_place = 0j
        """The newest that was found."""
        self._closed: dict[complex, float] = {}  # gaps, and the clearance that reopens each
        self._stuck_at: deque[complex] = deque(maxlen=_MOST_PLACES)
        self._stale_before: float | None = odometer + 1e-6  # None once those points are gone
        self._retried_at = -inf
        self._retries = 0

    def note_stuck(self, now: PlannerInput, path: Path | None) -> None:
        """Close the passage ahead if the robot has been stuck at this spot before."""
        here, clearance = position(now.pose), now.clearance
        if path and any(abs(here - place) < clearance.least for place in self._stuck_at):
            ahead = path.ahead[min(int(clearance.turning / path.spacing), len(path.ahead) - 1)]
            self._closed[complex(ahead)] = clearance.comfortable
        self._stuck_at.append(here)

    def find_turning_place(self, now: PlannerInput) -> bool:
        """Tell whether the robot cannot turn here, but can drive to a place where it can."""
        place = place_to_turn(now)
        if place is not None:
            self.turning_place = place
        return place is not None

    def close_gaps(self, gaps: list[complex], clearance: Clearance) -> None:
        """Keep later plans out of gaps that a plan has found too narrow."""
        self._closed.update(dict.fromkeys(gaps, clearance.least + _HYSTERESIS))

    def with_closed_gaps(self, points: np.ndarray) -> np.ndarray:
        """Return the obstacle points, and one more in each closed gap that has not widened."""
        self._closed = {
            gap: enough for gap, enough in self._closed.items() if distance_to(points, gap) < enough
        }
        return np.append(points, list(self._closed))

    def clear_once(self, now: PlannerInput) -> bool:
        """Clear what was seen before this goal or long ago, once. Tell if any point went."""
        if self._stale_before is None:
            return False
        long_ago = now.obstacle_map.odometer.reading - _STALE
        cleared = self._clear(now, max(self._stale_before, long_ago))
        if cleared:
            self._stale_before = None
        return cleared

    def retry(self, now: PlannerInput, waited: float) -> bool:
        """Clear all that is out of sight after each `retry_time`. Tell if any point went."""
        waited = min(waited, now.time - self._retried_at)
        if not 0.0 < now.settings.retry_time < waited or self._retries >= _MOST_RETRIES:
            return False
        self._retried_at = now.time
        cleared = self._clear(now, inf)
        self._retries += cleared
        return cleared

    def _clear(self, now: PlannerInput, before: float) -> bool:
        """Clear what was last seen before this odometer reading, unless that was from here."""
        from_here = now.obstacle_map.odometer.reading - _JUST_NOW
        cleared = now.obstacle_map.clear_stale(now.pose, min(before, from_here))
        if cleared:
            self._closed = {}
        return cleared
