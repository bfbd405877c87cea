"""The node on a fifth of one core, in the house with five people, in real time over DDS.

This emulates a slower computer, such as a Raspberry Pi. The simulator does not wait for the
node, and the watchdog is on guard. Where tf2 is installed, the goals are in `map`.
"""

import re
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack
from importlib.util import find_spec
from itertools import product
from math import dist
from os import devnull
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

from nav_msgs.msg import Odometry

from wclf_controller._isolation import isolate
from wclf_controller._nodes.client import goal_client
from wclf_controller._nodes.entry import command
from wclf_controller._nodes.runtime.node import NEWEST
from wclf_controller._parameters.writer import file_text
from wclf_controller._robot.messages import seconds

from ..among_people.contacts import OURS
from ..among_people.house import house_settings, visited
from ..table import Line
from .throttle import processor_time, throttled

_SHARE = 0.2
_PERIODS = 0.02, 0.1  # s: nearly a slower processor, and the pauses of a container's quota
_ROBOTS = "turtlebot3_burger", "turtlebot4"
_HOUSES = 3  # for each robot and period
_FRAME, _LOCALISER = ("map", "amcl") if find_spec("tf2_ros") else ("odom", "none")
_START_TIMEOUT = 60.0  # s
_GOAL_TIMEOUT = 300.0  # s
_ALARM = re.compile(r"\]: ((?:fault|stalled|the controller died).*)")
"""Nothing is wrong with the robot, so each such line of a log is a false alarm."""


class Result(NamedTuple):
    """`load` is the share of a core that the node used on the way."""

    arrived: bool
    alarms: int
    collisions: int
    seconds: float
    load: float
    pace: float
    """Simulated seconds for each real one."""
    error: float
    """Metres from the true pose to the goal."""


def _start(executable: str, file: Path, log: Path, stack: ExitStack) -> subprocess.Popen[bytes]:
    arguments = ["--ros-args", "--params-file", str(file), "-r", f"__ns:=/{file.parent.name}"]
    output = stack.enter_context(log.open("a"))
    process = subprocess.Popen([*command(executable), *arguments], stdout=output, stderr=output)
    stack.callback(process.wait)
    stack.callback(process.terminate)
    return process


def _alarms(log: str) -> list[str]:
    if "]: on guard" not in log:
        raise RuntimeError(f"the watchdog was not on guard, or the log has another format:\n{log}")
    return _ALARM.findall(log)


def drive(robot: str, seed: int, period: float) -> Result:
    """Cross one house, and print each false alarm. The node is held from its start."""
    overrides = {"obstacles.source": "required", "simulator.localiser": _LOCALISER}
    settings = house_settings(seed, robot, overrides)[0]
    with TemporaryDirectory(prefix="slow_") as folder, ExitStack() as stack:
        file, log = Path(folder, "house.yaml"), Path(folder, "nodes.log")
        file.write_text(file_text(settings, "A house with five people"))
        client = stack.enter_context(goal_client(f"/{file.parent.name}", []))
        stamps: list[float] = []
        client.create_subscription(
            Odometry, "odom", lambda m: stamps.append(seconds(m.header.stamp)), NEWEST
        )
        _start("simulator_node", file, Path(devnull), stack)
        _start("watchdog_node", file, log, stack)
        node = _start("controller_node", file, log, stack)
        stack.enter_context(throttled(node, _SHARE, period))
        client.wait(lambda: client.status.get("state") == "idle", _START_TIMEOUT)
        client.wait(lambda: False, 1.0)  # for the first scan
        before, start, first_stamp = processor_time(node), perf_counter(), stamps[-1]
        end = client.go(settings["simulator.goal"], _FRAME, 1.0, _GOAL_TIMEOUT, lambda _: None)
        elapsed = perf_counter() - start
        load = (processor_time(node) - before) / elapsed
        alarms = _alarms(log.read_text())
    for alarm in alarms:
        print(f"  {robot}, house {seed}: {alarm}")
    truth = client.truth
    return Result(
        arrived=end["state"] == "arrived",
        alarms=len(alarms),
        collisions=int(truth["collisions"]),
        seconds=elapsed,
        load=load,
        pace=(stamps[-1] - first_stamp) / elapsed,
        error=dist((float(truth["x"]), float(truth["y"])), settings["simulator.goal"][:2]),
    )


def measure() -> Iterator[Line]:
    """The time is compared with that of the same houses in lockstep, where the node is instant."""
    isolate()
    print(f"  the goals are in {_FRAME}", flush=True)
    for robot, period in product(_ROBOTS, _PERIODS):
        first = _HOUSES * _PERIODS.index(period)
        seeds = range(first, first + _HOUSES)
        runs = [drive(robot, seed, period) for seed in seeds]
        ratios = [run.seconds / visited(seed, robot, OURS).time for seed, run in zip(seeds, runs)]
        what = f"{robot}, paused every {period:g} s: arrivals"
        yield Line(what, sum(run.arrived for run in runs), f">= {_HOUSES}")
        yield Line("  false faults and watchdog stops", sum(run.alarms for run in runs), "<= 0")
        yield Line("  contacts", sum(run.collisions for run in runs), "<= 0")
        yield Line("  worst true error (m)", max(run.error for run in runs), "<= 0.15")
        yield Line("  least simulated / real time", min(run.pace for run in runs), ">= 0.98")
        yield Line("  greatest share of a core", max(run.load for run in runs), f"<= {_SHARE}")
        yield Line("  median time / lockstep", median(ratios))
