"""From launch arguments to the processes to start."""

import os
import re
from collections.abc import Callable, Mapping
from math import isfinite
from pathlib import Path
from typing import Any, NamedTuple

from .._errors import WclfError
from .._isolation import confinement
from .._parameters.files import NODE_NAMES, config_directory, find_config, load, read_values
from .._parameters.settings import Settings, is_robot

Arguments = Mapping[str, str]


class Process(NamedTuple):
    """One node. If a `vital` one ends, the whole launch does."""

    executable: str
    namespace: str
    parameters: list[Any]
    remappings: list[tuple[str, str]]
    arguments: tuple[str, ...] = ()
    package: str = "wclf_controller"
    vital: bool = True


class Plan(NamedTuple):
    """`environment` is empty for a real robot, and confines DDS for a simulation."""

    processes: list[Process]
    environment: dict[str, str]


def _flag(a: Arguments, name: str) -> bool:
    if a[name].lower() not in ("true", "false"):
        raise WclfError(f"{name}:={a[name]} must be true or false")
    return a[name].lower() == "true"


def _numbers(a: Arguments, name: str, count: int) -> list[float]:
    try:
        numbers = [float(word) for word in re.findall(r"[^\s,\[\]]+", a[name])]
    except ValueError:
        numbers = []
    if len(numbers) != count or not isfinite(sum(numbers)):
        raise WclfError(f"{name}:={a[name]} must be {count} number(s), with spaces between them")
    return numbers


def _namespace(a: Arguments) -> str:
    namespace = a["namespace"].strip("/")
    if namespace and not re.fullmatch(r"[A-Za-z_]\w*(/[A-Za-z_]\w*)*", namespace, re.A):
        raise WclfError(f"namespace:={a['namespace']} may hold letters, digits, _ and / only")
    return namespace


def _files(a: Arguments, *shipped: str) -> list[Path]:
    """Return the shipped files and then the user's, which has to apply in this namespace."""
    files = [find_config(name).resolve() for name in shipped]
    if a["params_file"]:
        files.append(find_config(a["params_file"]).resolve())
        prefix = f"/{_namespace(a)}".rstrip("/")
        if not read_values(files[-1], [f"{prefix}/{name}" for name in NODE_NAMES.values()]):
            raise WclfError(
                f"no value in {files[-1]} applies to {prefix}/wclf_controller: use '/**:'"
            )
    return files


def _start(a: Arguments, settings: Settings, size: int) -> dict[str, Any]:
    """Read `start` as numbers or as 1, 2, ... for one of the paper's starts."""
    if not a["start"]:
        return {}
    starts = settings["paper.starts"]
    if a["start"].isdecimal() and 1 <= int(a["start"]) <= len(starts) // size:
        return {"simulator.start": list(starts[(int(a["start"]) - 1) * size :][:size])}
    return {"simulator.start": _numbers(a, "start", size)}


def _nodes(
    a: Arguments, files: list[Path], values: dict[str, Any], remap: dict[str, str], *names: str
) -> list[Process]:
    """Check the parameters now, before anything starts, and give each node the same ones."""
    values = {**values, **{name: a[name] for name in ("law", "record_file") if a.get(name)}}
    if is_robot(load(*files, overrides=values)) != ("controller_node" in names):
        raise WclfError(f"{files[0].name} is not a file for {names[0]}")
    remappings = [("/tf", "tf"), ("/tf_static", "tf_static"), *remap.items()]
    namespace = _namespace(a)
    processes = [Process(name, namespace, [*map(str, files), values], remappings) for name in names]
    if "rviz" in a and _flag(a, "rviz"):
        view = "-d", str(config_directory() / "wclf.rviz")
        clock = {"use_sim_time": values.get("use_sim_time", False)}
        processes.append(Process("rviz2", namespace, [clock], remappings, view, "rviz2", False))
    return processes


def robot(a: Arguments) -> Plan:
    """The controller and its watchdog, for a real robot or another simulator."""
    model = os.environ.get("TURTLEBOT3_MODEL")
    name = a["robot"] or (model and f"turtlebot3_{model}")
    if not name:
        raise WclfError(
            "say which robot: robot:=turtlebot3_burger, turtlebot3_waffle_pi or turtlebot4"
        )
    remap = {topic: a[f"{topic}_topic"] for topic in ("cmd_vel", "odom", "scan")}
    values = {"use_sim_time": _flag(a, "use_sim_time")}
    return Plan(_nodes(a, _files(a, name), values, remap, "controller_node", "watchdog_node"), {})


