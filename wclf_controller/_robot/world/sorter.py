"""Sort the main lidar's returns: some are glass and some move, and neither kind is remembered."""

import numpy as np

from ..geometry import NO_POINTS, is_among
from ..sensors.scan_reader import ScanReading
from ..tracking.pacing import Pacing
from ..tracking.track import Track
from ..tracking.tracker import Tracker
from .glass import Glass

PHANTOM_REACH = 0.06  # m round a false return within which no other is kept
_RING = np.exp(2j * np.pi * np.arange(24) / 24)


class Sorter:
    """Holds the panes of glass and the tracks."""

    def __init__(self) -> None:
        self.glass = Glass()
        self.tracker = Tracker()
        self.expected: tuple[Track, ...] = ()
        """The tracks and the suspects."""
        self.outlines = NO_POINTS
        """Those of the tracks that stand, and of the strips that others pace: to drive round."""
        self._pacing = Pacing()

    def sort(
        self, reading: ScanReading, time: float, odometer: float, mover_radius: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Mark the view's returns to remember, and return earlier ones that were a mover's."""
        view, sweep, tracker = reading.view, reading.view.sweep, self.tracker
        moving = tracker.covers(sweep, time)
        glass = self.glass.update(view, time, reading.blind_range, odometer, moving)
        moving[moving] = tracker.is_new(sweep.select(moving))
        footprints = tracker.update(view, time, reading.mixed, glass, mover_radius)
        if len(footprints):
            moving |= is_among(sweep.points, footprints)
            self.glass.drop(lambda pane: min(map(pane.distance, footprints[::4])) < PHANTOM_REACH)

        self._pacing.update(tracker.tracks, view, time)
        self.expected = (*tracker.suspects, *self._pacing.expected)
        standing = [(each.centre, each.radius) for each in self.expected if not each.velocity]
        rings = [centre + radius * _RING for centre, radius in standing + self._pacing.swept]
        self.outlines = np.concatenate([NO_POINTS, *rings])
        return ~(moving | glass | reading.mixed), footprints

    def drop_phantoms(self, phantoms: np.ndarray) -> None:
        """Forget what dirt on the lidar has feigned."""
        self.tracker.drop_near(phantoms)
        self.glass.drop(lambda pane: pane.distance(phantoms[-1]) < PHANTOM_REACH)
