"""Put a suspected delay to the test: a late base goes on moving after it is told to stop."""

from ...geometry import Movement
from ...state import Halt, HaltKind
from ..command_log import CommandLog
from ..noise import Noise
from .learner import Learner
from .model_bank import EXTRA_DELAY

CLEAR_LEAD = 20.0
"""The lead in score at which a model beyond the bounds fits far better than all within."""
_SLIGHT_LEAD = 2.0  # that is enough once the base has had all its time to stop
_BRAKING = 0.35  # s to watch for after the longest delay that can be learned


class DelayCheck:
    """Judges the base by its answer to one stop alone.

    A long delay also fits a base that missed its first commands, and one that answers a
    wavering command unevenly. Those stop at once.
    """

    def __init__(self, learner: Learner, start_delay: float, suspected: float) -> None:
        self.suspected = suspected
        self._learner = learner.undecided()
        self._time_left = start_delay + EXTRA_DELAY + _BRAKING

    @property
    def over(self) -> bool:
        """Whether the base has had the time to answer."""
        return self._time_left <= 0.0

    def observe(self, log: CommandLog, moved: Movement, noise: Noise, usable: bool) -> Halt | None:
        """Take in one sample, and return the fault if the base has proved to be late."""
        self._learner.learn(log, moved, noise, usable)
        self._time_left -= moved.span
        late = self._learner.excess_delay(_SLIGHT_LEAD if self.over else CLEAR_LEAD)
        if late is None:
            return None
        return Halt(
            HaltKind.ABORTED,
            f"the base answers its commands about {late:.1f} s late, more than can be learned: "
            "look for the cause, or raise robot.delay",
        )
