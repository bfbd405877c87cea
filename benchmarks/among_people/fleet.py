"""Our robots swap places. Each has only its own lidar, and none knows what the others intend."""

from cmath import phase, rect
from collections.abc import Iterator
from itertools import product
from math import copysign, tau
from multiprocessing import Pool
from random import Random
from typing import NamedTuple

import numpy as np

from wclf_controller._parameters.files import load
from wclf_controller._parameters.simulation import ROBOT_STEP
from wclf_controller._robot.guidance.path_source import Route
from wclf_controller._robot.localisation.frames import Goal
from wclf_controller._robot.pilot import Pilot
from wclf_controller._simulation.base import Base
from wclf_controller._simulation.moving.bodies import Discs, Moving
from wclf_controller._simulation.robot_loop import exchange, pilot_and_base

from ..table import Line
from .contacts import BLIND, DRIVERS, ORCA, OURS, sensing
from .orca import Orca

_TOWER = 0.035  # m; the radius of a lidar's housing
_DOOR = 0.9  # m
_LONGEST = 300.0  # s
_COUNTS = 2, 3, 4, 6, 8


class Swap(NamedTuple):
    """One run."""

    robot: str
    count: int
    door: bool
    towers: bool
    seed: int


class Swapped(NamedTuple):
    """`gap` is the least between two robots, or a robot and a wall."""

    arrived: int
    gap: float
    time: float


class _Others(Moving):
    """The other robots, of which a lidar may see no more than their own lidars."""

    def __init__(self, bases: list[Base], towers: bool) -> None:
        self._bases = bases
        self._towers = towers

    def bodies(self, time: float) -> Discs:
        centres, radii, velocities = np.array([base.disc for base in self._bases]).T
        return Discs(centres + velocities * (time - self._bases[0].time), velocities, radii.real)

    def seen(self, time: float) -> Discs:
        centres, velocities, radii = self.bodies(time)
        if not self._towers:
            return Discs(centres, velocities, radii)
        seats = [rect(1.0, base.pose[2]) * complex(*base.lidar.mount[:2]) for base in self._bases]
        return Discs(centres + seats, velocities, np.full(len(seats), _TOWER))

    def moving_after(self, time: float) -> bool:
        return True


def _layout(swap: Swap) -> tuple[list[complex], list[complex], list[float]]:
    """Return the starts, the goals and the walls: across a circle, or from room to room."""
    random = Random(f"swap {swap.seed}")
    jitter = [complex(random.gauss(0.0, 0.03), random.gauss(0.0, 0.03)) for _ in range(swap.count)]
    walls = [-3.5, -3, 3.5, -3, 3.5, -3, 3.5, 3, 3.5, 3, -3.5, 3, -3.5, 3, -3.5, -3]
    if swap.door:
        walls += [0.0, -3.0, 0.0, -0.5 * _DOOR, 0.0, 0.5 * _DOOR, 0.0, 3.0]
        middle = 0.5 * ((swap.count - 1) // 2)
        places = [complex(2.2 * (-1) ** i, i // 2 - middle) for i in range(swap.count)]
        goals = [-place.conjugate() for place in places]
    else:
        places = [rect(2.0, tau * i / swap.count) for i in range(swap.count)]
        goals = [-place for place in places]
    return [place + shift for place, shift in zip(places, jitter)], goals, walls


def _through_the_door(swap: Swap, start: complex) -> list[complex]:
    """Return the places to pass, for a driver that cannot find its own way."""
    return [copysign(0.5, start.real), copysign(0.5, -start.real)] if swap.door else []


def fleet(swap: Swap, driver: str = OURS) -> list[tuple[Pilot, Base]]:
    """Return the robots, each facing the goal that it has just been given."""
    starts, goals, walls = _layout(swap)
    robots = []
    for index, (start, goal) in enumerate(zip(starts, goals)):
        yaw = phase(goal - start)
        values = {
            "world.walls": walls,
            "simulator.start": (start.real, start.imag, yaw),
            "simulator.seed": 10 * swap.seed + index,
            "simulator.goal": (goal.real, goal.imag, yaw),
        }
        pilot, base = pilot_and_base(load(swap.robot, overrides=values | sensing(driver)))
        route = Route(tuple(_through_the_door(swap, start))) if driver == BLIND else None
        pilot.set_goal(Goal((goal.real, goal.imag, yaw)), route)
        robots.append((pilot, base))
    for _, base in robots:
        others = [other for _, other in robots if other is not base]
        base.world.moving.append(_Others(others, swap.towers))
    return robots


def steps(robots: list[tuple[Pilot, Base]]) -> Iterator[None]:
    """Run them in step until every goal has ended."""
    while any(pilot.active for pilot, _ in robots) and robots[0][1].time < _LONGEST:
        for pilot, base in robots:
            if pilot.in_charge:
                exchange(pilot, base)
                pilot.tick(base.time)
        for _, base in robots:
            base.advance(ROBOT_STEP)
        yield


def _by_orca(swap: Swap, bases: list[Base]) -> int:
    """Let ORCA drive them all, and return how many arrive."""
    drivers = []
    for base in bases:
        goal = complex(*base.settings.run.task.goal[:2])
        drivers.append(Orca(base, [*_through_the_door(swap, base.disc.centre), goal], True))
    while bases[0].time < _LONGEST and not all(each.arrived for each in drivers):
        for each in drivers:
            each.step()
        for base in bases:
            base.advance(ROBOT_STEP)
    return sum(each.arrived for each in drivers)


def swapped(swap: Swap, driver: str = OURS) -> Swapped:
    """Run one swap."""
    robots = fleet(swap, driver)
    bases = [base for _, base in robots]
    if driver == ORCA:
        arrived = _by_orca(swap, bases)
    else:
        for _ in steps(robots):
            pass
        arrived = sum(pilot.status()[0] == "arrived" for pilot, _ in robots)
    return Swapped(arrived, min(base.least_gap for base in bases), bases[0].time)


def measure() -> Iterator[Line]:
    """What shows of a robot matters only to ours, so the others drive half of the swaps."""
    kinds = product(
        _COUNTS[::-1], ("turtlebot3_burger", "turtlebot4"), (True, False), (True, False)
    )
    swaps = [Swap(robot, count, *rest, seed) for seed, (count, robot, *rest) in enumerate(kinds)]
    for driver in DRIVERS:
        chosen = [swap for swap in swaps if driver == OURS or not swap.towers]
        with Pool() as pool:
            runs = pool.starmap(swapped, [(swap, driver) for swap in chosen], 1)
        for swap, run in zip(chosen, runs):
            if driver == OURS and (run.gap <= 0.0 or run.arrived < swap.count):
                print(f"  {swap}: {run}", flush=True)
        contacts, arrivals = ("<= 0", ">= 0.97") if driver == OURS else ("", "")
        robots = sum(swap.count for swap in chosen)
        touched = [swap for swap, run in zip(chosen, runs) if run.gap <= 0.0]
        yield Line(f"{driver}: swaps with a contact, of {len(runs)}", len(touched), contacts)
        yield Line("  of these, seeing only towers", sum(swap.towers for swap in touched))
        share = sum(run.arrived for run in runs) / robots
        yield Line(f"  share of {robots} robots that arrives", share, arrivals)
        yield Line("  least gap (m)", min(run.gap for run in runs))
        yield Line("  longest swap (s)", max(run.time for run in runs))