def _simulation(a: Arguments, files: list[Path], *names: str) -> Plan:
    """Commands go to `sim/...`, where no real machine listens, on a local domain."""
    if not (a["domain_id"].isdecimal() and int(a["domain_id"]) <= 232):
        raise WclfError(f"domain_id:={a['domain_id']} must be a whole number from 0 to 232")
    settings = load(*files)
    size = 3 if is_robot(settings) else len(settings["system.states"])
    values = _start(a, settings, size)
    if a["speedup"]:
        values["simulator.speedup"] = _numbers(a, "speedup", 1)[0]
    if "use_sim_time" in a and _flag(a, "use_sim_time"):
        values |= {"use_sim_time": True, "simulator.publish_clock": True}
    remap = {"cmd_vel": "sim/cmd_vel", "input": "sim/input"}
    return Plan(_nodes(a, files, values, remap, *names), confinement(int(a["domain_id"])))


def _robot_simulation(a: Arguments, *shipped: str) -> Plan:
    files = _files(a, *shipped)
    plan = _simulation(a, files, "controller_node", "simulator_node", "watchdog_node")
    if a["goal"].lower() != "none":
        goal = _numbers(a, "goal", 3) if a["goal"] else load(*files)["simulator.goal"]
        words = "goto", *map(repr, goal), "--wait", "60"
        plan.processes.append(Process("wclf", _namespace(a), [], [], words, vital=False))
    return plan


_COMMON = {
    "params_file": ("", "your parameter file, with the values that differ"),
    "namespace": ("", "namespace of all nodes, topics and tf"),
    "record_file": ("", "CSV file to record to"),
}
_ROBOT = {
    **_COMMON,
    "rviz": ("false", "start RViz"),
    "use_sim_time": ("false", "follow /clock"),
}
_SIMULATED = {
    "start": ("", "initial state, such as '0 0 1.57'; empty: that of the files"),
    "speedup": ("", "simulated seconds per real second"),
    "domain_id": ("77", "ROS_DOMAIN_ID of the simulation, which stays on this machine"),
}
_PAPER = {
    "start": ("", "1 to 4 for the paper's starts, or the numbers of a state"),
    "law": ("", "switching, relaxed or wclf; empty: that of the files"),
}
_ROBOTS = "turtlebot3_burger, turtlebot3_waffle_pi, turtlebot4, or the path of a file"
_TURTLEBOT = {**_ROBOT, **_SIMULATED, "robot": ("turtlebot3_burger", _ROBOTS)}
_GOAL = "'x y yaw', or none to wait for one; empty: simulator.goal of the files"

LAUNCHES: dict[str, tuple[Callable[[Arguments], Plan], dict[str, tuple[str, str]]]] = {
    "robot": (
        robot,
        {
            "robot": ("", f"{_ROBOTS}; empty: from TURTLEBOT3_MODEL"),
            **_ROBOT,
            **{f"{name}_topic": (name, f"where {name} is") for name in ("cmd_vel", "odom", "scan")},
        },
    ),
    "turtlebot_sim": (
        lambda a: _robot_simulation(a, a["robot"]),
        {**_TURTLEBOT, "goal": ("1.5 1.0 1.57", _GOAL)},
    ),
    "obstacles": (
        lambda a: _robot_simulation(a, a["robot"], "obstacle_course"),
        {**_TURTLEBOT, "goal": ("", _GOAL)},
    ),
    "paper_unicycle": (
        lambda a: _robot_simulation(a, "paper_unicycle"),
        {**_ROBOT, **_SIMULATED, **_PAPER, "goal": ("", _GOAL)},
    ),
    "system": (
        lambda a: _simulation(a, _files(a, a["config"]), "system_controller_node", "plant_node"),
        {
            "config": ("paper_warmup", "paper_warmup, polynomial, pendulum, or the path of a file"),
            **_COMMON,
            **_SIMULATED,
            **_PAPER,
        },
    ),
}
"""For each launch file: its planner, and each argument's default and description."""
