"""Whatever happens, the base is told to stop. The benchmark `stops` measures how soon."""

import signal
from math import inf, nan

import pytest
from geometry_msgs.msg import Twist
from std_srvs.srv import Trigger


def with_watchdog(probe, **options):
    watchdog = probe.start("watchdog_node")
    controller = probe.drive(**options)
    probe.until(lambda: "on guard" in watchdog.log and probe.node.count_publishers("cmd_vel") == 2)
    probe.spin(1.0)
    return controller, watchdog


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGTSTP"])
def test_a_signal_stops_the_base_and_exits_cleanly(probe, name):
    assert probe.drive().end(getattr(signal, name)) == 0
    probe.until(probe.stopped)


def test_sigint_during_a_solve_is_not_swallowed(probe):
    """Each solve is made so long that the signal finds OSQP's own handler installed."""
    prelude = """
from wclf_controller._nodes import entry
load = entry.import_module
def import_and_slow_down(name):
    module = load(name)
    from wclf_controller._qp.osqp_backend import _Workspace
    run = _Workspace._run
    def slow(self):
        self._osqp.update_settings(max_iter=500000, check_termination=500000)
        return run(self)
    _Workspace._run = slow
    return module
entry.import_module = import_and_slow_down
"""
    controller = probe.drive(prelude=prelude, odom_timeout=5)
    probe.send_goal((0.0, 2.0, 0.0))  # turning needs the solver on every step
    probe.until(lambda: probe.velocity[1] > 0.0)
    probe.spin(0.01)
    controller.popen.send_signal(signal.SIGINT)
    probe.until(lambda: controller.popen.poll() == 0)
    probe.until(probe.stopped)


def test_silent_odometry_stops_the_base_and_driving_resumes(probe):
    probe.drive()
    probe.pose = None
    assert "no odometry" in probe.reach("fault")["reason"]
    probe.until(probe.stopped)
    probe.pose = (0.0, 0.0, 0.0)
    probe.reach("driving")
    probe.until(probe.moving)


def test_bad_poses_stop_the_base_and_good_ones_recover(probe):
    def quaternion(w):
        return lambda message: setattr(message.pose.pose.orientation, "w", w)

    probe.drive()
    for pose, w in (((nan, 0.0, 0.0), 1.0), ((0.0, inf, 0.0), 1.0), ((0.0, 0.0, 0.0), 0.0)):
        probe.pose, probe.edit = pose, quaternion(w)
        probe.reach("fault")
        probe.until(probe.stopped)
        probe.pose, probe.edit = (0.0, 0.0, 0.0), quaternion(3.0)
        probe.reach("driving")
        probe.until(lambda: probe.velocity == (0.21, 0.0))


def test_an_exception_in_a_callback_stops_the_base_and_it_recovers(probe):
    prelude = """
from wclf_controller._robot import geometry
position = geometry.position
def failing(pose):
    if pose[1] == 0.1:
        raise ZeroDivisionError("planted")
    return position(pose)
geometry.position = failing
"""
    probe.drive(prelude=prelude)
    probe.pose = (0.0, 0.1, 0.0)
    probe.until(probe.stopped)
    assert "planted" in probe.reach("fault")["reason"]
    probe.pose = (0.0, 0.0, 0.0)
    probe.reach("driving")
    probe.until(probe.moving)


def test_cancel_sends_a_few_zeros_and_then_nothing(probe):
    probe.drive()
    assert probe.call(Trigger, "wclf_controller/cancel").success
    probe.reach("idle")
    probe.spin(1.5)
    zeros = [c for c in probe.commands if c == Twist()]
    probe.commands.clear()
    probe.spin(0.5)
    assert 2 <= len(zeros) <= 8 and probe.commands == []


def test_blocked_wheels_are_reported_and_the_motors_rest(probe):
    probe.drive()
    assert probe.set(goal__stall_timeout=0.5).successful
    assert "the odometry does not move" in probe.reach("stalled")["reason"]
    probe.until(probe.stopped)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("name, stamped", [("SIGKILL", False), ("SIGSTOP", True)])
def test_the_watchdog_stops_the_base_for_a_dead_or_frozen_controller(probe, name, stamped):
    controller, watchdog = with_watchdog(probe, stamped=stamped)
    assert probe.moving()
    controller.popen.send_signal(getattr(signal, name))
    probe.until(probe.stopped)
    probe.spin(1.5)
    probe.commands.clear()
    probe.spin(0.5)
    assert probe.commands == [] and "base stopped" in watchdog.log


def test_the_watchdog_stops_the_base_when_it_is_shut_down_first(probe):
    controller, watchdog = with_watchdog(probe)
    controller.popen.kill()
    assert watchdog.end() == 0
    probe.until(probe.stopped)


@pytest.mark.slow
def test_the_watchdog_is_silent_otherwise(probe):
    controller, watchdog = with_watchdog(probe)
    assert Twist() not in probe.commands
    probe.call(Trigger, "wclf_controller/cancel")
    probe.spin(1.5)
    probe.commands.clear()
    teleop = Twist()
    teleop.linear.x = 0.1
    probe.node.create_publisher(Twist, "cmd_vel", 1).publish(teleop)
    controller.popen.kill()
    probe.spin(1.5)
    assert watchdog.end() == 0
    probe.spin(0.2)
    assert Twist() not in probe.commands
