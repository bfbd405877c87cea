"""Time-outs count the time of a simulation, and real time once the odometry has died."""

import pytest
from rosgraph_msgs.msg import Clock
from std_srvs.srv import SetBool

from wclf_controller._nodes.messages import stamp_at
from wclf_controller._robot.state import SIMULATION_PAUSED

from .test_closed_loop import goto, simulate


def test_goto_outlasts_a_pause_but_not_the_simulator(probe):
    simulate(probe, blocked_timeout=1, odom_timeout=0.3)
    command = goto(probe, 50, 0, 0)
    probe.until(lambda: "driving" in command.log)
    probe.call(SetBool, "wclf_simulator/pause", data=True)
    probe.until(lambda: probe.status["reason"] == SIMULATION_PAUSED)
    probe.spin(1.5)
    probe.call(SetBool, "wclf_simulator/pause", data=False)
    assert probe.reach("driving") and command.popen.poll() is None
    probe.processes[0].end()
    probe.until(lambda: command.popen.poll() == 1)
    assert "fault: no odometry for over" in command.log


@pytest.mark.slow
@pytest.mark.parametrize("repeats", [True, False], ids=["one value", "silence"])
def test_silent_odometry_is_a_pause_only_while_there_is_a_clock_that_stands(probe, repeats):
    def counted():
        probe.spin(0.6)
        before = float(probe.status["time"])
        probe.spin(1.2)
        return float(probe.status["time"]) > before

    probe.drive()
    probe.pose = None
    assert "for over" in probe.reach("fault")["reason"] and counted()
    publisher, stamps = probe.node.create_publisher(Clock, "/clock", 1), [10**9]
    timer = probe.node.create_timer(0.02, lambda: publisher.publish(Clock(clock=stamp_at(*stamps))))
    if not repeats:
        timer.cancel()
    probe.until(lambda: probe.status["reason"] == SIMULATION_PAUSED)
    assert probe.set(fault_timeout=1.0).successful and not counted()
    timer.reset()
    probe.node.create_timer(0.02, lambda: stamps.append(stamps.pop() + 20_000_000))
    probe.until(lambda: "for over" in probe.status["reason"])
    assert counted()
