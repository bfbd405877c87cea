"""What is known of one thing that moves, and where that says it will be."""

from typing import NamedTuple

import numpy as np

from ..geometry import Disc

_ENDLESS = 1e3  # m


class Track(NamedTuple):
    """A disc at constant velocity, in the room; `centre` is its place at `time`."""

    centre: complex
    velocity: complex
    """Exactly 0 while it stands."""
    radius: float
    time: float
    spread: float = 0.0
    """The m/s by which the velocity may be off."""
    behind: float = 0.0
    """For one that paces: the metres since it turned round."""
    length: float = _ENDLESS
    """And those from one turn to the next."""

    @property
    def paces(self) -> bool:
        """Whether it is expected to turn round."""
        return self.length < _ENDLESS

    def at(self, time: float) -> complex:
        """Return the centre at another time."""
        return self.centre + self.velocity * (time - self.time)

    def disc(self, time: float) -> Disc:
        """Return it as an obstacle at another time."""
        return Disc(self.at(time), self.radius, self.velocity)

    def moved_to(self, time: float) -> "Track":
        """Return it as it is expected at another time."""
        return self._replace(centre=self.at(time), time=time)


def predicted(tracks: list[Track], times: np.ndarray) -> np.ndarray:
    """Return a row for each track, with its places that many seconds after its own time."""
    centres, velocities, _, _, _, behind, lengths = np.array(tracks).T[:, :, None]
    speeds = np.abs(velocities)
    unfolded = (behind.real + speeds * times) % (2.0 * lengths.real)
    along = lengths.real - np.abs(unfolded - lengths.real) - behind.real
    return centres + along * np.exp(1j * np.angle(velocities))
