"""The poses of a route in YAML: typed by hand, echoed from a topic, or saved by Nav2's panel."""

from collections.abc import Iterator

import yaml

from .._errors import WclfError
from .route_fields import BARE, Record, check_unit, is_number, may_give_a_heading, named, unnamed
from .route_names import field_name, gives_the_order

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


def _has_a_place(node: yaml.Node) -> bool:
    return bool({key.lower() for key, _ in _pairs(node)} & {"x", "y", "pose", "position"})


def _is_pose(node: yaml.Node) -> bool:
    is_bare = _is_row(node) and len(node.value) in BARE
    return _has_a_place(node) or (is_bare and all(is_number(item.value) for item in node.value))


def _check_beside(stops: yaml.Node, pairs: list[tuple[str, yaml.Node]]) -> None:
    """Refuse a key next to the stops that would change their order or their units."""
    names = {key for key, _ in _pairs(stops)}
    if isinstance(stops, yaml.SequenceNode):
        names = {v.value for item in stops.value for _, v in _pairs(item) if _is_word(v)}
    for key, node in pairs:
        if node is stops or not node.value:
            continue
        for name, value in [(key, node), *((f"{key}.{k}", v) for k, v in _pairs(node))]:
            if isinstance(value, yaml.ScalarNode):
                check_unit(_line(value), name.lower(), value.value)
        is_a_stop = key in names and _is_pose(node)
        listed = [item.value for item in node.value] if _is_row(node) and not is_a_stop else []
        if gives_the_order(field_name(key)) or (len(listed) > 1 and names.issuperset(listed)):
            raise WclfError(
                f"line {_line(node)}: '{key:.40}' is not read, but may give an order: "
                "write the poses themselves in their order"
            )


def _is_word(node: yaml.Node) -> bool:
    return isinstance(node, yaml.ScalarNode) and not is_number(node.value)


def _records(node: yaml.Node, frame: str, depth: int) -> Iterator[Record]:
    """`node` is one pose, a list of them, a mapping of names to them, or holds such a list."""
    pairs = _pairs(node)
    header = _pairs(dict(pairs)["header"]) if "header" in dict(pairs) else []
    for key, value in pairs + header:
        if field_name(key) == "frame" and isinstance(value, yaml.ScalarNode):
            frame = value.value or frame
    several = sum(_is_pose(value) for _, value in pairs) > 1  # so `path` may be a stop's name
    lists = [v for key, v in pairs if key.lower() in _LISTS and not (several and _is_pose(v))]
    if len(lists) > 1:
        raise WclfError(f"line {_line(lists[1])} begins a second list of poses")
    if lists and depth < 2:
        _check_beside(lists[0], pairs)
        yield from _records(lists[0], frame, depth + 1) if lists[0].value else ()
    elif _has_a_place(node):
        line, fields = named(_line(node), _fields(node))
        yield line, {"frame": frame, **fields}
    elif _is_row(node) and node.value:
        line, fields = unnamed(_line(node), [item.value for item in node.value])
        yield line, {"frame": frame, **fields}
    elif isinstance(node, yaml.ScalarNode) or depth > 3 or (depth > 1 and not node.value):
        raise WclfError(f"line {_line(node)} is not a pose, such as [1.0, 0.5, 1.57]")
    else:
        _check_beside(node, pairs)
        others = [
            value
            for key, value in pairs
            if _is_pose(value) or not (key.lower() == "header" or field_name(key) == "frame")
        ]
        for item in others if pairs else node.value:
            if not item.value:
                raise WclfError(f"line {_line(item)} holds no pose")
            yield from _records(item, frame, depth + 1)


def _fields(pose: yaml.Node) -> list[tuple[str, str]]:
    """Flatten a pose. Nav2's panel writes `pose: [x, y, z]` and `orientation: [w, x, y, z]`."""
    fields, todo = [], _pairs(pose)
    oriented = any(
        may_give_a_heading(field_name(key), node.value if _is_word(node) and node.value else "0")
        for key, node in todo
    )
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
        elif _is_row(node):
            fields.append((field_name(name), " ".join(item.value for item in node.value)))
        else:
            prefix = "" if last == "<<" else f"{name}."
            todo += [(prefix + key, value) for key, value in _pairs(node)]
    return fields
