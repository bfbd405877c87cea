"""What the tracks mean for the planner: those who stand or pace are obstacles to drive round."""

import numpy as np

from ..lidar.view import View
from ..tracking.pacing import Pacing
from ..tracking.track import Track
from ..tracking.tracker import Tracker

_RING = np.exp(2j * np.pi * np.arange(24) / 24)


class MoverLayer:
    """Holds the outline of each track that stands, and the strip of each that paces."""

    def __init__(self) -> None:
        self.points = np.empty(0, complex)
        self.expected: list[Track] = []
        """The tracks and the suspects."""
        self._pacing = Pacing()

    def update(self, tracker: Tracker, view: View, time: float) -> None:
        """Follow the tracker."""
        pacing = self._pacing
        pacing.update(tracker.tracks, view, time)
        self.expected = tracker.suspects + pacing.expected
        standing = [(each.centre, each.radius) for each in self.expected if not each.velocity]
        outlines = [centre + radius * _RING for centre, radius in standing + pacing.swept]
        self.points = np.concatenate([self.points[:0], *outlines])
