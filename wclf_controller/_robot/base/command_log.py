"""The commands of the last few seconds."""

from collections import deque

import numpy as np

from ..geometry import Command

SLOT = 0.025
"""Seconds for which one resampled command stands."""
AGES = SLOT * np.arange(161)
"""The edges of the slots, in seconds before now."""
_FINEST = 0.005  # s between stored entries


class CommandLog:
    """Stores the commands' integrals, from which the mean over any span follows."""

    def __init__(self) -> None:
        self._time = 0.0
        self._total = 0j  # metres, and radians as the imaginary part
        self._times: deque[float] = deque([0.0])
        self._totals: deque[complex] = deque([0j])

    def hold(self, command: Command, duration: float) -> None:
        """Note that `command` has been in force for `duration` seconds."""
        times, totals = self._times, self._totals
        self._time += duration
        self._total += complex(*command) * duration
        if len(times) > 1 and times[-1] - times[-2] < _FINEST:
            times.pop()
            totals.pop()
        times.append(self._time)
        totals.append(self._total)
        while times[1] < self._time - SLOT * len(AGES):
            times.popleft()
            totals.popleft()

    def slots(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean speed and the mean turn rate of each slot, newest first."""
        totals = np.asarray(np.interp(self._time - AGES, self._times, self._totals))
        means = (totals[:-1] - totals[1:]) / SLOT
        return means.real, means.imag
