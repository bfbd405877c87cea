"""Sort each scan's returns into glass, things that move, false ones, and those to remember."""

from typing import NamedTuple

import numpy as np

from ..._parameters.robot import RobotSettings
from ..base.footprint import Footprint
from ..geometry import Pose, to_frame
from ..lidar.mixed_returns import mixed_returns
from ..lidar.strays import StrayFilter
from ..lidar.view import View
from ..tracking.tracker import Track, Tracker
from .glass_layer import GlassLayer
from .pacing_layer import PacingLayer
from .scan_layer import ScanLayer

_PHANTOM_REACH = 0.06  # m round a false return within which the layers hold no other
_RING = np.exp(2j * np.pi * np.arange(24) / 24)
_UNDER_THE_BODY = 0.005  # m inside the footprint from which a point cannot be there


class Returns(NamedTuple):
    """The believed returns of one scan."""

    standing: np.ndarray = np.empty(0, complex)
    fleeting: np.ndarray = np.empty(0, complex)
    """Moving and mixed ones, which count only until the next scan."""


class LidarLayers:
    """All that earlier scans have left behind."""

    def __init__(self) -> None:
        self.scans = ScanLayer()
        self.tracker = Tracker()
        self._bodies = np.empty(0, complex)  # the outlines of those who stand
        self._glass = GlassLayer()
        self._pacing = PacingLayer()
        self._strays = StrayFilter()
        self._updated_at = 0.0
        self._untracked: tuple[View, np.ndarray, np.ndarray] | None = None  # a scan, and its marks

    @property
    def points(self) -> tuple[np.ndarray, ...]:
        """Each layer's obstacles."""
        return self.scans.points, self._glass.points, self._pacing.points, self._bodies

    @property
    def cleared(self) -> int:
        """A count that grows by one for each point that a layer lets go."""
        return self.scans.cleared - sum(map(len, self.points[1:]))

    @property
    def expected(self) -> list[Track]:
        """The tracks and the suspects. Those who pace count as standing, within their strips."""
        tracks, pacing = self.tracker.tracks.items(), self._pacing.pacing
        steady = [
            track._replace(velocity=0j) if name in pacing else track for name, track in tracks
        ]
        return steady + self.tracker.suspects

    def update(
        self,
        view: View,
        pose: Pose,
        time: float,
        odometer: float,
        body: Footprint,
        settings: RobotSettings,
    ) -> Returns:
        """Take in a scan, and return those of its returns that count."""
        scans = self.scans
        sweep = view.sweep
        blind_range = settings.lidar.blind_range
        mixed = mixed_returns(sweep)
        moving = self.tracker.covers(sweep, time)
        glass = self._glass.update(view, time, blind_range, odometer, moving)
        moving[moving] = self.tracker.is_new(sweep.select(moving))
        self._untracked = view, mixed, glass

        believed = ~mixed
        believed[believed] = self._strays.believed(sweep.select(believed), scans.points, time)
        in_range = np.abs(sweep.points - sweep.origin) < settings.obstacles.range
        believed &= in_range
        standing = believed & ~moving
        scans.drop(body.contains(to_frame(pose, scans.points), -_UNDER_THE_BODY))
        opaque = sweep.points[standing & ~glass]
        scans.update(view, opaque, time - self._updated_at, blind_range, odometer)
        self._updated_at = time
        fleeting = (believed & ~standing) | (mixed & in_range)
        return Returns(sweep.points[standing], sweep.points[fleeting])

    def track(self, least_radius: float) -> np.ndarray | None:
        """Give the newest scan to the tracker, once. Return the points that have proved to move.

        That is `None` if no layer has changed.
        """
        if self._untracked is None:
            return None
        view, mixed, glass = self._untracked
        self._untracked = None
        tracker, time = self.tracker, self._updated_at
        footprints = tracker.update(view, time, mixed, glass, least_radius)
        if not (self.expected or len(self._bodies) or len(self._pacing.points)):
            return None
        if len(footprints):
            self.scans.drop(np.isin(self.scans.points, footprints))
            self._glass.drop(lambda pane: min(map(pane.distance, footprints[::4])) < _PHANTOM_REACH)
        self._pacing.update(tracker.tracks, time, view.sweep.origin)
        outlines = [
            each.centre + each.radius * _RING for each in self.expected if not each.velocity
        ]
        self._bodies = np.concatenate([self._bodies[:0], *outlines])
        return footprints

    def drop_phantoms(self, phantoms: np.ndarray) -> None:
        """Forget what dirt on the lidar has feigned."""
        self.tracker.drop_near(phantoms)
        for phantom in phantoms.tolist():
            self.scans.drop(np.abs(self.scans.points - phantom) < _PHANTOM_REACH)
        if len(phantoms):
            self._glass.drop(lambda pane: pane.distance(phantoms[-1]) < _PHANTOM_REACH)

    def clear_stale(self, robot: complex, reach: float, before: float) -> int:
        """Clear the points beyond `reach` that were last seen `before` an odometer reading."""
        cleared = self.cleared
        self._glass.drop(lambda pane: pane.seen_at < before and pane.distance(robot) > reach)
        self.scans.drop(self.scans.stale(robot, reach, before))
        return self.cleared - cleared
