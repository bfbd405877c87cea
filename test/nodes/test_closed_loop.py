"""Controller and simulator as processes, and the commands that talk to them."""

import signal
import sys
from math import hypot

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from std_srvs.srv import SetBool
from visualization_msgs.msg import MarkerArray

from wclf_controller._nodes.runtime.node import LATCHED

from ..helpers import parameter_file

WCLF = [sys.executable, "-m", "wclf_controller"]


def simulate(probe, *files, **values):
    """Start both nodes, and return a function that gives the simulator's newest true state."""
    values = {"simulator__speedup": 4, "odom_timeout": 1, "obstacles__scan_timeout": 2, **values}
    truth = probe.listen(DiagnosticStatus, "wclf_simulator/status", LATCHED)
    for executable in ("simulator_node", "controller_node"):
        probe.start(executable, *files, **values)
    probe.reach("idle")

    def newest():
        count = len(truth)
        probe.until(lambda: len(truth) > count + 1)
        return {pair.key: float(pair.value or 0) for pair in truth[-1].values}

    probe.until(lambda: newest()["cmd_vel_publishers"])  # or the first commands would be lost
    return newest


def goto(probe, *words):
    return probe.run([*WCLF, "goto", *map(str, words), "--namespace", probe.namespace])


@pytest.mark.slow
def test_two_robots_arrive_side_by_side(probes):
    robots = [
        (probes(), "turtlebot3_burger", (0.6, -0.4, 3.0), False),
        (probes(), "turtlebot4", (-0.5, 0.5, -1.0), True),
    ]
    truths = [simulate(p, robot, enable_stamped_cmd_vel=stamped) for p, robot, _, stamped in robots]
    for probe, _, goal, _ in robots:
        probe.send_goal(goal)
    for (probe, _, (x, y, yaw), _), truth in zip(robots, truths):
        probe.reach("arrived")
        true = truth()
        assert hypot(true["x"] - x, true["y"] - y) < 0.02 and abs(true["yaw"] - yaw) < 0.03


@pytest.mark.slow
def test_a_paused_simulation_is_no_stall(probe):
    truth = simulate(
        probe, use_sim_time=True, simulator__publish_clock=True, goal__stall_timeout=1.5
    )
    probe.call(SetBool, "wclf_simulator/pause", data=False)  # by now the service is discovered
    probe.send_goal((4.0, 0.0, 0.0))
    probe.call(SetBool, "wclf_simulator/pause", data=True)
    probe.reach("fault")
    probe.spin(1.5)
    assert truth()["x"] < 3.9
    probe.call(SetBool, "wclf_simulator/pause", data=False)
    probe.reach("arrived")


@pytest.mark.slow
def test_goto_waits_for_its_own_goal(probe):
    truth = simulate(probe)
    for x, frame, ends_at in ((0.8, "odom", 0.8), (0.8, "base_link", 1.6)):
        command = goto(probe, x, 0, 0, "--frame", frame)
        probe.until(lambda c=command: c.popen.poll() is not None)
        assert command.popen.returncode == 0 and "driving" in command.log
        assert truth()["x"] == pytest.approx(ends_at, abs=0.04)


def test_goto_drops_a_goal_that_stays_blocked(probe):
    simulate(probe, blocked_timeout=1, world__discs="[0.6,0.0,0.3]")
    command = goto(probe, 0.6, 0, 0)
    probe.until(lambda: command.popen.poll() == 1)
    probe.until(lambda: "for over 1 s" in command.log)
    assert probe.reach("idle")["reason"] == "cancelled"


def test_a_file_that_misses_the_namespace_stops_the_node_from_starting(probe, tmp_path):
    path = tmp_path / "robot.yaml"
    path.write_text("wclf_controller:\n  ros__parameters:\n    robot.radius: 0.175\n")
    node = probe.start("controller_node", path)
    probe.until(lambda: node.popen.poll() == 2)
    probe.until(lambda: f"this node is {probe.namespace}/wclf_controller" in node.log)


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("key", [signal.SIGINT, signal.SIGTSTP, signal.SIGQUIT])
def test_ctrl_c_in_goto_cancels_the_goal(probe, key):
    probe.drive()
    command = goto(probe, 5, 0, 0)
    probe.until(lambda: "driving" in command.log)
    command.popen.send_signal(key)
    probe.until(lambda: command.popen.poll() == 1)
    assert probe.reach("idle")["reason"] == "cancelled" and "cancelled: interrupted" in command.log
    probe.until(probe.stopped)


def test_goto_without_a_controller_says_where_it_looked(probe):
    command = goto(probe, 1, 0, 0, "--wait", 0.5)
    probe.until(lambda: command.popen.poll() == 1)
    assert f"no controller on {probe.namespace}/wclf_controller/status" in command.log


@pytest.mark.slow
def test_the_demo_arrives_and_saves_its_plot(probe, tmp_path):
    demo = probe.run([*WCLF, "demo", "--plot", str(tmp_path / "demo.png")])
    assert demo.popen.wait(150) == 0, demo.log
    assert demo.log.splitlines()[-1].startswith("arrived: final error 0.0")
    assert (tmp_path / "demo.png").stat().st_size > 10_000


def test_rviz_is_shown_the_map_and_movers_that_set_off_with_the_robot(probe, tmp_path):
    (tmp_path / "map.pgm").write_bytes(b"P5 1 1 255 \0")
    (tmp_path / "map.yaml").write_text(
        "image: map.pgm\nresolution: 0.5\norigin: [1, 2, 0]\noccupied_thresh: 0.6\nfree_thresh: 0.2"
    )
    lines = "world.map: map.yaml", "world.movers: [0.0, -2.0, 0.2, 0.5, 0.0]"
    standing = probe.listen(MarkerArray, "wclf_simulator/world", LATCHED)
    moving = probe.listen(MarkerArray, "wclf_simulator/movers")
    simulate(probe, "turtlebot3_burger", parameter_file(tmp_path / "world.yaml", *lines))
    probe.until(lambda: standing and len(moving) > 5)
    (outline,) = (marker for marker in standing[0].markers if marker.ns == "map")
    assert {(p.x, p.y) for p in outline.points} == {(1, 2), (1.5, 2), (1.5, 2.5), (1, 2.5)}
    assert moving[-1].markers[0].pose.position.x == 0.0
    probe.send_goal()
    probe.until(lambda: moving[-1].markers[0].pose.position.x > 0.2)


def test_rviz_is_shown_a_walkers_track_and_where_it_is_going(probe, tmp_path):
    lines = 'world.walkers: ["[[-2, 1.5], [2, 1.5]]"]', "world.walkers_repeat: true"
    shown = probe.listen(MarkerArray, "wclf_controller/markers")
    simulate(probe, "turtlebot4", parameter_file(tmp_path / "world.yaml", *lines))
    probe.send_goal()

    def is_a_prediction(marker):
        xs = [point.x for point in marker.points if abs(point.y - 1.5) < 0.6]
        return marker.ns == "movers" and len(xs) > 30 and max(xs) - min(xs) > 1.5

    probe.until(lambda: shown and any(map(is_a_prediction, shown[-1].markers)))
