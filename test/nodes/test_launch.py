"""Each launch file under the real `ros2 launch`, with this package built and sourced."""

import os
import re
import shutil
import signal
import sys

import pytest

from wclf_controller._parameters.nodes import ACTIONS

from ..helpers import parameter_file
from .test_dump import dump, ros2_param, values
from .test_interface import round_room
from .test_tf import localise

pytest.importorskip("launch_ros")
if not shutil.which("ros2"):
    pytest.skip("no ros2 command", allow_module_level=True)


@pytest.fixture
def launch(probe):
    from ament_index_python import get_packages_with_prefixes

    if "wclf_controller" not in get_packages_with_prefixes():
        pytest.skip("wclf_controller is not built and sourced")
    started = []

    def start(name, *arguments):
        domain = [] if name in ("robot", "nav2") else [f"domain_id:={os.environ['ROS_DOMAIN_ID']}"]
        words = [f"{name}.launch.py", f"namespace:={probe.namespace}", *domain, *arguments]
        started.append(probe.run(["ros2", "launch", "--noninteractive", "wclf_controller", *words]))
        return started[-1]

    yield start
    for process in started:
        process.end()


@pytest.fixture
def blind(tmp_path):
    return f"params_file:={parameter_file(tmp_path / 'blind.yaml', 'obstacles.source: off')}"


@pytest.mark.parametrize(
    "name, arguments, state",
    [
        ("turtlebot_sim", ["robot:=turtlebot4", "start:=0 0 1", "goal:=-0.5 0.5 0"], "arrived"),
        ("turtlebot_sim", ["robot:=jackal", "speedup:=2"], "arrived"),
        ("turtlebot_sim", ["robot:=turtlebot3_waffle", "speedup:=4"], "arrived"),
        ("obstacles", ["speedup:=4", "use_sim_time:=true"], "arrived"),
        ("paper_unicycle", ["start:=2", "speedup:=10"], "arrived"),
        ("paper_unicycle", ["start:=4", "law:=wclf"], "stalled"),
        ("system", ["config:=pendulum", "start:=4", "law:=relaxed"], "arrived"),
    ],
)
def test_simulations_run_to_their_end_off_the_real_command_topic(
    probe, launch, name, arguments, state
):
    launch(name, *arguments)
    probe.reach(state)
    assert probe.node.count_publishers("cmd_vel") + probe.node.count_publishers("input") == 0
    assert probe.node.count_publishers("sim/cmd_vel") + probe.node.count_publishers("sim/input") > 0


@pytest.mark.parametrize("how", ["interrupt launch", "kill controller"])
def test_the_robots_launch_ends_with_the_base_stopped(probe, launch, blind, how):
    probe.act_as_base(stamped=True)
    process = launch("robot", "robot:=turtlebot3_burger", blind)
    probe.reach("idle")
    probe.send_goal()
    probe.until(lambda: probe.moving() and "on guard" in process.log)
    if how == "interrupt launch":
        process.popen.send_signal(signal.SIGINT)
    else:
        pid = re.search(r"controller_node-\d\]: process started with pid \[(\d+)", process.log)[1]
        os.kill(int(pid), signal.SIGKILL)
    probe.until(lambda: process.popen.poll() is not None)
    probe.until(probe.stopped)


@pytest.mark.parametrize("topic, prefix", [("tf", ""), ("/tf", "tb1/"), ("tf", "tb1/")])
def test_a_robot_in_a_namespace_takes_goals_under_both_tf_conventions(
    probe, launch, blind, topic, prefix
):
    def rename(message):
        message.header.frame_id, message.child_frame_id = f"{prefix}odom", f"{prefix}base_footprint"

    probe.edit = rename
    probe.act_as_base()
    localise(probe, [(1.0, 0.0, 0.0)], topic, ("map", f"{prefix}odom"))
    localise(probe, [(9.0, 0.0, 0.0)], "/tf", ("hall", "odom"))  # another robot's
    launch("robot", "robot:=turtlebot3_burger", blind)
    probe.reach("idle")
    for frame, x, distance in ("map", 4.0, "3"), ("odom", 4.0, "4"), ("base_link", 2.0, "2"):
        probe.send_goal((x, 0.0, 0.0), frame)
        probe.until(lambda d=distance: probe.status["xy_error"] == d)
    probe.send_goal((1.0, 0.0, 0.0), "hall")
    probe.until(lambda: "goal refused" in probe.status["reason"])


@pytest.mark.parametrize("arguments, count", [([], len(ACTIONS)), (["actions:=follow_path"], 1)])
def test_nav2_serves_the_actions_asked_for(probe, launch, arguments, count):
    pytest.importorskip("nav2_msgs")
    probe.act_as_base()
    launch("nav2", "robot:=turtlebot3_burger", *arguments)
    probe.reach("idle")
    topics = [f"{name}/_action/status" for name in ACTIONS]
    probe.until(lambda: sum(map(probe.node.count_publishers, topics)) == count)
    assert probe.node.count_subscribers("goal_pose") == (count > 1)


def test_a_wrong_scan_topic_is_named_and_the_advice_works_as_typed(probe, launch):
    probe.act_as_base()
    round_room(probe)
    launch("robot", "robot:=jackal", "scan_topic:=front/scan")
    probe.send_goal()
    probe.until(lambda: f"nothing on {probe.namespace}/front/scan" in probe.status["reason"])
    probe.until(lambda: len(probe.commands) > 10)
    assert probe.status["state"] == "fault" and probe.stopped()
    ros2_param(probe, "set", "obstacles.source", "off")
    probe.until(probe.moving)


@pytest.mark.parametrize("argument", ["robot", "params_file"])
def test_a_file_that_misses_the_namespace_ends_the_launch(probe, launch, tmp_path, argument):
    path = tmp_path / "robot.yaml"
    path.write_text("wclf_controller:\n  ros__parameters:\n    robot.radius: 0.175\n")
    process = launch("robot", "robot:=turtlebot4", f"{argument}:={path}")
    probe.until(lambda: process.popen.poll() is not None)
    assert f"{probe.namespace}/wclf_controller" in process.log and "'/**:'" in process.log
    assert not probe.statuses


def test_a_dump_serves_as_params_file_under_the_launch_arguments(probe, launch, tmp_path):
    first = launch("robot", "robot:=turtlebot4")
    probe.reach("waiting")
    assert probe.set(barrier__epsilon=5e-06).successful
    tuned, path = values(probe), dump(probe, tmp_path / "dump.yaml")
    first.end()
    probe.until(lambda: probe.node.count_publishers("wclf_controller/status") == 0)
    launch("robot", "robot:=turtlebot3_burger", f"params_file:={path}", "use_sim_time:=true")
    assert values(probe) == {**tuned, "use_sim_time": True}


def test_nav2s_client_gets_through_its_start_up_in_the_simulation(probe, launch):
    commander = pytest.importorskip("nav2_simple_commander.robot_navigator")
    script = f"""
import rclpy
from {commander.__name__} import BasicNavigator
from wclf_controller._nodes.messages import pose_stamped
rclpy.init()
navigator = BasicNavigator(namespace="{probe.namespace}")
navigator.waitUntilNav2Active()
goal = pose_stamped((19.0, 4.0, 0.0), "map")
print(len(navigator.getPath(goal, goal).poses) > 300, "is the answer")
"""
    launch("nav2_sim")
    client = probe.run([sys.executable, "-c", script])
    probe.until(lambda: client.popen.poll() is not None)
    assert "True is the answer" in client.log
