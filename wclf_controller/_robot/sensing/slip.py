"""Notice wheels that slip: the odometry counts on, while the walls stay where they were."""

from collections import deque
from math import inf

import numpy as np

from ..geometry import wrap
from .scan import Sweep
from .segments import joined

_PERIOD = 0.15  # s; faster scans are not all looked at
_YOUNGEST = 0.95  # s back to the scan that the newest is compared with
_OLDEST = 4.0  # s; a slow robot looks back this far
_ENOUGH_MOTION = 0.15  # m since that scan
_STANDING = 0.02  # m in the last second
_LEVER = 0.5  # m for each radian, when a turn and a drive are compared
_CONFIRMATION = 1.15  # s for which the scans have to contradict the odometry

_SLIPPING_SHARES = 0.0, 0.125, 0.25, 0.375, 0.5  # of the odometry's motion that the body made
_GRIPPING_SHARES = 1.0, 0.875, 0.75, 1.125, 1.25
_TELLING = 0.09  # m by which the odometry's motion must move a wall, across itself
_FIT = 0.03  # m from a wall within which a return lies on it
_LEAST_WITNESSES = 10  # returns
_LEAST_SHARE = 0.5  # of the telling returns that a slip must explain
_MAJORITY = 3.0  # times as many as the odometry explains

_LEAST_WALL = 0.6  # m; nobody has a straight side this long
_ROUGHEST = 0.05  # m by which a wall's returns may miss a straight line
_HALF_WINDOWS = 3, 6, 12, 24, 48  # returns to each side in which a wall is sought


class SlipDetector:
    """Only walls are witnesses, and only those that the motion would bring nearer or farther.

    So a bare corridor, an empty hall and people who walk along raise no alarm.
    """

    def __init__(self) -> None:
        self._sweeps: deque[tuple[float, Sweep]] = deque()
        self._suspected_since = inf

    @property
    def suspected(self) -> bool:
        """Whether the newest scan contradicts the odometry."""
        return self._suspected_since < inf

    def update(self, sweep: Sweep, time: float) -> bool:
        """Take in a scan, and tell whether the wheels have been slipping for long enough."""
        sweeps = self._sweeps
        if sweeps and time - sweeps[-1][0] < _PERIOD:
            return False
        while sweeps and sweeps[0][0] < time - _OLDEST:
            sweeps.popleft()
        reference = self._reference(sweep, time)
        sweeps.append((time, sweep))
        slipped = reference is not None and _has_slipped(reference, sweep)
        self._suspected_since = min(self._suspected_since, time) if slipped else inf
        return time - self._suspected_since > _CONFIRMATION

    def _reference(self, sweep: Sweep, time: float) -> Sweep | None:
        """Return the newest scan that is old enough, and far enough back by the odometry."""
        for then, old in reversed(self._sweeps):
            if time - then >= _YOUNGEST:
                motion = abs(sweep.origin - old.origin) + _LEVER * abs(_turn(old, sweep))
                if motion > _ENOUGH_MOTION:
                    return old
                if motion < _STANDING:
                    break
        return None


def _turn(old: Sweep, new: Sweep) -> float:
    return wrap(new.heading - old.heading)


def _has_slipped(old: Sweep, new: Sweep) -> bool:
    if min(len(old.points), len(new.points)) < _LEAST_WITNESSES:
        return False
    normals = _wall_normals(new)
    moved = _seen_from(old, new, 1.0) - new.local
    telling = np.abs((moved * normals.conj()).real) > _TELLING
    least = max(_LEAST_WITNESSES, _LEAST_SHARE * telling.sum())
    if telling.sum() < least:
        return False

    def fitting(share: float) -> int:
        return int((_misfits(old, new, share, normals)[telling] < _FIT).sum())

    if _MAJORITY * fitting(1.0) > telling.sum():  # the usual case, kept cheap
        return False
    slipping = max(map(fitting, _SLIPPING_SHARES))
    return bool(slipping >= max(least, _MAJORITY * max(map(fitting, _GRIPPING_SHARES))))


def _deskewed(sweep: Sweep, share: float) -> np.ndarray:
    """Return the returns as seen from the lidar, if it made that share of its motion meanwhile."""
    by_odometry = (sweep.points - sweep.origin) * np.exp(-1j * sweep.heading)
    return sweep.local * (by_odometry / sweep.local) ** share


def _seen_from(old: Sweep, new: Sweep, share: float) -> np.ndarray:
    """Return the new returns as seen from the old pose, after that share of the motion."""
    shift = (new.origin - old.origin) * np.exp(-1j * old.heading)
    return share * shift + _deskewed(new, share) * np.exp(1j * share * _turn(old, new))


def _misfits(old: Sweep, new: Sweep, share: float, normals: np.ndarray) -> np.ndarray:
    """Return the distance from each new return to the old surface, along its wall's normal."""
    before, after = _deskewed(old, share), _seen_from(old, new, share)
    ranges = np.interp(np.angle(after), np.angle(before), np.abs(before), period=2.0 * np.pi)
    along_beam = after * (1.0 - ranges / np.abs(after))
    turned = normals * np.exp(1j * share * _turn(old, new))
    return np.abs((along_beam * turned.conj()).real)


def _wall_normals(sweep: Sweep) -> np.ndarray:
    """Return, as seen from the lidar, the normal at each return amid a wall, and else 0."""
    points = sweep.local
    normals = np.zeros(len(points), complex)
    breaks = np.append(0, np.cumsum(~joined(sweep)))
    for half in _HALF_WINDOWS:
        middles = np.arange(half, len(points) - half)
        chords = points[middles + half] - points[middles - half]
        unbroken = breaks[middles + half] == breaks[middles - half]
        chosen = unbroken & (np.abs(chords) > _LEAST_WALL) & (normals[middles] == 0.0)
        middles, directions = middles[chosen], chords[chosen] / np.abs(chords[chosen])
        window = points[middles + np.arange(-half, half + 1, half // 3)[:, None]]
        straight = np.ptp((window * directions.conj()).imag, axis=0) < _ROUGHEST
        normals[middles[straight]] = 1j * directions[straight]
    return normals
