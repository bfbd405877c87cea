"""Crossings of 5 m through recorded walks. Nobody makes way, since nobody saw a robot there."""

from cmath import phase, rect
from collections.abc import Iterator
from functools import cache
from math import pi
from multiprocessing import Pool
from pathlib import Path
from random import Random
from statistics import mean
from typing import Any, NamedTuple

import numpy as np

from wclf_controller._parameters.files import load
from wclf_controller._parameters.settings import Settings
from wclf_controller._parameters.simulation import ROBOT_STEP
from wclf_controller._simulation.moving.timed_walkers import TimedWalkers, Walk
from wclf_controller._simulation.moving.walks_file import read_walks
from wclf_controller._simulation.robot_loop import exchange, pilot_and_base
from wclf_controller._simulation.world import World

from ..public import public_path
from ..table import Line
from .contacts import BLIND, DRIVERS, OURS, Drive, driven, sensing

_SCENES = {"ETH/seq_eth": 15.0, "UCY/zara02": 25.0, "UCY/students03": 25.0}
"""Each, and its frames a second."""
_CROSSINGS = 210
_LENGTH = 5.0  # m
_WATCHING = 1.5  # s for which the robot has stood there when the goal comes
_LONGEST = 90.0  # s
_SETTING_OFF = 2.0  # s that it takes to leave that place
_FREE_START = 0.5  # m round it which nobody enters until then
_APPEARING = 2.0  # s after someone comes into the picture, from nowhere, that do not count
FAST = {"limits.max_linear_velocity": 1.0, "limits.max_wheel_velocity": 1.0}


class Crossing(NamedTuple):
    """The walks' time 0 is when the robot is put at the `start`. Contacts count in `judged`."""

    world: World
    judged: World
    start: complex
    goal: complex


@cache
def _walks(folder: Path, scene: str) -> list[Walk]:
    return read_walks(folder / scene / "obsmat.txt", _SCENES[scene], 0.0)


def _world(walks: list[Walk], begin: float, left_out: float) -> World:
    """Return a world from the time `begin` on, without the first seconds of each walk."""
    parts = []
    for times, places, _ in walks:
        kept = times >= times[0] + left_out
        if kept.sum() > 1 and times[-1] > begin and times[0] < begin + _LONGEST:
            parts.append(Walk(times[kept] - begin, places[kept]))
    world = World()
    world.moving += [TimedWalkers(parts)] if parts else []
    return world


def crossing(folder: Path, seed: int) -> Crossing:
    """Return a line in any direction through a scene, at any time."""
    random = Random(f"crowd {seed}")
    walks = _walks(folder, list(_SCENES)[seed % len(_SCENES)])
    places = np.concatenate([walk.places for walk in walks])
    xs, ys = (np.percentile(values, (5, 95)) for values in (places.real, places.imag))
    end = max(walk.times[-1] for walk in walks)
    while True:
        begin = random.uniform(0.0, end - 30.0)
        centre = complex(random.uniform(*xs), random.uniform(*ys))
        half = rect(0.5 * _LENGTH, random.uniform(-pi, pi))
        world = _world(walks, begin, 0.0)
        times = np.arange(0.0, _WATCHING + _SETTING_OFF, 0.25)
        clear = min(world.distance(centre - half, time) for time in times) > _FREE_START
        if clear:
            return Crossing(world, _world(walks, begin, _APPEARING), centre - half, centre + half)


def crossing_settings(task: Crossing, seed: int, overrides: dict[str, Any]) -> Settings:
    """Return a TurtleBot 4 that faces its goal."""
    yaw = phase(task.goal - task.start)
    values = {
        "simulator.start": (task.start.real, task.start.imag, yaw),
        "simulator.goal": (task.goal.real, task.goal.imag, yaw),
        "simulator.seed": seed,
        "simulator.duration": _LONGEST,
    }
    return load("turtlebot4", overrides=values | overrides)


def crossed(folder: Path, seed: int, limits: dict[str, Any], driver: str) -> Drive:
    """Drive one crossing."""
    task = crossing(folder, seed)
    settings = crossing_settings(task, seed, limits | sensing(driver))
    pilot, base = pilot_and_base(settings, task.world)
    while base.time < _WATCHING - 1e-6:
        exchange(pilot, base)
        base.advance(ROBOT_STEP)
    return driven(pilot, base, task.judged, driver)


def _lines(runs: dict[str, list[Drive]], targets: dict[str, str]) -> Iterator[Line]:
    free = mean(run.time for run in runs[BLIND])
    touched_blind = mean(run.contacts.touched for run in runs[BLIND])
    for driver, drives in runs.items():
        wanted = targets if driver == OURS else {}
        touched = mean(run.contacts.touched for run in drives)
        yield Line(f"  {driver}: share that arrives", mean(run.arrived for run in drives))
        for what, value in (
            ("untouched", 1.0 - touched),
            ("touched / blind", touched / touched_blind),
            ("drives into someone", mean(run.contacts.drove_into for run in drives)),
            ("time / free time", mean(run.time for run in drives) / free),
        ):
            yield Line(f"    {what}", value, wanted.get(what, ""))
        for index, scene in enumerate(_SCENES):
            own = drives[index :: len(_SCENES)]
            yield Line(f"    touched in {scene}", sum(run.contacts.touched for run in own))


def measure() -> Iterator[Line]:
    """The blind robot's time is the free time, since nothing holds it up."""
    folder = public_path("OpenTraj/datasets")
    if folder is None:
        return
    own_speed = {
        "touched / blind": "<= 0.6",
        "drives into someone": "<= 0.01",
        "time / free time": "<= 1.25",
    }
    for name, limits, targets in (
        ("TurtleBot 4", {}, own_speed),
        ("the same at 1 m/s", FAST, {"untouched": ">= 0.97", "time / free time": "<= 1.6"}),
    ):
        yield Line(f"{name}: crossings", _CROSSINGS)
        with Pool() as pool:
            runs = {
                driver: pool.starmap(
                    crossed, [(folder, s, limits, driver) for s in range(_CROSSINGS)], 2
                )
                for driver in DRIVERS
            }
        yield from _lines(runs, targets)
