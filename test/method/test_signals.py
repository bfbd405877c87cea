"""Signals and time."""

from math import inf, nan

import numpy as np
import pytest

from wclf_controller import Controller, WclfError

from ..helpers import parameter_file
from .test_safety import CART, PLANE

DISC = "(x - ox)^2 + (y - oy)^2 - 0.25"
LINE = ["x"], ["u"], ["u"]


def discs(**options):
    return Controller(*PLANE, safety=DISC, signals={"ox": [3.0, 0.0], "oy": [0.0, 3.0]}, **options)


def test_a_signal_keeps_its_value_but_not_its_rate():
    wall = Controller(*LINE, safety="wall - x", signals={"wall": 1.0}, nominal=[9])
    assert wall.step([0]).u == [1.0]
    assert wall.step([0], signals={"wall": 2}, signal_rates={"wall": -0.5}).u == [1.5]
    assert wall.step([0]).u == [2.0]
    assert wall.simulate([0], 0.1).u[0] == pytest.approx([1.0])


def test_time_has_its_derivative_in_the_constraints():
    wall = Controller(*CART, safety="sin(t) - p", nominal=[9])
    expected = -np.sin(2.0) + 2.0 * (np.cos(2.0) - 0.1) + np.sin(2.0) + 3.0
    assert wall.step([-3, 0.1], t=2.0).u == pytest.approx([expected])
    run = wall.simulate([-3, 0])
    assert run.outcome == "safe" and (np.sin(run.t) - run.x[:, 0]) == pytest.approx(run.safety)


def test_a_constant_may_still_be_called_t():
    assert Controller(*LINE, safety="t - x", constants={"t": 4}).step([0], [9], t=1.0).u == [4.0]


def test_a_moving_goal_is_tracked():
    run = Controller(*LINE, "(x - sin(t))^2", rate=2.0).simulate([2.0], 10.0)
    assert run.outcome == "converged" and run.x[-1] == pytest.approx([np.sin(10.0)], abs=0.02)
    follower = Controller(*LINE, "(x - goal)^2", signals={"goal": 5.0}, rate=2.0)
    assert follower.step([1.0], signal_rates={"goal": 0.5}).u == pytest.approx([4.5])


def test_callables_get_the_state_alone():
    mixed = Controller(
        *LINE[:2],
        lambda x, u: u + x,
        safety="wall - x",
        nominal=lambda x: 9 + x,
        signals={"wall": 2.0},
    )
    assert mixed.step([0.5], signal_rates={"wall": 1.0}).u == pytest.approx([2.0])


@pytest.mark.parametrize("count", [1, 5, 300, 10_000])
@pytest.mark.parametrize("limit", [inf, 50.0])
def test_each_entry_of_a_list_is_a_constraint(count, limit):
    """The reference is the textbook constraint of each moving disc, in numpy."""
    random = np.random.default_rng(count)
    controller = discs(input_lower=[-limit] * 2, input_upper=[limit] * 2)
    for _ in range(10):
        places = random.uniform(2.0, 9.0, count) * np.exp(2j * np.pi * random.random(count))
        speeds = 0.1 * (random.normal(size=count) + 1j * random.normal(size=count))
        nominal = 10.0 * places[0]
        step = controller.step(
            [0, 0, 0, 0],
            [nominal.real, nominal.imag],
            signals={"ox": places.real, "oy": places.imag},
            signal_rates={"ox": speeds.real, "oy": speeds.imag},
        )
        h = np.abs(places) ** 2 - 0.25
        bend = 2 * np.abs(speeds) ** 2 - 2 * (places.conj() * complex(*step.u)).real
        slack = bend + 4 * (places.conj() * speeds).real + h
        assert step.verdict == "strict" and step.safety == pytest.approx(h.min())
        assert slack.min() == pytest.approx(0.0, abs=1e-7)


def test_an_empty_list_constrains_nothing():
    step = discs().step([3, 0, 0, 0], [1, 2], signals={"ox": [], "oy": []})
    assert (step.u, step.safety) == ([1, 2], inf)


