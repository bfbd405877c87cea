"""The moments at which the controller would have stopped."""

import re
from dataclasses import dataclass

_SAME_TROUBLE = 3.0  # s within which the same cause, whatever its numbers, is no new moment


@dataclass
class Moment:
    """The cause was seen from `time` to `until`, in seconds from the recording's start."""

    time: float
    until: float
    reason: str


class HaltLog:
    """The recorded robot drives on, so one cause would stop the controller again and again."""

    def __init__(self) -> None:
        self.moments: list[Moment] = []
        self._newest: dict[str, Moment] = {}

    def add(self, time: float, reason: str) -> None:
        """Note that the controller stops, or still stands, for this reason."""
        cause = re.sub(r"-?[\d.]+", "", reason)
        time = round(time, 3)
        moment = self._newest.get(cause)
        if moment is None or time - moment.until > _SAME_TROUBLE:
            moment = self._newest[cause] = Moment(time, time, reason)
            self.moments.append(moment)
        moment.until = time
