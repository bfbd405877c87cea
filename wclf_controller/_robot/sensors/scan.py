"""From a lidar's ranges to points, each placed with the pose of its own time."""

from math import ceil, isfinite, radians, tau
from typing import NamedTuple

import numpy as np

from ..._parameters.robot import LidarSettings
from ..base.footprint import Footprint
from ..geometry import Pose, from_frame, rolled
from ..localisation.frames import Transform
from ..localisation.pose_history import PoseHistory

MAX_BEAMS = 100_000
SURE_SHARE = 0.8  # of a lidar's range within which what is there has to give a return
THINNEST_ROD = 0.012  # m; the thinnest obstacle that must be found and avoided
_SECTOR = radians(1.0)
_DEGREES = _SECTOR * np.arange(360)
_RATE_SPAN = 0.1  # s over which the robot's turn rate is measured
# A field of a scan beyond one of these is unset or wrong:
_LONGEST_SWEEP = 1.0  # s
_NEAREST = 1e-3  # m
_WIDEST_BLIND_ZONE = 2.0  # m
_FARTHEST = 1e3  # m


class Scan(NamedTuple):
    """The fields of a `LaserScan` that matter here."""

    stamp: float
    angle_min: float
    angle_increment: float
    ranges: np.ndarray
    range_min: float = 0.0
    range_max: float = np.inf
    time_increment: float = 0.0
    frame: str = "base_scan"
    scan_time: float = 0.0


class Sweep(NamedTuple):
    """One scan, with about one beam a degree. Points are `x + iy`."""

    points: np.ndarray
    """The returns from outside the robot, in the order of their beams."""
    local: np.ndarray
    """The same as the lidar measured them, with its angle 0 along x."""
    ages: np.ndarray
    """Seconds from each return to the newest odometry."""
    shaded: np.ndarray
    """The directions in which the robot's own body, or something too near, is in the way."""
    empty: np.ndarray
    """For each degree from the lidar's angle 0, whether the beam says that it has met nothing."""
    origin: complex
    heading: float
    """The lidar's direction of angle 0, at the middle of the sweep."""
    limits: tuple[float, float]
    """The least and the greatest angle of a beam, from `heading`."""
    spacing: float
    range_min: float
    range_max: float
    turn_rate: float
    travel: float
    """The metres that the robot drove from the first beam to the last."""
    age: float
    """Seconds from the middle of the sweep to the newest odometry."""

    def moved(self, frame: Pose) -> "Sweep":
        """Return the sweep in the room, where the frame that it was placed in lies at `frame`."""
        return self._replace(
            points=from_frame(frame, self.points),
            shaded=self.shaded + frame[2],
            origin=from_frame(frame, self.origin),
            heading=self.heading + frame[2],
        )

    def select(self, chosen: np.ndarray) -> "Sweep":
        """Return the sweep with only these returns, given as indices or marks."""
        return self._replace(
            points=self.points[chosen], local=self.local[chosen], ages=self.ages[chosen]
        )

    def without_seam(self) -> "Sweep":
        """Begin at the widest gap, so that nothing is cut in two where the scan ends and begins."""
        if len(self.points) < 2:
            return self
        first = int(np.abs(self.points - rolled(self.points, 1)).argmax())
        return self.select(rolled(np.arange(len(self.points)), -first))


def is_valid(scan: Scan) -> bool:
    """Tell whether the scan has beams, and says where they point."""
    count, increment = len(scan.ranges), abs(scan.angle_increment)
    return 0 < count <= MAX_BEAMS and isfinite(scan.angle_min) and 1e-6 < increment <= tau


def range_limits(scan: Scan) -> tuple[float, float]:
    """Return the least and the greatest range of a return, also where the scan has them wrong."""
    least = scan.range_min if _NEAREST < scan.range_min < _WIDEST_BLIND_ZONE else _NEAREST
    return least, scan.range_max if least < scan.range_max < _FARTHEST else _FARTHEST


def is_trimmed(scan: Scan, lidar: LidarSettings) -> bool:
    """Tell whether the driver has swept from 2π down to 0, and cut its limits to the returns."""
    habits = lidar.order == "last_first" and lidar.stamp == "end" and scan.time_increment > 0.0
    return habits and scan.angle_min >= 0.0 and 0.0 < scan.angle_increment * len(scan.ranges) < tau


