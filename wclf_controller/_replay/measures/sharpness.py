"""Find the scans' timing, and the lidar's heading, as those that make the walls sharpest.

Scans of a few seconds are laid over each other. The sharper the walls, the fewer cells they fill.
"""

from dataclasses import replace
from math import pi
from typing import NamedTuple

import numpy as np

from ..._parameters.robot import LidarSettings
from ..._robot.geometry import Pose
from ..._robot.localisation.frames import Transform
from ..._robot.localisation.pose_history import PoseHistory
from ..._robot.sensors.scan import Scan, beam_times

SHIFTS = np.linspace(-0.3, 1.0, 53)
"""The seconds by which scans may be older than their stamps."""
ORDERS = "first_first", "last_first"
TURNS = 0.5 * pi * np.arange(4)
"""The radians by which the lidar may be turned against its mount."""
SURE = 0.98
"""The share of the resamplings that have to agree."""

_WINDOW = 2.0  # s of scans that are laid over each other; the odometry drifts little in that time
_PERIOD = 0.24  # s between the scans of a window
_BEAMS = 180  # of each scan, at most
_NEAREST = 0.4  # m; a nearer return may be the robot's own
_FARTHEST = 5.0  # m; farther ones are too sparse to share cells
_CELL = 0.06  # m
_LEAST_RETURNS = 100  # in a window
_PROBE = 0.2  # s of a wrong shift, which has to blur a window that is worth a look
_LEVER = 2.0  # m to a typical wall
_LEAST_BLUR = 0.04  # m
_LEAST_TRAVEL = 0.1  # m in a window that shows the lidar's heading
_LEAST_TURN = 0.4  # rad in one that shows which side is up
_CLEARLY_FEWER = 0.93  # share of the cells below which another mount counts as better
_MOST_WINDOWS = 40  # of each kind, which bounds time and memory
_RESAMPLINGS = 200


class Estimate(NamedTuple):
    """The `spread` is the standard deviation over resampled windows."""

    value: float
    spread: float


class _Returns(NamedTuple):
    local: np.ndarray
    """As the lidar measured them."""
    times: np.ndarray
    """On the odometry's clock, without a shift: one row for each of `ORDERS`."""


