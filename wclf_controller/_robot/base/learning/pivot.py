"""Learn where the body truly turns about, which the wheels' odometry cannot show."""

import numpy as np

from ...geometry import Movement, clip

_ON_THE_SPOT = 0.05  # m for each radian, under which a turn has no drift of the distance in it
_LEAST_TURN = 0.05  # rad between two scans
_LEAST_SCANS = 5.0  # from which their scatter is known
_SURE = 2.0  # standard errors that an offset has to exceed
_MOST_OFFSET = 0.06  # m
_NOISE = 0.01  # m of one match
_FADING = 0.03  # share of the evidence that each radian drops


class Pivot:
    """A turn by `θ` about a centre that is off by `c` moves the body by `−i·θ·c` unnoticed."""

    def __init__(self) -> None:
        self.offset = 0j
        """From the wheels' turning centre, as `x + iy` in the robot's frame."""
        self._sums = np.zeros(4, complex)  # of i·θ·excess, θ², |excess|² and 1

    def add(self, counted: Movement, true: Movement) -> None:
        """Take in the motion between two scans, by the wheels and by the room."""
        excess = complex(true.ahead - counted.ahead, true.aside - counted.aside)
        turn = true.turn
        if abs(turn) < _LEAST_TURN or abs(counted.ahead) > _ON_THE_SPOT * abs(turn):
            return
        if abs(excess) > _MOST_OFFSET * abs(turn) + _NOISE:  # it slides, or is carried
            return
        self._sums *= 1.0 - _FADING * abs(turn)
        self._sums += 1j * turn * excess, turn**2, abs(excess) ** 2, 1.0
        products, (turning, squares, count) = self._sums[0], self._sums[1:].real
        if count > _LEAST_SCANS:
            offset = complex(products / turning)
            variance = (squares / turning - abs(offset) ** 2) / (count - 1.0)
            size = abs(offset) + 1e-9
            share = 1.0 - _SURE**2 * variance / size**2
            self.offset = offset * clip(share, 0.0, _MOST_OFFSET / size)
