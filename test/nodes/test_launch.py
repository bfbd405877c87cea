"""Each launch file under the real `ros2 launch`, with this package built and sourced."""

import os
import re
import shutil
import signal

import pytest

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
        domain = [] if name == "robot" else [f"domain_id:={os.environ['ROS_DOMAIN_ID']}"]
        words = [f"{name}.launch.py", f"namespace:={probe.namespace}", *domain, *arguments]
        started.append(probe.run(["ros2", "launch", "--noninteractive", "wclf_controller", *words]))
        return started[-1]

    yield start
    for process in started:
        process.end()


@pytest.mark.parametrize(
    "name, arguments, state",
    [
        ("turtlebot_sim", ["robot:=turtlebot4", "start:=0 0 1", "goal:=-0.5 0.5 0"], "arrived"),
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
def test_the_robots_launch_ends_with_the_base_stopped(probe, launch, how):
    probe.act_as_base(stamped=True)
    process = launch("robot", "robot:=turtlebot3_burger")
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
