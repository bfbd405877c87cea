"""Five people go from room to room in a house with doors, and make way."""

from collections.abc import Iterator
from itertools import pairwise, product
from math import pi
from multiprocessing import Pool
from random import Random
from statistics import mean, median
from typing import Any

from wclf_controller._parameters.files import load
from wclf_controller._parameters.settings import Settings
from wclf_controller._simulation.robot_loop import pilot_and_base

from ..table import Line
from .contacts import DRIVERS, OURS, Drive, driven, sensing

_RUNS = 40
_ROOM = 3.3  # m square; three lie on each side of a corridor
_CORRIDOR = 1.5  # m
_DOOR = 0.9  # m
_STEP_IN = 0.7  # m from a door at which people turn
_MARGIN = 0.6  # m from the walls within which nobody has a place to go to
_LONGEST = 300.0  # s


class _House:
    """The corridor runs along x. A room is a column from 0 to 2 and a side of ±1."""

    def __init__(self, random: Random) -> None:
        self._random = random
        self.rooms = list(product(range(3), (1, -1)))
        self._doors = {room: _ROOM * (room[0] + random.uniform(0.3, 0.7)) for room in self.rooms}

    def walls(self) -> list[float]:
        """Return the values of `world.walls`."""
        inner, outer = 0.5 * _CORRIDOR, 0.5 * _CORRIDOR + _ROOM
        walls = [(x, -outer, x, outer) for x in (0.0, 3 * _ROOM)]
        for (column, side), door in self._doors.items():
            left, right = column * _ROOM, (column + 1) * _ROOM
            walls += [
                (left, side * outer, right, side * outer),
                (left, side * inner, door - 0.5 * _DOOR, side * inner),
                (door + 0.5 * _DOOR, side * inner, right, side * inner),
            ]
            walls += [(left, side * inner, left, side * outer)] if column else []
        return [value for wall in walls for value in wall]

    def place(self, room: tuple[int, int]) -> tuple[float, float]:
        """Return a random place in a room."""
        x, y = (self._random.uniform(_MARGIN, _ROOM - _MARGIN) for _ in "xy")
        return room[0] * _ROOM + x, room[1] * (0.5 * _CORRIDOR + y)

    def route(self, rooms: list[tuple[int, int]]) -> str:
        """Return an entry of `world.walkers`, which visits these rooms."""
        points = [self.place(rooms[0])]
        for old, new in pairwise(rooms):
            points += [*self.doors(old, new), self.place(new)]
        return str([[round(x, 2), round(y, 2)] for x, y in points])

    def doors(self, old: tuple[int, int], new: tuple[int, int]) -> list[tuple[float, float]]:
        """Return the places before and behind the two doors between these rooms."""
        steps = (old, _STEP_IN), (old, -_STEP_IN), (new, -_STEP_IN), (new, _STEP_IN)
        return [(self._doors[room], room[1] * (0.5 * _CORRIDOR + y)) for room, y in steps]


def house_settings(
    seed: int, robot: str, overrides: dict[str, Any]
) -> tuple[Settings, list[complex]]:
    """Return the settings for a drive from one room to another, and the way through the doors."""
    random = Random(f"house {seed}")
    house = _House(random)
    start, *others = random.sample(house.rooms, len(house.rooms))
    visits = [
        [first, *random.sample([r for r in house.rooms if r != first], 3)] for first in others
    ]
    goal = random.choice(others)
    values = {
        "world.walls": house.walls(),
        "world.walkers": list(map(house.route, visits)),
        "world.walker_speeds": [random.uniform(0.6, 1.3) for _ in others],
        "world.walkers_repeat": True,
        "world.walkers_make_way": True,
        "simulator.start": (*house.place(start), random.uniform(-pi, pi)),
        "simulator.goal": (*house.place(goal), random.uniform(-pi, pi)),
        "simulator.seed": seed,
        "simulator.duration": _LONGEST,
    }
    return load(robot, overrides=values | overrides), [
        complex(*at) for at in house.doors(start, goal)
    ]


def visited(seed: int, robot: str, driver: str) -> Drive:
    """Drive through one house."""
    settings, doors = house_settings(seed, robot, sensing(driver))
    pilot, base = pilot_and_base(settings)
    return driven(pilot, base, base.world, driver, doors)


def measure() -> Iterator[Line]:
    """Only our robot has to find the doors itself."""
    for name, robot in ("Burger", "turtlebot3_burger"), ("TurtleBot 4", "turtlebot4"):
        for driver in DRIVERS:
            with Pool() as pool:
                runs = pool.starmap(visited, [(seed, robot, driver) for seed in range(_RUNS)], 1)
            arrivals, drove = (">= 0.97", "<= 0") if driver == OURS else ("", "")
            share = mean(run.arrived for run in runs)
            yield Line(f"{name}, {driver}: share of {_RUNS} that arrives", share, arrivals)
            yield Line("  drives into someone", sum(run.contacts.drove_into for run in runs), drove)
            yield Line("  touched", sum(run.contacts.touched for run in runs))
            yield Line("  median time (s)", median(run.time for run in runs))
