"""Seeded static worlds. The goal lies on the x axis of each before the world is turned."""

from cmath import rect
from collections.abc import Callable
from itertools import pairwise
from math import pi
from random import Random
from typing import Any, NamedTuple

import numpy as np

from wclf_controller._parameters.files import load
from wclf_controller._parameters.settings import Settings, resolve
from wclf_controller._robot.pilot import Pilot
from wclf_controller._robot.state import HaltKind
from wclf_controller._simulation.robot_loop import drive, pilot_and_base
from wclf_controller._simulation.world import World


class Layout(NamedTuple):
    """Discs as centre and radius, walls as chains of points, and the goal."""

    discs: list[tuple[complex, float]]
    chains: list[list[complex]]
    goal: complex

    def flat(self, turn: complex = 1.0) -> tuple[list[float], list[float]]:
        """Return the values of `world.discs` and `world.walls`."""
        discs = [v for c, r in self.discs for v in ((c * turn).real, (c * turn).imag, r)]
        ends = [p * turn for chain in self.chains for wall in pairwise(chain) for p in wall]
        return discs, [v for p in ends for v in (p.real, p.imag)]


def box_chain(centre: complex, half: complex, turn: complex = 1.0) -> list[complex]:
    """Return the four sides of a box as a chain."""
    return [centre + turn * c for c in (half, -half.conjugate(), -half, half.conjugate(), half)]


def scattered(random: Random, radius: float) -> Layout:
    """Discs, boxes and legs, packed until no more fit with gaps 0.3 m wider than the robot."""
    world = Layout([], [], random.uniform(3.0, 5.0))
    for attempt in range(60):
        spread = 0.15 if attempt == 0 else 1.5  # the first one is in the way
        centre = complex(
            random.uniform(0.3, world.goal.real - 0.3), random.uniform(-spread, spread)
        )
        if random.random() < 0.4:
            half = complex(random.uniform(0.05, 0.45), random.uniform(0.05, 0.3))
            new = Layout([], [box_chain(centre, half, rect(1, random.uniform(0, pi)))], 0)
            outline = np.concatenate([np.linspace(a, b, 12) for a, b in pairwise(new.chains[0])])
        else:
            size = random.choice([0.015, random.uniform(0.05, 0.2), random.uniform(0.1, 0.45)])
            new = Layout([(centre, size)], [], 0)
            outline = centre + size * np.exp(1j * np.linspace(0, 2 * pi, 32))
        others, own = World(*world.flat()), World(*new.flat())
        ends_free = all(
            own.distance(end) > radius + 0.15 and abs(end - centre) > abs(outline - centre).max()
            for end in (0j, world.goal)
        )
        if ends_free and all(others.distance(p) > 2 * radius + 0.3 for p in outline):
            world.discs.extend(new.discs)
            world.chains.extend(new.chains)
    return world


def on_the_line(random: Random, radius: float) -> Layout:
    """One disc exactly between start and goal."""
    return Layout([(1.5, random.choice([0.015, 0.1, 0.25, 0.5]))], [], 3.0)


def doorway(random: Random, radius: float) -> Layout:
    """Two closed rooms, and a door 0.2 m wider than the robot up to 0.8 m off the line."""
    x = random.uniform(1.0, 1.8)
    y = random.uniform(-0.8, 0.8)
    half = radius + 0.1
    depth = random.choice([0.0, 0.12])
    jambs = [
        [x + 2j * s, complex(x, y + s * half), complex(x + depth, y + s * half), x + depth + 2j * s]
        for s in (1, -1)
    ]
    return Layout([], [*jambs, box_chain(1.5, 2.5 + 2j)], 3.0)


def table_legs(random: Random, radius: float) -> Layout:
    """Tables and chairs on legs 3 cm thick, some too close together to pass between."""
    legs = []
    for x in (1.0, 2.0, 3.0):
        centre = complex(x, random.uniform(-0.4, 0.4))
        half = complex(random.uniform(0.15, 0.35), random.uniform(0.15, 0.35))
        legs += box_chain(centre, half, rect(1, random.uniform(0, pi)))[:4]
    return Layout([(leg, 0.015) for leg in legs], [], 4.0)


