"""The poses of a route in YAML: typed by hand, echoed from a topic, or saved by Nav2's panel."""

from collections.abc import Iterator

import yaml

from .._errors import WclfError
from .route_fields import Record, field_name, named, unnamed

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_LISTS = ("poses", "waypoints", "goals", "route", "points", "path")
_DEEPEST = 12
_MOST_FIELDS = 100


def yaml_records(text: str) -> Iterator[Record]:
    """Yield the poses of each document in turn."""
    try:
        depth = 0
        for event in yaml.parse(text, _LOADER):  # composing would overflow the stack
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > _DEEPEST:
                raise WclfError(f"it is nested more than {_DEEPEST} deep")
        for document in yaml.compose_all(text, _LOADER):
            if document.value:
                yield from _records(document, "", 0)
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        raise WclfError(
            f"{f'line {mark.line + 1}' if mark else 'it'} is not YAML: {problem}"
        ) from None


def _line(node: yaml.Node) -> int:
    return node.start_mark.line + 1


def _pairs(node: yaml.Node) -> list[tuple[str, yaml.Node]]:
    if not isinstance(node, yaml.MappingNode):
        return []
    return [(key.value, value) for key, value in node.value if isinstance(key, yaml.ScalarNode)]


def _is_row(node: yaml.Node) -> bool:
    return isinstance(node, yaml.SequenceNode) and all(
        isinstance(item, yaml.ScalarNode) for item in node.value
    )


def _records(node: yaml.Node, frame: str, depth: int) -> Iterator[Record]:
    """`node` is one pose, a list of them, a mapping of names to them, or holds such a list."""
    pairs = _pairs(node)
    keys = {key.lower() for key, _ in pairs}
    header = _pairs(dict(pairs)["header"]) if "header" in dict(pairs) else []
    for key, value in pairs + header:
        if field_name(key) == "frame" and isinstance(value, yaml.ScalarNode):
            frame = value.value or frame
    lists = [value for key, value in pairs if key.lower() in _LISTS]
    if len(lists) > 1:
        raise WclfError(f"line {_line(lists[1])} begins a second list of poses")
    if lists and depth < 2:
        yield from _records(lists[0], frame, depth + 1) if lists[0].value else ()
    elif keys & {"x", "y", "pose", "position"}:
        line, fields = named(_line(node), _fields(node))
        yield line, {"frame": frame, **fields}
    elif _is_row(node) and node.value:
        line, fields = unnamed(_line(node), [item.value for item in node.value])
        yield line, {"frame": frame, **fields}
    elif isinstance(node, yaml.ScalarNode) or depth > 3 or (depth > 1 and not node.value):
        raise WclfError(f"line {_line(node)} is not a pose, such as [1.0, 0.5, 1.57]")
    else:
        others = [value for key, value in pairs if field_name(key) not in ("frame", "")]
        for item in others if pairs else node.value:
            if not item.value:
                raise WclfError(f"line {_line(item)} holds no pose")
            yield from _records(item, frame, depth + 1)


def _fields(pose: yaml.Node) -> list[tuple[str, str]]:
    """Flatten a pose. Nav2's panel writes `pose: [x, y, z]` and `orientation: [w, x, y, z]`."""
    fields, todo = [], _pairs(pose)
    oriented = any(field_name(key).startswith("yaw") for key, _ in todo)
    for count, (name, node) in enumerate(todo):
        if count > _MOST_FIELDS:
            raise WclfError(f"line {_line(pose)} has too many fields for a pose")
        last = name.rpartition(".")[2].lower()
        if isinstance(node, yaml.ScalarNode):
            fields.append((field_name(name), "" if node.value in ("null", "~") else node.value))
        elif _is_row(node) and last in ("pose", "position", "orientation"):
            values = [item.value for item in node.value]
            if last != "orientation":
                has_z = len(values) == 3 and (oriented or last == "position")
                fields += unnamed(_line(node), values[:2] if has_z else values)[1].items()
            elif len(values) == 4 and "pose" in dict(todo) and _is_row(dict(todo)["pose"]):
                fields += zip(("qw", "qx", "qy", "qz"), values)
            else:
                raise WclfError(f"line {_line(node)}: name the orientation's x, y, z and w")
        else:
            prefix = "" if last == "<<" else f"{name}."
            todo += [(prefix + key, value) for key, value in _pairs(node)]
    return fields
