"""A coarse route across a map of any size, on which no wall and no door is lost.

The map is cut into square blocks, and the room that the robot has in each block into its connected
*regions*. A *portal* is where two regions meet. The route leads from portal to portal.
"""

from math import ceil, floor, sqrt

import numpy as np
from scipy.ndimage import label
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ..geometry import NO_POINTS, from_frame, to_frame
from ..world.static_map import StaticMap, mark
from .job import Slices
from .path import lengths_along

HOP = 8.0  # m of the route that are planned finely at a time
_MOST_BLOCKS = 90  # along a side, which bounds the time of the search
_LEAST_BLOCK = 8  # cells along its side
_SLICE = 600_000  # cells that are worked through between two commands
_SAME_GOAL = 0.5  # m
_STRAIGHT = 0.02  # share of a step's cost that draws the route to the line, to settle ties


class MapRoute:
    """Holds the last route in the map's frame, so that it follows the localiser."""

    def __init__(self) -> None:
        self._places = NO_POINTS

    def next_hop(
        self, static: StaticMap, start: complex, goal: complex
    ) -> tuple[complex, float] | None:
        """Return a place some way along the route, and the metres left from it; if there is one."""
        places = from_frame(static.frame, self._places)
        if not len(places) or abs(places[-1] - goal) > _SAME_GOAL:
            return None
        places[-1] = goal
        lengths = lengths_along(places)
        passed = int(np.abs(places[lengths <= 2.0 * HOP] - start).argmin())
        self._places = self._places[passed:]
        last = min(int(np.searchsorted(lengths, lengths[passed] + HOP)), len(places) - 1)
        return complex(places[last]), float(lengths[-1] - lengths[last])

    def search(
        self,
        static: StaticMap,
        points: np.ndarray,
        start: complex,
        goal: complex,
        clearance: float,
        spare: float,
    ) -> Slices[None]:
        """Make the route anew, also round `points`, with `spare` cells on top of the clearance."""
        self._places = NO_POINTS
        radius = max(clearance / static.grid.resolution + static.bulk + spare, 0.0)
        side = max(_LEAST_BLOCK, ceil(max(static.grid.cells.shape) / _MOST_BLOCKS))
        border = ceil(radius) + side  # so that a route may lead round the outside
        rows, columns = (ceil((size + 2 * border) / side) for size in static.grid.cells.shape)
        first = -complex(border, border)
        ends = static.cells_of(np.array([start, goal])) - first
        ends = ends.real.clip(0, columns * side - 1) + 1j * ends.imag.clip(0, rows * side - 1)
        sensed = static.cells_of(points) - first

        pairs, places = [], []
        count = done = 0
        below = np.zeros(columns * side, int)
        nearest = [(np.inf, 0), (np.inf, 0)]  # to each end: a free cell's distance, and its region
        for row in range(0, rows * side, side):
            room = _room(static, first + 1j * row, side, columns * side, sensed - 1j * row, radius)
            regions = _regions(room, side, count)
            count = max(count, int(regions.max()))
            lefts = np.arange(side, columns * side, side)
            ups = 1j * np.arange(row, row + side)[:, None]
            for pair, place in (
                _portals(regions[:, lefts - 1], regions[:, lefts], lefts + ups),
                _portals(below, regions[0], np.arange(columns * side) + 1j * row),
            ):
                pairs.append(pair)
                places.append(place)
            below = regions[-1]
            nearest = [
                min(best, _nearest(regions, end - 1j * row, radius))
                for best, end in zip(nearest, ends)
            ]
            if (done := done + regions.size) > _SLICE:
                done = 0
                yield
        if max(nearest)[0] == np.inf:
            return
        owners = np.concatenate([*pairs, [[region, region] for _, region in nearest]])
        cells = np.concatenate([*places, ends])
        chain = yield from _cheapest(owners, cells)
        if len(chain):
            found = np.concatenate([[start], static.places_of(chain[1:-1] + first), [goal]])
            self._places = to_frame(static.frame, found)


def _room(
    static: StaticMap, first: complex, rows: int, columns: int, sensed: np.ndarray, radius: float
) -> np.ndarray:
    """Mark the cells of a window that are over `radius` cells from all that is closed or sensed."""
    spare = floor(radius)
    closed = static.closed(first - complex(spare, spare), rows + 2 * spare, columns + 2 * spare)
    mark(closed, sensed + complex(spare, spare), True)
    near = np.zeros((rows, columns), bool)
    wide, width = closed[:, spare : spare + columns].copy(), 0
    for up in range(spare, -1, -1):  # a disc, as ever wider rows
        while width < floor(sqrt(radius**2 - up**2)):
            width += 1
            wide |= closed[:, spare - width :][:, :columns]
            wide |= closed[:, spare + width :][:, :columns]
        near |= wide[spare - up :][:rows] | wide[spare + up :][:rows]
    return ~near


def _regions(room: np.ndarray, side: int, count: int) -> np.ndarray:
    """Number the regions of one row of blocks, from above `count`. A cell without room gets 0."""
    apart = np.pad(room.reshape(side, -1, side), ((0, 0), (0, 0), (0, 1)))
    numbers = label(apart.reshape(side, -1))[0].reshape(apart.shape)[..., :side].reshape(room.shape)
    return (numbers + count) * room


def _portals(
    one: np.ndarray, other: np.ndarray, cells: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the pairs of regions that meet across some cells, and the middle cell of each pair."""
    meet = (one > 0) & (other > 0)
    keys = one[meet].astype(np.int64) << 32 | other[meet]
    pairs, counts = np.unique(keys, return_counts=True)
    middles = np.argsort(keys, kind="stable")[np.cumsum(counts) - 1 - counts // 2]
    return np.column_stack([pairs >> 32, pairs & 0xFFFFFFFF]), cells[meet][middles]


def _nearest(regions: np.ndarray, cell: complex, radius: float) -> tuple[float, int]:
    """Return the distance to the nearest cell with room, and its region: an end may lack room."""
    reach = ceil(radius) + 2
    row, column = max(int(cell.imag) - reach, 0), max(int(cell.real) - reach, 0)
    near = regions[row : max(int(cell.imag) + reach + 1, 0), column : int(cell.real) + reach + 1]
    rows, columns = np.nonzero(near)
    distances = np.abs(column + columns + 1j * (row + rows) - cell)
    return min(zip(distances.tolist(), near[rows, columns].tolist()), default=(np.inf, 0))


def _cheapest(owners: np.ndarray, cells: np.ndarray) -> Slices[np.ndarray]:
    """Return the chain of portals between the last two, over those that share a region."""
    count = len(cells)
    member = csr_matrix(
        (np.ones(2 * count, bool), (np.repeat(np.arange(count), 2), owners.ravel()))
    )
    graph = (member @ member.T).astype(float)
    yield
    line = cells[-1] - cells[-2] or 1.0
    aside = 1.0 + _STRAIGHT * np.abs(((cells - cells[-2]) / line).imag).clip(0.0, 1.0)
    steps = np.repeat(cells, np.diff(graph.indptr)) - cells[graph.indices]
    graph.data = (np.abs(steps) + 1e-6) * aside[graph.indices]
    yield
    after = dijkstra(graph, indices=count - 1, return_predecessors=True)[1]
    yield
    chain = [count - 2]
    while 0 <= chain[-1] < count - 1:
        chain.append(after[chain[-1]])
    return cells[chain] if chain[-1] >= 0 else NO_POINTS
