"""The nearest place where the robot fits, for a pose that an obstacle has taken."""

from collections.abc import Callable

import numpy as np

from ..world.free_space import FreeSpace

_REACH = 1.0  # m from the pose, on top of the clearance
_OWN_SIDE = 0.3  # weight of a metre from the robot, so that its side of a wall wins a tie
_MEASURED = 1.5  # times the clearance up to which it is measured, to see what is to spare

Forbidden = Callable[[np.ndarray], np.ndarray]
"""Marks the places that lie inside a map's obstacles, of which only outlines are points."""


def nearest_free_place(
    wanted: complex, robot: complex, points: np.ndarray, forbidden: Forbidden, clearance: float
) -> complex | None:
    """Return the place nearest to `wanted` that has the `clearance`, and is not walled in."""
    space = FreeSpace(wanted, _REACH + clearance)
    clearances = space.clearances(points, _MEASURED * clearance)
    free = (clearances >= clearance) & ~forbidden(space.places)
    free = space.reachable(free, robot, from_outside=True)
    if not free.any():
        return None
    costs = np.abs(space.places - wanted) + _OWN_SIDE * np.abs(space.places - robot)
    best = np.where(free, costs, np.inf).argmin()
    offset = complex(space.places.flat[best]) - wanted
    spare = float(clearances.flat[best]) - clearance  # what the grid's coarseness has added
    return wanted + offset * max(0.0, 1.0 - spare / (abs(offset) + 1e-9))
