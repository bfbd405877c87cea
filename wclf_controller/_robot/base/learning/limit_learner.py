"""Learn which of the configured limits the base cannot keep to, or not without slipping."""

from collections import deque
from dataclasses import replace
from math import inf

import numpy as np

from ...._parameters.robot import LimitSettings
from ...geometry import Movement
from ..command_log import SLOT, CommandLog
from ..noise import Noise
from .ramp import find_ramp

_WINDOW = 2.4  # s of samples in which a limit is sought; the log of commands reaches further back
_PERIOD = 0.45  # s between two searches
_LEAST_SAMPLES = 8
_TELLING = 0.15, 0.6  # m/s and rad/s by which the commands have to have changed
_LOWER = 0.9  # share of the limit in force, under which another is news
_RESERVE = 0.95  # share of a limit that is used, since it is found only so exactly

_TURNING = 0.15  # rad/s from which the grip is judged
_STRETCH = 0.5  # rad of turning that are judged at once; slip adds up, and the scans' noise does not
_SLIP = 0.05  # rad by which a stretch may differ from what the others lead to expect
_JITTER = 0.025  # s by which a scan's time may be off, on top of that
_STRETCHES, _SLIPS = 8, 2  # of so many stretches, so many have to slip
_BACK_OFF = 0.7  # share of the turn rate and its acceleration that slip leaves
_BRISK = 2.0  # 1/s; times the top turn rate, what a base without a limit is taken to do
_RECOVERY = 100.0  # rad without slip after which one such step is taken back
_SLOWEST, _GENTLEST = 0.6, 1.0  # rad/s and rad/s² below which slip is put up with


class LimitLearner:
    """Each method that takes something in tells whether the limits have changed."""

    def __init__(self) -> None:
        self._ramps = [inf, inf]
        self._samples: deque[Movement] = deque()
        self._due = _PERIOD
        self._back_offs = 0
        self._stretch = np.zeros(3)  # its seconds, and its radians by the wheels and by the room
        self._stretches: deque[np.ndarray] = deque(maxlen=_STRETCHES)
        self._gripped = 0.0

    def lowered(self, limits: LimitSettings) -> LimitSettings:
        """Return what is left of the configured limits."""
        if self._ramps == [inf, inf] and not self._back_offs:
            return limits
        top, given = limits.max_angular_velocity, limits.max_angular_acceleration or inf
        angular, grip = min(given, self._ramps[1]), _BACK_OFF**self._back_offs
        # A turn has to stop within the same angle as on the base that was configured.
        share = min(grip, (angular / given) ** 0.5 if given < inf else 1.0)
        if self._back_offs:
            usual = angular if angular < inf else _BRISK * top
            angular = min(angular, max(grip * usual, _GENTLEST))
        return replace(
            limits,
            max_angular_velocity=min(top, max(share * top, _SLOWEST)),
            max_linear_acceleration=min(limits.max_linear_acceleration or inf, self._ramps[0]),
            max_angular_acceleration=angular,
        )

    def add(
        self, log: CommandLog, moved: Movement | None, noise: Noise, limits: LimitSettings
    ) -> bool:
        """Take in what the wheels have done since the last call, if the model covers that."""
        samples = self._samples
        if moved is None:
            samples.clear()
            return False
        samples.appendleft(moved)
        while sum(each.span for each in samples) > _WINDOW:
            samples.pop()
        self._due -= moved.span
        if self._due > 0.0 or len(samples) < _LEAST_SAMPLES:
            return False
        self._due, old = _PERIOD, self._ramps.copy()
        spans, ahead, _, turn = np.array(samples).T
        given = limits.max_linear_acceleration or inf, limits.max_angular_acceleration or inf
        for axis, (commands, travels) in enumerate(zip(log.slots(), (ahead, turn))):
            if np.ptp(commands[: round(spans.sum() / SLOT)]) > _TELLING[axis]:
                found = find_ramp(commands, spans, travels, noise[axis])
                if found < _LOWER * min(given[axis], self._ramps[axis]):
                    self._ramps[axis] = _RESERVE * found
        return self._ramps != old

    def add_turn(self, counted: Movement, true: Movement, limits: LimitSettings) -> bool:
        """Take in the motion between two scans, by the wheels and by the room.

        A steady share that the wheels count too much is no slip, and no slower turn would mend it.
        """
        if abs(counted.turn) > _TURNING * counted.span:
            self._stretch += counted.span, counted.turn, true.turn
        if abs(self._stretch[1]) < _STRETCH:
            return False
        self._stretches.append(self._stretch)
        self._stretch = np.zeros(3)
        spans, wheels, seen = np.transpose(self._stretches)
        misses = np.abs(seen - np.median(seen / wheels) * wheels)
        slips = (misses > _SLIP + _JITTER * np.abs(wheels) / spans).sum()
        self._gripped = 0.0 if slips >= _SLIPS else self._gripped + _STRETCH
        old = self.lowered(limits)
        if slips >= _SLIPS:
            self._stretches.clear()
            self._back_offs += 1
            self._back_offs -= self.lowered(limits) == old
        elif self._back_offs and self._gripped > _RECOVERY:
            self._back_offs, self._gripped = self._back_offs - 1, 0.0
        return self.lowered(limits) != old
