import ast
import sys
from collections import defaultdict
from functools import cache
from graphlib import CycleError, TopologicalSorter
from os.path import commonprefix
from xml.etree import ElementTree

from .helpers import ROOT

PACKAGE = ROOT / "wclf_controller"
LAYERS = [
    {"_errors", "_enums", "_version"},
    {"_text", "_writing", "_isolation", "_maps"},
    {"_parameters", "_qp", "_map_file"},
    {"_method"},
    {"_robot"},
    {"_simulation", "_missions"},
    {"_analysis", "_arguments", "_replay"},
    {"_plots", "_api", "_robot_api"},
    {"_nodes", "_launch", "__init__"},
    {"_cli"},
    {"__main__"},
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer}
ROSDEP = {
    "numpy": "python3-numpy",
    "scipy": "python3-scipy",
    "sympy": "python3-sympy",
    "mpmath": "python3-sympy",
    "yaml": "python3-yaml",
    "matplotlib": "python3-matplotlib",
    "PIL": "python3-pil",
    "cycler": "python3-matplotlib",
    "tf2_ros": "tf2_ros_py",
}


def modules_imported(package=PACKAGE):
    """Yield each file's path within the package, and that of a module which it imports."""
    for path in package.rglob("*.py"):
        parts = path.relative_to(package).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((parts, tuple(alias.name.split("."))) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = parts[: len(parts) - node.level] if node.level else ()
                for name in [node.module] if node.module else [a.name for a in node.names]:
                    yield parts, (*base, *name.split("."))


@cache
def imports():
    """Likewise, with only the top-level name of what is imported."""
    return [(parts, module[0]) for parts, module in modules_imported()]


def find_cycle(package):
    """Return files or folders that lie side by side and import each other, even in a function."""
    graph = defaultdict(set)
    for parts, module in modules_imported(package):
        depth = len(commonprefix([parts, module])) + 1
        graph["/".join(parts[:depth])].add("/".join(module[:depth]))
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return sorted(set(error.args[1]))
    return []


def test_no_files_or_folders_import_each_other():
    assert find_cycle(PACKAGE) == []
    assert find_cycle(ROOT / "benchmarks") == []


def test_a_cycle_through_a_folder_and_a_late_import_is_found(tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "system.py").write_text("def late():\n    from .folder.first import a")
    (tmp_path / "folder" / "second.py").write_text("from .. import system")
    assert find_cycle(tmp_path) == ["folder", "system"]


def test_imports_point_one_way():
    edges = {(parts[0], name) for parts, name in imports() if name in RANK and name != parts[0]}
    assert ("_robot", "_method") in edges
    assert [edge for edge in edges if RANK[edge[0]] <= RANK[edge[1]]] == []


def test_heavy_dependencies_stay_in_their_places():
    def users(test, depth=1):
        return {"/".join(parts[:depth]) for parts, name in imports() if test(name)}

    assert users(
        lambda n: n in ("rclpy", "tf2_ros") or n.endswith(("_msgs", "_srvs", "_interfaces"))
    ) == {"_nodes"}
    assert users(lambda name: name.startswith("launch"), 2) == {"_launch/description"}
    assert users(lambda name: name == "sympy", 2) == {"_method/expressions"}
    assert users(lambda name: name == "matplotlib") == {"_plots"}
    assert users(lambda name: name == "rosbags", 2) == {"_replay/bag"}


def test_package_xml_names_every_dependency_that_rosdep_knows():
    declared = {entry.text for entry in ElementTree.parse(ROOT / "package.xml").iter("exec_depend")}
    outside = {name for _, name in imports()} - set(RANK) - sys.stdlib_module_names
    with_rosbags = {"rosbags", "mcap", "lz4", "backports", "compression"}
    undeclared = {ROSDEP.get(name, name) for name in outside} - declared - with_rosbags
    assert undeclared == {"osqp", "daqp", "nav2_msgs"}
