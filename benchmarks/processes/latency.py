"""The controller node against a bare rclpy node: round trip, memory and start-up."""

from collections.abc import Iterator
from compileall import compile_dir
from statistics import median
from time import sleep

import numpy as np

import wclf_controller

from ..table import Line
from .rig import BARE, CONTROLLER, Rig, local_ros, running

_ROUNDS = 3000
_STARTS = 10
_NO_ANSWER = 0.2  # s
_PAUSE = 0.01  # s before each message, so each node sees 50 a second and goes to sleep between


def round_trips(bare: Rig, ours: Rig) -> list[list[float]]:
    """Return each node's times; `_NO_ANSWER` for a message that got none by then.

    The two nodes answer in turn, so both meet the same state of the machine.
    """
    trips: list[list[float]] = [[], []]
    for rig in (bare, ours):
        rig.first_command()
    for rig in (bare, ours):
        rig.drain()
    for _ in range(_ROUNDS):
        ours.keep_busy()
        for rig, times in zip((bare, ours), trips):
            sleep(_PAUSE)
            for _ in range(3):  # an action's feedback and status are not to be timed
                rig.executor.spin_once(0.0)
            times.append(rig.round_trip(_NO_ANSWER) or _NO_ANSWER)
    return trips


def unanswered(trips: list[list[float]]) -> Iterator[Line]:
    """The odometry is best effort, so DDS itself may lose one. Many would spoil the ratios."""
    yield Line("messages with no answer: bare node", trips[0].count(_NO_ANSWER), "<= 3")
    yield Line("messages with no answer: controller", trips[1].count(_NO_ANSWER), "<= 0")


def measure() -> Iterator[Line]:
    """The start-up is from byte code, as after an installation, and the quickest of several.

    Fast DDS often misses a process that starts over 0.6 s after the rig, and finds it only 3 s
    later. A bare node that is held back so long meets the same wait.
    """
    compile_dir(wclf_controller.__path__[0], quiet=1)
    starts: tuple[list[float], list[float]] = [], []
    with local_ros():
        for _ in range(_STARTS):
            for words, times in zip((BARE, CONTROLLER), starts):
                with running(words) as rig:
                    times.append(rig.first_command())
        with running(BARE) as bare, running(CONTROLLER) as ours:
            trips = round_trips(bare, ours)
            memory = bare.memory("VmHWM"), ours.memory("VmHWM")

    yield from unanswered(trips)
    for name, values, target in (
        ("round trip, median (ms)", [1e3 * median(t) for t in trips], "<= 2"),
        ("round trip, p99 (ms)", [1e3 * np.percentile(t, 99) for t in trips], "<= 2"),
        ("peak memory (MiB)", memory, "<= 2"),
        ("time to the first command (s)", [min(t) for t in starts], "<= 3"),
    ):
        yield Line(f"{name}: bare node", values[0])
        yield Line(f"{name}: controller", values[1])
        yield Line("  controller / bare node", values[1] / values[0], target)
