"""Cut the odometry into the samples that the base is learned from and checked by."""

from typing import NamedTuple

from ...geometry import Movement, Pose, movement

_PERIOD = 0.099  # s; a tenth of a second, less the jitter of stamps


class Sample(NamedTuple):
    """The movement is `known` if its first pose is, and `usable` if the model covers it too."""

    moved: Movement
    known: bool
    usable: bool


class Sampler:
    """Long samples keep the odometry's noise small against the movement."""

    def __init__(self) -> None:
        self._pose: Pose | None = None
        self._span = 0.0
        self._unusable_for = 0.0

    @property
    def usable(self) -> bool:
        """Whether the model covers the sample that is under way."""
        return self._unusable_for <= 0.0

    def advance(self, dt: float) -> None:
        """Note that `dt` seconds have passed."""
        self._span += dt

    def skip(self) -> None:
        """Leave out the movement up to the next pose."""
        self._pose = None

    def mark_unusable(self, seconds: float) -> None:
        """Keep the samples that begin within this time out of the learning."""
        self._unusable_for = seconds

    def take(self, pose: Pose) -> Sample | None:
        """Return the sample that ends at `pose`, if one is due."""
        known = self._pose is not None
        if known and self._span < _PERIOD:
            return None
        moved = movement(self._pose or pose, pose, self._span)
        usable = known and self.usable
        self._unusable_for -= self._span
        self._pose = pose
        self._span = 0.0
        return Sample(moved, known, usable)
