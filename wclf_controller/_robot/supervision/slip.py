"""Notice wheels that slip: the odometry counts on, while the walls stay where they were."""

from collections import deque

import numpy as np

from ..geometry import wrap
from ..sensors.scan import Sweep
from ..sensors.segments import foreground, joined
from ..stopwatch import Stopwatch

_PERIOD = 0.15  # s; faster scans are not all looked at
_YOUNGEST = 0.95  # s back to the scan that the newest is compared with
_OLDEST = 8.0  # s; a slow robot looks back this far
_ENOUGH_MOTION = 0.15  # m since that scan
_STANDING = 0.02  # m in the last second
_LEVER = 0.5  # m for each radian, when a turn and a drive are compared
_CONFIRMATION = 1.15  # s for which the scans have to contradict the odometry

_SLIPPING_SHARES = 0.0, 0.125, 0.25, 0.375, 0.5  # of the odometry's motion that the body made
_GRIPPING_SHARES = 1.0, 0.875, 0.75, 1.125, 1.25
_INFORMATIVE = 0.09  # m by which the odometry's motion must move a feature; a face, across itself
_FIT = 0.03  # m from a surface within which a return lies on it
_BEAMS = 1.0  # beam widths along a face within which an old return has to lie
_LEAST_RETURNS = 10  # that are informative; fewer could be strays
_LEAST_SHARE = 0.5  # of the informative returns that a slip must explain
_MAJORITY = 2.5  # times as many as the odometry explains
_SURE_GRIP = 40  # returns that the odometry explains, which no number of others outweighs

_LEAST_FACE = 0.3  # m; wider than a leg
_ROUGHNESS = 0.04  # deviation from a line for each metre of a face; a person's side curves more
_ROUGHEST = 0.025  # m, however long the face
_HALF_WINDOWS = 3, 4, 5, 6, 8, 12, 17, 24  # returns to each side in which a face is sought
_THICKEST_LEG = 0.08  # m; of furniture, and thinner than a shin
_LEAST_LEGS = 4  # fewer could be dirt on the lidar


class SlipDetector:
    """The features are flat faces that the motion would bring nearer or farther, and thin legs.

    So a bare corridor, an empty hall and people who walk along raise no alarm.
    """

    def __init__(self) -> None:
        self._sweeps: deque[tuple[float, Sweep]] = deque()
        self._suspicion = Stopwatch()

    @property
    def suspected(self) -> bool:
        """Whether the newest scan contradicts the odometry."""
        return self._suspicion.running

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
        self._suspicion.update(slipped, time)
        return self._suspicion.elapsed(time) > _CONFIRMATION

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
    if min(len(old.points), len(new.points)) < _LEAST_RETURNS:
        return False
    normals = _face_normals(new)
    moved = _seen_from(old, new, 1.0) - new.local
    on_faces = np.abs((moved * normals.conj()).real) > _INFORMATIVE
    on_legs = _on_thin_legs(new) & (np.abs(moved) > _INFORMATIVE)
    informative = on_faces | on_legs
    if informative.sum() < _LEAST_RETURNS:
        return False

    def fitting(share: float) -> int:
        return int((_misfits(old, new, share, normals, informative) < _FIT).sum())

    if fitting(1.0) > min(_SURE_GRIP, informative.sum() / _MAJORITY):  # the usual case, kept cheap
        return False
    least = max(_LEAST_RETURNS, _LEAST_SHARE * informative.sum())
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


def _misfits(
    old: Sweep, new: Sweep, share: float, normals: np.ndarray, chosen: np.ndarray
) -> np.ndarray:
    """Return how far the chosen returns lie from the old ones: on a face, along its normal."""
    before, after = _deskewed(old, share), _seen_from(old, new, share)[chosen]
    offsets = after - before[np.abs(after[:, None] - before).argmin(axis=1)]
    turned = normals[chosen] * np.exp(1j * share * _turn(old, new))
    on_a_face = (turned != 0.0) & (np.abs(offsets) < _FIT + _BEAMS * new.spacing * np.abs(after))
    return np.where(on_a_face, np.abs((offsets * turned.conj()).real), np.abs(offsets))


def _on_thin_legs(sweep: Sweep) -> np.ndarray:
    """Mark the returns from things thinner than a shin, if there are too many for dirt."""
    starts, ends = foreground(sweep)
    widths = np.abs(sweep.local[ends - 1] - sweep.local[starts])
    thin = widths + 0.5 * sweep.spacing * np.abs(sweep.local[starts]) < _THICKEST_LEG
    marks = np.zeros(len(sweep.local), bool)
    if thin.sum() >= _LEAST_LEGS:
        for start, end in zip(starts[thin], ends[thin]):
            marks[start:end] = True
    return marks


def _face_normals(sweep: Sweep) -> np.ndarray:
    """Return, as seen from the lidar, the normal at each return on a flat face, and else 0."""
    points = sweep.local
    normals = np.zeros(len(points), complex)
    breaks = np.append(0, np.cumsum(~joined(sweep)))
    for half in _HALF_WINDOWS:
        middles = np.arange(half, len(points) - half, 1 + half // 6)
        chords = points[middles + half] - points[middles - half]
        chosen = (breaks[middles + half] == breaks[middles - half]) & (np.abs(chords) > _LEAST_FACE)
        middles, chords = middles[chosen], chords[chosen]
        window = middles + np.arange(-half, half + 1)[:, None]
        across = 1j * chords / np.abs(chords)
        roughness = (points[window] * across.conj()).real.std(axis=0)
        flat = roughness < np.minimum(_ROUGHNESS * np.abs(chords), _ROUGHEST)
        normals[window[:, flat]] = across[flat]  # a longer window knows the normal better
    return normals
