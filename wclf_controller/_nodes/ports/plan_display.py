"""`~/plan` and `~/grid`: the path ahead, and what the robot knows. Built only for subscribers."""

import numpy as np
from nav_msgs.msg import OccupancyGrid, Path
from rclpy.node import Node

from ..._maps import OCCUPIED, OccupancyMap
from ..._robot.snapshot import Snapshot
from ..messages import map_message, path_message

_MOST_POSES = 100  # a pose message takes some 20 microseconds to build
_CELL = 0.05  # m
_CELLS = 400  # along each side


def _grid_round(here: complex, points: np.ndarray) -> OccupancyMap:
    """The cells keep their places as the window moves, so the picture does not shimmer."""
    left, bottom = (round(value / _CELL) - _CELLS // 2 for value in (here.real, here.imag))
    columns, rows = points.real / _CELL - left, points.imag / _CELL - bottom
    inside = (np.minimum(columns, rows) >= 0.0) & (np.maximum(columns, rows) < _CELLS)
    cells = np.zeros((_CELLS, _CELLS), np.int8)
    cells[rows[inside].astype(int), columns[inside].astype(int)] = OCCUPIED
    return OccupancyMap(cells, _CELL, (left * _CELL, bottom * _CELL, 0.0))


class PlanDisplay:
    """Both messages are of bounded size, however long the path and however large the hall."""

    def __init__(self, node: Node) -> None:
        self._plan = node.create_publisher(Path, "~/plan", 1)
        self._grid = node.create_publisher(OccupancyGrid, "~/grid", 1)

    def publish(self, snapshot: Snapshot, here: complex) -> None:
        """Publish to whoever listens. Without a path the plan is empty."""
        if self._plan.get_subscription_count():
            path = snapshot.path
            path = path[
                np.linspace(0, len(path) - 1, min(len(path), _MOST_POSES)).round().astype(int)
            ]
            end = snapshot.goal[2] if snapshot.goal else 0.0
            headings = np.append(np.angle(np.diff(path)), end)
            poses = list(zip(path.real.tolist(), path.imag.tolist(), headings.tolist()))
            self._plan.publish(path_message(poses, snapshot.frame))
        if self._grid.get_subscription_count():
            self._grid.publish(map_message(_grid_round(here, snapshot.obstacles), snapshot.frame))
