"""The base's clock need not be this computer's. The probe's base counts from zero."""

import signal

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from std_srvs.srv import Trigger

from wclf_controller._robot.messages import seconds

from .test_stopping import with_watchdog


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("how", ["cancel", "silence", "exit", "kill"])
def test_every_stop_is_in_the_bases_time(probe, how):
    sent = []

    def restamp(message):
        message.header.stamp.sec += 129
        sent.append(seconds(message.header.stamp))

    probe.edit = restamp
    controller = (
        with_watchdog(probe, stamped=True)[0] if how == "kill" else probe.drive(stamped=True)
    )
    probe.commands.clear()
    earliest = sent[-1] - 1.0
    if how == "cancel":
        probe.call(Trigger, "wclf_controller/cancel")
    elif how == "silence":
        probe.pose, earliest = None, sent[-1] + 0.25  # the base's clock runs on meanwhile
    else:
        controller.end(signal.SIGKILL if how == "kill" else signal.SIGINT)
    probe.until(probe.stopped)
    probe.spin(0.3)
    stops = [c.header for c in probe.commands if c.twist.linear.x == 0.0]
    assert (
        earliest < seconds(stops[-1].stamp) and max(seconds(s.stamp) for s in stops) < sent[-1] + 30
    )
    assert {stop.frame_id for stop in stops} == {"base_footprint"}


def test_simulated_time_comes_from_the_odometry_and_not_from_the_clock_topic(probe):
    reports = probe.listen(DiagnosticArray, "/diagnostics")
    probe.drive(use_sim_time=True)

    def listeners():
        infos = probe.node.get_subscriptions_info_by_topic("/clock")
        return [info for info in infos if info.node_namespace == probe.namespace]

    probe.until(lambda: reports and not listeners())
    assert 0.0 < seconds(reports[-1].header.stamp) < 100.0
    assert probe.set(use_sim_time=False).successful and probe.set(use_sim_time=True).successful
    probe.spin(0.5)
    probe.until(lambda: not listeners())
