"""Time how long a condition has held without a break."""

from dataclasses import dataclass
from math import inf


@dataclass
class Stopwatch:
    """One that is made with `since=-inf` has always run, if the condition holds at first."""

    since: float = inf

    @property
    def running(self) -> bool:
        """Whether the condition held at the last update."""
        return self.since < inf

    def update(self, holds: bool, time: float) -> None:
        """Start or go on if the condition `holds`, and else stop."""
        self.since = min(self.since, time) if holds else inf

    def elapsed(self, time: float) -> float:
        """Return the seconds since the start; less than any duration, if it is not running."""
        return time - self.since
