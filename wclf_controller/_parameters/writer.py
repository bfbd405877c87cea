"""Write values as a parameter file that both ROS and `reader` read back unchanged."""

import json
from collections.abc import Iterator, Mapping
from math import isinf
from typing import Any


def file_text(values: Mapping[str, Any], comment: str) -> str:
    """Return a file for any node, with the values grouped by the first part of their names."""
    groups: dict[str, dict[str, Any]] = {}
    for name, value in values.items():
        if value is not None and value != ():
            group, _, rest = name.partition(".") if "." in name else ("", "", name)
            groups.setdefault(group, {})[rest] = value
    return "\n".join([f"# {comment}", "/**:", "  ros__parameters:", *_lines(groups)]) + "\n"


def _lines(groups: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    for group, entries in groups.items():
        if group:
            yield f"    {group}:"
        for name, value in entries.items():
            yield f"{' ' * (6 if group else 4)}{name}: {_text(value)}"


def _text(value: Any) -> str:
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, float) and isinf(value):
        return ".inf" if value > 0.0 else "-.inf"
    if isinstance(value, float) and "." not in repr(value):
        return repr(value).replace("e", ".0e")  # YAML 1.1 takes 1e-05 for text
    return json.dumps(value, ensure_ascii=False)
