"""Goals in `map`, through localisers whose error is renewed by motion or trembles at rest."""

from collections.abc import Iterator
from itertools import groupby, product
from math import hypot
from multiprocessing import Pool
from random import Random
from statistics import median
from typing import Any, NamedTuple

from wclf_controller._parameters.files import load
from wclf_controller._robot.geometry import compose, relative
from wclf_controller._simulation.robot_loop import drive, pilot_and_base

from ..table import Line
from .plants import seeded_offsets

_GOALS = 50  # for each of the six localisers
_ROBOTS = "turtlebot3_burger", "turtlebot4"


class Visit(NamedTuple):
    """`error` is that of the true position at rest, and `localiser_error` its localiser's then."""

    state: str
    time: float
    error: float
    localiser_error: float
    approaches: int


def visit(seed: int, flaws: dict[str, Any]) -> Visit:
    """Drive a fresh controller to one goal 0.5 to 3 m away, with odometry that drifts."""
    random, (goal,) = Random(f"drift {seed}"), seeded_offsets(seed, 1)
    values = {
        "simulator.seed": seed,
        "simulator.duration": 120.0,
        "simulator.odom_distance_drift": random.uniform(-0.02, 0.02),
        "simulator.odom_yaw_drift": random.uniform(-0.01, 0.01),
        "obstacles.source": "off",
    }
    pilot, base = pilot_and_base(load(_ROBOTS[seed % 2], overrides=values | flaws))
    states = [pilot.status()[0] for _ in drive(pilot, base, goal)]
    time = base.time
    base.advance(1.0)
    believed = compose(base.localiser.odom_in_map, base.reckoned)
    return Visit(
        state=states[-1],
        time=time,
        error=hypot(*relative(goal, base.pose)[:2]),
        localiser_error=hypot(*relative(believed, base.pose)[:2]),
        approaches=[state for state, _ in groupby(states)].count("driving"),
    )


def localiser(kind: str, noise: float) -> dict[str, Any]:
    """Return a localiser with this many metres of noise, and half as many radians."""
    return {
        "simulator.localiser": kind,
        "simulator.localiser_noise": noise,
        "simulator.localiser_yaw_noise": 0.5 * noise,
    }


def measure() -> Iterator[Line]:
    """Each goal is driven again through the same localiser without noise, for the time."""
    with Pool() as pool:
        for index, (kind, noise) in enumerate(product(("amcl", "slam"), (0.01, 0.03, 0.05))):
            seeds = range(index * _GOALS, (index + 1) * _GOALS)
            noisy, exact = (
                pool.starmap(visit, [(seed, localiser(kind, level)) for seed in seeds])
                for level in (noise, 0.0)
            )
            arrivals = sum(run.state == "arrived" for run in noisy)
            yield Line(f"{kind}, {100 * noise:g} cm: arrivals", arrivals, f">= {_GOALS}")
            yield Line("  second approaches", sum(run.approaches > 1 for run in noisy), "<= 0")
            time = sum(run.time for run in noisy) / sum(run.time for run in exact)
            yield Line("  total time / without noise", time, "<= 1.05")
            error = median(run.error for run in noisy)
            yield Line("  median true error (m)", error)
            own = median(run.localiser_error for run in noisy)
            yield Line("    / the localiser's own", error / own, "<= 1.1")
