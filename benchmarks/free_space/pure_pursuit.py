"""Regulated Pure Pursuit with Nav2's Jazzy defaults: our implementation, not Nav2 itself.

Only the top speed is changed, to the robot's. There is no costmap, whose rules could only slow
it down. Its commands keep the robot's limits, as they would behind Nav2's velocity smoother.
"""

from cmath import phase
from math import copysign, inf, sqrt

import numpy as np

from wclf_controller._robot.base.limits import Limits
from wclf_controller._robot.geometry import STOP, Command, Pose, clip, to_frame, wrap
from wclf_controller._robot.planning.path import lengths_along

_LOOK_AHEAD = 0.6  # m
_SEARCH = 1.5  # m of path in which the nearest point is sought: half of the local costmap
_TIGHT_RADIUS, _LEAST_REGULATED = 0.9, 0.25  # m, m/s
_APPROACH, _LEAST_APPROACH = 0.6, 0.05  # m, m/s
_TURN_FIRST, _TURN_RATE, _TURN_ACCELERATION = 0.785, 1.8, 3.2  # rad, rad/s, rad/s²


class PurePursuit:
    """Includes Nav2's simple goal checker, which latches the position once it is reached."""

    def __init__(
        self, path: np.ndarray, yaw: float, limits: Limits, tolerances: tuple[float, float]
    ) -> None:
        self._path = path
        self._yaw = yaw
        self._limits = limits
        self._tolerances = tolerances
        self._there = False
        self._last = STOP

    def step(self, pose: Pose, dt: float) -> Command | None:
        """Return the command, or `None` at the goal."""
        ahead = to_frame(pose, self._path)
        nearest = int(np.abs(ahead[lengths_along(ahead) <= _SEARCH]).argmin())
        self._path = self._path[nearest:]
        ahead = ahead[nearest:]
        carrot, error = _carrot(ahead), wrap(self._yaw - pose[2])
        self._there |= abs(ahead[-1]) < self._tolerances[0]
        if self._there and abs(error) < self._tolerances[1]:
            return None
        if self._there or abs(phase(carrot)) > _TURN_FIRST:
            v, w = 0.0, self._turn(error if self._there else phase(carrot), dt)
        else:
            curvature = 2.0 * carrot.imag / abs(carrot) ** 2 if abs(carrot) ** 2 > 1e-3 else 0.0
            v = self._speed(curvature, ahead)
            w = v * curvature
        limits, (last_v, last_w) = self._limits, self._last
        v, w = limits.admit((v, w))
        dv, dw = limits.v_rate * dt, limits.w_rate * dt
        self._last = clip(v, last_v - dv, last_v + dv), clip(w, last_w - dw, last_w + dw)
        return self._last

    def _speed(self, curvature: float, ahead: np.ndarray) -> float:
        top, radius = self._limits.v_max, 1.0 / abs(curvature) if curvature else inf
        v = max(top * min(1.0, radius / _TIGHT_RADIUS), _LEAST_REGULATED)
        if lengths_along(ahead)[-1] < _APPROACH:
            v = min(v, max(v * abs(ahead[-1]) / _APPROACH, _LEAST_APPROACH))
        return min(v, top)

    def _turn(self, angle: float, dt: float) -> float:
        step, last = _TURN_ACCELERATION * dt, self._last[1]
        w = clip(copysign(_TURN_RATE, angle), last - step, last + step)
        stoppable = sqrt(2.0 * _TURN_ACCELERATION * abs(angle))
        return w if abs(w) <= stoppable else copysign(stoppable, angle)


def _carrot(ahead: np.ndarray) -> complex:
    """Return where the path leaves the look-ahead circle, or else its end."""
    outside = np.flatnonzero(np.abs(ahead) >= _LOOK_AHEAD)
    if not len(outside) or outside[0] == 0:
        return complex(ahead[0 if len(outside) else -1])
    chord = np.linspace(ahead[outside[0] - 1], ahead[outside[0]], 50)
    return complex(chord[np.abs(np.abs(chord) - _LOOK_AHEAD).argmin()])
