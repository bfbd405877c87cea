"""Parameter values on their way from the command line and `ros2 param` to a node, and back.

The nodes read their files themselves. rcl refuses some of what `ros2 param dump` writes, and
lets a section for a named node win over every later `/**`, and so over launch arguments.
"""

from array import array
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from rclpy.node import Node
from rclpy.parameter import Parameter

from ..._parameters.files import entries_for, read_values
from ..._parameters.method import NAMED_BY_USER
from ..._parameters.reader import bare_value
from ..._parameters.spec import UNSET
from ..._parameters.table import SPECS

_FILE = "--params-file"
_NOTHING: tuple[Any, ...] = None, [], UNSET, "null", "None"  # the last from `ros2 param load`


def parameter_files(words: Sequence[str]) -> list[Path]:
    """Return the files on a command line."""
    return [Path(word) for flag, word in pairwise(words) if flag == _FILE]


def without_files(words: Sequence[str]) -> list[str]:
    """Return the command line for rcl. A last flag with no file stays, for rcl to refuse."""
    places = {i + k for i, word in enumerate(words[:-1]) if word == _FILE for k in (0, 1)}
    return [word for i, word in enumerate(words) if i not in places]


def early_overrides(words: Sequence[str], name: str) -> list[Parameter]:
    """Return the files' values that rclpy needs while it creates the node."""
    entries = (entry for path in parameter_files(words) for entry in entries_for(path, [name]))
    wanted = "start_type_description_service"
    return [Parameter(wanted, value=entry.value) for entry in entries if entry.name == wanted]


def given_values(words: Sequence[str], node: Node) -> dict[str, Any]:
    """Return the values of the files and of each `-p`, every one over those before it."""
    single = {n: as_meant(n, p.value) for n, p in node.get_parameters_by_prefix("").items()}
    values, full_name = dict(single), node.get_fully_qualified_name()
    for flag, word in pairwise(words):
        if flag == _FILE:
            values.update(read_values(Path(word), [full_name]))
        elif flag in ("-p", "--param"):
            target, _, name = word.partition(":=")[0].rpartition(":")
            if name in single and target in ("", node.get_name()):
                values[name] = single[name]
    return values


def to_ros(value: Any) -> Any:
    """Return a value that `ros2 param dump` can write and rcl can read again."""
    if value is None or value == ():
        return UNSET
    return list(value) if isinstance(value, tuple) else value


def as_meant(name: str, value: Any) -> Any:
    """Undo the guesses of `ros2 param`, which sends `5e-06` as text, and `off` as false."""
    value = list(value) if isinstance(value, (array, tuple)) else value
    spec = SPECS.get(name)
    if spec is None:
        number = _number(value) if name.startswith(NAMED_BY_USER) else None
        return value if number is None else number
    if spec.optional and value in _NOTHING:
        return to_ros(spec.default)
    if value is False and "off" in spec.choices:
        return "off"
    if spec.kind == "floats" and isinstance(value, (str, list)):
        items = value.strip("[] ").split(",") if isinstance(value, str) else value
        numbers = [_number(item) for item in items]
        is_list = isinstance(value, list) or value.lstrip().startswith("[")
        return numbers if is_list and None not in numbers else value
    if spec.kind in ("float", "int", "bool") and isinstance(value, str):
        return bare_value(value.strip())
    return value


def _number(value: Any) -> float | None:
    number = bare_value(value.strip(" '\"")) if isinstance(value, str) else value
    return float(number) if type(number) in (int, float) else None
