"""The benchmarks run seldom, so a name that they import must not go unnoticed when it moves."""

import ast
from importlib import import_module

from .helpers import ROOT


def test_all_that_they_import_from_the_package_exists():
    wanted = {
        (node.module, alias.name)
        for path in (ROOT / "benchmarks").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("wclf_controller")
        for alias in node.names
    }
    missing = []
    for module, name in sorted(wanted):
        try:
            missing += [] if hasattr(import_module(module), name) else [(module, name)]
        except ModuleNotFoundError as error:  # ROS may be absent, but not our own modules
            missing += [(module, name)] if error.name.startswith("wclf_controller") else []
    assert len(wanted) > 50 and not missing
