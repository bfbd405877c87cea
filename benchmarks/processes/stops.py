"""How soon a zero command reaches the base after something goes wrong at full speed."""

import signal
import subprocess
from collections.abc import Iterator
from random import Random
from time import perf_counter, sleep

from wclf_controller._nodes.entry import command

from ..table import Line
from .rig import CONTROLLER, local_ros, running

_TRIALS = 5
_CASES = {
    "odometry stops (time-out 0.5 s)": (None, 0.7),
    "SIGINT": (signal.SIGINT, 0.3),
    "SIGTERM": (signal.SIGTERM, 0.3),
    "SIGKILL, with the watchdog": (signal.SIGKILL, 1.0),
    "SIGSTOP, with the watchdog": (signal.SIGSTOP, 1.0),
}


def _time_to_stop(number: int | None, random: Random) -> float:
    with running(CONTROLLER) as rig:
        place = ["--ros-args", "-r", f"__ns:={rig.node.get_namespace()}"]
        watchdog = subprocess.Popen([*command("watchdog_node"), *place], stderr=subprocess.DEVNULL)
        try:
            rig.first_command()
            for _ in range(random.randrange(60, 80)):
                sleep(0.043)  # out of step with the nodes' timers
                rig.round_trip()
            if rig.zeros:
                raise RuntimeError("the robot should be moving")
            start = perf_counter()
            if number:
                rig.process.send_signal(number)
            while not rig.zeros and perf_counter() - start < 5.0:
                rig.executor.spin_once(0.005)
            return perf_counter() - start
        finally:
            for process in (watchdog, rig.process):
                process.kill()
                process.wait()


def measure() -> Iterator[Line]:
    """The worst of a few trials, in seconds."""
    random = Random(0)
    with local_ros():
        for name, (number, limit) in _CASES.items():
            worst = max(_time_to_stop(number, random) for _ in range(_TRIALS))
            yield Line(f"first zero after {name} (s)", worst, f"<= {limit}")