def beam_times(scan: Scan, beams: np.ndarray, lidar: LidarSettings) -> np.ndarray:
    """Return the seconds from the scan's stamp to the measurement of each of the `beams`."""
    count = len(scan.ranges)
    duration = scan.time_increment * count
    if not 0.0 < duration < _LONGEST_SWEEP:
        return np.zeros(len(beams))
    share = beams / count
    if lidar.order == "last_first":
        if is_trimmed(scan, lidar):
            share = (scan.angle_min + scan.angle_increment * beams) / tau
            duration = scan.scan_time if 0.0 < scan.scan_time < _LONGEST_SWEEP else duration
        share = 1.0 - share
    return duration * (share - (lidar.stamp == "end"))


def returns_of(scan: Scan) -> np.ndarray:
    """Return x, y and z of the returns in the lidar's frame, as three rows."""
    (least, most), beams = range_limits(scan), np.arange(len(scan.ranges))
    beams = beams[(scan.ranges >= least) & (scan.ranges < np.float32(most))]
    angles = scan.angle_min + scan.angle_increment * beams
    return scan.ranges[beams] * np.array([np.cos(angles), np.sin(angles), 0.0 * angles])


def place(
    scan: Scan,
    lidar: LidarSettings,
    mount: Transform,
    body: Footprint,
    margin: float,
    history: PoseHistory,
    age: float | None,
) -> Sweep:
    """Return the nearest return of each degree, each placed with the pose of its own time.

    −inf is something nearer than `range_min`: the robot itself, if that is within its `margin`.
    `age` is that of the stamp; with `None` the scan counts as stamped with the newest pose.
    """
    count, increment = len(scan.ranges), scan.angle_increment
    least, most = range_limits(scan)

    # Pad to whole sectors, so that one argmin finds the nearest beam of each.
    width = max(1, min(count, round(_SECTOR / abs(increment))))
    sectors = ceil(count / width)
    padded = np.full(sectors * width, np.inf, dtype=np.float32)
    valid = (scan.ranges >= least) & (scan.ranges < np.float32(most))
    np.copyto(padded[:count], scan.ranges, where=valid | (scan.ranges == -np.inf))
    beams = padded.reshape(sectors, width).argmin(axis=1) + width * np.arange(sectors)
    beams = beams[padded[beams] < np.inf]
    too_near = padded[beams] < 0.0
    ranges = np.where(too_near, least, padded[beams])

    sense = mount.sense
    angles = mount.pose[2] + sense * (scan.angle_min + increment * beams)
    seat = complex(*mount.pose[:2])
    local = seat + ranges * np.exp(1j * angles)
    own = body.contains(local)
    own[too_near] = body.contains(local[too_near], margin)

    timed = np.append(beams, [0, count // 2, count - 1])
    ages = np.zeros(len(timed)) if age is None else age - beam_times(scan, timed, lidar)
    ages += lidar.delay
    x, y, yaw = history.at(np.append(ages, ages[-2] + _RATE_SPAN))
    places, turns = x + 1j * y, np.exp(1j * yaw)
    first, middle, last = yaw[-4:-1]
    ends = (
        sense * scan.angle_min + first - middle,
        sense * (scan.angle_min + increment * (count - 1)) + last - middle,
    )
    from_first = np.sign(increment) * (sense * _DEGREES - scan.angle_min) + 0.5 * abs(increment)
    by_degree = (from_first % tau / abs(increment)).astype(int)
    return Sweep(
        points=(places[:-4] + turns[:-4] * local)[~own],
        local=(local - seat)[~own] * np.exp(-1j * mount.pose[2]),
        ages=ages[:-3][~own],
        shaded=(yaw[:-4] + angles)[own],
        empty=(scan.ranges.take(by_degree, mode="clip") >= np.float32(most)) & (by_degree < count),
        origin=complex(places[-3] + turns[-3] * seat),
        heading=float(middle + mount.pose[2]),
        limits=(float(min(ends)), float(max(ends))),
        spacing=width * abs(increment),
        range_min=least,
        range_max=most,
        turn_rate=float(middle - yaw[-1]) / _RATE_SPAN,
        travel=float(abs(places[-4] - places[-2])),
        age=float(ages[-2]),
    )
