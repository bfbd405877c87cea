"""A TurtleBot 4 with its depth camera, among boxes that its lidar looks over."""

from cmath import rect
from collections import Counter
from collections.abc import Iterator
from math import pi
from multiprocessing import Pool
from random import Random
from statistics import median

from wclf_controller._parameters.files import load
from wclf_controller._parameters.settings import Settings
from wclf_controller._simulation.world import World

from ..table import Line
from .worlds import Episode, drive_episode

_RUNS = 500
_BLIND_RUNS = 100
_HEIGHTS = 0.06, 0.17  # m; the lidar is at 0.19
_FREE = 0.45  # m round the start and the goal
_APART = 0.6  # m between two boxes, so that there is a path
_HALF = 5.0  # m from the room's middle to its walls
CAMERA = {"simulator.camera_rate": 10.0, "obstacles.point_clouds": ["camera/points"]}


def low_box_settings(seed: int, camera: bool = True) -> Settings:
    """Return a world with up to 12 boxes round the line to a goal, and one or more on it."""
    random = Random(f"low boxes {seed}")
    goal = rect(random.uniform(2.5, 4.0), random.uniform(-pi, pi))
    boxes: list[float] = []
    for _ in range(40):
        aside = random.gauss(0.0, 0.3 if boxes else 0.02)
        centre = goal * complex(random.uniform(-0.2, 1.1) if boxes else 0.5, aside)
        sides = random.uniform(0.1, 0.8), random.uniform(0.1, 0.4)
        box = [centre.real, centre.imag, *sides, random.uniform(0.0, pi), 0.0]
        box.append(random.uniform(*_HEIGHTS))
        alone = World(boxes=box)
        clear = min(alone.distance(0j), alone.distance(goal)) > _FREE
        if clear and World(boxes=boxes).gap(alone.boxes.corners[0]) > _APART:
            boxes = (boxes + box)[: 12 * len(box)]
    corners = [(-_HALF, -_HALF), (_HALF, -_HALF), (_HALF, _HALF), (-_HALF, _HALF)]
    walls = [value for i in range(4) for value in (*corners[i - 1], *corners[i])]
    values = {
        "world.boxes": boxes,
        "world.walls": walls if seed % 2 else [],
        "simulator.start": (0.0, 0.0, random.uniform(-pi, pi)),
        "simulator.goal": (goal.real, goal.imag, random.uniform(-pi, pi)),
        "simulator.seed": seed,
        "simulator.duration": 120.0,
        "simulator.odom_distance_drift": random.uniform(-0.02, 0.02),
        "simulator.odom_yaw_drift": random.uniform(-0.01, 0.01),
    }
    return load("turtlebot4", overrides=values | (CAMERA if camera else {}))


def among_boxes(seed: int, camera: bool = True) -> Episode:
    """Drive a fresh controller through one world."""
    return drive_episode(low_box_settings(seed, camera))


def measure() -> Iterator[Line]:
    """The runs without the camera show that the boxes are in the way."""
    with Pool() as pool:
        runs = pool.map(among_boxes, range(_RUNS), chunksize=5)
        blind = pool.starmap(among_boxes, [(seed, False) for seed in range(_BLIND_RUNS)])
    yield Line(f"runs of {_RUNS} with a contact", sum(r.collisions > 0 for r in runs), "<= 0")
    yield Line("share that arrives", sum(r.state == "arrived" for r in runs) / _RUNS, ">= 0.97")
    yield Line("least gap to a box (m)", min(run.least_gap for run in runs))
    yield Line("median time (s)", median(run.time for run in runs))
    for state, count in Counter(run.state for run in runs).most_common():
        yield Line(f"runs that end {state}", count)
    touched = sum(run.collisions > 0 for run in blind)
    yield Line(f"with the lidar alone: runs of {_BLIND_RUNS} with a contact", touched)
