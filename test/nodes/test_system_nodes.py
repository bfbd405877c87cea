from math import inf, nan, sin

import pytest
from std_msgs.msg import Float64MultiArray, MultiArrayDimension, MultiArrayLayout

from wclf_controller import Controller
from wclf_controller._parameters.writer import file_text


@pytest.mark.slow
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


def signals_message(**signals):
    dims = [
        MultiArrayDimension(label=name.replace("_", "."), size=len(numbers))
        for name, numbers in signals.items()
    ]
    data = [number for numbers in signals.values() for number in numbers]
    return Float64MultiArray(layout=MultiArrayLayout(dim=dims), data=data)


def test_signals_come_on_a_topic_and_bad_or_stale_ones_rest_the_system(probe, tmp_path):
    signals = {"wall": [4.0], "gap": 0.0}
    walls = Controller(["x"], ["u"], ["u"], safety="wall - gap - x", nominal=[9], signals=signals)
    (path := tmp_path / "walls.yaml").write_text(file_text(walls.parameters, "walls"))
    inputs, sent = probe.listen(Float64MultiArray, "input"), []
    topics = [probe.node.create_publisher(Float64MultiArray, t, 1) for t in ("state", "signals")]
    state = Float64MultiArray(data=[0.0, 5.0])  # at a time that stands still
    probe.node.create_timer(0.02, lambda: [t.publish(m) for t, m in zip(topics, [state, *sent])])
    probe.start("system_controller_node", path)

    def answers(u, *message):
        sent[:] = message
        probe.until(lambda: inputs and list(inputs[-1].data) == pytest.approx([u]))

    answers(4.0)
    answers(1.5, signals_message(wall=[7.0, 3.0], wall_rate=[0.0, -1.0], gap=[0.5]))
    answers(0.0, signals_message(door=[1.0]))
    probe.until(lambda: "'door' is no signal" in probe.status["reason"])
    answers(9.0, signals_message(wall=[]))
    assert probe.set(system__signal_timeout=0.5).successful
    answers(0.0)
    probe.until(lambda: "no signals" in probe.status["reason"])


@pytest.mark.slow
def test_the_plant_gives_the_controller_its_time(probe, tmp_path):
    tracker = Controller(["x"], ["u"], ["u"], "(x - sin(t))^2", rate=3.0)
    values = {**tracker.parameters, "simulator.start": [2.0], "simulator.speedup": 3.0}
    (path := tmp_path / "tracker.yaml").write_text(file_text(values, "a moving goal"))
    states = probe.listen(Float64MultiArray, "state")
    for executable in ("plant_node", "system_controller_node"):
        probe.start(executable, path)
    probe.until(lambda: states and states[-1].data[1] > 5.0)
    x, time = states[-1].data
    assert x == pytest.approx(sin(time), abs=0.1)
