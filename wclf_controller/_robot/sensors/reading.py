"""What any sensor's message comes down to, in the room."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

SOLID = 1.0
"""The weight of a return that is believed at once. Lighter ones have to recur, and add up to it."""


class Verdict(NamedTuple):
    """What a reading says of each point that was seen before."""

    gone: np.ndarray
    """The evidence of valid rays that it has gone; 1 is proof."""
    dark: np.ndarray
    """Marks those that are in plain view of rays which have failed."""
    replaced: np.ndarray
    """Marks those that a new return stands in for."""


@dataclass(eq=False)
class Reading(ABC):
    """The returns that count as obstacles, and the rays from `origin`, out to `reach` metres."""

    origin: complex
    reach: float
    points: np.ndarray
    heights: np.ndarray
    weights: np.ndarray
    """One of 0 counts only until the next reading."""
    widths: np.ndarray
    """The metres across that each one's thing is known to have at least."""
    spacing: float
    """The radians between two rays, by which a return may miss the place of the last."""

    @abstractmethod
    def judge(
        self, places: np.ndarray, heights: np.ndarray, seen_at: np.ndarray, elapsed: float
    ) -> Verdict:
        """Judge points that were `seen_at` these ranges, `elapsed` s after the last reading."""

    @abstractmethod
    def shows_free(self, places: np.ndarray, dark: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mark the places that valid rays have passed, and those that failed ones may have.

        The `dark` points are known, but give no return.
        """
