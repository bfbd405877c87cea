from math import inf, nan

import pytest
from std_msgs.msg import Float64MultiArray

from wclf_controller import Controller
from wclf_controller._parameters.writer import file_text


def test_the_pendulum_converges_over_dds(probe):
    states = probe.listen(Float64MultiArray, "state")
    for executable in ("plant_node", "system_controller_node"):
        probe.start(executable, "pendulum", simulator__speedup=3)
    probe.reach("arrived")
    probe.until(lambda: states and max(map(abs, states[-1].data)) < 0.01)


def test_an_exploding_input_is_withheld_and_the_fault_stays(probe):
    for executable in ("plant_node", "system_controller_node"):
        probe.start(executable, "paper_warmup", law="wclf")
    probe.until(lambda: "explodes" in probe.status["reason"])
    inputs = probe.listen(Float64MultiArray, "input")
    probe.until(lambda: len(inputs) > 30)
    assert probe.status["state"] == "fault" and {m.data[0] for m in inputs} == {0.0}


def test_it_answers_states_takes_gains_live_and_rests_without_good_data(probe):
    inputs, state = probe.listen(Float64MultiArray, "input"), [[1.0, 0.5]]
    publisher = probe.node.create_publisher(Float64MultiArray, "state", 1)
    probe.node.create_timer(
        0.02, lambda: state and publisher.publish(Float64MultiArray(data=state[0]))
    )
    controller = probe.start("system_controller_node", "pendulum")

    def answers(u):
        probe.until(lambda: inputs and list(inputs[-1].data) == pytest.approx(u))

    answers(Controller.from_file("pendulum").step(state[0]).u)
    assert probe.set(barrier__rate=1).successful
    slower = Controller.from_file("pendulum", barrier_rate=1).step(state[0]).u
    for bad, reason in (([[nan, 0.0]], "NaN"), ([[1.0]], "1 values"), ([], "no state")):
        answers(slower)
        state[:] = bad
        probe.until(lambda r=reason: r in probe.status["reason"])
        answers([0.0])
        state[:] = [[1.0, 0.5]]
    answers(slower)
    assert controller.end() == 0
    answers([0.0])


def test_a_written_file_filters_its_nominal_input_and_reports_a_violation(probe, tmp_path):
    cart = ["p", "y"], ["u"], ["y", "u"]
    filtering = Controller(*cart, safety="1 - p", nominal=["2 - y"], input_upper=[inf])
    (path := tmp_path / "filter.yaml").write_text(file_text(filtering.parameters, "a filter"))
    inputs, state = probe.listen(Float64MultiArray, "input"), [-5.0, 0.5]
    publisher = probe.node.create_publisher(Float64MultiArray, "state", 1)
    probe.node.create_timer(0.02, lambda: publisher.publish(Float64MultiArray(data=state)))
    probe.start("system_controller_node", path)

    def answers(u):
        probe.until(lambda: inputs and list(inputs[-1].data) == pytest.approx([u]))

    answers(1.5)
    state[0] = 0.0
    answers(1.0 - 2 * 0.5)
    assert probe.set(safety__rate=1.5).successful
    answers(1.5**2 - 3 * 0.5)
    probe.until(lambda: (probe.status["mode"], probe.status["safety"]) == ("filter", "1"))
    state[0] = 2.0
    probe.until(lambda: probe.status["state"] == "fault" and "unsafe" in probe.status["reason"])
