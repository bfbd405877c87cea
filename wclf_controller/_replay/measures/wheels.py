"""Compare each wheel's speed with its commands, without a model of the base."""

from collections import deque
from math import copysign
from typing import NamedTuple

import numpy as np

from ..._robot.base.limits import Limits
from ..._robot.geometry import Command, Movement
from .thinned import Thinned

STRIDE = 0.25
"""Seconds over which a wheel's speed is measured, at least."""
_ANSWER = 0.45  # s after `robot.delay` by which a base has mostly answered a command
_CLEAR = 0.04  # m/s of a wheel; a slower command may be lost in a dead band
_SILENCE = 0.9  # s without a command after which a base with a time-out stands
_STILL_MOVING = 0.3  # share of its command that a base which holds it reaches in any case
_ROUNDING = 1.002  # times a limit that still counts as within it
_OBEYED = 0.85  # share of the commands past a limit that the base has to reach
_SHORT = 0.88  # share of its usual gain below which a wheel falls short
_IGNORED = 0.4  # share of its command below which a wheel ignores it: the least gain to learn
_LEAST_SAMPLES = 4  # that make a finding
_MOST_SAMPLES = 20_000


class Samples(NamedTuple):
    """A wheel was told at least `told` m/s for a while, and then made `made` in that direction."""

    time: np.ndarray
    told: np.ndarray
    made: np.ndarray
    too_fast: np.ndarray
    backward: np.ndarray
    """Both mark the commands that the controller's limits do not allow."""


class Ceiling(NamedTuple):
    """From a command of `told` m/s on, a wheel falls short. It has been seen to make `reached`."""

    told: float
    reached: float
    times_short: int
    times_told: int
    within_limits: bool
    """Whether the controller could have sent such commands."""


def is_too_fast(command: Command, limits: Limits) -> bool:
    """Tell whether a command is past the speed limits, in whichever direction."""
    speed, turn_rate = abs(command[0]), abs(command[1])
    wheel = speed + limits.half_track * turn_rate
    return max(speed / limits.v_max, turn_rate / limits.w_max, wheel / limits.wheel_max) > _ROUNDING


def is_backward(command: Command, limits: Limits) -> bool:
    """Tell whether a command backs up, although the limits forbid that."""
    return command[0] < 0.0 and not limits.reverse


class WheelLog:
    """Holds each command until the next, and finds out whether the base does so too."""

    def __init__(self, limits: Limits, delay: float) -> None:
        self.held = 0
        self.timed_out = 0
        """How often the base has kept moving through a silence, and how often it has not."""
        self._limits = limits
        self._answer = delay + _ANSWER
        self._commands: deque[tuple[float, Command]] = deque()
        self._speed = 0.0  # of the faster wheel
        self._unconfirmed: Thinned[tuple[float, ...]] = Thinned(_MOST_SAMPLES)
        self._samples: Thinned[tuple[float, ...]] = Thinned(_MOST_SAMPLES)

    def on_command(self, time: float, command: Command) -> None:
        """Take in a command. It confirms the samples since the last, unless that has timed out."""
        commands = self._commands
        stopped = False
        if commands and time - commands[-1][0] > _SILENCE:
            told = max(map(abs, self._wheels(commands[-1][1])))
            stopped = self._speed < _STILL_MOVING * told
            self.timed_out += told > _CLEAR and stopped
            self.held += told > _CLEAR and not stopped
        for sample in [] if stopped else self._unconfirmed.items:
            self._samples.add(sample)
        self._unconfirmed = Thinned(_MOST_SAMPLES)
        commands.append((time, command))

    def on_movement(self, time: float, moved: Movement) -> None:
        """Take in what the base has done up to `time`."""
        speeds = self._wheels((moved.ahead / moved.span, moved.turn / moved.span))
        self._speed = max(map(abs, speeds))
        start = time - moved.span - self._answer
        commands = self._commands
        while len(commands) > 1 and commands[1][0] <= start:
            commands.popleft()
        if not commands or commands[0][0] > start:
            return
        recent = [command for _, command in commands]
        kinds = {(is_too_fast(it, self._limits), is_backward(it, self._limits)) for it in recent}
        if len(kinds) > 1:  # such a sample speaks neither for one kind nor for the other
            return
        too_fast, backward = kinds.pop()
        for told, made in zip(zip(*map(self._wheels, recent)), speeds):
            sign = copysign(1.0, told[0])
            least = min(sign * speed for speed in told)
            if least > _CLEAR:
                self._unconfirmed.add((time, least, sign * made, too_fast, backward))

    def samples(self) -> Samples:
        """Return all that were taken, or an even part of them."""
        time, told, made, too_fast, backward = np.reshape(self._samples.items, (-1, 5)).T
        return Samples(time, told, made, too_fast > 0.0, backward > 0.0)

    def _wheels(self, command: Command) -> tuple[float, float]:
        swing = self._limits.half_track * command[1]
        return command[0] - swing, command[0] + swing


def obeys(samples: Samples, chosen: np.ndarray) -> bool:
    """Tell whether the base has been seen to follow the chosen commands."""
    shares = np.minimum(samples.made / samples.told, 1.0)[chosen]
    return len(shares) >= _LEAST_SAMPLES and bool(shares.mean() > _OBEYED)


def ignored(samples: Samples) -> np.ndarray:
    """Mark the samples in which a wheel has all but ignored its command."""
    return samples.made < _IGNORED * samples.told


def find_ceiling(samples: Samples, limit: float) -> Ceiling | None:
    """Return the speed above which the wheels mostly fall short, if they mostly do not below."""
    forward = ~samples.backward
    told, made = samples.told[forward], samples.made[forward]
    if len(told) < _LEAST_SAMPLES:
        return None
    slower = told <= min(np.median(told), limit)
    gain = float(np.clip(np.median((made / told)[slower]), _IGNORED, 1.0)) if slower.any() else 1.0
    short = made < _SHORT * gain * told
    speeds, groups = np.unique(-told, return_inverse=True)  # the fastest first
    leads = np.cumsum(np.bincount(groups, np.where(short, 1.0, -1.0)))
    split = float(-speeds[leads.argmax()])
    above = told >= split
    reached = float(np.sort(made)[-_LEAST_SAMPLES // 2]) / gain
    obeys_below = above.all() or short[~above].mean() < 0.5 * short[above].mean()
    if leads.max() < _LEAST_SAMPLES or reached < _CLEAR or not obeys_below:
        return None
    within = (short & above & ~samples.too_fast[forward]).sum() >= _LEAST_SAMPLES
    times_short = int(short[above].sum())
    return Ceiling(split, min(reached, split), times_short, int(above.sum()), bool(within))
