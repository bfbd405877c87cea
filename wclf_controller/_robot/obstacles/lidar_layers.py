"""Sort each scan's returns into glass, things that move, false ones, and those to remember."""

from typing import NamedTuple

import numpy as np

from ..._parameters.robot import RobotSettings
from ..base.footprint import Footprint
from ..geometry import Pose, is_among, to_frame
from ..lidar.mixed_returns import mixed_returns
from ..lidar.strays import StrayFilter
from ..lidar.view import View
from ..tracking.tracker import Tracker
from .glass_layer import GlassLayer
from .mover_layer import MoverLayer
from .scan_layer import ScanLayer

_PHANTOM_REACH = 0.06  # m round a false return within which the layers hold no other
_UNDER_THE_BODY = 0.005  # m inside the footprint from which a point cannot be there


class Returns(NamedTuple):
    """The believed returns of one scan."""

    standing: np.ndarray = np.empty(0, complex)
    fleeting: np.ndarray = np.empty(0, complex)
    """Moving and mixed ones, which count only until the next scan."""


class _Sorted(NamedTuple):
    """A scan that waits for the layers, and marks on its returns."""

    view: View
    time: float
    odometer: float
    mixed: np.ndarray
    believed: np.ndarray
    mixed_in_range: np.ndarray

    def returns(self, standing: np.ndarray) -> Returns:
        points = self.view.sweep.points
        return Returns(points[standing], points[(self.believed & ~standing) | self.mixed_in_range])


class LidarLayers:
    """All that earlier scans have left behind."""

    def __init__(self) -> None:
        self.scans = ScanLayer()
        self.tracker = Tracker()
        self.movers = MoverLayer()
        self._glass = GlassLayer()
        self._strays = StrayFilter()
        self._updated_at = 0.0
        self._sorted: _Sorted | None = None

    @property
    def points(self) -> tuple[np.ndarray, ...]:
        """Each layer's obstacles."""
        return self.scans.points, self._glass.points, self.movers.points

    @property
    def cleared(self) -> int:
        """A count that grows by one for each point that a layer lets go."""
        return self.scans.cleared - sum(map(len, self.points[1:]))

    def sort(
        self,
        view: View,
        pose: Pose,
        time: float,
        odometer: float,
        body: Footprint,
        settings: RobotSettings,
    ) -> Returns:
        """Return those of a scan's returns that count. The layers get it with the next `update`."""
        scans, sweep = self.scans, view.sweep
        mixed = mixed_returns(sweep)
        believed = ~mixed
        believed[believed] = self._strays.believed(sweep.select(believed), scans.points, time)
        in_range = np.abs(sweep.points - sweep.origin) < settings.obstacles.range
        believed &= in_range
        scans.drop(body.contains(to_frame(pose, scans.points), -_UNDER_THE_BODY))
        self._sorted = _Sorted(view, time, odometer, mixed, believed, mixed & in_range)
        return self._sorted.returns(believed)

    def update(self, settings: RobotSettings) -> Returns | None:
        """Take in the scan that waits, if any, and sort its returns again: some of them move."""
        scan = self._sorted
        if scan is None:
            return None
        self._sorted = None
        view, time, odometer, mixed, believed, _ = scan
        sweep, blind_range = view.sweep, settings.lidar.blind_range
        moving = self.tracker.covers(sweep, time)
        glass = self._glass.update(view, time, blind_range, odometer, moving)
        moving[moving] = self.tracker.is_new(sweep.select(moving))
        standing = believed & ~moving
        opaque = sweep.points[standing & ~glass]
        self.scans.update(view, opaque, time - self._updated_at, blind_range, odometer)
        self._updated_at = time
        footprints = self.tracker.update(view, time, mixed, glass, settings.obstacles.mover_radius)
        if len(footprints):
            standing &= ~is_among(sweep.points, footprints)
            self.scans.drop(is_among(self.scans.points, footprints))
            self._glass.drop(lambda pane: min(map(pane.distance, footprints[::4])) < _PHANTOM_REACH)
        self.movers.update(self.tracker, view, time)
        return scan.returns(standing)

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
