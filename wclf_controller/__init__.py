"""Stabilisation with a weak control Lyapunov function and a nonsmooth barrier.

The names in `__all__` are the whole public Python interface; see docs/python.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._errors import WclfError

if TYPE_CHECKING:
    from ._api import Controller
    from ._method.barrier import all_of, any_of
    from ._robot_api import RobotController

__all__ = ["Controller", "RobotController", "WclfError", "all_of", "any_of"]

# Loaded on first use: a node has to block signals before numpy starts its threads.
_HOMES = {
    "Controller": "._api",
    "RobotController": "._robot_api",
    "all_of": "._method.barrier",
    "any_of": "._method.barrier",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
