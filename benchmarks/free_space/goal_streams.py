"""A noisy goal that is sent again and again, as by a detector, against the same goal sent once."""

from collections.abc import Iterator
from math import hypot, inf
from multiprocessing import Pool
from random import Random
from statistics import median
from typing import NamedTuple

from wclf_controller._parameters.files import load
from wclf_controller._robot.geometry import relative
from wclf_controller._robot.localisation.frames import Goal
from wclf_controller._simulation.robot_loop import exchange, pilot_and_base

from ..table import Line
from .plants import seeded_offsets
from .slowdowns import ROBOTS

_RUNS = 500
_LONGEST = 90.0  # s
_STAY = 10.0  # s after the arrival for which the goals go on


class Visit(NamedTuple):
    """`error` is that of the true pose at the end, in tolerances."""

    time: float
    error: float
    stayed: bool


def visit(seed: int, streamed: bool) -> Visit:
    """Half of the streams have the greatest noise, and a third are in the robot's own frame."""
    random = Random(f"stream {seed}")
    tolerance = random.choice([0.03, 0.05, 0.1, 0.25])
    rate, noise = 2.0 * 15.0 ** random.random(), tolerance * min(0.5, random.random())
    (goal,) = seeded_offsets(seed, 1)
    values = {"goal.xy_tolerance": tolerance, "goal.yaw_tolerance": tolerance}
    is_roomy = hypot(*goal[:2]) > 2.0
    disc = {"world.discs": [0.5 * goal[0], 0.5 * goal[1], 0.15]}
    values |= {"simulator.seed": seed} | (disc if is_roomy else {"obstacles.source": "off"})
    pilot, base = pilot_and_base(load(ROBOTS[seed % len(ROBOTS)], overrides=values))
    pilot.set_goal(Goal(goal))
    due, time = 0.0 if streamed else inf, inf
    stayed = True
    while base.time < min(_LONGEST, time + _STAY):
        while due <= base.time:
            due += 1.0 / rate
            x, y, yaw = (random.gauss(value, noise) for value in goal)
            seen = Goal(relative(base.pose, (x, y, yaw)), "base_link")
            pilot.set_goal(Goal((x, y, yaw)) if seed % 3 else seen)
        exchange(pilot, base)
        arrived = pilot.status()[0] == "arrived"
        stayed &= arrived or time == inf
        time = min(time, base.time) if arrived else time
        base.advance(base.settings.run.step or 0.05)
    x, y, yaw = relative(goal, base.pose)
    return Visit(time, max(hypot(x, y), abs(yaw)) / tolerance, stayed)


def measure() -> Iterator[Line]:
    """The noise is Gaussian, with a deviation of up to half the tolerance in x, y and yaw."""
    with Pool() as pool:
        streams, singles = (
            pool.starmap(visit, [(seed, streamed) for seed in range(_RUNS)])
            for streamed in (True, False)
        )
    ratios = sorted(stream.time / single.time for stream, single in zip(streams, singles))
    yield Line(f"of {_RUNS} streams, arrive", sum(v.time < inf for v in streams), f">= {_RUNS}")
    yield Line("  stay arrived", sum(visit.stayed for visit in streams))
    yield Line("  end within tolerance of the true goal", sum(v.error <= 1.0 for v in streams))
    total = sum(v.time for v in streams) / sum(v.time for v in singles)
    yield Line("total time / a single goal's", total, "<= 1.1")
    yield Line("  median", median(ratios), "<= 1.1")
    yield Line("  runs over 1.1", sum(ratio > 1.1 for ratio in ratios))
    yield Line("  worst", ratios[-1])
