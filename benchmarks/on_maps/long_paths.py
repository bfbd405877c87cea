"""Requests for a path across seeded maps of 50 × 50 m, as `compute_path_to_pose` serves them."""

from collections.abc import Callable, Iterator
from multiprocessing import Pool
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from threading import Event
from time import perf_counter

import numpy as np
from PIL import Image

from wclf_controller._map_file import read_map
from wclf_controller._missions.path_service import Answer, FindPath, PathService
from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import load
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._robot.geometry import distance_to
from wclf_controller._robot.localisation.frames import Goal, Odometry
from wclf_controller._robot.pilot import Pilot
from wclf_controller._robot.planning.path import lengths_along

from ..table import Line
from .floor_plans import Task, tasks

_CELLS = 1000  # along each side, of 5 cm
_TASKS = 8  # for each map
_ACROSS = 45.0  # m that a shortest path has at least


def offices(cells: np.ndarray, random: Random) -> None:
    """Draw rooms of 5 m. Most walls have a door of 0.6 to 1 m."""
    for side in cells, cells.T:
        for wall in range(100, _CELLS, 100):
            side[wall : wall + 3] = True
            for room in range(0, _CELLS, 100):
                door = room + random.randint(8, 72)
                side[wall : wall + 3, door : door + random.randint(12, 20)] = random.random() > 0.75


def racks(cells: np.ndarray, random: Random) -> None:
    """Draw long shelves, with three gaps in each."""
    for row in range(50, _CELLS - 30, 50):
        cells[row : row + 20, 30:-30] = True
        for gap in random.sample(range(30, _CELLS - 60), 3):
            cells[row : row + 20, gap : gap + 30] = False


def scattered(cells: np.ndarray, random: Random) -> None:
    """Draw 900 blocks of up to 1.5 m."""
    for _ in range(900):
        row, column = random.randrange(_CELLS), random.randrange(_CELLS)
        cells[row : row + random.randint(2, 30), column : column + random.randint(2, 30)] = True


def write_map(folder: Path, draw: Callable[[np.ndarray, Random], None], seed: int = 0) -> Path:
    """Return the YAML file of a new map with walls all round."""
    cells = np.zeros((_CELLS, _CELLS), bool)
    draw(cells, Random(f"{draw.__name__} {seed}"))
    cells = np.pad(cells[3:-3, 3:-3], 3, constant_values=True)
    path = folder / f"{draw.__name__}.yaml"
    Image.fromarray(np.where(cells, 0, 254).astype(np.uint8)).save(path.with_suffix(".png"))
    path.write_text(
        f"image: {path.stem}.png\nresolution: 0.05\norigin: [0, 0, 0]\n"
        "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25\n"
    )
    return path


def _ask(service: PathService, woken: Event, task: Task) -> tuple[Answer, float]:
    start, goal = (Goal((place.real, place.imag, 0.0)) for place in task[:2])
    answers: list[Answer] = []
    began = perf_counter()
    service.ask(FindPath([goal], start), answers.append)
    while not answers:
        woken.wait(0.05)
        woken.clear()
        service.update()
    return answers[0], perf_counter() - began


def _lines(path: Path, wanted: list[Task]) -> Iterator[Line]:
    settings = load("turtlebot3_burger", overrides={"obstacles.use_map": True})
    pilot, woken = Pilot(typed(RobotSettings, settings)), Event()
    pilot.set_map(read_map(path), "")
    pilot.on_odometry(Odometry(0.0, (wanted[0].start.real, wanted[0].start.imag, 0.0)), 0.0)
    service = PathService(pilot, woken.set)
    _ask(service, woken, wanted[0]._replace(goal=wanted[0].start))  # until the worker has started
    answers, times = zip(*(_ask(service, woken, task) for task in wanted))
    service.close()
    found = [(np.array(a.poses)[:, :2] @ (1, 1j), t) for a, t in zip(answers, wanted) if a.poses]
    ratios = [lengths_along(points)[-1] / task.shortest for points, task in found]
    walls = pilot.mapper.world.map.outline(np.zeros(1, complex), _CELLS * 0.05)
    clearance = min(distance_to(walls, place) for points, _ in found for place in points)
    yield Line(f"{path.stem}: paths found of {len(wanted)}", len(found), f">= {len(wanted)}")
    yield Line("  median time (s)", median(times))
    yield Line("  longest time (s)", max(times), "<= 0.3")
    yield Line("  worst length / shortest", max(ratios), "<= 1.05")
    yield Line(
        "  least gap to a cell's centre (m)", clearance - settings["robot.radius"], ">= 0.03"
    )


def measure() -> Iterator[Line]:
    """The shortest path is that of a disc which just keeps its margin, on the map's own cells."""
    with TemporaryDirectory() as folder:
        paths = [write_map(Path(folder), draw) for draw in (offices, racks, scattered)]
        with Pool() as pool:
            wanted = pool.starmap(tasks, [(path, _TASKS, 0.0, np.inf, _ACROSS) for path in paths])
        for path, own in zip(paths, wanted):
            yield from _lines(path, own)
