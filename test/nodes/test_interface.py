"""Topics, message types and stamps, as a base and a user see them."""

import sys
from math import nan, pi, tau

import numpy as np
import pytest
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import Twist
from nav_msgs.msg import Path
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import LaserScan
from visualization_msgs.msg import MarkerArray

from wclf_controller._nodes.messages import scan_message
from wclf_controller._nodes.runtime.node import LATCHED
from wclf_controller._robot.messages import seconds
from wclf_controller._robot.sensors.scan import Scan
from wclf_controller._simulation.csv_file import read_run

from .test_node_parameters import get


def round_room(probe):
    """Publish scans, and return a list that holds the range of every beam; none if it is empty."""
    publisher = probe.node.create_publisher(LaserScan, "scan", qos_profile_sensor_data)
    fill = [5.0]

    def publish():
        if fill:
            scan = Scan(0.0, -pi, tau / 500, np.full(500, fill[0], np.float32), 0.0, 8.0)
            publisher.publish(scan_message(scan, probe.node.get_clock().now().to_msg()))

    probe.node.create_timer(0.1, publish)
    return fill


def test_missing_odometry_is_named_and_nothing_is_sent(probe):
    probe.act_as_base()
    probe.pose = None
    controller = probe.start()
    probe.send_goal()
    probe.until(lambda: f"nothing on {probe.namespace}/odom" in controller.log)
    assert probe.status["state"] == "waiting" and probe.commands == []


def test_without_a_scan_nothing_moves_until_one_comes_or_the_advice_is_taken(probe):
    probe.act_as_base()
    probe.start(goal__stall_timeout=600)
    forward = Twist()
    forward.linear.x = 0.1
    teleop = probe.node.create_publisher(Twist, "wclf_controller/cmd_vel_in", 1)
    timer = probe.node.create_timer(0.05, lambda: teleop.publish(forward))
    reason = probe.reach("fault")["reason"]
    assert f"nothing on {probe.namespace}/scan" in reason and "obstacles.source: off" in reason
    probe.until(lambda: len(probe.commands) > 10)
    timer.cancel()
    probe.spin(0.1)
    probe.send_goal()
    assert probe.status["reason"] == reason and all(c == Twist() for c in probe.commands)
    assert probe.set(obstacles__source=False).successful  # as `ros2 param set` sends a bare off
    probe.until(probe.moving)
    assert get(probe, "obstacles.source")[0].string_value == "off"
    assert probe.set(obstacles__source="auto").successful
    probe.until(lambda: probe.status["reason"] == reason and probe.stopped())
    round_room(probe)
    probe.until(probe.moving)


def test_a_stamped_base_gets_one_stamped_answer_for_each_odometry(probe):
    probe.drive(stamped=True)
    sent = []
    probe.edit = lambda message: sent.append(seconds(message.header.stamp))
    probe.until(lambda: len(sent) > 60)
    answered = [t for t in (seconds(c.header.stamp) for c in probe.commands) if t >= sent[0]]
    assert set(answered) <= set(sent) and len(set(answered)) == len(answered) > 30
    assert probe.commands[-1].header.frame_id == "base_footprint"


def test_a_base_that_appears_late_is_matched_too(probe):
    probe.start(obstacles__source="off")
    probe.reach("waiting")
    probe.act_as_base(stamped=True)
    probe.send_goal()
    probe.until(probe.moving)


def test_a_listener_of_the_other_type_never_steals_the_stop(probe):
    watchdog = probe.start("watchdog_node")
    controller = probe.drive()
    probe.until(lambda: "on guard" in watchdog.log and probe.node.count_publishers("cmd_vel") == 2)
    listener = (
        "import rclpy, geometry_msgs.msg as m; "
        "rclpy.init(signal_handler_options=rclpy.signals.SignalHandlerOptions.NO); "
        f"n = rclpy.create_node('listener', namespace='{probe.namespace}'); "
        "n.create_subscription(m.TwistStamped, 'cmd_vel', print, 1); rclpy.spin(n)"
    )
    probe.run([sys.executable, "-c", listener])
    probe.until(lambda: all("wants TwistStamped" in p.log for p in (controller, watchdog)))
    controller.popen.kill()
    probe.until(probe.stopped)


