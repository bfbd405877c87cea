import ast
import sys
from xml.etree import ElementTree

from .helpers import ROOT

PACKAGE = ROOT / "wclf_controller"
LAYERS = [
    {"_errors", "_enums", "_version"},
    {"_text", "_isolation", "_maps"},
    {"_parameters", "_qp", "_map_file"},
    {"_method"},
    {"_robot"},
    {"_simulation", "_missions"},
    {"_analysis", "_arguments"},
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


def imports():
    """Yield each file's path within the package, and the top-level name that it imports."""
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((parts, alias.name.split(".")[0]) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = parts[: len(parts) - node.level] if node.level else ()
                yield parts, (*base, *(node.module or "").split("."))[0]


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


def test_package_xml_names_every_dependency_that_rosdep_knows():
    declared = {entry.text for entry in ElementTree.parse(ROOT / "package.xml").iter("exec_depend")}
    outside = {name for _, name in imports()} - set(RANK) - sys.stdlib_module_names
    assert {ROSDEP.get(name, name) for name in outside} - declared == {"osqp", "daqp", "nav2_msgs"}
