"""Find the shipped files, and turn parameter files into settings."""

import os
import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from .._errors import WclfError, nearest
from .._text import named_file
from .reader import Entry, read_entries
from .settings import Settings, convert, resolve
from .table import SPECS

NODE_NAMES = {
    "controller": "wclf_controller",
    "system_controller": "wclf_controller",
    "simulator": "wclf_simulator",
    "plant": "wclf_simulator",
    "watchdog": "wclf_watchdog",
}
_INPUT_FILES = ("world.map", "world.walks")


def config_directory() -> Path:
    """Return `config/` of a checkout, or of the prefix that pip or colcon installed to."""
    package = Path(__file__).resolve().parents[1]
    shares = (parent / "share" / package.name for parent in package.parents)
    for root in (package.parent, *shares):
        if (root / "config" / "turtlebot3_burger.yaml").is_file():
            return root / "config"
    raise WclfError("the package's config directory is missing: install the package again")


def find_config(name: str | Path) -> Path:
    """Return the file at a path, or the shipped file with that bare name."""
    path = Path(os.path.expanduser(name))
    try:
        if path.exists() and not path.is_dir():
            return path
    except OSError as error:
        raise WclfError(f"cannot read {name}: {error.strerror}") from None
    shipped = {file.stem: file for file in sorted(config_directory().glob("*.yaml"))}
    stem = str(name).removesuffix(".yaml")
    if stem in shipped:
        return shipped[stem]
    hint = nearest(path.stem, shipped) or f"; the shipped ones are {', '.join(shipped)}"
    raise WclfError(f"no parameter file '{name}'{hint}")


def _applies(pattern: str, node: str) -> bool:
    """Match as rcl does; a `node` without a leading slash may be in any namespace."""
    if not node.startswith("/"):
        return pattern.rsplit("/", 1)[-1] in ("*", "**", node)
    wildcards = {"*": r"/\w+", "**": r"(/\w+)*"}
    parts = (wildcards.get(part, "/" + re.escape(part)) for part in pattern.split("/")[1:])
    return re.fullmatch("".join(parts), node) is not None


def entries_for(path: Path, nodes: Iterable[str]) -> list[Entry]:
    """Return the file's entries for any of `nodes`, unchecked."""
    return [e for e in read_entries(path) if any(_applies(e.node, node) for node in nodes)]


def check_addressee(path: Path, role: str, node: str) -> None:
    """Refuse a file whose values seem meant for the node of that full name, and miss it."""
    entries, name = read_entries(path), NODE_NAMES[role]
    sections = {entry.node for entry in entries if _applies(entry.node, node)}
    if sections - {"/**"}:  # it has a section of its own, so the others are for other robots
        return
    for entry in entries:
        namespace, _, key = entry.node.rpartition("/")
        is_used = entry.name in SPECS and role in SPECS[entry.name].users
        if not is_used or entry.node in sections or key in set(NODE_NAMES.values()) - {name}:
            continue
        if not sections or (not namespace and get_close_matches(key, [name], cutoff=0.8)):
            raise WclfError(
                f"{entry.place}: {entry.name} is given for {entry.node}, but this node is {node}: "
                "put the values under '/**:'"
            )


def read_values(path: Path, nodes: Iterable[str] = NODE_NAMES.values()) -> dict[str, Any]:
    """Return the checked values that the file holds for any of `nodes`."""
    values = {}
    for entry in entries_for(path, nodes):
        try:
            values[entry.name] = convert(entry.name, entry.value)
        except WclfError as error:
            raise WclfError(f"{entry.place}: {error}") from None
    for name in _INPUT_FILES:
        if values.get(name):
            values[name] = _locate(values[name], path)
    return values


def _locate(name: str, source: Path) -> str:
    """Look beside the file that gives the name, and then in the working directory."""
    return os.path.abspath(named_file(name, source.parent, source.resolve().parent, Path()))


def load(*files: str | Path, overrides: Mapping[str, Any] | None = None) -> Settings:
    """Read files in turn, each over the one before, and put `overrides` on top."""
    values: dict[str, Any] = {}
    for path in map(find_config, files):
        found = read_values(path)
        if not found:
            raise WclfError(
                f"{path}: no value applies, because the file is for another node: "
                "put its values under '/**:'"
            )
        values.update(found)
    return resolve({**values, **(overrides or {})})
