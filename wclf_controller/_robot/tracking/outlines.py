"""How RViz and the animations draw a track."""

from collections.abc import Iterable

import numpy as np

_RIM = np.exp(2j * np.pi * np.arange(17) / 16)
_AHEAD = np.arange(3.0)  # s


def outlines(discs: Iterable[tuple[complex, float, complex]]) -> list[np.ndarray]:
    """Return lines: each disc's rim, and its predicted way, with a tick for each second."""
    lines = []
    for centre, radius, velocity in discs:
        lines.append(centre + radius * _RIM)
        if velocity:
            way = centre + velocity * _AHEAD
            tick = 0.3j * radius * velocity / abs(velocity)
            lines += [way, *(np.array([place - tick, place + tick]) for place in way[1:])]
    return lines
