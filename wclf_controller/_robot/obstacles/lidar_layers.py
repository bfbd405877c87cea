"""Sort each scan's returns into glass, things that move, false ones, and those to remember."""

from itertools import filterfalse
from typing import NamedTuple

import numpy as np

from ..._parameters.robot import RobotSettings
from ..base.footprint import Footprint
from ..geometry import Pose, position, to_frame
from ..lidar.mixed_returns import mixed_returns
from ..lidar.strays import StrayFilter
from ..lidar.view import View
from .glass_layer import GlassLayer
from .pacing_layer import PacingLayer
from .scan_layer import ScanLayer
from .tracker import Track, Tracker

_PHANTOM_REACH = 0.06  # m round a false return within which the layers hold no other
_TRACK_REACH = 0.05  # m round a track within which returns are its own, given their noise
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
        self.steady_tracks: list[Track] = []
        """The tracks that are expected to keep their velocity."""
        self._glass = GlassLayer()
        self._pacing = PacingLayer()
        self._strays = StrayFilter()
        self._updated_at = 0.0

    @property
    def points(self) -> tuple[np.ndarray, ...]:
        """Each layer's obstacles."""
        return self.scans.points, self._glass.points, self._pacing.points

    @property
    def cleared(self) -> int:
        """A count that grows by one for each point that a layer lets go."""
        return self.scans.cleared - len(self._glass.points) - len(self._pacing.points)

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
        glass = self._glass.update(view, time, blind_range, odometer)
        self.tracker.drop_near(sweep.points[glass])
        self.tracker.update(view, time, glass)
        self._pacing.update(self.tracker.sightings, time, position(pose), body.outer)
        self.steady_tracks = list(filterfalse(self._pacing.covers, self.tracker.tracks))

        mixed = mixed_returns(sweep)
        believed = ~mixed
        believed[believed] = self._strays.believed(sweep.select(believed), scans.points, time)
        in_range = np.abs(sweep.points - sweep.origin) < settings.obstacles.range
        believed &= in_range
        standing = believed.copy()
        gone = body.contains(to_frame(pose, scans.points), -_UNDER_THE_BODY)
        for track in self.tracker.tracks:  # it stays out of the scan layer, and leaves no trail
            reach = track.radius + _TRACK_REACH
            standing &= np.abs(sweep.points - track.at(time - sweep.ages)) > reach
            gone |= np.abs(scans.points - track.at(self._updated_at)) < reach
        scans.drop(gone)
        opaque = sweep.points[standing & ~glass]
        scans.update(view, opaque, time - self._updated_at, blind_range, odometer)
        self._updated_at = time
        fleeting = (believed & ~standing) | (mixed & in_range)
        return Returns(sweep.points[standing], sweep.points[fleeting])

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
