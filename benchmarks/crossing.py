"""A disc that crosses the robot's line on a collision course, and ignores the robot."""

from cmath import rect
from collections.abc import Iterator
from math import radians
from multiprocessing import Pool
from random import Random
from statistics import mean
from typing import Any

from wclf_controller._parameters.files import load
from wclf_controller._parameters.settings import Settings
from wclf_controller._simulation.robot_loop import drive, pilot_and_base

from .table import Line

_RUNS = 200


def crossing_settings(seed: int, robot: str, overrides: dict[str, Any] | None = None) -> Settings:
    """The disc would meet a robot that drove straight on, give or take a second."""
    random, top = Random(f"crossing {seed}"), load(robot)["limits.max_linear_velocity"]
    angle = random.choice([-1, 1]) * radians(random.uniform(50.0, 140.0))
    velocity, meeting = rect(random.uniform(0.15, 0.7), angle), random.uniform(1.5, 2.5)
    start = meeting - velocity * (meeting / top + 0.2 + random.uniform(-1.0, 1.0))
    values = {
        "world.movers": [start.real, start.imag, 0.2, velocity.real, velocity.imag],
        "simulator.goal": (4.0, 0.0, 0.0),
        "simulator.seed": seed,
        "simulator.duration": 90.0,
    }
    return load(robot, overrides=values | (overrides or {}))


def untouched(seed: int, robot: str, overrides: dict[str, Any] | None = None) -> bool:
    """Tell whether the robot arrives without contact."""
    pilot, base = pilot_and_base(crossing_settings(seed, robot, overrides))
    for _ in drive(pilot, base):
        pass
    return pilot.status()[0] == "arrived" and not base.collisions


def measure() -> Iterator[Line]:
    """The last line shows that the discs are a threat."""
    with Pool() as pool:
        for robot, overrides, name, target in (
            ("turtlebot3_burger", {}, "Burger", ">= 0.95"),
            ("turtlebot4", {}, "TurtleBot 4", ">= 0.95"),
            ("turtlebot3_burger", {"obstacles.source": "off"}, "Burger without scans", ""),
        ):
            runs = pool.starmap(untouched, [(seed, robot, overrides) for seed in range(_RUNS)])
            yield Line(f"{name}: share of {_RUNS} that arrives untouched", mean(runs), target)
