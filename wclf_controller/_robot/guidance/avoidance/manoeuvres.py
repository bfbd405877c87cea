"""The simple motions that the robot chooses from."""

from itertools import product
from math import inf, isnan, nan, radians
from typing import NamedTuple

import numpy as np

# Each row is a turn from the course, shares of the top speed and of the horizon, and `resumes`.
_TURNS = [radians(side * angle) for angle in (15, 30, 50, 75, 100, 135, 170) for side in (-1, 1)]
_WAITS = product([nan], (0.0, 0.35, 0.7), (0.15, 0.3, 0.6, 1.0), [True])
_DODGES = product(_TURNS, (1.0, 0.5), (0.15, 0.3, 0.6), (True, False))
_TABLE = np.array([*_WAITS, *_DODGES])

GOING_ON, KEPT = 0, 1
"""The indices of the manoeuvre that heeds nobody, and of the last choice."""


class Manoeuvre(NamedTuple):
    """One motion `until` some time. Then the robot `resumes` its course, or else stands."""

    heading: float
    """In the room; NaN for along the course."""
    speed: float
    until: float
    resumes: bool

    @property
    def dodges(self) -> bool:
        """Whether it leaves the course."""
        return not isnan(self.heading)


class Manoeuvres(NamedTuple):
    """The same fields, with an entry for each manoeuvre."""

    headings: np.ndarray
    speeds: np.ndarray
    untils: np.ndarray
    resumes: np.ndarray

    def pick(self, index: int) -> Manoeuvre:
        """Return one of them."""
        heading, speed, until, resumes = (float(column[index]) for column in self)
        return Manoeuvre(heading, speed, until, bool(resumes))


def candidates(
    direction: float, top: float, time: float, horizon: float, last: Manoeuvre | None
) -> Manoeuvres:
    """Return those round the course's `direction`, always in the same order."""
    going_on = Manoeuvre(nan, top, inf, True)
    table = _TABLE * (1.0, top, horizon, 1.0) + (direction, 0.0, time, 0.0)
    return Manoeuvres(*np.vstack([going_on, last or going_on, table]).T)
