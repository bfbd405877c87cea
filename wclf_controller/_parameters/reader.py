"""Read a ROS 2 parameter file by rcl's rules, keeping line numbers for the messages.

PyYAML supplies the structure only. Its typing differs from rcl's (`1e-3`, a bare `y`), and
a file has to mean the same to the `wclf` command as to a node.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from .._errors import WclfError, nearest
from .._text import read_text
from .table import SPECS

MAX_BYTES = 256 * 1024
_MAX_DEPTH = 16
_SECTION = "ros__parameters"
_NOT_SPACES = {"\t": "a tab", "\xa0": "a no-break space"}
_CURLY_QUOTES = tuple("“”„‘’«")
_BOOLEANS = {
    spelling: value
    for value, words in ((True, "y yes true on"), (False, "n no false off"))
    for word in words.split()
    for spelling in (word, word.upper(), word.capitalize())
}
_NULLS = ("null", "Null", "NULL", "~")
_FLOAT = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|\.?inf|\.?nan)", re.I | re.A)


class Entry(NamedTuple):
    """One value, the node name or pattern that it stands under, and `file:line`."""

    node: str
    name: str
    value: Any
    place: str


def read_entries(path: Path) -> list[Entry]:
    """Return every value in the file, or raise with the line and the fix."""
    text = read_text(path, MAX_BYTES)
    try:
        _check_shape(path, text)
        documents = [d for d in yaml.compose_all(text, yaml.BaseLoader) if d.value]
    except yaml.MarkedYAMLError as error:
        line, problem = _diagnosis(text, error)
        raise WclfError(f"{path}:{line + 1}: {problem}") from None
    except yaml.YAMLError as error:
        raise WclfError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    if not documents:
        raise WclfError(f"{path} is empty: it needs '/**:' and, under that, '{_SECTION}:'")
    entries: dict[tuple[str, str], Entry] = {}
    for document in documents:
        for entry in _walk(path, document, [], document):
            first = entries.setdefault((entry.node, entry.name), entry)
            if first is not entry:
                raise WclfError(
                    f"{entry.place}: {entry.name} is already set at {first.place}: keep one"
                )
    return list(entries.values())


def _diagnosis(text: str, error: yaml.MarkedYAMLError) -> tuple[int, str]:
    """Return the line and the cause. A false space after a key trips the parser a line later."""
    line = error.problem_mark.line if error.problem_mark else 0
    sources = [*text.splitlines(), ""]  # YAML too ends a line at more than LF
    for suspect in (line, max(line - 1, 0)):
        code = sources[suspect].partition("#")[0]
        for character, name in _NOT_SPACES.items():
            if character in code:
                return suspect, f"{name}: use spaces instead"
    return line, f"not valid YAML: {error.problem}"


def _check_shape(path: Path, text: str) -> None:
    depth = 0
    for event in yaml.parse(text, yaml.BaseLoader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        place = f"{path}:{event.start_mark.line + 1}" if event.start_mark else str(path)
        if depth > _MAX_DEPTH:
            raise WclfError(f"{place}: nested more than {_MAX_DEPTH} deep")
        if isinstance(event, yaml.AliasEvent):
            raise WclfError(f"{place}: ROS does not read YAML aliases: write the value out")
        if isinstance(event, yaml.ScalarEvent) and not event.style:
            _check_typing(event.value, place)


def _check_typing(word: str, place: str) -> None:
    """What a word processor or a web page puts in would become part of a name or a value."""
    if word != word.strip("\xa0"):
        raise WclfError(f"{place}: a no-break space: use spaces instead")
    if word.startswith(_CURLY_QUOTES):
        raise WclfError(f'{place}: {word[0]} is no quote to ROS: use " instead')


def _walk(path: Path, node: yaml.Node, keys: list[str], key: yaml.Node) -> Iterator[Entry]:
    place = f"{path}:{key.start_mark.line + 1}"
    if isinstance(node, yaml.MappingNode):
        for child_key, child in node.value:
            yield from _walk(path, child, [*keys, str(child_key.value)], child_key)
        return
    if _SECTION not in keys[1:]:
        hint = "".join(nearest(k, [_SECTION]) for k in keys[1:2] if k.startswith("ros"))
        raise WclfError(f"{place}: values belong under '/**:' and then '{_SECTION}:'{hint}")
    split = keys.index(_SECTION, 1)
    name = ".".join(keys[split + 1 :])
    pattern = "/" + "/".join(part.strip("/") for part in keys[:split])
    if name in SPECS and SPECS[name].kind.startswith("string") and _is_dumped_text(node):
        value = node.value if isinstance(node.value, str) else [item.value for item in node.value]
    else:
        value = _value(node, f"{place}: {name or _SECTION}")
    yield Entry(pattern, name, value, place)


def _is_dumped_text(node: yaml.Node) -> bool:
    """Tell text as `ros2 param dump` writes it: lists in blocks, and `y` or `1e-3` unquoted."""
    if isinstance(node, yaml.ScalarNode):
        tag = yaml.resolver.Resolver().resolve(yaml.ScalarNode, node.value, (True, False))
        return node.style is not None or tag.endswith(":str")
    in_block = isinstance(node, yaml.SequenceNode) and not node.flow_style
    return in_block and all(
        isinstance(item, yaml.ScalarNode) and _is_dumped_text(item) for item in node.value
    )


def _value(node: yaml.Node, where: str) -> Any:
    if isinstance(node, yaml.ScalarNode):
        if not node.value and node.style is None:
            raise WclfError(f"{where} has no value: give it one or delete the line")
        return None if node.style is None and node.value in _NULLS else _scalar(node)
    if not all(isinstance(item, yaml.ScalarNode) for item in node.value):
        fix = "put it in quotes" if where.endswith(" robot.footprint") else "write one flat list"
        raise WclfError(f"{where}: ROS lists cannot be nested: {fix}")
    if not node.value and where.endswith(" system.inputs"):
        raise WclfError(f"{where} is empty, but a controller needs an input")
    if not node.value:
        return None
    values = [_scalar(item) for item in node.value]
    kinds = set(map(type, values))
    if kinds == {int, float}:
        raise WclfError(
            f"{where} mixes whole and decimal numbers, which ROS refuses: write "
            f"{[float(value) for value in values[:12]]}"
        )
    if len(kinds) > 1:
        odd = next(item.value for item, v in zip(node.value, values) if not isinstance(v, str))
        kind = "true or false" if odd in _BOOLEANS else "a number"
        raise WclfError(f'{where} mixes types: ROS reads a bare {odd} as {kind}; write "{odd}"')
    return values


def _scalar(node: yaml.ScalarNode) -> Any:
    return bare_value(node.value) if node.style is None else node.value


def bare_value(text: str) -> Any:
    """Return what an unquoted word means to rcl: true or false, a number, or the text itself."""
    if text in _BOOLEANS:
        return _BOOLEANS[text]
    if re.fullmatch(r"[-+]?0[0-7]{1,18}", text):
        return int(text, 8)  # as strtol reads it
    if re.fullmatch(r"[-+]?(0|[1-9][0-9]{0,17}|0[xX][0-9a-fA-F]{1,15})", text):
        return int(text, 0)
    if _FLOAT.fullmatch(text):
        return float(text.lower().replace(".inf", "inf").replace(".nan", "nan"))
    return text
