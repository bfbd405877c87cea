"""An operator holds the stick fully forward, at a wall, into a corner or at a corner's tip.

The runs take the shipped robots in turn. Every second round has the robot's own plant, and the
others a seeded faulty base of plants.py, which the fresh controller knows nothing about. The
obstacle stands far enough away to reach top speed, at a seeded angle. The operator aims at
it, which uneven wheels make necessary. Once near it, half of them steer hard, which swings a
long body. Contact is judged on the true footprint.
"""

from cmath import phase, rect
from collections.abc import Iterator
from math import pi
from multiprocessing import Pool
from random import Random
from statistics import mean

from wclf_controller._parameters.files import load
from wclf_controller._parameters.settings import Settings, time_step
from wclf_controller._robot.geometry import to_frame
from wclf_controller._simulation.robot_loop import exchange, pilot_and_base
from wclf_controller._simulation.world import World

from ..free_space.plants import seeded_flaws
from ..table import Line
from .worlds import slipped

_RUNS = 1000
_ROBOTS = ("turtlebot3_burger", "turtlebot3_waffle", "turtlebot3_waffle_pi", "turtlebot4", "jackal")
_NEAR = 0.3  # m
_START_ROOM = 0.4  # m; a corner's wall could else run through the robot at the start
_PUSHING = 6.0  # s that the operator goes on after the obstacle would have been hit


def scene(seed: int) -> tuple[Settings, complex, float]:
    """Return the settings, the point aimed at, and the steering there."""
    random, robot = Random(f"teleop {seed}"), _ROBOTS[seed % len(_ROBOTS)]
    top = load(robot)["limits.max_linear_velocity"]
    tip = complex(0.7 + top * random.uniform(1.0, 2.5), random.uniform(-0.25, 0.25))
    half, slant = random.choice([(0.5 * pi, 1.0), (0.75 * pi, 0.5), (0.25 * pi, 0.6)])
    walls: list[float] = []
    while not walls or World([], walls).distance(0j) < _START_ROOM:
        angle = random.uniform(-slant, slant)
        ends = tip + rect(8.0, angle + half), tip + rect(8.0, angle - half)
        walls = [value for end in ends for value in (tip.real, tip.imag, end.real, end.imag)]
    flaws = seeded_flaws(seed // (2 * len(_ROBOTS))) if seed // len(_ROBOTS) % 2 else {}
    values = {"world.walls": walls, "simulator.seed": seed, **flaws}
    steering = random.choice([0.0, random.uniform(-1.0, 1.0)])
    return load(robot, overrides=values), tip, steering


def ram(seed: int) -> tuple[bool, float, bool]:
    """Return whether there was contact, the least gap, and whether a slip alarm was raised."""
    settings, aim, steering = scene(seed)
    pilot, base = pilot_and_base(settings)
    limits = pilot.settings.limits
    while base.time < aim.real / limits.max_linear_velocity + _PUSHING:
        turn = steering * limits.max_angular_velocity
        if base.least_gap > _NEAR:
            turn = 2.0 * phase(to_frame(base.pose, aim))
        pilot.on_teleop((limits.max_linear_velocity, turn), base.time)
        exchange(pilot, base)
        base.advance(time_step(settings))
    return base.collisions > 0, base.least_gap, slipped(pilot)


def measure() -> Iterator[Line]:
    """A guard that never let the robot near would make no contact either."""
    with Pool() as pool:
        contacts, gaps, alarms = zip(*pool.map(ram, range(_RUNS)))
    yield Line(f"runs of {_RUNS} with contact", sum(contacts), "<= 0")
    yield Line("slip alarms", sum(alarms), "<= 0")
    yield Line("least gap (m)", min(gaps))
    yield Line(f"share that came within {_NEAR} m", mean(gap < _NEAR for gap in gaps), ">= 0.9")
