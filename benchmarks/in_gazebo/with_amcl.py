"""Goals in `map`, by AMCL, for our node and for MPPI in turn, as processes in real time."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from wclf_controller._map_file import read_map
from wclf_controller._robot.geometry import Pose, compose, from_frame

from ..processes.rig import local_ros
from .bridge import Bridge
from .scenes import NAV2_WAFFLE, PILLAR_RADIUS, PILLARS, START
from .simulator import Gazebo
from .stacks import running, sandbox_map
from .trips import Trip


def world_on_map() -> Pose:
    """Return the world's pose on Nav2's map, which is a little askew, by fitting the pillars."""
    grid = read_map(sandbox_map())
    rows, columns = np.nonzero(grid.occupied)
    cells = from_frame(grid.origin, grid.resolution * (columns + 1j * rows + 0.5 + 0.5j))
    gaps = np.abs(cells[:, None] - np.array(PILLARS))
    near = gaps.min(axis=1) < 2.0 * PILLAR_RADIUS
    cells, axes = cells[near], np.array(PILLARS)[gaps.argmin(axis=1)[near]]

    def misfits(values: np.ndarray) -> np.ndarray:
        return np.abs(cells - from_frame(tuple(values[:3]), axes)) - values[3]

    return tuple(least_squares(misfits, [0.0, 0.0, 0.0, PILLAR_RADIUS]).x[:3].tolist())


def tours(
    stepper: Path, package: Path, goals: list[Pose], tolerances: list[float | None]
) -> Iterator[tuple[list[Trip], float]]:
    """Yield the trips of each driver, and the share of real time at which Gazebo ran."""
    world = world_on_map()
    for tolerance in tolerances:
        with local_ros(), Gazebo(stepper, NAV2_WAFFLE, package) as gazebo:
            gazebo.step()
            bridge = Bridge(gazebo)
            with running(compose(world, START), tolerance, stepper.parent):
                bridge.await_server()
                began = gazebo.time
                trips = [bridge.drive(goal, compose(world, goal)) for goal in goals]
            bridge.node.destroy_node()
        yield trips, (gazebo.time - began) / (gazebo.time - began + bridge.lost)
