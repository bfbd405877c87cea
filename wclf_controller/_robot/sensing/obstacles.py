"""The obstacle points known just now, and the barrier rows that they put on the speed."""

from math import pi, tau

import numpy as np

from ..._qp.problem import Row
from ..base.limits import Profile
from ..geometry import Pose
from ..guidance.gaps import room_at
from .scan import View

_SECTORS = 180
_LIFE = 3  # scans that may miss a point before it is believed gone
_SAME = 0.04  # m along a beam within which a new return is the old point again
_SLIP = 0.15  # m outside the blind zone from which a point that falls silent may have entered it
_UNSEEN_REACH = 1.0  # m within which a point outside the field of view is kept


class ObstaclePoints:
    """The newest scan, and those older points that it could not have seen or may have missed."""

    def __init__(self) -> None:
        self.points = np.empty(0, complex)
        self._misses = np.empty(0, int)

    def update(self, view: View, blind_range: float, range_min: float = 0.0) -> None:
        """Take in one scan. A point in the blind zone stays until beams pass through it.

        Below the `range_min` that the lidar admits to, even that proves nothing: simulated
        beams begin there.
        """
        old, new = self.points - view.origin, view.points - view.origin
        nearest = np.full(_SECTORS, np.inf)
        np.minimum.at(nearest, _sector(np.angle(new)), np.abs(new))
        angle, distance = np.angle(old), np.abs(old)
        sector = _sector(angle)
        seen_at = nearest[sector]
        returns = np.isfinite(nearest)
        passed = (returns & np.roll(returns, 1) & np.roll(returns, -1))[sector]
        silent = np.isin(sector, _sector(view.silent))
        blind = distance < np.where(passed, range_min, blind_range + _SLIP * silent) + 0.01

        out_of_view = np.abs((angle - view.middle + pi) % tau - pi) > view.half_width + 0.02
        hidden = blind | (out_of_view & (distance < _UNSEEN_REACH))
        misses = self._misses + ~hidden
        keep = np.flatnonzero((seen_at > distance + _SAME) & (misses <= _LIFE))
        # One point for each 5 mm square bounds the memory.
        keep = keep[np.unique(np.round(self.points[keep] * 200.0), return_index=True)[1]]
        self.points = np.concatenate([view.points, self.points[keep]])
        self._misses = np.concatenate([np.zeros(len(new), int), misses[keep]])

    def distance(self, pose: Pose) -> float:
        """Return the distance to the nearest point."""
        return float(room_at(complex(pose[0], pose[1]), self.points))

    def rows(self, pose: Pose, clearance: float, braking: Profile, reverse: bool) -> list[Row]:
        """Return rows that imply `ḣ ≥ −α(h)` for `h = distance − clearance` of every point.

        For a point at bearing `γ`, `ḣ = −v·cos γ`. So each row bounds `v` alone, and the
        tightest one ahead and the tightest one behind stand for them all exactly. Within the
        clearance `α` is 0: the robot may turn or move away, but not nearer.
        """
        local = (self.points - complex(pose[0], pose[1])) * np.exp(-1j * pose[2])
        distance = np.abs(local) + 1e-9
        allowed = braking.speeds(np.maximum(distance - clearance, 1e-12))
        urgency = local.real / (distance * allowed)  # 1 / (greatest speed)
        rows: list[Row] = []
        for sign in (1.0, -1.0) if reverse else (1.0,):
            worst = float((sign * urgency).max(initial=0.0))
            if worst * braking.top > 1.0:
                rows.append(Row((-sign, 0.0), -1.0 / worst if worst < 1e6 else 0.0))
        return rows


def _sector(angle: np.ndarray) -> np.ndarray:
    return ((angle + pi) * (_SECTORS / tau)).astype(int) % _SECTORS
