"""The processes that drive by Nav2's map and AMCL: Nav2's own with MPPI, or our node."""

import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import yaml
from ament_index_python import get_package_prefix, get_package_share_path

from wclf_controller._robot.geometry import Pose

from ..processes.rig import controller
from .scenes import NAV2_WAFFLE

_SPEED = 0.26  # m/s, as in our file for the Waffle Pi
_LOCALISATION = {"map_server": "nav2_map_server", "amcl": "nav2_amcl"}
_NAVIGATION = {
    "controller_server": "nav2_controller",
    "planner_server": "nav2_planner",
    "behavior_server": "nav2_behaviors",
    "velocity_smoother": "nav2_velocity_smoother",
    "collision_monitor": "nav2_collision_monitor",
    "bt_navigator": "nav2_bt_navigator",
}
_SMOOTHED = "controller_server", "behavior_server", "velocity_smoother"
_COMMON = "--ros-args", "-p", "use_sim_time:=true"


def sandbox_map() -> Path:
    """Return the file of Nav2's map of the TurtleBot3 world."""
    return get_package_share_path("nav2_bringup") / "maps" / "tb3_sandbox.yaml"


def _parameters(start: Pose, tolerance: float | None, servers: list[str]) -> dict[str, Any]:
    """Return Nav2's stock file, with the speed and the goal's tolerance in metres and radians."""
    stock = get_package_share_path("nav2_bringup") / "params" / "nav2_params.yaml"
    nodes = yaml.safe_load(stock.read_bytes())

    def of(node: str) -> dict[str, Any]:
        return nodes.setdefault(node, {"ros__parameters": {}})["ros__parameters"]

    of("map_server").update(yaml_filename=str(sandbox_map()))
    of("amcl").update(set_initial_pose=True, initial_pose=dict(zip(("x", "y", "yaw"), start)))
    of("lifecycle_manager").update(autostart=True, node_names=servers, bond_timeout=0.0)
    of("bt_navigator").update(default_server_timeout=1000)  # ms; 20 is too few for two cores
    of("controller_server")["FollowPath"].update(vx_max=_SPEED, vx_min=-_SPEED, visualize=False)
    if tolerance:
        checker = of("controller_server")["general_goal_checker"]
        checker.update(xy_goal_tolerance=tolerance, yaw_goal_tolerance=tolerance)
    return nodes


@contextmanager
def running(start: Pose, tolerance: float | None, folder: Path) -> Iterator[None]:
    """Start MPPI with a tolerance, or with `None` our node in its place."""
    servers = _LOCALISATION | (_NAVIGATION if tolerance else {})
    file = folder / "nav2_params.yaml"
    file.write_text(yaml.safe_dump(_parameters(start, tolerance, list(servers))))
    commands = [
        [
            Path(get_package_prefix(package), "lib", package, name),
            *(*_COMMON, "--params-file", file),
            *(("-r", "cmd_vel:=cmd_vel_nav") if name in _SMOOTHED else ()),
        ]
        for name, package in (servers | {"lifecycle_manager": "nav2_lifecycle_manager"}).items()
    ]
    if not tolerance:
        commands.append(
            [*controller(NAV2_WAFFLE.robot), *_COMMON, "-p", "actions:=[navigate_to_pose]"]
        )
    with ExitStack() as processes:
        for words in commands:
            process = processes.enter_context(subprocess.Popen([*words, "--log-level", "error"]))
            processes.callback(process.kill)
        yield
