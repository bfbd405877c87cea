"""Declare parameters as fields of frozen dataclasses, and fill those from validated values.

A class of settings names its `group`. Each field is a parameter, made by one of the
functions here, or another class of settings.
"""

from collections.abc import Mapping
from dataclasses import field, fields, replace
from math import inf
from typing import Any, NamedTuple, TypeVar

from .spec import Spec

FAR = 1e6
"""The largest coordinate that a parameter may hold."""

T = TypeVar("T")


class Group(NamedTuple):
    """A heading of the reference page, the nodes that read it, and whether it may change live."""

    title: str
    users: tuple[str, ...]
    live: bool = False


def _declare(spec: Spec) -> Any:
    return field(default=spec.default, metadata={"spec": spec})


def number(name: str, default: T, unit: str, low: float, high: float, description: str) -> T:
    """Declare a number from `low` to `high`. With a default of `None` it may stay unset."""
    return _declare(Spec(name, "float", default, description, unit, low, high))


def integer(name: str, default: int, low: float, high: float, description: str) -> int:
    """Declare a whole number."""
    return _declare(Spec(name, "int", default, description, "", low, high))


def flag(name: str, default: T, description: str) -> T:
    """Declare true or false."""
    return _declare(Spec(name, "bool", default, description))


def choice(name: str, choices: tuple[str, ...], description: str) -> str:
    """Declare one of `choices`; the first is the default."""
    return _declare(Spec(name, "string", choices[0], description, choices=choices))


def text(name: str, default: str | None, description: str) -> Any:
    """Declare free text."""
    return _declare(Spec(name, "string", default, description))


def numbers(
    name: str, default: T, description: str, unit: str = "", low: float = -inf, high: float = inf
) -> T:
    """Declare a list of numbers, which is held as a tuple."""
    return _declare(Spec(name, "floats", default, description, unit, low, high))


def texts(
    name: str, default: tuple[str, ...] | None, description: str, choices: tuple[str, ...] = ()
) -> Any:
    """Declare a list of texts, which is held as a tuple."""
    return _declare(Spec(name, "strings", default, description, choices=choices))


def prefixed(prefix: str) -> Any:
    """Declare a mapping of all values whose names begin with `prefix`, by the rest of the name."""
    return field(default_factory=dict, metadata={"prefix": prefix})


def specs_of(kind: Any) -> list[Spec]:
    """Return the parameters that a class declares itself, without those of nested classes."""
    declared = [entry.metadata["spec"] for entry in fields(kind) if "spec" in entry.metadata]
    return [replace(spec, users=kind.group.users, live=kind.group.live) for spec in declared]


def typed(kind: type[T], values: Mapping[str, Any]) -> T:
    """Build a class of settings, and those nested in it, from what `load` or `resolve` gave."""
    arguments: dict[str, Any] = {}
    for entry in fields(kind):  # type: ignore[arg-type]
        if spec := entry.metadata.get("spec"):
            arguments[entry.name] = values[spec.name]
        elif prefix := entry.metadata.get("prefix"):
            names = (name for name in values if name.startswith(prefix))
            arguments[entry.name] = {name.removeprefix(prefix): values[name] for name in names}
        else:
            arguments[entry.name] = typed(type(entry.default), values)
    return kind(**arguments)
