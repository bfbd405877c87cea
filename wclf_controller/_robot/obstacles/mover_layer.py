"""What the tracks mean for the planner: those who stand or pace are obstacles to drive round."""

import numpy as np

from ..tracking.pacing import Pacing
from ..tracking.tracker import Track, Tracker

_RING = np.exp(2j * np.pi * np.arange(24) / 24)


class MoverLayer:
    """Holds the outline of each track that stands, and the strip of each that paces."""

    def __init__(self) -> None:
        self.points = np.empty(0, complex)
        self.expected: list[Track] = []
        """The tracks and the suspects. Those who pace count as standing, within their strips."""
        self._pacing = Pacing()

    def update(self, tracker: Tracker, time: float, robot: complex) -> None:
        """Follow the tracker."""
        pacing = self._pacing
        pacing.update(tracker.tracks, time, robot)
        self.expected = tracker.suspects + [
            track._replace(velocity=0j, spread=0.0) if mover in pacing.confined else track
            for mover, track in tracker.tracks.items()
        ]
        standing = [(each.centre, each.radius) for each in self.expected if not each.velocity]
        outlines = [centre + radius * _RING for centre, radius in standing + pacing.swept]
        self.points = np.concatenate([self.points[:0], *outlines])
