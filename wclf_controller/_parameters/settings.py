"""A complete, valid set of parameter values."""

import re
from collections.abc import Mapping
from math import inf, sqrt
from typing import Any

from .._errors import WclfError, nearest
from .fields import typed
from .footprint import parse_footprint
from .method import NAMED_BY_USER
from .robot import CORRIDOR_HOLE, SensorSettings
from .simulation import ROBOT_STEP, SYSTEM_STEP
from .table import SPECS
from .world import WorldSettings

Settings = Mapping[str, Any]
"""Values by dotted name, for files, ROS and the command line. `typed` makes classes of them."""

_TOP_SPEED, _WHEEL_LIMIT = "limits.max_linear_velocity", "limits.max_wheel_velocity"
_MOST_SENSORS = 16
_TOPIC = re.compile(r"(~?/)?[A-Za-z_]\w{0,100}(/[A-Za-z_]\w{0,100}){0,20}", re.A)
_ROS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides.")
_SYSTEM_ONLY = (
    *("system.states", "system.inputs", "system.dynamics", "wclf.V", "wclf.W", "barrier.h"),
    *("safety.h", "cost.nominal", "cost.weights", "limits.lower", "limits.upper"),
)


def convert(name: str, value: Any) -> Any:
    """Return one value in its parameter's type, or raise with the reason."""
    if name in SPECS:
        return SPECS[name].convert(value)
    if name.startswith((*NAMED_BY_USER, *_ROS_OWN)):
        return value
    raise WclfError(f"unknown parameter '{name}'{nearest(name, SPECS)}")


def resolve(values: Mapping[str, Any]) -> Settings:
    """Fill in the defaults, and check each value and how the values combine."""
    settings = {name: spec.default for name, spec in SPECS.items()}
    settings.update({name: convert(name, value) for name, value in values.items()})
    if _WHEEL_LIMIT not in values and _outgrows_the_burger(settings):
        settings[_WHEEL_LIMIT] = settings[_TOP_SPEED]
    if is_robot(settings):
        _check_robot(settings)
    else:
        _check_system(settings)
    return settings


def is_robot(settings: Settings) -> bool:
    """Tell a robot's settings from those of an own system."""
    return all(settings[name] is None for name in _SYSTEM_ONLY)


def time_step(settings: Settings) -> float:
    """Return the simulation's step in seconds."""
    return float(settings["simulator.step"] or (ROBOT_STEP if is_robot(settings) else SYSTEM_STEP))


def _outgrows_the_burger(s: Settings) -> bool:
    """A Burger whose top speed was merely raised still needs its servos' limit."""
    body = "robot.footprint", "robot.radius", "robot.wheel_separation"
    is_other = any(s[name] != SPECS[name].default for name in body)
    return is_other and bool(s[_TOP_SPEED] > SPECS[_TOP_SPEED].default)


def _require(condition: object, message: str) -> None:
    if not condition:
        raise WclfError(message)


def _check_system(s: Settings) -> None:
    for name in ("system.states", "system.dynamics"):
        _require(s[name], f"{name} is missing: an own system needs it")
    _require(s["system.inputs"], "system.inputs names none, but a controller needs an input")
    if s["wclf.V"] is None:
        _require(
            s["safety.h"] or s["barrier.h"],
            "wclf.V is missing: an own system needs it, or a safety.h to filter by",
        )
        for name in ("wclf.W", "barrier.gamma"):
            _require(s[name] is None, f"{name} is set, but wclf.V is missing")


def _check_robot(s: Settings) -> None:
    parse_footprint(s["robot.footprint"])
    wheel = s["limits.max_wheel_velocity"] or inf
    for axis, by_wheels in (
        ("linear", wheel),
        ("angular", 2 * wheel / s["robot.wheel_separation"]),
    ):
        least, most = f"limits.min_{axis}_velocity", f"limits.max_{axis}_velocity"
        _require(s[least] <= s[most], f"{least} ({s[least]:g}) is above {most} ({s[most]:g})")
        _require(s[least] <= by_wheels, f"{least} is more than limits.max_wheel_velocity allows")
    if s["pair"] == "corridor":
        hole = CORRIDOR_HOLE * sqrt(s["corridor.delta"])
        _require(
            s["goal.xy_tolerance"] > hole,
            f"the corridor ends {hole:.3g} m from the goal: raise goal.xy_tolerance above that "
            "or lower corridor.delta",
        )
        _require(s["limits.allow_reverse"], "the corridor needs limits.allow_reverse: true")
    _check_sensors(s)
    for name in ("simulator.start", "simulator.goal"):
        _require(s[name] is None or len(s[name]) == 3, f"{name} needs 3 numbers: x, y, yaw")
    typed(WorldSettings, s).check()


def _check_sensors(s: Settings) -> None:
    least, most = "obstacles.min_height", "obstacles.max_height"
    _require(s[least] < s[most], f"{least} ({s[least]:g}) must be below {most} ({s[most]:g})")
    topics = typed(SensorSettings, s).topics
    lists = "obstacles.extra_scans and obstacles.point_clouds"
    _require(len(topics) <= _MOST_SENSORS, f"{lists} may name {_MOST_SENSORS} topics in all")
    for topic in topics:
        _require(_TOPIC.fullmatch(topic), f"{lists}: {topic!r:.60} is not the name of a topic")
        _require(topics.count(topic) == 1, f"{lists} name '{topic}' twice")
