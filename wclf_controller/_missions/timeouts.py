"""How long a mission waits for a robot that cannot go on."""

from math import inf

from .._parameters.nodes import TimeoutSettings
from .._robot.state import State
from .mission import Ending

_NEARER = 0.25  # m; more than trying again in one place can gain


class Timeouts:
    """Blocked time adds up until the robot gets nearer, so trying again does not restart it."""

    def __init__(self) -> None:
        self._blocked = self._faulty = 0.0
        self._blocked_at = inf
        self._last: float | None = None

    def check(
        self, state: str, reason: str, distance_left: float, now: float, settings: TimeoutSettings
    ) -> tuple[Ending, str] | None:
        """Return why the leg is given up, if it is. `now` is the time of a `MissionClock`."""
        elapsed = 0.0 if self._last is None else now - self._last
        self._last = now
        faulty = state in (State.FAULT, State.WAITING)
        self._faulty = self._faulty + elapsed if faulty else 0.0
        if distance_left < self._blocked_at - _NEARER:
            self._blocked = 0.0
            self._blocked_at = inf
        if state == State.BLOCKED:
            self._blocked += elapsed
            self._blocked_at = min(self._blocked_at, distance_left)
            if 0.0 < settings.blocked_timeout < self._blocked:
                return Ending.BLOCKED, f"{reason}, for over {settings.blocked_timeout:g} s"
        if 0.0 < settings.fault_timeout < self._faulty:
            return Ending.FAULT, reason
        return None
