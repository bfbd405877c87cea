"""Learn where the body truly turns about, which the wheels' odometry cannot show."""

from ...geometry import Movement

_ON_THE_SPOT = 0.05  # m for each radian, under which a turn has no drift of the distance in it
_PRIOR = 0.2  # rad² of turning that count as seen about the wheels' centre
_FADING = 0.03  # share of the evidence that each radian drops
_MOST_EXCESS = 0.03  # m of one scan; more is a slide


class Pivot:
    """A turn by `θ` about a centre that is off by `c` moves the body by `−i·θ·c` unnoticed."""

    def __init__(self) -> None:
        self.offset = 0j
        """From the wheels' turning centre, as `x + iy` in the robot's frame."""
        self._products, self._squares = 0j, 0.0

    def add(self, counted: Movement, true: Movement) -> None:
        """Take in the motion between two scans, by the wheels and by the room."""
        excess = complex(true.ahead - counted.ahead, true.aside - counted.aside)
        if abs(counted.ahead) < _ON_THE_SPOT * abs(true.turn) and abs(excess) < _MOST_EXCESS:
            kept = 1.0 - _FADING * abs(true.turn)
            self._products = kept * self._products + 1j * true.turn * excess
            self._squares = kept * self._squares + true.turn**2
            self.offset = self._products / (self._squares + _PRIOR)
