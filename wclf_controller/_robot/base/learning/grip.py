"""Learn how briskly the base can turn without slipping."""

from collections import deque
from dataclasses import replace

import numpy as np

from ...._parameters.robot import LimitSettings
from ...geometry import Movement

_TURNING = 0.15  # rad/s from which the grip is judged
_STRETCH = 0.5  # rad that are judged at once; slip adds up, and the scans' noise does not
_SLIP = 0.05  # rad by which a stretch may differ from what the others lead to expect
_JITTER = 0.025  # s by which a scan's time may be off, on top of that
_STRETCHES, _SLIPS = 8, 2  # of so many stretches, so many have to slip
_GROSS = 0.45  # share of one stretch that is slip beyond doubt, and takes two steps at once
_BACK_OFF = 0.7  # share of the turn rate and its acceleration that each step leaves
_RECOVERY = 100.0  # rad without slip after which one step is taken back
_SLOWEST, _GENTLEST = 0.6, 1.0  # rad/s and rad/s² below which slip is put up with
_BRISK = 2.0  # 1/s; times the top turn rate, what a base without a limit is taken to do


class Grip:
    """Backs off step by step, until the scans agree with the wheels.

    A steady share that the wheels count too much is no slip, and no slower turn would mend it.
    """

    def __init__(self) -> None:
        self._steps = 0
        self._stretch = np.zeros(3)  # its seconds, and its radians by the wheels and by the room
        self._stretches: deque[np.ndarray] = deque(maxlen=_STRETCHES)
        self._gripped = 0.0

    def lowered(self, limits: LimitSettings) -> LimitSettings:
        """Return what slip leaves of the limits."""
        if not self._steps:
            return limits
        top, share = limits.max_angular_velocity, _BACK_OFF**self._steps
        rate = limits.max_angular_acceleration or _BRISK * top
        return replace(
            limits,
            max_angular_velocity=min(top, max(share * top, _SLOWEST)),
            max_angular_acceleration=min(rate, max(share * rate, _GENTLEST)),
        )

    def add(self, counted: Movement, true: Movement, limits: LimitSettings) -> bool:
        """Take in a motion by the wheels and by the scans. Tell whether the limits change."""
        if abs(counted.turn) > _TURNING * counted.span:
            self._stretch += counted.span, counted.turn, true.turn
        if abs(self._stretch[1]) < _STRETCH:
            return False
        self._stretches.append(self._stretch)
        self._stretch = np.zeros(3)
        spans, wheels, seen = np.transpose(self._stretches)
        misses = np.abs(seen - np.median(seen / wheels) * wheels)
        slips = (misses > _SLIP + _JITTER * np.abs(wheels) / spans).sum() >= _SLIPS
        steps = 2 if abs(seen[-1] / wheels[-1] - 1.0) > _GROSS else int(slips)

        old = self.lowered(limits)
        self._gripped += _STRETCH
        for _ in range(steps):
            before = self.lowered(limits)
            self._steps += 1
            self._steps -= self.lowered(limits) == before
            self._stretches.clear()
            self._gripped = 0.0
        if self._steps and self._gripped > _RECOVERY:
            self._steps, self._gripped = self._steps - 1, 0.0
        return self.lowered(limits) != old
