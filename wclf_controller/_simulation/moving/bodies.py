"""What all moving things share, and the legs of those who walk."""

from abc import ABC, abstractmethod
from math import tau
from typing import NamedTuple

import numpy as np

from ..._robot.geometry import Disc

BODY = 0.2  # m; the radius of a person
_SHIN = 0.06  # m, likewise
_HIP = 0.1  # m from the middle to each leg
_SWING = 0.2  # m by which a leg leads or trails at most
_STRIDE = 1.3  # m for one step with each leg


class Discs(NamedTuple):
    """Moving discs at one instant. Points are `x + iy`."""

    centres: np.ndarray
    velocities: np.ndarray
    radii: np.ndarray

    @staticmethod
    def joined(parts: "list[Discs]") -> "Discs":
        """Return all of them as one."""
        none = Discs(np.empty(0, complex), np.empty(0, complex), np.empty(0))
        return Discs(*map(np.concatenate, zip(none, *parts)))


class Moving(ABC):
    """Things of one kind. Their time begins at 0."""

    @abstractmethod
    def bodies(self, time: float) -> Discs:
        """Return what a robot can touch."""

    def seen(self, time: float) -> Discs:
        """Return what a lidar sees of them."""
        return self.bodies(time)

    @abstractmethod
    def moving_after(self, time: float) -> bool:
        """Tell whether any of them has yet to come to its last stand."""

    def advance(self, time: float, robot: Disc) -> None:  # noqa: B027
        """Go on to `time`. Only those who heed the robot have anything to do."""


class Gait(NamedTuple):
    """People at one instant. `facing` are unit vectors, and `walked` the metres so far."""

    centres: np.ndarray
    velocities: np.ndarray
    facing: np.ndarray
    walked: np.ndarray


class Walkers(Moving):
    """People. A lidar sees two shins, which swing against each other."""

    @abstractmethod
    def gait(self, time: float) -> Gait:
        """Return those who are there at this time."""

    def bodies(self, time: float) -> Discs:
        centres, velocities, _, _ = self.gait(time)
        return Discs(centres, velocities, np.full(len(centres), BODY))

    def seen(self, time: float) -> Discs:
        centres, velocities, facing, walked = self.gait(time)
        phases = tau * walked / _STRIDE
        offsets = facing * (_SWING * np.sin(phases) + 1j * _HIP)
        swings = facing * _SWING * np.cos(phases) * tau * np.abs(velocities) / _STRIDE
        return Discs(
            np.append(centres + offsets, centres - offsets),
            np.append(velocities + swings, velocities - swings),
            np.full(2 * len(centres), _SHIN),
        )
