"""Find lone thin things. One may be a stool's pole, or the tower of a robot that has parked."""

import numpy as np
from scipy.ndimage import label

from ..geometry import NO_POINTS

_CELL = 0.2  # m; a point is alone if no other lies in a cell beside its own
_HALF = 15  # cells to each side of the robot, beyond which a wall may be a row of lone points
_THICKEST = 0.05  # m from a pole's middle to its returns, as a root mean square


def lone_poles(points: np.ndarray, stout: np.ndarray, robot: complex) -> np.ndarray:
    """Return the middle of each one near the robot that has one of the `stout` points."""
    cells = np.round(points / _CELL) - np.round(robot / _CELL) + complex(_HALF + 2, _HALF + 2)
    near = np.abs(points - robot) < _CELL * (_HALF + 1)
    points = points[near]
    rows, columns = cells.imag[near].astype(int), cells.real[near].astype(int)
    if not len(points):
        return NO_POINTS
    taken = np.zeros((2 * _HALF + 5, 2 * _HALF + 5), bool)
    taken[rows, columns] = True
    things = label(taken, np.ones((3, 3)))[0][rows, columns] - 1
    sums = np.bincount(things, points.real) + 1j * np.bincount(things, points.imag)
    middles = sums / np.bincount(things)
    thick = np.bincount(things, np.abs(points - middles[things]) ** 2 - _THICKEST**2) > 0.0
    thin = middles[~thick & (np.abs(middles - robot) < _CELL * (_HALF - 1))]
    return thin[(np.abs(thin[:, None] - stout) < 2.0 * _THICKEST).any(axis=1)]
