"""What a safety barrier is given in each step, and what it gives back."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..._parameters.robot import RobotSettings
from ..base.base_model import BaseModel
from ..base.footprint import Footprint
from ..base.limits import Profile
from ..geometry import Pose, position
from ..world.world import World


class Situation(NamedTuple):
    """Poses and the footprint are those of the turning centre."""

    world: World
    settings: RobotSettings
    base: BaseModel
    time: float
    dt: float
    pose: Pose
    remaining: Pose
    """What the commands so far will still bring about, as seen from `pose`."""
    rest: Pose
    """Where that leads. The barriers hold there."""
    footprint: Footprint
    margin: float
    """`obstacles.margin`, and more for the error of the rest pose."""
    braking: Profile
    """`braking.speeds(h)` is `α(h)`: the m/s from which any part of the body stops within `h`."""
    reach: float
    """The metres from the rest pose beyond which nothing that stands can bind."""

    def near(self, points: np.ndarray) -> np.ndarray:
        """Return the points that are within reach."""
        return points[np.abs(points - position(self.rest)) < self.reach]


Rows = np.ndarray
"""Each row `(a, b, c)` demands `a·v + b·ω ≤ c`. Keep `c ≥ 0`, so that standing still meets it."""
NO_ROWS: Rows = np.empty((0, 3))


class Barrier(ABC):
    """Keeps some `h ≥ 0` by the rows `−ḣ ≤ α(h)`, under goals, behaviours and teleop alike."""

    hindrance: str
    """What the status blames when these rows hold the robot back."""

    @abstractmethod
    def rows(self, now: Situation) -> Rows:
        """Return the rows for this step."""
