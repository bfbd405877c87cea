"""The node, with a TurtleBot 4's lidar, among 20 people who walk to and fro in a hall.

In real time, with odometry at 20 Hz, in turn with a bare node.
"""

from collections.abc import Iterator
from random import Random
from statistics import median
from time import perf_counter

import numpy as np

from ..table import Line
from .rig import BARE, Rig, controller, local_ros, running, side_by_side
from .throttle import processor_time

_PEOPLE = 20
SECONDS = 60.0
_HALF = 4.5  # m from the hall's middle to its walls


def _hall() -> dict[str, object]:
    random, inside = Random(0), _HALF - 0.5
    corners = [(-_HALF, -_HALF), (_HALF, -_HALF), (_HALF, _HALF), (-_HALF, _HALF)]
    places = [[random.uniform(-inside, inside) for _ in "xy"] for _ in range(4 * _PEOPLE)]
    return {
        "world.walls": [v for i in range(4) for v in (*corners[i - 1], *corners[i])],
        "world.walkers": [str(places[i::_PEOPLE]) for i in range(_PEOPLE)],
        "world.walker_speeds": [random.uniform(0.6, 1.4) for _ in range(_PEOPLE)],
        "world.walkers_repeat": True,
    }


def _keep_crossing(rig: Rig, step: int) -> None:
    if step % 200 == 0:
        rig.send((2.0 if step % 400 else -2.0, 0.0, 0.0))


def beside_a_bare_node(
    bare: Rig, ours: Rig, what: str, ratio_target: str, load_target: str
) -> Iterator[Line]:
    """Drive to and fro for a minute, with a new goal every 10 s."""
    for rig in (bare, ours):
        rig.first_command()
    for rig in (bare, ours):
        rig.drain()
    before, start = processor_time(ours.process), perf_counter()
    trips = side_by_side(bare, ours, SECONDS, lambda step: _keep_crossing(ours, step))
    load = (processor_time(ours.process) - before) / (perf_counter() - start)
    slow = [1e3 * np.percentile(times, 99) for times in trips]
    yield Line("metres driven", ours.base.path_length, ">= 1")
    yield Line("median round trip / a bare node's", median(trips[1]) / median(trips[0]))
    yield Line("round trip, p99 (ms): bare node", slow[0])
    yield Line(f"round trip, p99 (ms): controller {what}", slow[1])
    yield Line("  controller / bare node", slow[1] / slow[0], ratio_target)
    yield Line("share of one core", load, load_target)


def measure() -> Iterator[Line]:
    """The walkers ignore the robot."""
    robot = "turtlebot4"
    with (
        local_ros(),
        running(BARE) as bare,
        running(controller(robot), world=_hall(), robot=robot) as ours,
    ):
        yield from beside_a_bare_node(bare, ours, f"among {_PEOPLE} people", "<= 3", "<= 0.25")
