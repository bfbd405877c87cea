"""Where the lidar has lately seen free space. Elsewhere, unknown space counts as free."""

from collections import deque
from dataclasses import dataclass
from functools import cached_property
from math import radians

import numpy as np

from ..geometry import Pose, position, wrap
from ..lidar.scan import SURE_SHARE
from ..lidar.view import View

MEMORY = 60.0  # s
_MOST_VIEWS = 40
_APART = 0.1  # m, or three times as many radians, between two views that are kept
_NARROW = radians(12.0)  # a gap in a scan, such as a standoff's shadow, that hides nothing more


@dataclass
class _Look:
    view: View
    pose: Pose
    time: float

    @cached_property
    def reach(self) -> np.ndarray:
        """For each sector, the metres that are free.

        Silence is an empty direction, or something in the blind zone. Amid near walls, where
        beams do return, it is rather the latter.
        """
        ranges, sure = self.view.ranges, SURE_SHARE * self.view.sweep.range_max
        silent = np.isinf(ranges)
        gaps = np.flatnonzero(silent | (ranges == 0.0))
        returns = np.setdiff1d(np.arange(len(ranges)), gaps)
        reach = np.where(silent, sure, ranges)
        if len(returns):
            following = np.searchsorted(returns, gaps)
            before, after = returns[following - 1], returns[following % len(returns)]
            widths = self.view.step * ((after - before - 1) % len(ranges))
            ends = ranges[np.array([before, after])]
            walled_in = (ends.max(axis=0) < sure) & (len(returns) > len(gaps))
            wide = np.where(walled_in, 0.0, reach[gaps])
            reach[gaps] = np.where(widths < _NARROW, ends.min(axis=0), wide)
        return reach


class SeenSpace:
    """The newest scan, and one from each place that the robot has come through."""

    def __init__(self) -> None:
        self._looks: deque[_Look] = deque(maxlen=_MOST_VIEWS)

    def add(self, view: View, pose: Pose, time: float) -> None:
        """Take in a scan, and the robot's pose."""
        looks = self._looks
        if len(looks) > 1 and _distance(looks[-1].pose, looks[-2].pose) < _APART:
            looks.pop()
        looks.append(_Look(view, pose, time))
        while looks[0].time < time - MEMORY:
            looks.popleft()

    def is_free(self, places: np.ndarray, radius: float) -> np.ndarray:
        """Mark the places that beams have passed, or where a robot of this `radius` has stood."""
        free = np.zeros(places.shape, bool)
        for look in reversed(self._looks):
            sectors, distances = look.view.locate(places)
            free |= distances < look.reach[sectors]
            free |= np.abs(places - position(look.pose)) < radius
            if free.all():
                break
        return free


def _distance(a: Pose, b: Pose) -> float:
    return max(abs(position(a) - position(b)), abs(wrap(a[2] - b[2])) / 3.0)
