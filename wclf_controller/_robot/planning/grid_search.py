"""The cheapest path over a grid, by Dijkstra's method. It may lead through unseen space."""

from cmath import phase
from math import ceil, cos, floor, hypot, sin, sqrt
from typing import NamedTuple

import numpy as np
from scipy.ndimage import distance_transform_edt
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from .clearance import POLE_BASE, Clearance

_WALL = 1e4  # the weight of a cell that cannot be entered
_NEAR = 1.5  # extra weight of a cell that the robot just fits into
_NO_TURN = 10.0  # and of one in which its corners keep it from turning
_ON_A_BASE = 0.8  # and of one in which it may touch the base of a pole
_HYSTERESIS = 0.5  # taken off along the path that the robot is on, so that it does not waver
_FINEST = 0.04  # m a cell; about the spacing of remembered points
_CELLS_PER_CLEARANCE = 3.0  # so that a door with little to spare still holds a cell
_GROWTH = 1.25  # of a cell, in steps, so that a window that grows a little keeps its grid
_THINNEST_WALL = 0.75  # cells round a point; no step, at most √2 cells long, can cross that
_STAY_NEAR = 1.5  # clearance that an end's cell has to gain for each metre from that end
_STEPS = np.array([1, 1 + 1j, 1j, -1 + 1j, -1, -1 - 1j, -1j, 1 - 1j])


class Window(NamedTuple):
    """A rectangle of square cells; `corner` is the centre of the first."""

    corner: complex
    cell: float
    columns: int
    rows: int


def window_for(
    points: np.ndarray,
    start: complex,
    goal: complex,
    clearance: Clearance,
    slack: float,
    most_cells: int,
) -> Window:
    """Return a window that holds every path up to `slack` metres longer than the line.

    Those lie in an ellipse, and none has a reason to leave the box round the obstacles.
    Cells grow as far as is needed to keep to `most_cells`.
    """
    half = 0.5 * abs(goal - start)
    angle = phase(goal - start)
    middle = 0.5 * (start + goal)
    major = half + 0.5 * slack
    minor = sqrt(major * major - half * half)
    places = np.append(points, [start, goal])
    spans, spare = [], clearance.comfortable + POLE_BASE
    for values, centre, along, across in (
        (places.real, middle.real, cos(angle), sin(angle)),
        (places.imag, middle.imag, sin(angle), cos(angle)),
    ):
        extent = hypot(major * along, minor * across)
        low, high = max(values.min(), centre - extent), min(values.max(), centre + extent)
        spans.append((low - spare, high + spare))
    (left, right), (bottom, top) = spans
    cell = max(_FINEST, clearance.least / _CELLS_PER_CLEARANCE)
    while ((right - left) / cell + 6) * ((top - bottom) / cell + 6) > most_cells:
        cell *= _GROWTH
    first = floor(left / cell) - 2, floor(bottom / cell) - 2
    columns, rows = ceil(right / cell) + 3 - first[0], ceil(top / cell) + 3 - first[1]
    return Window(cell * complex(*first), cell, columns, rows)


class Grid:
    """The weight of each cell: 1 in the open, more near obstacles, and a wall within them."""

    def __init__(
        self,
        window: Window,
        points: np.ndarray,
        poles: np.ndarray,
        clearance: Clearance,
        ends: tuple[complex, complex],
        padding: float,
    ) -> None:
        """`padding` is in cells, and is added to the clearance that the robot needs to pass."""
        corner, cell, columns, rows = self._window = window
        self._centres = (
            corner + cell * (np.arange(columns) + 1j * np.arange(rows)[:, None])
        ).ravel()
        clearances = self._clearances(points)
        limit = max(clearance.least + padding * cell, _THINNEST_WALL * cell)
        nearness = np.maximum(clearance.comfortable - clearances, 0.0) / (
            clearance.comfortable - clearance.least
        )
        weights = 1.0 + _NEAR * nearness**2
        if clearance.turning > clearance.least:
            tightness = np.maximum(clearance.turning - clearances, 0.0) / (
                clearance.turning - clearance.least
            )
            weights += _NO_TURN * np.minimum(tightness, 1.0)
        if len(poles):
            intrusion = clearance.preferred + POLE_BASE - self._clearances(poles)
            share = np.clip(intrusion / (clearance.preferred - clearance.least), 0.0, 1.0)
            weights += _ON_A_BASE * share**2
        walls = clearances < limit
        self._ends = []
        for end in ends:  # either may lie within the margin, and must have a way out
            near = self._indices(end + cell * np.append(_STEPS, 0.0))
            best = near[
                (clearances[near] - _STAY_NEAR * np.abs(self._centres[near] - end)).argmax()
            ]
            if walls[best]:
                close = np.abs(self._centres - end) < clearance.least + cell
                walls[close] = clearances[close] < max(clearances[best], _THINNEST_WALL * cell)
                walls[best] = False
            self._ends.append(int(best))
        weights[walls] = _WALL
        table = weights.reshape(rows, columns)
        table[[0, -1]] = table[:, [0, -1]] = _WALL
        self._weights = weights

    def weight(self, places: np.ndarray) -> np.ndarray:
        """Return the cost of a metre at each place."""
        return self._weights[self._indices(places)]

    def cheapest(self, old: np.ndarray) -> np.ndarray | None:
        """Return the cells' centres from start to goal, preferring those on the `old` path."""
        size, columns = len(self._weights), self._window.columns
        weights = np.where(self._weights < _WALL, self._weights, np.inf)
        weights[self._indices(old)] -= _HYSTERESIS
        steps = (_STEPS.real + columns * _STEPS.imag).astype(np.int32)
        neighbours = np.clip(np.arange(size, dtype=np.int32)[:, None] + steps, 0, size - 1)
        costs = weights[neighbours] * np.abs(_STEPS)
        starts = np.arange(0, 8 * size + 1, 8, dtype=np.int32)
        graph = csr_matrix((costs.ravel(), neighbours.ravel(), starts), (size, size))
        start, goal = self._ends
        before = dijkstra(graph, indices=start, return_predecessors=True, limit=1e9)[1]
        cells = [goal]
        while cells[-1] != start:
            cells.append(before[cells[-1]])
            if cells[-1] < 0:
                return None
        return self._centres[cells[::-1]]

    def _indices(self, places: np.ndarray) -> np.ndarray:
        corner, cell, columns, rows = self._window
        local = (places - corner) / cell + (0.5 + 0.5j)
        row = np.minimum(np.maximum(local.imag, 0), rows - 1).astype(int)
        column = np.minimum(np.maximum(local.real, 0), columns - 1).astype(int)
        return row * columns + column

    def _clearances(self, points: np.ndarray) -> np.ndarray:
        """Find the nearest occupied cell, and measure to the very point that it holds."""
        _, cell, columns, rows = self._window
        indices = self._indices(points)
        inside = np.abs(self._centres[indices] - points) < cell
        if not inside.any():
            return np.full(rows * columns, np.inf)
        held = np.full(rows * columns, np.nan, complex)
        held[indices[inside]] = points[inside]
        free = np.isnan(held.real).reshape(rows, columns)
        row, column = distance_transform_edt(free, return_distances=False, return_indices=True)
        return np.abs(held[(row * columns + column).ravel()] - self._centres)
