"""Paths, teleop and routes, which need no nav2_msgs."""

from importlib.util import find_spec
from math import nan, pi

import pytest
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Path

from wclf_controller._nodes.messages import path_message

from .test_closed_loop import goto, simulate
from .test_stopping import with_watchdog


@pytest.mark.slow
def test_a_path_without_orientations_is_followed_and_bad_ones_stop_the_robot(probe):
    truth = simulate(probe)
    publisher = probe.node.create_publisher(Path, "wclf_controller/follow", 1)
    probe.until(publisher.get_subscription_count)
    path = path_message([(0, 0, 0), (0.5, 0, 0), (0.5, 0.5, 0)], "odom")
    for pose in path.poses:
        pose.pose.orientation.w = 0.0
    publisher.publish(path)
    probe.reach("arrived")
    assert list(truth().values())[:3] == pytest.approx([0.5, 0.5, pi / 2], abs=0.03)

    huge = Path(poses=path.poses[:1] * 20_001)
    for bad, cause in (
        (Path(), "no pose"),
        (path_message([(nan, 0, 0), (1, 0, 0)], "odom"), "point 0 holds NaN"),
        (path_message([(1, 0, 0)], "the_moon"), "'the_moon'"),
        (huge, "20,001 poses"),
    ):
        probe.send_goal((50.0, 0.0, 0.0))
        publisher.publish(bad)
        probe.until(lambda: probe.status["goal_active"] == "False")
        assert "goal refused" in probe.status["reason"] and cause in probe.status["reason"]


def test_teleop_of_either_type_takes_over_and_is_guarded_by_the_watchdog(probe):
    controller, _ = with_watchdog(probe, stamped=True)
    for kind, wanted in (TwistStamped, (0.1, 0.5)), (Twist, (0.05, -0.3)):
        message = kind()
        twist = getattr(message, "twist", message)
        twist.linear.x, twist.angular.z = wanted
        # In this process, too, a topic has one type at a time.
        publisher = probe.node.create_publisher(kind, "wclf_controller/cmd_vel_in", 1)
        timer = probe.node.create_timer(0.05, lambda p=publisher, m=message: p.publish(m))
        probe.until(lambda w=wanted: probe.velocity == w)
        assert probe.reach("teleop")["goal_active"] == "False"
        if kind is TwistStamped:
            probe.node.destroy_timer(timer)
            probe.node.destroy_publisher(publisher)
            assert "silent" in probe.reach("idle")["reason"]
            probe.until(probe.stopped)
            probe.spin(0.6)
    controller.popen.kill()
    probe.until(probe.stopped)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("words", [["--path"], ["--frame", "base_link"]])
def test_goto_drives_a_route(probe, tmp_path, words):
    truth = simulate(probe)
    (tmp_path / "route.csv").write_text("x;y;yaw_deg\n0,4;0;90\n0,4;0,4;180\n")
    command = goto(probe, tmp_path / "route.csv", *words)
    probe.until(lambda: command.popen.poll() is not None)
    assert command.popen.returncode == 0, command.log
    assert command.log.count("arrived") == (1 if "--path" in words else 2)
    true = truth()
    assert (true["x"], true["y"], abs(true["yaw"])) == pytest.approx((0.4, 0.4, pi), abs=0.06)


@pytest.mark.skipif(bool(find_spec("nav2_msgs")), reason="nav2_msgs is installed")
def test_an_action_without_nav2_msgs_names_the_package(probe):
    controller = probe.start(actions="[follow_path]")
    probe.until(lambda: controller.popen.poll() == 2)
    assert "actions need the package nav2_msgs" in controller.log
