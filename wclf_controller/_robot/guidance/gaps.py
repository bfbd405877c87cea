"""Geometry of the way round: how far the robot's disc can go, and where the gaps are.

Everything is in a frame with the robot at 0 and the goal on the positive real axis.
"""

from math import inf, tau

import numpy as np

_RAYS = 180
_DIRECTIONS = np.exp(1j * tau * np.arange(_RAYS) / _RAYS)
_BEYOND = 0.3  # m that an intermediate goal lies past the edge that it rounds
_SHY = 0.18  # rad past the tangent that a ray must point when a point is too near already


def free_length(points: np.ndarray, radius: float) -> float:
    """Return how far a disc can move along the real axis before it touches a point."""
    ahead = points[(points.real > 0.0) & (np.abs(points.imag) < radius)]
    return float((ahead.real - np.sqrt(radius**2 - ahead.imag**2)).min(initial=inf))


def room_at(places: complex | np.ndarray, points: np.ndarray) -> np.ndarray:
    """Return the distance from each place to its nearest point; infinite if there is none."""
    return np.abs(np.subtract.outer(places, points)).min(axis=-1, initial=inf)


def _is_lined(points: np.ndarray, start: complex, end: complex, radius: float) -> bool:
    """Tell whether points stand all along a segment, too close for the disc to cross it."""
    samples = np.linspace(start, end, 3 + int(abs(end - start) / 0.04))
    return bool(room_at(samples, points).max() < 0.8 * radius)


def ways_round(points: np.ndarray, radius: float) -> list[complex]:
    """Return an intermediate goal at the first gap to the left, and one to the right.

    Rays are swept away from the goal's direction. There is a gap where neighbouring rays
    stop at points so far apart that the disc fits between them, or where a ray runs free.
    """
    local = (_DIRECTIONS.conj()[:, None] * points).astype(np.complex64)
    along, chord = local.real, radius**2 - local.imag**2
    distance = np.abs(points)
    least = np.where(distance < radius, -_SHY * distance, 0.0)
    stops = np.where((chord > 0.0) & (along > least), along - np.sqrt(np.abs(chord)), np.inf)
    hit = stops.argmin(axis=1)
    free = np.maximum(stops[np.arange(_RAYS), hit], 0.0).tolist()
    stop_at = points[hit].tolist()

    ways = []
    for side in (1, -1):
        for turn in range(_RAYS * 3 // 8):
            this, after = side * turn, side * (turn + 1)
            if free[after] == inf or abs(stop_at[after] - stop_at[this]) > 2.0 * radius:
                ray, edge = (after, this) if free[after] > free[this] else (this, after)
                across = local[ray].imag * local[ray, hit[edge]].imag < 0.0
                if (np.abs(points[across] - stop_at[edge]) < 2.0 * radius).any():
                    continue  # an inside corner, or a slit
                if free[ray] < inf and _is_lined(points, stop_at[this], stop_at[after], radius):
                    continue  # a wall seen at a grazing angle
                length = min(free[ray], free[this] + _BEYOND)
                if 0.02 < length < inf:
                    ways.append(complex(length * _DIRECTIONS[ray]))
                    break
    return ways
