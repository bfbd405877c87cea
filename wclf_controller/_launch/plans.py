"""From launch arguments to the processes to start."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from .._errors import WclfError
from .._isolation import confinement
from .._parameters.files import config_directory, load
from .._parameters.settings import is_robot
from .arguments import (
    Arguments,
    read_actions,
    read_files,
    read_flag,
    read_map_path,
    read_namespace,
    read_numbers,
    read_robot,
    read_start,
)

_OWN_TF = {"/tf": "tf", "/tf_static": "tf_static"}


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


def _nodes(
    a: Arguments, files: list[Path], values: dict[str, Any], remap: dict[str, str], *names: str
) -> list[Process]:
    """Check the parameters now, before anything starts, and give each node the same ones."""
    values = {**values, **{name: a[name] for name in ("law", "record_file") if a.get(name)}}
    values |= read_actions(a)
    if is_robot(load(*files, overrides=values)) != ("controller_node" in names):
        raise WclfError(f"{files[0].name} is not a file for {names[0]}")
    namespace, remappings = read_namespace(a), list(remap.items())
    processes = [Process(name, namespace, [*map(str, files), values], remappings) for name in names]
    if "rviz" in a and read_flag(a, "rviz"):
        processes.append(_rviz(a, values.get("use_sim_time", False), remap))
    return processes


def _rviz(a: Arguments, use_sim_time: bool, remap: dict[str, str]) -> Process:
    """Unlike the controller, RViz follows only one of the two conventions for tf."""
    namespace = read_namespace(a)
    view: tuple[str, ...] = "-d", str(config_directory() / "wclf.rviz")
    if not ("prefixed_frames" in a and read_flag(a, "prefixed_frames")):
        remap = _OWN_TF | remap
    elif namespace:
        view += "-f", f"{namespace}/odom"
    clock = {"use_sim_time": use_sim_time}
    return Process("rviz2", namespace, [clock], list(remap.items()), view, "rviz2", False)


def _robot(a: Arguments) -> Plan:
    """The controller and its watchdog, for a real robot or another simulator."""
    remap = {topic: a[f"{topic}_topic"] for topic in ("cmd_vel", "odom", "scan")}
    values = {"use_sim_time": read_flag(a, "use_sim_time")}
    files = read_files(a, read_robot(a))
    if "navigate_to_pose" not in read_actions(a).get("actions", ["navigate_to_pose"]):
        remap["goal_pose"] = "wclf_controller/goal_pose"  # a clicked goal is for Nav2's navigator
    return Plan(_nodes(a, files, values, remap, "controller_node", "watchdog_node"), {})


def _simulation(a: Arguments, files: list[Path], *names: str) -> Plan:
    """Commands go to `sim/...`, where no real machine listens, on a local domain."""
    if not (a["domain_id"].isdecimal() and int(a["domain_id"]) <= 232):
        raise WclfError(f"domain_id:={a['domain_id']} must be a whole number from 0 to 232")
    settings = load(*files)
    size = 3 if is_robot(settings) else len(settings["system.states"])
    values = read_start(a, settings, size)
    if a.get("map"):
        values["world.map"] = read_map_path(a)
    if a["speedup"]:
        values["simulator.speedup"] = read_numbers(a, "speedup", 1)[0]
    if "use_sim_time" in a and read_flag(a, "use_sim_time"):
        values |= {"use_sim_time": True, "simulator.publish_clock": True}
    remap = {**_OWN_TF, "cmd_vel": "sim/cmd_vel", "input": "sim/input"}
    return Plan(_nodes(a, files, values, remap, *names), confinement(int(a["domain_id"])))


def _robot_simulation(a: Arguments, *shipped: str) -> Plan:
    files = read_files(a, *shipped)
    plan = _simulation(a, files, "controller_node", "simulator_node", "watchdog_node")
    if a["goal"].lower() != "none":
        settings = load(*files)
        goal = read_numbers(a, "goal", 3) if a["goal"] else settings["simulator.goal"]
        words = "goto", *map(repr, goal), "--wait", "60"
        if settings["simulator.localiser"] != "none":
            words += "--frame", "map"
        plan.processes.append(Process("wclf", read_namespace(a), [], [], words, vital=False))
    return plan


_COMMON = {
    "params_file": ("", "your parameter file, with the values that differ"),
    "namespace": ("", "namespace of all nodes and topics"),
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
_ROBOTS = "turtlebot3_burger, turtlebot3_waffle, turtlebot3_waffle_pi, turtlebot4, jackal or a path"
_ACTIONS = "Nav2's actions to serve, such as follow_path, or all; empty: those of the files"
_TURTLEBOT = {
    **_ROBOT,
    **_SIMULATED,
    "robot": ("turtlebot3_burger", _ROBOTS),
    "actions": ("", _ACTIONS),
}
_REAL = {
    "robot": ("", f"{_ROBOTS}; empty: from TURTLEBOT3_MODEL"),
    **_ROBOT,
    **{f"{name}_topic": (name, f"where {name} is") for name in ("cmd_vel", "odom", "scan")},
    "prefixed_frames": ("false", "for RViz: the robot keeps /tf and prefixes its frames"),
}
_GOAL = "'x y yaw', or none to wait for one; empty: simulator.goal of the files"

LAUNCHES: dict[str, tuple[Callable[[Arguments], Plan], dict[str, tuple[str, str]]]] = {
    "robot": (_robot, _REAL),
    "nav2": (_robot, {**_REAL, "actions": ("all", _ACTIONS)}),
    "turtlebot_sim": (
        lambda a: _robot_simulation(a, a["robot"]),
        {**_TURTLEBOT, "goal": ("1.5 1.0 1.57", _GOAL)},
    ),
    "obstacles": (
        lambda a: _robot_simulation(a, a["robot"], "obstacle_course"),
        {**_TURTLEBOT, "goal": ("", _GOAL)},
    ),
    "nav2_sim": (
        lambda a: _robot_simulation(a, a["robot"], "warehouse"),
        {
            **_TURTLEBOT,
            "robot": ("turtlebot4", _ROBOTS),
            "actions": ("all", _ACTIONS),
            "goal": ("none", _GOAL),
            "map": ("", "a map server's YAML file; empty: that of the files"),
        },
    ),
    "paper_unicycle": (
        lambda a: _robot_simulation(a, "paper_unicycle"),
        {**_ROBOT, **_SIMULATED, **_PAPER, "goal": ("", _GOAL)},
    ),
    "system": (
        lambda a: _simulation(
            a, read_files(a, a["config"]), "system_controller_node", "plant_node"
        ),
        {
            "config": ("paper_warmup", "paper_warmup, polynomial, pendulum, or the path of a file"),
            **_COMMON,
            **_SIMULATED,
            **_PAPER,
        },
    ),
}
"""For each launch file: its planner, and each argument's default and description."""
