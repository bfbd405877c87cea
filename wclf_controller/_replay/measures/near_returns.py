"""What the lidar sees close by: where its blind zone ends, and parts of the robot itself."""

from math import hypot, pi, tau

import numpy as np

from ..._robot.geometry import Pose, relative, rolled
from ..._robot.localisation.frames import Transform
from ..._robot.sensors.scan import Scan
from ..._robot.sensors.segments import RANGE_NOISE

_REACH = 1.0  # m within which a return may be the robot's own
_STEP = 0.01  # m of range in one bin
_BINS = round(_REACH / _STEP)
_DIRECTIONS = 180  # in a full circle
_LEAST_SCANS = 5  # that have to show a thing
_SILENT = 0.5  # rad without a return that are more than failed beams, or a slit in a wall
_LEVEL = 0.02  # m by which the two ends of a silence may differ, if the blind zone has cut it out
_NEW_PLACE = 0.05  # m from the last scan that was counted
_NEW_HEADING = 0.1  # rad, likewise
_ENOUGH_TURN = 0.8  # rad; without that, a wall beside the robot seems to travel with it
_ALWAYS = 0.7  # share of the scans in which a part of the robot returns
_BLUR = 3  # bins to each side within which noise moves a return


class BlindZone:
    """A surface that dips into the blind zone leaves a silence, with returns on its edge."""

    def __init__(self) -> None:
        self._nearest = np.zeros(_BINS + 1, int)  # scans, by the range of their nearest surface
        self._edges = np.zeros(_BINS + 1, int)  # those of them with such a silence there
        self._of_interest = _REACH  # m

    @property
    def nearest(self) -> float | None:
        """The least range at which surfaces have been seen, if they came within a metre."""
        seen = np.flatnonzero(np.cumsum(self._nearest[:-1]) >= _LEAST_SCANS)
        return int(seen[0] + 1) * _STEP if len(seen) else None

    @property
    def edge(self) -> float | None:
        """The range at which surfaces vanish, if they have come that near."""
        edges = np.cumsum(self._edges[:-1])
        found = np.flatnonzero(edges >= _LEAST_SCANS)
        if not len(found) or self.nearest is None:
            return None
        edge = int(found[0] + 1) * _STEP
        return edge if edge < self.nearest + _LEVEL + 0.5 * _STEP else None

    def add(self, scan: Scan) -> None:
        """Take in a valid scan."""
        beams = np.flatnonzero((scan.ranges > 0.0) & (scan.ranges < np.inf))
        ranges = scan.ranges[beams]
        if ranges.min(initial=np.inf) >= self._of_interest:
            return
        following = rolled(ranges, -1)
        steps = rolled(beams, -1) - beams
        nearer, farther = np.minimum(ranges, following), np.maximum(ranges, following)
        least = nearer[(steps == 1) & (farther - nearer < RANGE_NOISE)].min(initial=np.inf)
        if least >= self._of_interest:
            return
        silences = steps * abs(scan.angle_increment) % tau
        cut_out = (silences > _SILENT) & (silences < pi) & (farther < least + _LEVEL)
        self._nearest[int(least / _STEP)] += 1
        self._edges[int(least / _STEP)] += cut_out.any()
        self._of_interest = min((self.nearest or _REACH) + 2.0 * RANGE_NOISE, _REACH)


class OwnReturns:
    """Counts the returns in each direction and at each range, over scans from different poses."""

    def __init__(self, mount: Transform) -> None:
        self._mount = mount
        self._hits = np.zeros((_DIRECTIONS, _BINS), int)
        self._looks = np.zeros(_DIRECTIONS, int)
        self._pose: Pose | None = None
        self._heading = 0.0
        self._headings = 0.0, 0.0  # the least and the greatest

    def add(self, scan: Scan, pose: Pose) -> None:
        """Take in a valid scan, and the pose that the robot has about then."""
        x, y, turn = relative(self._pose or pose, pose)
        if self._pose and hypot(x, y) < _NEW_PLACE and abs(turn) < _NEW_HEADING:
            return
        self._pose = pose
        self._heading += turn
        least, greatest = self._headings
        self._headings = min(least, self._heading), max(greatest, self._heading)

        angles = scan.angle_min + scan.angle_increment * np.arange(len(scan.ranges))
        directions = np.round(angles % tau * _DIRECTIONS / tau).astype(int) % _DIRECTIONS
        near = (scan.ranges > 0.0) & (scan.ranges < _REACH) & ~(scan.ranges < scan.range_min)
        bins = (scan.ranges[near] / _STEP).astype(int)[:, None] + np.arange(-_BLUR, _BLUR + 1)
        # Fancy indexing counts a place once, however many beams of the scan name it.
        self._hits[directions[near, None], np.clip(bins, 0, _BINS - 1)] += 1
        self._looks[directions] += 1

    def points(self) -> np.ndarray | None:
        """Return what travels with the robot, in its frame; `None` if it has hardly turned."""
        if self._headings[1] - self._headings[0] < _ENOUGH_TURN:
            return None
        usual = self._hits >= _ALWAYS * np.maximum(self._looks, _LEAST_SCANS)[:, None]
        directions = np.flatnonzero(usual.any(axis=1))
        weights = (self._hits * usual)[directions]
        ranges = (weights @ np.arange(_BINS) / weights.sum(axis=1) + 0.5) * _STEP
        sense = self._mount.sense
        angles = self._mount.pose[2] + sense * directions * tau / _DIRECTIONS
        return complex(*self._mount.pose[:2]) + ranges * np.exp(1j * angles)
