"""Maps at the size limit, and an hour's drive. A step includes all work after its command."""

import resource
from collections.abc import Iterator
from math import tau
from statistics import median
from time import perf_counter

import numpy as np

from wclf_controller import RobotController
from wclf_controller._robot.geometry import ORIGIN, along_arc

from ..table import Line

_SIDE = 4096  # cells
_STEP = 0.05  # s
_BURGER = "turtlebot3_burger"
_ANGLES = tau * np.arange(360) / 360


def _rooms(resolution: float) -> np.ndarray:
    """Rooms of 5 m, with a door of 1 m in each inner wall."""
    side, door, random = round(5.0 / resolution), round(1.0 / resolution), np.random.default_rng(0)
    cells = np.zeros((_SIDE, _SIDE), np.int8)
    cells[::side] = cells[:, ::side] = 100
    for turned in cells, cells.T:
        for wall in range(side, _SIDE, side):
            for first in np.arange(0, _SIDE, side) + random.integers(
                2, side - door - 1, -(-_SIDE // side)
            ):
                turned[wall, first : first + door] = 0
    return cells


def _racks(resolution: float) -> np.ndarray:
    """Racks and 0.5% of specks, and a keep-out line of one cell right across."""
    cells = (np.random.default_rng(0).random((_SIDE, _SIDE), np.float32) < 0.005) * np.int8(100)
    for row in range(round(4.0 / resolution), _SIDE, round(4.0 / resolution)):
        cells[row : row + round(1.0 / resolution), np.arange(_SIDE) * resolution % 20.0 > 3.0] = 100
    cells[:, round(5.0 / resolution)] = cells[[0, -1]] = cells[:, 0] = 100
    return cells


def _driven(
    cells: np.ndarray, resolution: float, goal: complex, seconds: float
) -> tuple[RobotController, np.ndarray, np.ndarray]:
    """Return the robot, its places and the time of each step. The map comes again every 10 s."""
    robot, pose, places, times = RobotController(_BURGER), (2.5, 2.5, 0.0), [], []
    robot.set_goal((goal.real, goal.imag, 0.0))
    for step in range(round(seconds / _STEP)):
        began = perf_counter()
        if step % round(10.0 / _STEP) == 0:
            robot.set_map(cells, resolution)
        robot.localise(_STEP * step, pose)
        v, w = robot.step(_STEP * step, pose)
        times.append(perf_counter() - began)
        pose = along_arc(pose, _STEP * v, _STEP * w)
        places.append(complex(*pose[:2]))
        if robot.state == "arrived":
            break
    return robot, np.array(places), np.array(times)


def _hour() -> Iterator[Line]:
    """Drive along an endless corridor, so that there is always more to remember."""
    robot, pose, memory = RobotController(_BURGER), ORIGIN, []
    random, quarter = np.random.default_rng(0), round(900.0 / _STEP)
    times = np.ones(4 * quarter)  # a list would grow
    robot.set_goal((999.0, 0.0, 0.0))
    for step in range(4 * quarter):
        if step % 4 == 0:
            across = np.sin(_ANGLES + pose[2]) + 1e-9
            ranges = (np.sign(across) - pose[1]) / across + random.normal(0.0, 0.01, 360)
            robot.observe(_STEP * step, ranges, 0.0, _ANGLES[1], 0.12, 3.5)
        began = perf_counter()
        v, w = robot.step(_STEP * step, pose)
        times[step] = perf_counter() - began
        pose = along_arc(pose, _STEP * v, _STEP * w)
        if (step + 1) % quarter == 0:
            memory.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    _, second, _, last = np.reshape(times, (4, -1, 4)).sum(axis=2)
    yield Line("an hour along a corridor: metres", pose[0], ">= 700")
    yield Line(
        "  median time for a scan, last quarter / second", median(last) / median(second), "<= 1.1"
    )
    yield Line("  peak memory at the end / after a quarter", memory[-1] / memory[0], "<= 1.02")


def measure() -> Iterator[Line]:
    """The hour comes first, so that no map sets its peak of memory."""
    yield from _hour()
    for resolution, seconds in (0.05, 2000.0), (0.1, 60.0):
        cells, far = _rooms(resolution), 5.0 * (_SIDE * resolution // 5.0) - 2.5
        robot, places, times = _driven(cells, resolution, complex(far, far), seconds)
        length = np.abs(np.diff(places)).sum()
        yield Line(
            f"rooms, {_SIDE * resolution:.0f} m: longest step (ms)", 1e3 * times.max(), "<= 50"
        )
        if seconds > 100.0:
            yield Line("  arrives from corner to corner", robot.state == "arrived", ">= 1")
            yield Line("  path / the diagonal", length / abs(places[-1] - places[0]))
        else:
            yield Line(
                f"  metres nearer after {seconds:g} s",
                abs(complex(far, far) - places[0]) - abs(complex(far, far) - places[-1]),
                ">= 5",
            )
        robot, places, times = _driven(_racks(resolution), resolution, 8.0 + 2.5j, 60.0)
        yield Line("  racks and specks: longest step (ms)", 1e3 * times.max(), "<= 50")
        yield Line("  is blocked", robot.state == "blocked", ">= 1")
        yield Line(
            "  least distance from the keep-out line (m)", 5.0 - places.real.max(), ">= 0.105"
        )
