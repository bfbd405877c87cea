"""A request that is owed a result: its legs, how far it has come, and how it ended."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .._enums import TextEnum
from .._errors import WclfError
from .._robot.behaviour import Order
from .legs import Leg
from .orders import AssistedTeleop

Task = Leg | Order | AssistedTeleop


class Ending(TextEnum):
    """Why a mission, or one of its legs, is over."""

    ARRIVED = "arrived"
    CANCELLED = "cancelled"
    REPLACED = "replaced"
    REFUSED = "refused"
    NO_TRANSFORM = "no transform"
    BLOCKED = "blocked"
    STALLED = "stalled"
    OBSTRUCTED = "collision ahead"
    TIMEOUT = "timeout"
    FAULT = "fault"
    SHUTDOWN = "shutdown"

    @property
    def is_error(self) -> bool:
        """With an error code, Nav2's tree would try to recover from an operator's taking over."""
        return self not in (Ending.ARRIVED, Ending.CANCELLED, Ending.REPLACED)


class Result(NamedTuple):
    """`missed` holds the ending and the reason for each leg that was tried in vain, by index."""

    ending: Ending
    reason: str
    missed: dict[int, tuple[Ending, str]]

    @property
    def text(self) -> str:
        """The cause in words; empty after a plain arrival."""
        return f"{self.ending}: {self.reason}" if self.reason else ""


class Mission:
    """Visits its legs from the `first` on, and then all of them `loops` more times."""

    def __init__(
        self,
        legs: Sequence[Task],
        report: Callable[[Result], None],
        first: int = 0,
        loops: int = 0,
        time_allowance: float = 0.0,
    ) -> None:
        """It fails after `time_allowance` seconds, if that is above 0."""
        if first >= len(legs):
            raise WclfError(f"it is to begin at pose {first}, but the last is {len(legs) - 1}")
        self.legs = legs
        self.index = first
        self.time_allowance = time_allowance
        self._report = report
        self._loops = loops
        self._missed: dict[int, tuple[Ending, str]] = {}
        self._reached_any = False

    @property
    def task(self) -> Task:
        """The current leg."""
        return self.legs[self.index]

    def advance(self, ending: Ending, reason: str) -> bool:
        """End the current leg, and tell whether another follows. If not, report the result.

        As in Nav2, a waypoint to which there is no path is skipped, and named in the result.
        """
        if ending is Ending.ARRIVED:
            self._reached_any = True
        elif ending not in (Ending.CANCELLED, Ending.REPLACED):
            self._missed[self.index] = ending, reason
        if ending in (Ending.ARRIVED, Ending.BLOCKED):
            if self.index + 1 < len(self.legs):
                self.index += 1
                return True
            if self._loops and self._reached_any:
                self.index = 0
                self._loops = self._loops - 1
                self._reached_any = False
                return True
            if self._reached_any:
                missed = ", ".join(map(str, sorted(self._missed)))
                ending, reason = Ending.ARRIVED, missed and f"no way led to waypoint {missed}"
        self._report(Result(ending, reason, self._missed))
        return False
