"""Log each wheel's speed beside its commands."""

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
_DIRECTED = 0.02  # m/s of a wheel whose sign is certain
_SILENCE = 0.9  # s without a command after which a base with a time-out stands
_STILL_MOVING = 0.3  # share of its command that a base which holds it reaches in any case
_ROUNDING = 1.002  # times a limit that still counts as within it
_MOST_SAMPLES = 20_000


class Samples(NamedTuple):
    """A wheel was told at least `told` m/s for a while, and then made `made` in that direction."""

    time: np.ndarray
    told: np.ndarray
    made: np.ndarray
    too_fast: np.ndarray
    backward: np.ndarray
    """Both mark the commands that the controller's limits do not allow."""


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
        self.directions = np.zeros((2, 2), int)
        """For driving and for turning, how often the base has gone with and against the command."""
        self._limits = limits
        self._answer = delay + _ANSWER
        self._commands: deque[tuple[float, Command]] = deque()
        self._speeds = 0.0, 0.0  # of the faster wheel: now, and the most since the last command
        self._unconfirmed: Thinned[tuple[float, ...]] = Thinned(_MOST_SAMPLES)
        self._samples: Thinned[tuple[float, ...]] = Thinned(_MOST_SAMPLES)

    def on_command(self, time: float, command: Command) -> None:
        """Take in a command. It confirms the samples since the last, unless that has timed out."""
        commands = self._commands
        stopped = False
        if commands and time - commands[-1][0] > _SILENCE:
            told = max(map(abs, self._wheels(commands[-1][1])))
            moves, has_moved = (speed > _STILL_MOVING * told for speed in self._speeds)
            stopped = has_moved and not moves
            self.timed_out += told > _CLEAR and stopped
            self.held += told > _CLEAR and moves
        self._speeds = self._speeds[0], 0.0
        for sample in [] if stopped else self._unconfirmed.items:
            self._samples.add(sample)
        self._unconfirmed = Thinned(_MOST_SAMPLES)
        commands.append((time, command))

    def on_movement(self, time: float, moved: Movement) -> None:
        """Take in what the base has done up to `time`."""
        speeds = self._wheels((moved.ahead / moved.span, moved.turn / moved.span))
        fastest = max(map(abs, speeds))
        self._speeds = fastest, max(self._speeds[1], fastest)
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
        self._note_directions(recent, moved)
        for told, made in zip(zip(*map(self._wheels, recent)), speeds):
            sign = copysign(1.0, told[0])
            least = min(sign * speed for speed in told)
            if least > _CLEAR:
                self._unconfirmed.add((time, least, sign * made, too_fast, backward))

    def samples(self) -> Samples:
        """Return all that were taken, or an even part of them."""
        time, told, made, too_fast, backward = np.reshape(self._samples.items, (-1, 5)).T
        return Samples(time, told, made, too_fast > 0.0, backward > 0.0)

    def _note_directions(self, commands: list[Command], moved: Movement) -> None:
        scale = np.array([1.0, self._limits.half_track])
        told = np.array(commands) * scale
        made = np.array([moved.ahead, moved.turn]) * scale / moved.span
        clear = np.abs(made) > _DIRECTED
        self.directions[:, 0] += clear & (told * np.sign(made) > _DIRECTED).all(axis=0)
        self.directions[:, 1] += clear & (told * np.sign(made) < -_DIRECTED).all(axis=0)

    def _wheels(self, command: Command) -> tuple[float, float]:
        swing = self._limits.half_track * command[1]
        return command[0] - swing, command[0] + swing
