"""A driver that repeats its poses under fresh stamps, against one that sends only the new ones."""

from collections.abc import Iterator
from math import hypot
from multiprocessing import Pool
from typing import Any, NamedTuple

from wclf_controller._parameters.files import load
from wclf_controller._robot.geometry import STOP, relative
from wclf_controller._robot.localisation.frames import Goal, Odometry
from wclf_controller._simulation.robot_loop import pilot_and_base

from ..table import Line
from .plants import seeded_flaws, seeded_offsets

_GOALS = 100
_MESSAGES = 20.0  # a second
DRIVERS = {
    "read at 5 Hz": ({"simulator.odom_reading_rate": 5.0}, 5.0),
    "read at 7.3 Hz, out of step with the messages": ({"simulator.odom_reading_rate": 7.3}, 7.3),
    "58% repeated at random": ({"simulator.odom_repeats": 0.58}, 0.42 * _MESSAGES),
    "78% repeated at random": ({"simulator.odom_repeats": 0.78}, 0.22 * _MESSAGES),
}
"""Each driver's flaw, and its true rate in Hz."""


class Visit(NamedTuple):
    """`good` is an arrival whose true pose, 2 s later, is within 2 cm and 0.03 rad."""

    good: bool
    time: float
    reason: str


def visit(seed: int, flaws: dict[str, Any], rate: float = _MESSAGES) -> Visit:
    """Drive a fresh Burger to one goal. Every other base has no noise, and every third flaws."""
    values = {"simulator.seed": seed, "obstacles.source": "off"} | flaws
    if seed % 2:
        values |= {"simulator.position_noise": 0.0, "simulator.yaw_noise": 0.0}
    if seed % 3 == 0:
        values |= seeded_flaws(seed)
    pilot, base = pilot_and_base(load("turtlebot3_burger", overrides=values))
    (goal,) = seeded_offsets(seed, 1)
    pilot.set_goal(Goal(goal))
    while pilot.active:
        base.send(pilot.on_odometry(Odometry(base.time, base.measure()), base.time) or STOP)
        pilot.update()
        base.advance(1.0 / rate)
    (state, reason), time = pilot.status(), base.time
    base.advance(2.0)
    x, y, yaw = relative(goal, base.pose)
    return Visit(state == "arrived" and hypot(x, y) <= 0.02 and abs(yaw) <= 0.03, time, reason)


def measure() -> Iterator[Line]:
    """The plain odometry comes evenly, at the rate at which the other's pose changes."""
    with Pool() as pool:
        for name, (flaws, rate) in DRIVERS.items():
            runs = pool.starmap(visit, [(seed, flaws) for seed in range(_GOALS)])
            plain = pool.starmap(visit, [(seed, {}, rate) for seed in range(_GOALS)])
            yield Line(f"{name}: arrivals in tolerance", sum(r.good for r in runs), ">= 99")
            yield Line("  on plain odometry", sum(r.good for r in plain))
            times = [(a.time, b.time) for a, b in zip(runs, plain) if a.good and b.good]
            ours, theirs = map(sum, zip(*times))
            yield Line("  total time / on plain odometry", ours / theirs, "<= 1.1")