def test_a_forced_mismatch_is_logged_with_the_fix(probe):
    probe.act_as_base(stamped=True)
    controller = probe.start(enable_stamped_cmd_vel=False)
    probe.until(lambda: "set enable_stamped_cmd_vel to true" in controller.log)


def test_odd_stamps_do_not_stop_it(probe):
    probe.drive()
    stamps = iter(np.resize([0, 0, 5, 5, 2_000_000_000, 3], 100_000).tolist())
    probe.edit = lambda message: setattr(message.header, "stamp", Time(sec=next(stamps)))
    probe.commands.clear()
    probe.until(lambda: len(probe.commands) > 40)
    assert all(0.0 < c.linear.x <= 0.21 and c.angular.z == 0.0 for c in probe.commands)


@pytest.mark.parametrize(
    "pose, frame, words",
    [((1.0, 0.0, 0.0), "map", ["'map'", "'odom'"]), ((nan, 0.0, 0.0), "odom", ["NaN"])],
)
def test_a_refused_goal_ends_the_old_one(probe, pose, frame, words):
    probe.drive()
    probe.send_goal(pose, frame)
    probe.until(lambda: probe.status["goal_active"] == "False")
    probe.until(probe.stopped)
    assert all(word in probe.status["reason"] for word in ["refused", *words])


def test_best_effort_scans_stop_and_release_the_robot(probe):
    fill = round_room(probe)
    probe.drive(obstacles__source="required")
    for values, state, reason in (
        ([0.3], "blocked", "no way"),
        ([nan], "fault", "no return"),
        ([], "fault", "no scan"),
    ):
        fill[:] = values
        probe.until(
            lambda s=state, r=reason: probe.status["state"] == s and r in probe.status["reason"]
        )
        probe.until(probe.stopped)
        fill[:] = [5.0]
        probe.reach("driving")
        probe.until(probe.moving)


def test_status_diagnostics_path_and_markers(probe):
    probe.drive()
    late = probe.listen(DiagnosticStatus, "wclf_controller/status", LATCHED)
    diagnostics = probe.listen(DiagnosticArray, "/diagnostics")
    paths = probe.listen(Path, "wclf_controller/path")
    markers = probe.listen(MarkerArray, "wclf_controller/markers")
    probe.pose = (0.1, 0.0, 0.0)
    probe.until(lambda: late and diagnostics and markers and paths and len(paths[-1].poses) == 2)
    probe.until(lambda: probe.status["xy_error"] == "1.9")

    status = probe.status
    assert (status["mode"], status["verdict"]) == ("decrease", "strict")
    assert float(status["V"]) == pytest.approx(1.9**2, abs=0.08) and float(status["h"]) > 0.1
    assert diagnostics[-1].status[0].name == f"{probe.namespace}/wclf_controller"
    shown = {marker.ns: marker for marker in markers[-1].markers}
    assert shown["goal"].pose.position.x == 2.0 and shown["goal"].header.frame_id == "odom"
    assert 0.05 < max(abs(point.y) for point in shown["safe set"].points) < 0.08


def test_a_recording_never_overwrites_an_older_one(probe, tmp_path):
    (tmp_path / "run.csv").write_text("precious")
    controller = probe.drive(record_file=tmp_path / "run.csv")
    probe.until(lambda: probe.velocity == (0.21, 0.0))
    assert controller.end() == 0
    run = read_run(tmp_path / "run-2.csv")
    assert (tmp_path / "run.csv").read_text() == "precious"
    assert run.t[0] == 0.0 and run.u[-1].tolist() == [0.21, 0.0] and run.modes[-1] == "decrease"
