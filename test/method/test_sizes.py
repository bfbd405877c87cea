"""Large systems run, and those past the limits are refused."""

from itertools import combinations

import numpy as np
import pytest

from wclf_controller import Controller, WclfError

from .test_safety import PLANE


@pytest.mark.slow
def test_sixteen_agents_have_64_states_and_32_inputs():
    agents = range(16)
    states = [f"{name}{i}" for i in agents for name in ("x", "y", "vx", "vy")]
    inputs = [f"a{axis}{i}" for i in agents for axis in "xy"]
    dynamics = [f"{name}{i}" for i in agents for name in ("vx", "vy", "ax", "ay")]
    pairs = ", ".join(f"(x{i} - x{j})^2 + (y{i} - y{j})^2" for i, j in combinations(agents, 2))
    controller = Controller(states, inputs, dynamics, safety=f"min({pairs}) - 0.25")
    x = np.array([[2 * np.cos(0.39 * i), 2 * np.sin(0.39 * i), 0, 0] for i in agents])
    for _ in range(150):
        step = controller.step(x.ravel(), (-x[:, :2] - x[:, 2:]).ravel())
        assert step.verdict == "strict" and step.safety > 0.0
        x += 0.02 * np.hstack([x[:, 2:], np.reshape(step.u, (-1, 2))])
    assert step.safety < 0.15


@pytest.mark.parametrize("as_signals", [False, True])
def test_a_way_through_fifty_boxes(as_signals):
    centres = [(2.0 * (i // 7) + 1.5, 2.0 * (i % 7) - 6.3 + 0.1 * (i // 7)) for i in range(50)]
    box = "max(abs(x - {}), abs(y - {})) - 0.5"
    obstacles = {"safety": f"min({', '.join(box.format(*centre) for centre in centres)})"}
    if as_signals:
        obstacles = {
            "safety": box.format("a0", "b0"),
            "signals": dict(zip(("a0", "b0"), zip(*centres))),
        }
    controller = Controller(*PLANE, nominal=["1 - vx", "0.4 - vy"], safety_rate=4.0, **obstacles)
    run = controller.simulate([0, -3, 0, 0], 12.0, 0.04)
    assert run.outcome == "safe" and run.safety.min() < 0.05 and run.x[-1, 0] > 4.0


@pytest.mark.slow
def test_a_proof_of_too_many_choices_says_so():
    boxes = ", ".join(f"max(abs(x - {i}), abs(y)) - 0.3" for i in range(5))
    controller = Controller(["x", "y"], ["a", "b"], ["a", "b"], safety=f"min({boxes})")
    report = controller.check([-1, -1], [5, 1], prove=True)
    assert (report.ok, report.proof) == (True, "undecided") and "combinations" in report.statement


@pytest.mark.parametrize(
    "safety, message",
    [
        (f"min({', '.join(['x'] * 1025)})", "2 to 1024"),
        ("1" + "".join(f" - abs(x - {i})" for i in range(30)), "4,096 smooth pieces"),
        ("".join(f"abs(x - {i}) + " for i in range(9)) + "1", "256 branches"),
    ],
    ids=["arguments", "pieces", "branches"],
)
def test_past_a_limit_it_is_refused(safety, message):
    with pytest.raises(WclfError, match=message):
        Controller(*PLANE, safety=safety)
