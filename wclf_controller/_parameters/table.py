"""Every parameter, gathered from the classes that declare them.

Validation, the ROS descriptors and the reference page come from here.
"""

from dataclasses import is_dataclass

from . import method, nodes, robot, simulation, world
from .fields import specs_of
from .spec import Spec


def _gather() -> dict[str, list[Spec]]:
    groups: dict[str, list[Spec]] = {}
    for module in (robot, nodes, method, simulation, world):
        for kind in vars(module).values():
            declared_here = is_dataclass(kind) and kind.__module__ == module.__name__
            if declared_here and (specs := specs_of(kind)):
                groups.setdefault(kind.group.title, []).extend(specs)
    return groups


GROUPS = _gather()
SPECS = {spec.name: spec for group in GROUPS.values() for spec in group}