class Sharpness:
    """A shift shows only where the speeds change, and the heading only where the robot drives."""

    def __init__(self, lidar: LidarSettings, mount: Transform) -> None:
        self._lidar = lidar
        self._mount = mount
        self._history = PoseHistory(2.0 * _WINDOW + float(np.ptp(SHIFTS)))
        self._pose: Pose | None = None
        self._stamp = 0.0
        self._window: list[tuple[float, _Returns]] = []
        self._by_timing: list[np.ndarray] = []  # cells for each order and shift
        self._by_turn: list[np.ndarray] = []
        self._by_side: list[np.ndarray] = []  # as mounted, and upside down

    def on_odometry(self, stamp: float, pose: Pose) -> None:
        """Take in a pose. A repeated one says nothing of its own time."""
        if pose != self._pose or stamp - self._stamp > 2.0 * _PERIOD:
            self._history.add(stamp, pose)
            self._pose = pose
            self._stamp = stamp
            if self._window and stamp > self._window[0][0] + _WINDOW - SHIFTS[0]:
                self._judge()

    def on_scan(self, stamp: float, scan: Scan) -> None:
        """Take in a valid scan, with its stamp on the odometry's clock."""
        window = self._window
        if window and stamp < window[0][0] - _WINDOW:  # the clock was set back
            window.clear()
        if not window or window[-1][0] + _PERIOD < stamp < window[0][0] + _WINDOW:
            window.append((stamp, self._returns(stamp, scan)))

    def forget(self) -> None:
        """Drop the present window, because its poses cannot be trusted."""
        self._window.clear()

    def shift(self, order: str) -> Estimate | None:
        """Return the best shift for a beam order, or `None` if too few windows show one."""
        if len(self._by_timing) < 2:
            return None
        cells = np.array(self._by_timing)[:, ORDERS.index(order)]
        resampled = [_lowest(curve) for curve in _resampled_sums(cells)]
        return Estimate(_lowest(cells.sum(axis=0)), float(np.std(resampled)))

    def order_odds(self, order: str) -> float | None:
        """Return the share of resamplings in which this beam order gives the sharper walls."""
        if len(self._by_timing) < 2:
            return None
        least = _resampled_sums(np.array(self._by_timing)).min(axis=2)
        own = ORDERS.index(order)
        return float((np.sign(least[:, 1 - own] - least[:, own]).mean() + 1.0) / 2.0)

    def turn(self) -> float:
        """Return the one of `TURNS` that is surely better than the mount as it is, or else 0."""
        return float(TURNS[_sure_winner(self._by_turn)])

    def is_mirrored(self) -> bool:
        """Tell whether the walls are surely sharper with the lidar upside down."""
        return bool(_sure_winner(self._by_side))

    def _returns(self, stamp: float, scan: Scan) -> _Returns:
        ranges = scan.ranges
        beams = np.flatnonzero((ranges > _NEAREST) & (ranges < _FARTHEST))
        beams = beams[~(ranges[beams] >= (scan.range_max or np.inf))]
        beams = beams[:: 1 + len(beams) // (_BEAMS + 1)]
        sense = self._mount.sense
        angles = self._mount.pose[2] + sense * (scan.angle_min + scan.angle_increment * beams)
        times = [beam_times(scan, beams, replace(self._lidar, order=order)) for order in ORDERS]
        return _Returns(ranges[beams] * np.exp(1j * angles), stamp + np.array(times))

    def _judge(self) -> None:
        stamps = np.array([stamp for stamp, _ in self._window])
        local = np.concatenate([returns.local for _, returns in self._window])
        times = np.concatenate([returns.times for _, returns in self._window], axis=1)
        self.forget()
        if len(local) < _LEAST_RETURNS or len(stamps) < 2:
            return
        places, turns = self._poses_at(np.array([stamps, stamps - _PROBE]))
        speeds = np.abs(places[0] - places[1])
        swings = _LEVER * np.angle(turns[0] / turns[1])
        if np.ptp(speeds) + np.ptp(swings) > _LEAST_BLUR and len(self._by_timing) < _MOST_WINDOWS:
            self._by_timing.append(self._cells(local, times[:, None] - SHIFTS[:, None]))
        as_set = times[ORDERS.index(self._lidar.order)] - self._lidar.delay
        travel = abs(places[0, -1] - places[0, 0])
        if travel > _LEAST_TRAVEL and len(self._by_turn) < _MOST_WINDOWS:
            self._by_turn.append(self._cells(local * np.exp(1j * TURNS[:, None]), as_set))
        turn = abs(np.angle(turns[0, -1] / turns[0, 0]))
        if turn > _LEAST_TURN and len(self._by_side) < _MOST_WINDOWS:
            mirrored = local.conj() * np.exp(2j * self._mount.pose[2])
            self._by_side.append(self._cells(np.array([local, mirrored]), as_set))

    def _poses_at(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the robot's places, and its headings as complex numbers of length 1."""
        x, y, yaw = self._history.at(self._stamp - times)
        return x + 1j * y, np.exp(1j * yaw)

    def _cells(self, local: np.ndarray, times: np.ndarray) -> np.ndarray:
        """Return how many cells the returns fill, for each row of returns and times."""
        places, turns = self._poses_at(times)
        points = (places + turns * (complex(*self._mount.pose[:2]) + local)) / _CELL
        keys = np.sort(np.floor(points.real) * 2.0**20 + np.floor(points.imag))
        return 1 + np.count_nonzero(np.diff(keys), axis=-1)


def _resampled_sums(windows: np.ndarray) -> np.ndarray:
    """Return sums over the first axis, each of as many windows as there are, drawn at random."""
    count = len(windows)
    weights = np.random.default_rng(0).multinomial(count, [1.0 / count] * count, _RESAMPLINGS)
    return np.tensordot(weights, windows, 1)


def _sure_winner(windows: list[np.ndarray]) -> int:
    """Return the index of the mount that surely fills the fewest cells; in doubt, 0."""
    if len(windows) < 2:
        return 0
    sums = _resampled_sums(np.array(windows)).astype(float)
    sums[:, 0] *= _CLEARLY_FEWER
    wins = np.bincount(sums.argmin(axis=1))
    return int(wins.argmax()) if wins.max() >= SURE * len(sums) else 0


def _lowest(cells: np.ndarray) -> float:
    """Return the shift at the bottom of a rough valley: the middle of its lowest quarter."""
    depth = np.maximum(cells.min() + 0.25 * (np.median(cells) - cells.min()) - cells, 0.0) + 1e-9
    return float(SHIFTS @ depth / depth.sum())
