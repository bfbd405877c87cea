"""Give up a passage in which the barriers have held the robot twice."""

from collections import deque
from math import inf

from ...barriers.unseen import Unseen
from ...geometry import position
from ..navigator import Navigator
from ..replan_policy import STUCK
from .recovery import Plight, Recovery

_MOST_PLACES = 21  # at which having been stuck is remembered


class ClosePassage(Recovery):
    """The planner knows nothing of headings or of the unseen, so it would choose it again."""

    def __init__(self) -> None:
        self._stuck_at: deque[complex] = deque(maxlen=_MOST_PLACES)
        self._noted_at = -inf

    def update(self, plight: Plight) -> bool:
        now, navigator = plight.now, plight.source
        stuck = min(now.held_for, now.time - self._noted_at) > STUCK
        if not (stuck and (path := navigator.path) and isinstance(navigator, Navigator)):
            return False
        here, clearance = position(now.pose), now.clearance
        if any(abs(here - place) < clearance.least for place in self._stuck_at):
            ahead = path.ahead[min(int(clearance.turning / path.spacing), len(path.ahead) - 1)]
            unseen = now.hindrance == Unseen.hindrance
            navigator.close([complex(ahead)], inf if unseen else clearance.comfortable)
        self._stuck_at.append(here)
        self._noted_at = now.time
        return False
