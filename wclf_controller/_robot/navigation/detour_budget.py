"""`obstacles.max_detour`: the bound that makes every search for a path round end."""

from math import inf

_NEARER = 0.05  # m
_SHORTER = 0.5  # m by which a path must beat a refused one to show that the world has changed


class DetourBudget:
    """The path since the nearest approach may exceed the straight line by the budget."""

    def __init__(self) -> None:
        self.spent = 0.0
        self._record = inf  # the least distance so far
        self._odometer = 0.0  # its reading then
        self._refused = -inf

    def note(self, distance: float, odometer: float) -> None:
        """Take in the straight distance to the goal."""
        if distance < self._record - _NEARER:
            self._record = distance
            self._odometer = odometer
        self.spent = odometer - self._odometer

    def expect_shorter(self) -> None:
        """Note that the next path may be shorter only because something was forgotten."""
        self._refused = -inf

    def allows(self, length: float, distance: float, budget: float) -> bool:
        """Tell whether a path of this `length` may be taken; infinite stands for none."""
        budget += 2.0 * _NEARER
        if length < self._refused - _SHORTER and length <= distance + budget:
            self._record = distance
            self._odometer = self._odometer + self.spent
            self.spent = 0.0
        allowed = self.spent + length <= self._record + budget
        self._refused = -inf if allowed else length if self._refused < 0.0 else self._refused
        return allowed