def wall(random: Random, radius: float) -> Layout:
    """A wall across the line, short or too long to go round, at any slant."""
    span = rect(random.choice([0.4, 0.8, 1.5, 10.0]), pi / 2 + random.uniform(-1.0, 1.0))
    return Layout([], [[1.5 - span, 1.5 + span]], 3.0)


def corner(random: Random, radius: float) -> Layout:
    """A corner that opens toward the robot or away from it."""
    tip, arm = complex(1.8, random.uniform(-0.3, 0.3)), random.uniform(0.4, 1.2)
    facing = random.choice([0.0, pi]) + random.uniform(-0.4, 0.4)
    return Layout(
        [], [[tip + rect(arm, facing + pi / 4), tip, tip + rect(arm, facing - pi / 4)]], 3.5
    )


def dead_end(random: Random, radius: float) -> Layout:
    """A pocket between robot and goal, or round the robot."""
    half, mouth = radius + random.uniform(0.1, 0.6), random.uniform(-1.5, 1.0)
    return Layout(
        [], [[complex(mouth, half), 2 + half * 1j, 2 - half * 1j, complex(mouth, -half)]], 3.0
    )


def shut_in(random: Random, radius: float) -> Layout:
    """The goal inside a disc or a closed box."""
    size = random.uniform(0.1, 0.6)
    if random.random() < 0.5:
        return Layout([(2.0, size)], [], 2.0)
    return Layout([], [box_chain(2.0, complex(size, size))], 2.0)


def by_a_wall(random: Random, radius: float) -> Layout:
    """A goal that leaves 0.15 m between the robot and a wall."""
    normal = rect(1, random.uniform(-pi / 2, pi / 2))
    foot = 2.0 + (radius + 0.15) * normal
    return Layout([], [[foot - 3j * normal, foot + 3j * normal]], 2.0)


def clear_line(random: Random, radius: float) -> Layout:
    """A furnished room with nothing in the way."""
    discs = [(complex(random.uniform(0, 3), s * (radius + 0.45)), 0.2) for s in (1, -1)]
    return Layout(discs, [box_chain(1.5, 2.3 + 1.2j)], 3.0)


KINDS: dict[str, Callable[[Random, float], Layout]] = {
    kind.__name__: kind
    for kind in (
        scattered, on_the_line, doorway, table_legs, wall, corner, dead_end, shut_in, by_a_wall,
        clear_line,
    )
}  # fmt: skip


class Episode(NamedTuple):
    """`least_gap` is the true distance between the robot's disc and the nearest obstacle."""

    state: str
    time: float
    collisions: int
    least_gap: float
    slipped: bool


def world_settings(
    kind: str, seed: int, robot: str, overrides: dict[str, Any] | None = None
) -> Settings:
    """Return the robot's file with one seeded world, start heading and goal."""
    random, settings = Random(f"{kind} {seed}"), load(robot)
    layout = KINDS[kind](random, settings["robot.radius"])
    turn = rect(1, random.uniform(-pi, pi)) if seed % 4 else 1.0
    discs, walls = layout.flat(turn)
    goal = complex(layout.goal * turn)
    return resolve({
        **settings, "world.discs": discs, "world.walls": walls, "simulator.seed": seed,
        "simulator.start": (0.0, 0.0, random.uniform(-pi, pi) if seed % 4 else 0.0),
        "simulator.goal": (goal.real, goal.imag, random.uniform(-pi, pi)),
        "simulator.duration": 240.0, **(overrides or {}),
    })  # fmt: skip


def drive_world(
    kind: str, seed: int, robot: str, overrides: dict[str, Any] | None = None
) -> Episode:
    """Drive through one world."""
    return drive_episode(world_settings(kind, seed, robot, overrides))


def drive_episode(settings: Settings) -> Episode:
    """Drive to the settings' goal."""
    pilot, base = pilot_and_base(settings)
    for _ in drive(pilot, base):
        pass
    time = base.time
    base.send((0.0, 0.0))
    for _ in range(50):  # the stop has to be clear too
        base.advance(0.05)
    return Episode(pilot.status()[0], time, base.collisions, base.least_gap, slipped(pilot))


def slipped(pilot: Pilot) -> bool:
    """Tell whether a slip alarm has ended the run."""
    return pilot.outcome.kind is HaltKind.WHEEL_SLIP
