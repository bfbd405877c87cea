"""`wclf demo`: the controller and the simulator as two processes, over real DDS."""

import os
import subprocess
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from math import hypot
from pathlib import Path
from tempfile import TemporaryDirectory

from .._isolation import isolate
from .._nodes.entry import command
from .._parameters.files import config_directory, load
from .._robot.geometry import relative
from .._simulation.csv_file import read_run
from .goto import follow, open_client
from .outputs import check_own, check_plot

_SPEEDUP = 4.0
# Seconds, each ample for a slow and busy computer:
_START_TIMEOUT = 30.0
_GOAL_TIMEOUT = 90.0
_REPORT_TIMEOUT = 10.0
_EXIT_TIMEOUT = 5.0


@contextmanager
def _running(arguments: list[str], log: Path) -> Iterator[None]:
    with log.open("w") as file:
        nodes = [
            subprocess.Popen([*command(name), *arguments], stdout=file, stderr=file)
            for name in ("simulator_node", "controller_node")
        ]
    try:
        yield
    finally:
        for node in nodes:
            node.terminate()
        for node in nodes:
            try:
                node.wait(_EXIT_TIMEOUT)
            except subprocess.TimeoutExpired:
                node.kill()


def run(a: Namespace) -> bool:
    """Succeeds on arrival with no collision. A namespace of its own is a second guard."""
    plot = a.plot or Path("wclf_demo.png")
    check_plot(plot, of_run=True)
    if not a.plot:
        check_own(plot, "--plot")
    isolate()
    files = [config_directory() / f"{name}.yaml" for name in ("turtlebot3_burger", a.scene)]
    settings, namespace = load(*files), f"/wclf_demo_{os.getpid()}"
    goal = settings["simulator.goal"]
    with TemporaryDirectory() as folder, open_client(namespace, []) as client:
        record, log = Path(folder, "run.csv"), Path(folder, "nodes.log")
        remaps = f"__ns:={namespace}", "/tf:=tf", "/tf_static:=tf_static"
        arguments = ["--ros-args", *(word for remap in remaps for word in ("-r", remap))]
        arguments += [word for file in files for word in ("--params-file", str(file))]
        arguments += ["-p", f"simulator.speedup:={_SPEEDUP}", "-p", f"record_file:={record}"]
        print(
            f"a simulated TurtleBot3 Burger drives to {goal} at {_SPEEDUP:g} times real time, "
            f"on this machine only (ROS domain {os.environ['ROS_DOMAIN_ID']})",
            flush=True,
        )
        with _running(arguments, log):
            arrived = follow(client, goal, "odom", _START_TIMEOUT, _GOAL_TIMEOUT)
            client.truth = {}
            client.wait(lambda: client.truth, _REPORT_TIMEOUT)
        if not (arrived and client.truth):
            print(f"the nodes said:\n{log.read_text(errors='replace')}", file=sys.stderr)
            return False
        result, truth = read_run(record), client.truth

    from .._plots.run_plot import plot_run

    result.outcome = "arrived" if truth["collisions"] == "0" else "collided"
    plot_run(result, plot, settings)
    x, y, yaw = relative(goal, (float(truth["x"]), float(truth["y"]), float(truth["yaw"])))
    print(f"plot saved to {plot}; least gap to an obstacle {float(truth['least_gap']):.3f} m")
    print(f"{result.outcome}: final error {hypot(x, y):.4f} m, {abs(yaw):.4f} rad (true pose)")
    return result.ok
