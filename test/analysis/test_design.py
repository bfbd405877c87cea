from math import inf

import numpy as np
import pytest

from wclf_controller import Controller, WclfError
from wclf_controller._parameters.files import read_values
from wclf_controller._parameters.writer import file_text

from ..helpers import parameter_file


def system(path, dynamics, *more):
    lines = 'system.states: ["p", "y"]', 'system.inputs: ["u"]', f"system.dynamics: {dynamics}"
    lines += 'wclf.V: "p^2 + y^2"', "check.lower: [-2, -2]", "check.upper: [2, 2]"
    return parameter_file(path, *lines, "simulator.duration: 2", "simulator.step: 0.02", *more)


@pytest.mark.slow
def test_a_barrier_round_a_goal_away_from_the_origin_is_proved_and_converges():
    dynamics, box = ["w", "sin(a) + (2 + cos(a))*u"], ([-2, -3], [3, 3])
    bare = Controller(["a", "w"], ["u"], dynamics, "(a + 1)^2 + w^2", goal=[-1, 0], rate=2)
    designed = bare.design(*box)
    assert "(a + 1.0)" in designed.parameters["barrier.h"] and "barrier.h" not in bare.parameters
    assert designed.check(*box, seed=5, prove=True).proof == "proved"
    starts = np.random.default_rng(5).uniform(*box, (10, 2))
    assert {designed.simulate(x, 12.0).outcome for x in starts} == {"converged"}


@pytest.mark.slow
def test_a_v_that_needs_no_barrier_gets_none_and_the_rest_is_kept(wclf, tmp_path):
    path = system(tmp_path / "in.yaml", '["y - k*p", "u"]', "constants.k: 3", 'barrier.h: "p"')
    code, out, _ = wclf("design", path, "--out", "out.yaml")
    expected = {name: value for name, value in read_values(path).items() if name != "barrier.h"}
    assert (
        code == 0 and "needs no barrier" in out and read_values(tmp_path / "out.yaml") == expected
    )


def test_it_says_when_there_is_none_and_writes_nothing(wclf, tmp_path):
    path = system(tmp_path / "in.yaml", '["p", "u"]')
    code, out, _ = wclf("design", path, "--out", "out.yaml", "--time-limit", 1.5)
    assert code == 1 and "no barrier was found" in out and not (tmp_path / "out.yaml").exists()


@pytest.mark.parametrize("link", [None, "symlink_to", "hardlink_to"])
def test_the_input_is_never_overwritten(wclf, tmp_path, link):
    path = out = system(tmp_path / "in.yaml", '["y", "u"]')
    before = path.read_bytes()
    if link:
        getattr(out := tmp_path / "link.yaml", link)(path)
    code, _, err = wclf("design", path, "--out", out)
    assert code == 2 and "overwritten" in err and path.read_bytes() == before


def test_what_cannot_be_designed_for_is_refused(wclf, tmp_path):
    assert "describes a robot" in wclf("design", "turtlebot4", "--out", "out.yaml")[2]
    assert "set check.lower" in wclf("design", "double_integrator", "--out", "out.yaml")[2]
    empty = parameter_file(tmp_path / "none.yaml", "system.inputs: []")
    assert "a controller needs an input" in wclf("design", empty, "--out", "out.yaml")[2]
    with pytest.raises(WclfError, match="as text"):
        Controller(["x"], ["u"], lambda x, u: u, "x^2").design([-1], [1])


def test_written_values_read_back_unchanged(tmp_path):
    values = {
        "law": "relaxed",
        "system.states": ("y", "n"),
        "wclf.V": 'y^2\n + "θ"',
        "limits.lower": (-inf, 1e-05, 1e22),
        "simulator.publish_clock": True,
        "constants.on": 3,
    }
    (tmp_path / "a.yaml").write_text(file_text(values, "a comment"), encoding="utf-8")
    assert read_values(tmp_path / "a.yaml") == values
