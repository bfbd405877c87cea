"""Launch arguments are text: read each kind, or say what is wrong with it."""

import os
import re
from collections.abc import Mapping
from math import isfinite
from pathlib import Path
from typing import Any

from .._errors import WclfError
from .._parameters.files import NODE_NAMES, config_directory, find_config, read_values
from .._parameters.nodes import ACTIONS
from .._parameters.settings import Settings

Arguments = Mapping[str, str]


def read_flag(a: Arguments, name: str) -> bool:
    """Read `true` or `false`."""
    if a[name].lower() not in ("true", "false"):
        raise WclfError(f"{name}:={a[name]} must be true or false")
    return a[name].lower() == "true"


def read_numbers(a: Arguments, name: str, count: int) -> list[float]:
    """Read `count` finite numbers."""
    try:
        numbers = [float(word) for word in re.findall(r"[^\s,\[\]]+", a[name])]
    except ValueError:
        numbers = []
    if len(numbers) != count or not isfinite(sum(numbers)):
        raise WclfError(f"{name}:={a[name]} must be {count} number(s), with spaces between them")
    return numbers


def read_actions(a: Arguments) -> dict[str, Any]:
    """Read `actions` as a list of names, or `all`. Without any, the files decide."""
    names = re.findall(r"[^\s,\[\]'\"]+", a.get("actions", ""))
    return {"actions": list(ACTIONS) if names == ["all"] else names} if names else {}


def read_map_path(a: Arguments) -> str:
    """Read `map` as the absolute path of a file."""
    path = os.path.abspath(os.path.expanduser(a["map"]))
    if not os.path.isfile(path):
        raise WclfError(f"map:={a['map']} is no file")
    return path


def read_namespace(a: Arguments) -> str:
    """Read the namespace, without its outer slashes."""
    namespace = a["namespace"].strip("/")
    if namespace and not re.fullmatch(r"[A-Za-z_]\w*(/[A-Za-z_]\w*)*", namespace, re.A):
        raise WclfError(f"namespace:={a['namespace']} may hold letters, digits, _ and / only")
    return namespace


def read_robot(a: Arguments) -> str:
    """Read `robot`, or else name the shipped file for `TURTLEBOT3_MODEL`."""
    if a["robot"]:
        return a["robot"]
    model = os.environ.get("TURTLEBOT3_MODEL", "").strip()
    if not model:
        raise WclfError("say which robot, such as robot:=turtlebot3_burger or robot:=turtlebot4")
    files = sorted(config_directory().glob("turtlebot3_*.yaml"))
    shipped = {file.stem.removeprefix("turtlebot3_"): str(file) for file in files}
    if model not in shipped:
        raise WclfError(
            f"TURTLEBOT3_MODEL is '{model}', but must be one of: {', '.join(shipped)}; "
            "or pass robot:= with a file of your own"
        )
    return shipped[model]


def read_files(a: Arguments, *shipped: str) -> list[Path]:
    """Return the shipped files and then the user's, which has to apply in this namespace."""
    files = [find_config(name).resolve() for name in shipped]
    if a["params_file"]:
        files.append(find_config(a["params_file"]).resolve())
        prefix = f"/{read_namespace(a)}".rstrip("/")
        if not read_values(files[-1], [f"{prefix}/{name}" for name in NODE_NAMES.values()]):
            raise WclfError(
                f"no value in {files[-1]} applies to {prefix}/wclf_controller: use '/**:'"
            )
    return files


def read_start(a: Arguments, settings: Settings, size: int) -> dict[str, Any]:
    """Read `start` as numbers or as 1, 2, ... for one of the paper's starts."""
    if not a["start"]:
        return {}
    starts = settings["paper.starts"]
    if a["start"].isdecimal() and 1 <= int(a["start"]) <= len(starts) // size:
        return {"simulator.start": list(starts[(int(a["start"]) - 1) * size :][:size])}
    return {"simulator.start": read_numbers(a, "start", size)}