def test_lists_in_different_constraints_have_their_own_lengths():
    signals = {"left": [-3, -1], "right": np.linspace(2, 9, 50)}
    controller = Controller(*LINE, safety="min(x - left, right - x)", signals=signals)
    assert [controller.step([0], [u]).u for u in (-5, 0.5, 5)] == [[-1], [0.5], [2]]


def test_a_kink_in_a_long_list_is_got_past_and_a_pole_is_named():
    signals = {"ox": np.arange(60.0)}
    cone = Controller(*LINE, safety="sqrt((x - ox)^2) - 0.1", signals=signals)
    assert cone.step([7.0]).safety == pytest.approx(-0.1, abs=1e-6)
    with pytest.raises(WclfError, match=r"log\(.*ox"):
        Controller(*LINE, safety="log(x - ox)", signals=signals).step([7.5])


@pytest.mark.parametrize(
    "given, message",
    [
        ({"signals": {"oz": [1]}}, "'oz' is no signal"),
        ({"signals": {"ox": [1, 2, 3]}}, "ox has 3 entries and oy 2"),
        ({"signals": {"ox": [1, nan]}}, "NaN"),
        ({"signals": {"ox": 1.0}}, "has to stay a list"),
        ({"signals": {"ox": [[1, 2], [3]]}}, "flat list"),
        ({"signals": {"ox": ["1", "2"]}}, "flat list"),
        ({"signals": {"ox": np.zeros(100_001)}}, "limit of 100,000"),
        ({"signals": np.zeros(2)}, "map names"),
        ({"signal_rates": {"ox": [1]}}, "rate is a list of 1"),
        ({"t": nan}, "t must be"),
    ],
)
def test_a_refused_step_changes_nothing(given, message):
    controller = discs()
    with pytest.raises(WclfError, match=message):
        controller.step([0, 0, 0, 0], **given)
    assert controller.step([0, 0, 0, 0]).safety == 8.75


@pytest.mark.parametrize(
    "options, message",
    [
        ({"V": "(x - s)^2", "signals": {"s": [1.0]}}, "only safety.h takes"),
        ({"V": "x^2", "signals": {"x": 1.0}}, "names two things"),
        ({"V": "x^2", "signals": {"t": 1.0}}, "is the time"),
        ({"V": "x^2", "signals": [1.0]}, "map names"),
    ],
)
def test_a_bad_signal_is_refused_at_set_up(options, message):
    with pytest.raises(WclfError, match=message):
        Controller(*LINE, **options)


def test_a_file_holds_signals_and_the_check_says_how_it_takes_them(wclf, tmp_path):
    path = parameter_file(
        tmp_path / "walls.yaml",
        'system: {states: ["x"], inputs: ["u"], dynamics: ["wind + u"]}',
        'signals: {wall: [2.0, 3.0], wind: "pi / 10"}',
        'safety.h: "wall - x + 0.1 * sin(t)"',
        "limits: {lower: [-1.0], upper: [1.0]}",
        "check: {lower: [-2.0], upper: [2.5]}",
    )
    code, out, _ = wclf("check", path, "--prove")
    assert code == 0 and "given value, and as constant: wall, wind" in out and "0 to 20 s" in out
    gale = Controller.from_file(path, signals={"wind": 0.95}).check(prove=True)
    assert gale.proof == "refuted" and "t = " in gale.statement


@pytest.mark.parametrize("repeats", [1, 30])
def test_an_entry_that_takes_the_input_out_raises_the_relative_degree(repeats):
    signals = {"c": [1, 2] * repeats, "a": [1, 0] * repeats, "b": [0, 1] * repeats}
    listed = Controller(*CART, safety="c - a*p - b*v", signals=signals, nominal=[3])
    written = Controller(*CART, safety="min(1 - p, 2 - v)", nominal=[3])
    assert listed.simulate([-9, 0], 8.0).x == pytest.approx(written.simulate([-9, 0], 8.0).x)


def test_a_file_may_start_with_an_empty_list(tmp_path):
    system = 'system: {states: ["x"], inputs: ["u"], dynamics: ["u"]}'
    path = parameter_file(tmp_path / "a.yaml", system, "signals.w: []", 'safety.h: "w - x"')
    controller = Controller.from_file(path)
    assert controller.check([-1], [1]).ok and controller.step([0], [5], {"w": [2]}).u == [2.0]
