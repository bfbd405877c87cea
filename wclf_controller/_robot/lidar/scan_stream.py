"""The stream of scans: whether each can be driven on, and what is odd about them."""

from cmath import phase
from math import degrees, inf

import numpy as np

from ..._parameters.robot import RobotSettings
from ..base.footprint import footprint_of
from ..geometry import Pose, from_frame
from ..localisation.clock import StampClock
from ..localisation.frames import Lookup, Odometry
from ..localisation.pose_history import PoseHistory
from .cover_detector import CoverDetector
from .dirt import DirtFilter
from .scan import Scan, Sweep, is_valid
from .scan_placer import ScanPlacer
from .view import View

NOT_PLACED = "no scan has been placed yet"
_BEHIND = "scans are stamped behind the odometry: check the lidar and the clocks"
_DAY = 86400.0  # s


class ScanStream:
    """`in_use` turns true with the first scan; from then on, the robot depends on them."""

    def __init__(self, settings: RobotSettings, lookup: Lookup | None) -> None:
        self.in_use = False
        self.dirt = DirtFilter()
        self.raw: Sweep | None = None
        """The newest sweep, dirt and all: to a stuck robot, every thin leg looks like dirt."""
        self._placer = ScanPlacer(lookup)
        self._pending: Scan | None = None
        self._arrival = 0.0
        self._rejection = NOT_PLACED  # why the newest scan is no use
        self._empty = False
        self._cover = CoverDetector()
        self._warned: set[str] = set()
        self.configure(settings)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings."""
        self._settings = settings
        self.body = footprint_of(settings.body)
        if settings.obstacles.source == "off":
            self.in_use = False
            self._pending = None
            self._cover = CoverDetector()

    @property
    def sight(self) -> float:
        """The metres round the robot within which returns count; infinite without scans."""
        if not self.in_use:
            return inf
        lidar, reach = self._settings.lidar, self.raw.range_max if self.raw else inf
        return min(reach, self._settings.obstacles.range) - abs(complex(lidar.x, lidar.y))

    @property
    def ignored_ahead(self) -> float:
        """The metres to the nearest thing in the robot's way that is taken for dirt."""
        places = (from_frame(self._placer.mount.pose, spot) for spot in self.dirt.maybe_real)
        ahead = (abs(at) for at in places if at.real > 0.0 and abs(at.imag) < self.body.outer)
        return float(min(ahead, default=inf))

    def trust(self) -> None:
        """Take the user's word that scans without a return mean an empty room."""
        self._cover = CoverDetector()

    def forget(self) -> None:
        """Forget the earlier poses, and wait for a scan that can be placed without them."""
        self._placer.history = PoseHistory()
        self._rejection = NOT_PLACED

    def on_scan(self, scan: Scan, now: float) -> None:
        """Keep the scan for the next odometry, which brings the poses of its last beams."""
        if self._settings.obstacles.source != "off":
            self.in_use = True
            self._pending = scan
            self._arrival = now

    def on_odometry(
        self, odometry: Odometry, pose: Pose, clock: StampClock, known: np.ndarray
    ) -> View | None:
        """Note the pose, and return the scan that waited for it, if that is any use."""
        placer, settings = self._placer, self._settings
        placer.history.add(odometry.stamp, pose)
        if self._pending is None:
            return None
        scan = self._pending
        self._pending = None
        age = placer.clock.age(scan.stamp, clock)
        if not is_valid(scan):
            self._rejection = "the last scan has no beams, too many, or no valid angles"
            return None
        if age is not None and age > settings.obstacles.scan_timeout:
            self._rejection = _BEHIND
            return None
        self.raw = placer.place(scan, age, odometry.child_frame, self.body, settings)
        sweep = self.dirt.clean(self.raw)
        view = View(sweep, placer.field_of_view(scan, sweep))
        self._empty = not len(sweep.points)
        self._cover.update(view, known, settings.lidar.blind_range, clock.time)
        self._rejection = self._judge()
        return None if self._rejection or self._cover.blank else view

    def fault(self, now: float) -> str:
        """Return why the scans forbid driving, if they do."""
        if not self.in_use:
            required = self._settings.obstacles.source == "required"
            return "no scan yet, and obstacles.source is required" if required else ""
        if now - self._arrival > self._settings.obstacles.scan_timeout:
            return f"no scan for over {self._settings.obstacles.scan_timeout:g} s"
        return self._rejection

    def warnings(self) -> dict[str, str]:
        """Return what is odd about the scans but no reason to stop, as a text for each kind."""
        found = {}
        if self.in_use and self._empty and not (self._rejection or self._cover.blank):
            found["empty"] = (
                "the scans hold no return: the room is empty, or the lidar is covered. "
                "Set obstacles.source to required to stop on this"
            )
        if self.in_use and (offset := self._placer.clock.offset):
            found["clock"] = (
                f"the scans' stamps are {_in_words(offset)} the odometry's, so the "
                "quickest scan counts as fresh: put both on one clock"
            )
        if self.in_use and (spots := self.dirt.lasting):
            found["dirt"] = (
                f"the lidar's beam at {degrees(phase(spots[0])):.0f}° reads {abs(spots[0]):.2f} m "
                "wherever the robot goes, so it is ignored: look for dirt on the lidar"
            )
        return found

    def new_warnings(self) -> list[str]:
        """Return the texts of those kinds that have not been returned before."""
        new = {kind: text for kind, text in self.warnings().items() if kind not in self._warned}
        self._warned.update(new)
        return list(new.values())

    def _judge(self) -> str:
        if self._cover.covered:
            return "all of the lidar's near returns vanished at once: uncover it, or call ~/clear"
        if self._empty and self._settings.obstacles.source == "required":
            return "the scan holds no return, and obstacles.source is required: is it covered?"
        return ""


def _in_words(offset: float) -> str:
    size = abs(offset)
    amount = f"{size / _DAY:.1f} days" if size > _DAY else f"{size:.0f} s"
    return f"{amount} {'behind' if offset > 0.0 else 'ahead of'}"
