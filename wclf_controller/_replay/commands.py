"""The recorded commands, as the base will have taken them."""

from math import copysign, inf
from typing import NamedTuple

from .._robot.geometry import STOP, Command
from .measures.obedience import obeys
from .measures.wheels import is_backward, is_too_fast
from .survey import Survey

_USUAL_TIMEOUT = 0.5  # s after which most bases stop, if they do
_COMING_TO_REST = 1.5  # s after a last stop for which the base is still watched


class Told(NamedTuple):
    """What the base was told from one odometry message to the next."""

    command: Command
    """The mean, as far as the base follows it."""
    known: bool
    """False while nobody commands it, so that it may do anything."""
    foreign: bool
    """Whether it is past the controller's limits, and the base does not follow there."""


class CommandTrack:
    """Commands come at their own times, and the controller knows one for each odometry message."""

    def __init__(self, survey: Survey) -> None:
        samples = survey.wheels.samples()
        self.recorded: Command | None = None
        """The command in force, if there is any."""
        self.newest = STOP
        """The same as far as the base follows it."""
        self._limits = survey.limits
        self._obeys_too_fast = obeys(samples, samples.too_fast)
        followed = ~samples.too_fast | self._obeys_too_fast
        self._obeys_backward = obeys(samples, samples.backward & followed)
        self._last_of_all = survey.commands.last
        self._holds = survey.wheels.held >= survey.wheels.timed_out
        self._expires = -inf
        self._time = 0.0
        self._since = 0.0
        self._travel = 0j  # metres, and radians as the imaginary part

    def on_command(self, time: float, command: Command) -> None:
        """Take in a command."""
        self._advance(time)
        self.newest = self._as_followed(command)
        self.recorded = command
        if command == STOP:
            self._expires = time + _COMING_TO_REST
        else:
            holds = self._holds and time < self._last_of_all
            self._expires = inf if holds else time + _USUAL_TIMEOUT

    def take(self, time: float) -> Told:
        """Return what the base has been told since the last call."""
        self._advance(time)
        span = time - self._since
        mean = self._travel / span if span else complex(*self.newest)
        self._since = time
        self._travel = 0j
        known = self.recorded is not None
        return Told((mean.real, mean.imag), known, known and self.newest != self.recorded)

    def _advance(self, time: float) -> None:
        self._travel += complex(*self.newest) * max(min(time, self._expires) - self._time, 0.0)
        self._time = time
        if time > self._expires:
            self.newest = STOP
            self.recorded = None

    def _as_followed(self, command: Command) -> Command:
        """Bring a command within those limits that the base has not been seen to exceed."""
        speed, turn_rate = command
        if is_backward(command, self._limits) and not self._obeys_backward:
            speed = 0.0
        if is_too_fast(command, self._limits) and not self._obeys_too_fast:
            size, turn_rate = self._limits.admit((abs(speed), turn_rate))
            speed = copysign(size, speed)
        return speed, turn_rate
