"""One control step, from pose to command, against CBFpy and cvxpy on the same poses."""

from collections import defaultdict
from collections.abc import Iterator
from importlib.util import find_spec
from statistics import median
from time import perf_counter
from typing import Any

from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import load
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._parameters.simulation import SimulatorSettings
from wclf_controller._robot.geometry import STOP, Command, Pose, relative
from wclf_controller._robot.pilot import Pilot
from wclf_controller._robot.sensing.frames import Goal, Odometry
from wclf_controller._simulation.base import Base
from wclf_controller._simulation.robot_loop import drive

from .goals import seeded_goal
from .peers import cbfpy_step, cvxpy_step
from .table import Line

_RUNS = 40
_CVXPY_EVERY = 20


def _record(settings: Any) -> list[tuple[Odometry, Command, bool]]:
    """Return each step's odometry, the command before it, and whether it needed the solver."""
    pilot, steps, last, calls = Pilot(typed(RobotSettings, settings)), [], STOP, []
    backend = pilot.approach.law.backend
    pilot.approach.law.backend = lambda *problem: calls.append(1) or backend(*problem)
    for _ in drive(pilot, Base(typed(SimulatorSettings, settings))):
        steps.append((pilot.odometry, last, bool(calls)))
        last = pilot.command
        calls.clear()
    return steps


def measure() -> Iterator[Line]:
    """Our time is the whole state machine's. The contenders take turns, run by run."""
    robot = {**load("turtlebot3_burger"), "simulator.scan_rate": 0.0}
    pilots = {
        solver: Pilot(typed(RobotSettings, {**robot, "solver": solver}))
        for solver in ("osqp", "daqp")
    }
    approach, peers = pilots["osqp"].approach, {}
    if find_spec("cbfpy"):
        peers["CBFpy"] = cbfpy_step(approach, "qpax")
        if find_spec("elastiqp"):
            peers["CBFpy on ElastiQP"] = cbfpy_step(approach, "elastiqp")
    if find_spec("cvxpy"):
        peers["cvxpy"] = cvxpy_step(approach)
    for missing in {"CBFpy", "cvxpy"} - peers.keys():
        print(f"  skipped: {missing} is not installed")

    times: dict[str, list[float]] = defaultdict(list)
    for seed in range(_RUNS):
        goal: Pose = seeded_goal(seed)
        steps = _record({**robot, "simulator.goal": goal, "simulator.seed": seed})
        for solver, pilot in pilots.items():
            pilot.set_goal(Goal(goal))
            for odometry, _, solved in steps:
                start = perf_counter()
                pilot.on_odometry(odometry, odometry.stamp)
                elapsed = perf_counter() - start
                times[solver].append(elapsed)
                if solved:
                    times[f"{solver}, only steps that call it"].append(elapsed)
        for name, peer in peers.items():
            peer((1.0, 0.0, 3.0), STOP)  # compiled and warm
            for odometry, last, _ in steps[:: _CVXPY_EVERY if name == "cvxpy" else 1]:
                x = relative(goal, odometry.pose)
                start = perf_counter()
                peer(x, last)
                times[name].append(perf_counter() - start)

    medians = {name: median(values) for name, values in sorted(times.items())}
    for name, value in medians.items():
        yield Line(f"median step (µs): {name}", 1e6 * value)
    calling = len(times["osqp, only steps that call it"]) / len(times["osqp"])
    yield Line("share of steps that call the solver", calling)
    targets = {("CBFpy", "osqp"): ">= 2", ("CBFpy", "daqp"): ">= 5", ("cvxpy", "osqp"): ">= 100"}
    for peer in peers:
        for ours in sorted(medians.keys() - peers.keys()):
            yield Line(
                f"{peer} / {ours}", medians[peer] / medians[ours], targets.get((peer, ours), "")
            )
