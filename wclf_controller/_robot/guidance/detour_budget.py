"""`obstacles.max_detour`: the bound that makes every search for a path round end."""

from math import inf

_NEARER = 0.05  # m by which the robot has to get nearer; less may be noise
_SHORTER = 0.5  # m by which a path must beat a refused one to show that the world has changed


class DetourBudget:
    """The path since the nearest approach may exceed the straight line by the budget."""

    def __init__(self) -> None:
        self.spent = 0.0
        self._nearest = inf  # the least distance so far
        self._odometer = 0.0  # its reading then
        self._refused: float | None = None  # the first length since one was last granted

    def note(self, distance: float, odometer: float) -> None:
        """Take in the straight distance to the goal."""
        if distance < self._nearest - _NEARER:
            self._nearest = distance
            self._odometer = odometer
        self.spent = odometer - self._odometer

    def expect_shorter(self) -> None:
        """Note that the next path may be shorter only because something was forgotten."""
        self._refused = None

    def request(self, length: float, distance: float, budget: float) -> bool:
        """Grant or refuse a path of this `length`; infinite stands for none."""
        budget += 2.0 * _NEARER
        has_opened = self._refused is not None and length < self._refused - _SHORTER
        if has_opened and length <= distance + budget:  # the world has changed: a new allowance
            self._nearest = distance
            self._odometer += self.spent
            self.spent = 0.0
        # A plan may outlast the budget that it began under, and then this one has noted nothing.
        nearest = distance if self._nearest == inf else self._nearest
        granted = self.spent + length <= nearest + budget
        if granted:
            self._refused = None
        elif self._refused is None:
            self._refused = length
        return granted
