"""The node, with a Burger's lidar and no map, in a hall of 50 x 50 m with shelves and pillars.

First in real time, with odometry at 20 Hz, in turn with a bare node. Every 3 s a new goal lies
behind a shelf, so the node keeps planning, and `~/plan` and `~/grid` have subscribers. This
gives the round trip and the processor time. Then a simulated hour of goals all over the hall,
as fast as the node answers, gives the memory.
"""

from collections.abc import Iterator
from random import Random
from time import perf_counter

import numpy as np
from nav_msgs.msg import OccupancyGrid, Path

from ..table import Line
from .rig import BARE, CONTROLLER, Rig, local_ros, running, side_by_side
from .throttle import processor_time

_REAL_TIME, _HOUR = 60.0, 3600.0  # s
_SHELVES = [(x, y) for x in range(-20, 21, 5) for y in range(-21, 22, 6)]
_WALLS = [-25, -25, 25, -25, 25, -25, 25, 25, 25, 25, -25, 25, -25, 25, -25, -25]
_HALL = {
    "world.walls": _WALLS + [v for x, y in _SHELVES for v in (x, y - 1.5, x, y + 1.5)],
    "world.discs": [v for x, y in _SHELVES for v in (x + 2.5, y + 2.0, 0.25)],
    "simulator.start": (-1.0, 3.0, 0.0),
}


def _replan(bare: Rig, ours: Rig, random: Random) -> tuple[list[list[float]], int]:
    """Return both nodes' round trips, and how many plans led round something."""
    plans: list[bytes] = []
    ours.node.create_subscription(
        Path, "wclf_controller/plan", lambda m: plans.append(m), 1, raw=True
    )
    ours.node.create_subscription(
        OccupancyGrid, "wclf_controller/grid", lambda _: None, 1, raw=True
    )

    def send_goal(step: int) -> None:
        if step % 60 == 0:
            x, y, _ = ours.base.pose
            shelf = min(_SHELVES, key=lambda s: abs(complex(s[0] - x, s[1] - y)))
            beyond = np.sign(shelf[0] - x) * random.uniform(1.0, 4.0)
            ours.send((shelf[0] + beyond, shelf[1] + random.uniform(-0.5, 0.5), 0.0))

    trips = side_by_side(bare, ours, _REAL_TIME, send_goal)
    return trips, sum(len(plan) > 1000 for plan in plans)


def _roam(rig: Rig, seconds: float, random: Random) -> None:
    end = rig.base.time + seconds
    while rig.base.time < end:
        if rig.round_trip() is None or rig.zeros >= 3:
            rig.zeros = 0
            rig.send((5.0 * random.randint(-5, 4) + 1.2, random.uniform(-24.0, 24.0), 0.0))


def measure() -> Iterator[Line]:
    """The memory is compared with that after the first quarter of the hour."""
    random = Random(0)
    with local_ros(), running(BARE) as bare, running(CONTROLLER, world=_HALL) as ours:
        for rig in (bare, ours):
            rig.first_command()
        for rig in (bare, ours):
            rig.drain()
        before, start = processor_time(ours.process), perf_counter()
        trips, plans = _replan(bare, ours, random)
        load = (processor_time(ours.process) - before) / (perf_counter() - start)
        slow = [1e3 * np.percentile(times, 99) for times in trips]
        yield Line("plans published that lead round something", plans, ">= 1")
        yield Line("round trip, p99 (ms): bare node", slow[0])
        yield Line("round trip, p99 (ms): controller while replanning", slow[1])
        yield Line("  controller / bare node", slow[1] / slow[0], "<= 5")
        yield Line("share of one core", load, "<= 0.3")
        _roam(ours, 0.25 * _HOUR, random)
        warm = ours.memory("VmRSS")
        _roam(ours, 0.75 * _HOUR, random)
        yield Line("mean speed (m/s)", ours.base.path_length / ours.base.time, ">= 0.1")
        yield Line("collisions", ours.base.collisions, "<= 0")
        yield Line("memory after an hour / after a quarter", ours.memory("VmRSS") / warm, "<= 1.02")
        yield Line("peak memory (MiB)", ours.memory("VmHWM"))
        yield Line("  controller / bare node", ours.memory("VmHWM") / bare.memory("VmHWM"), "<= 2")
