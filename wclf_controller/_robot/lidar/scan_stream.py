"""The stream of scans: placing each one, and judging whether they can be driven on."""

from cmath import phase
from math import degrees, inf

import numpy as np

from ..._parameters.robot import RobotSettings
from ..base.footprint import footprint_of
from ..geometry import ORIGIN, Pose, from_frame
from ..localisation.clock import ScanClock, StampClock
from ..localisation.frames import Lookup, Odometry, Transform
from ..localisation.pose_history import PoseHistory
from .dirt import DirtFilter
from .scan import Scan, Sweep, is_valid, place
from .view import View

_NEAR = 4.0  # m within which a known obstacle has to give a return
_WIDE = 0.55  # m; nothing this wide walks out of sight between two scans
_NOT_PLACED = "no scan has been placed yet"


class ScanStream:
    """`in_use` turns true with the first scan; from then on, the robot depends on them."""

    def __init__(self, settings: RobotSettings, lookup: Lookup | None) -> None:
        self.in_use = False
        self.dirt = DirtFilter()
        self.raw: Sweep | None = None
        """The newest sweep, dirt and all: to a stuck robot, every thin leg looks like dirt."""
        self._lookup = lookup
        self._mount = Transform(ORIGIN)
        self._history, self._clock = PoseHistory(), ScanClock()
        self._pending: Scan | None = None
        self._arrival = 0.0
        self._fault_text = _NOT_PLACED
        self._widest, self._range = (inf, -inf), inf
        self._empty = self._covered = False
        self.configure(settings)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings."""
        self._obstacles, self._lidar = settings.obstacles, settings.lidar
        self.body = footprint_of(settings.body)
        if self._obstacles.source == "off":
            self.in_use, self._pending, self._covered = False, None, False

    @property
    def sight(self) -> float:
        """The metres round the robot within which returns count; infinite without scans."""
        seat = abs(complex(self._lidar.x, self._lidar.y))
        return min(self._range, self._obstacles.range) - seat if self.in_use else inf

    @property
    def ignored_ahead(self) -> float:
        """The metres to the nearest thing in the robot's way that is taken for dirt."""
        places = (from_frame(self._mount.pose, spot) for spot in self.dirt.maybe_real)
        ahead = (abs(at) for at in places if at.real > 0.0 and abs(at.imag) < self.body.outer)
        return float(min(ahead, default=inf))

    def trust(self) -> None:
        """Take the user's word that scans without a return mean an empty room."""
        self._covered = False

    def forget(self) -> None:
        """Forget the earlier poses, and wait for a scan that can be placed without them."""
        self._history, self._fault_text = PoseHistory(), _NOT_PLACED

    def on_scan(self, scan: Scan, now: float) -> None:
        """Keep the scan for the next odometry, which brings the poses of its last beams."""
        if self._obstacles.source != "off":
            self._pending, self._arrival, self.in_use = scan, now, True

    def on_odometry(
        self, odometry: Odometry, pose: Pose, clock: StampClock, known: np.ndarray
    ) -> View | None:
        """Note the pose, and return the scan that waited for it, if that is any use."""
        self._history.add(odometry.stamp, pose)
        if self._pending is None:
            return None
        scan, self._pending, lidar = self._pending, None, self._lidar
        age = self._clock.age(scan.stamp, clock)
        if not is_valid(scan):
            self._fault_text = "the last scan has no beams, too many, or no valid angles"
            return None
        if age is not None and age > self._obstacles.scan_timeout:
            self._fault_text = (
                "scans are stamped behind the odometry: check the lidar and the clocks"
            )
            return None
        mount = self._lookup(odometry.child_frame, scan.frame) if self._lookup else None
        mount = self._mount = mount or Transform((lidar.x, lidar.y, lidar.yaw))
        sweep = place(scan, lidar, mount, self.body, self._obstacles.margin, self._history, age)
        self.raw = sweep.without_seam()
        sweep = self.dirt.clean(self.raw)
        view = View(sweep, self._field_of_view(scan, sweep, mount))
        self._fault_text, self._range = self._judge(view, known), sweep.range_max
        return None if self._fault_text else view

    def fault(self, now: float) -> str:
        """Return why the scans forbid driving, if they do."""
        if not self.in_use:
            required = self._obstacles.source == "required"
            return "no scan yet, and obstacles.source is required" if required else ""
        if now - self._arrival > self._obstacles.scan_timeout:
            return f"no scan for over {self._obstacles.scan_timeout:g} s"
        return self._fault_text

    def warnings(self) -> tuple[tuple[str, str], ...]:
        """Return what is odd about the scans but no reason to stop, as kinds and texts."""
        found = {}
        if self.in_use and self._empty and not self._fault_text:
            found["empty"] = (
                "the scans hold no return: the room is empty, or the lidar is covered. "
                "Set obstacles.source to required to stop on this"
            )
        if self.in_use and self._clock.offset:
            found["clock"] = (
                f"the scans' stamps are {_in_words(self._clock.offset)} the odometry's, so the "
                "quickest scan counts as fresh: put both on one clock"
            )
        if self.in_use and (spots := self.dirt.lasting):
            found["dirt"] = (
                f"the lidar's beam at {degrees(phase(spots[0])):.0f}° reads {abs(spots[0]):.2f} m "
                "wherever the robot goes, so it is ignored: look for dirt on the lidar"
            )
        return tuple(found.items())

    def _judge(self, view: View, known: np.ndarray) -> str:
        """A covered lidar reads like an empty hall, except that it misses what is `known`."""
        sweep = view.sweep
        self._empty = not len(sweep.points)
        if (np.abs(np.diff(sweep.points)) < 0.3).any():  # more than strays
            self._covered = False
        elif not self._covered:
            sectors, distances = view.locate(known)
            near = distances < min(_NEAR, 0.7 * sweep.range_max)
            in_sight = np.isinf(view.nearest[sectors]) & (distances > self._lidar.blind_range)
            missing = known[near & in_sight]
            width = np.abs(missing - missing[:1]).max(initial=0.0)
            outline = 0.1 * len(np.unique(np.round(10.0 * missing)))
            self._covered = bool(min(width, outline) > _WIDE) and len(sweep.points) < 4
        if self._covered:
            return "all of the lidar's near returns vanished at once: uncover it, or call ~/clear"
        if self._empty and self._obstacles.source == "required":
            return "the scan holds no return, and obstacles.source is required: is it covered?"
        return ""

    def _field_of_view(self, scan: Scan, sweep: Sweep, mount: Transform) -> tuple[float, float]:
        """Widen the sweep's limits to the widest so far: some drivers trim them to the returns."""
        ends = scan.angle_min, scan.angle_min + scan.angle_increment * (len(scan.ranges) - 1)
        self._widest = min(self._widest[0], *ends), max(self._widest[1], *ends)
        below, above = min(ends) - self._widest[0], self._widest[1] - max(ends)
        if mount.upside_down:
            below, above = above, below
        return sweep.limits[0] - below, sweep.limits[1] + above


def _in_words(offset: float) -> str:
    size = abs(offset)
    amount = f"{size / 86400.0:.1f} days" if size > 86400.0 else f"{size:.0f} s"
    return f"{amount} {'behind' if offset > 0.0 else 'ahead of'}"
