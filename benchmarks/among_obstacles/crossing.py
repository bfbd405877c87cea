"""A disc that crosses the robot's line on a collision course, and ignores the robot."""

from cmath import rect
from collections.abc import Iterator
from itertools import product
from math import radians
from multiprocessing import Pool
from random import Random
from statistics import mean
from typing import Any

from wclf_controller._parameters.files import load
from wclf_controller._parameters.settings import Settings
from wclf_controller._simulation.robot_loop import drive, pilot_and_base

from ..table import Line
from .worlds import Episode, drive_episode, slipped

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


def pacing_settings(seed: int, robot: str) -> Settings:
    """The disc goes to and fro across the line for ever, in a corridor for odd seeds."""
    random = Random(f"pacing {seed}")
    reach, speed = random.uniform(0.3, 1.5), random.uniform(0.15, 0.7)
    direction = rect(1.0, random.choice([-1, 1]) * radians(random.uniform(70.0, 110.0)))
    start, velocity = random.uniform(1.5, 2.5) - reach * direction, speed * direction
    side = reach + 0.35 if seed % 2 else 2.5
    values = {
        "world.walls": [-1.0, side, 5.0, side, -1.0, -side, 5.0, -side],
        "world.movers": [start.real, start.imag, 0.2, velocity.real, velocity.imag],
        "world.mover_times": [random.uniform(0.0, 5.0), 2.0 * reach / speed],
        "world.movers_pace": True,
        "simulator.goal": (4.0, 0.0, 0.0),
        "simulator.seed": seed,
        "simulator.duration": 90.0,
    }
    return load(robot, overrides=values)


def crossed(seed: int, robot: str, overrides: dict[str, Any] | None = None) -> Episode:
    """Drive across the disc's line."""
    return drive_episode(crossing_settings(seed, robot, overrides))


def untouched(run: Episode) -> bool:
    """Tell whether the robot arrived without contact."""
    return run.state == "arrived" and not run.collisions


def paced(seed: int, robot: str) -> tuple[str, float | None]:
    """Return the last state and, after a contact, how many times the disc had gone its length."""
    settings = pacing_settings(seed, robot)
    pilot, base = pilot_and_base(settings)
    start, duration = settings["world.mover_times"]
    for _ in drive(pilot, base):
        if base.collisions:
            return "touched", (base.time - start) / duration
    return "slipped" if slipped(pilot) else pilot.status()[0], None


def _pacing_lines(runs: list[tuple[str, float | None]]) -> Iterator[Line]:
    lengths = [length for _, length in runs if length is not None]
    yield Line(
        f"pacing discs: arrivals untouched, of {len(runs)}", sum(s == "arrived" for s, _ in runs)
    )
    yield Line("  contacts as the disc first sets off or turns round", sum(n < 2 for n in lengths))
    yield Line("  contacts once it has been there and back", sum(n >= 2 for n in lengths), "<= 0")
    yield Line("  slip alarms", sum(state == "slipped" for state, _ in runs), "<= 0")


def measure() -> Iterator[Line]:
    """The Burger without scans shows that the discs are a threat."""
    with Pool() as pool:
        for robot, overrides, name, target in (
            ("turtlebot3_burger", {}, "Burger", ">= 0.95"),
            ("turtlebot4", {}, "TurtleBot 4", ">= 0.95"),
            ("turtlebot3_burger", {"obstacles.source": "off"}, "Burger without scans", ""),
        ):
            runs = pool.starmap(crossed, [(seed, robot, overrides) for seed in range(_RUNS)])
            share = mean(map(untouched, runs))
            yield Line(f"{name}: share of {_RUNS} that arrives untouched", share, target)
            yield Line("  slip alarms", sum(run.slipped for run in runs), "<= 0")
        robots = "turtlebot3_burger", "turtlebot4"
        yield from _pacing_lines(pool.starmap(paced, product(range(_RUNS // 2), robots)))
