"""The filter changes the nominal input as little as it must."""

from math import inf

import numpy as np
import pytest
from scipy.optimize import minimize

from wclf_controller import Controller
from wclf_controller._method.safety.least_violation import least_violation
from wclf_controller._qp.problem import Problem, Row

from .test_safety import CART, PLANE, UNIT, chain

QUADROTOR = (
    ["x", "z", "tilt", "vx", "vz", "spin"],
    ["left", "right"],
    [
        *("vx", "vz", "spin"),
        "-(left + right) * sin(tilt) / 0.5",
        "(left + right) * cos(tilt) / 0.5 - 9.81",
        "30 * (right - left)",
    ],
)


@pytest.mark.parametrize("tilt", [0.01, -0.01, 0.0])
def test_a_far_wall_leaves_a_hovering_quadrotor_alone(tilt):
    controller = Controller(*QUADROTOR, safety="100 - x", input_lower=[0, 0], input_upper=[6, 6])
    step = controller.step([0, 1, tilt, 0.001, 0, 0], nominal=[2.45, 2.45])
    assert (step.u, step.verdict) == ([2.45, 2.45], "strict")


@pytest.mark.parametrize("solver", ["osqp", "daqp"])
@pytest.mark.parametrize("V", [None, "x^2 + (x + vx)^2"])
def test_a_lost_constraint_does_not_take_the_others_with_it(V, solver):
    controller = Controller(
        ["x", "z", "vx", "vz"],
        ["a", "lift"],
        ["vx", "vz", "a", "lift - 9.81"],
        V,
        safety="min(1 - x, z)",
        input_lower=[-1, 0],
        input_upper=[1, 20],
        solver=solver,
    )
    hovering = controller.step([0, 1, 5, 0], nominal=[0, 9.81])
    assert (hovering.u, hovering.verdict) == (pytest.approx([-1, 9.81]), "safety_gave_way")
    assert controller.step([0, 0.5, 5, 0], nominal=[0, 0]).u == pytest.approx([-1, 9.31])


def test_a_constraint_that_can_be_kept_does_not_pay_for_one_that_cannot():
    limits = {"input_lower": [-1, -1], "input_upper": [1, 1]}
    plane = ["x", "y"], ["u", "v"], ["u", "v"]
    controller = Controller(*plane, safety="min(x + y - 50, 0.25 - y)", **limits)
    assert controller.step([0, 0]).u == pytest.approx([1.0, 0.25])


def test_constraints_that_conflict_share_the_shortfall_and_leave_other_inputs_alone():
    controller = Controller(["x", "y"], ["u", "v"], ["u", "v"], safety="min(x - 3000, -x - 1000)")
    assert controller.step([0, 0], nominal=[-7, 5]).u == pytest.approx([1000, 5], rel=1e-5)


def test_a_step_says_how_safe_the_state_is_and_still_unpacks_into_five():
    step = Controller(*CART, safety="1 - p").step([5, 0])
    u, V, h, mode, verdict = step
    assert (step.safety, h, mode, verdict) == (-4.0, inf, "filter", "strict")
    assert Controller(["x"], ["u"], ["u"], "x^2").step([1.0]).safety == inf


@pytest.mark.parametrize("limits", [{}, {"input_lower": [-20], "input_upper": [20]}])
@pytest.mark.parametrize("start", [[-2, 6], [0.5, 3]])
def test_a_fast_approach_is_caught(start, limits):
    run = Controller(*CART, safety="1 - p", nominal=[1], **limits).simulate(start, 5.0)
    assert run.outcome == "safe"


@pytest.mark.parametrize("start", np.linspace(-1.2, -1.0, 7))
def test_a_thin_post_is_not_jumped_over(start):
    plane = ["x", "y"], ["u", "v"], ["u", "v"]
    post = Controller(*plane, safety="x^2 + y^2 - 0.05^2", nominal=[2, 0], safety_rate=50)
    run = post.simulate([start, 0], 2.0, 0.1)
    assert run.outcome == "safe" and run.x[:, 0].max() <= -0.05 + 1e-9


def test_a_violation_between_two_samples_is_found():
    """The input cannot stop the drift, and no sample falls within the post."""
    post = Controller(["x"], ["u"], ["2 + u"], safety="x^2 - 0.01^2", **UNIT)
    run = post.simulate([-1.03], 1.5, 0.1)
    assert run.safety.min() > 0.0 and run.outcome == "unsafe"


@pytest.mark.parametrize("gain", ["cos(pi/2)*u", "sin(3*pi)*u", "(0.1 + 0.2)*u - 0.3*u", "0*u"])
def test_rounding_is_no_way_for_an_input_to_act(gain):
    controller = Controller(["p", "v"], ["u"], [f"v + {gain}", "u"], safety="1 - p")
    assert controller.step([0.0, 1.0], nominal=[2.0]).u == pytest.approx([-1.0])


@pytest.mark.parametrize("wall", [1, 10, 100, 1000])
def test_a_limited_jerk_brakes_in_time(wall):
    run = chain(3, nominal=[1], **UNIT).simulate([1 - wall, 0, 0], 30.0, 0.02)
    assert run.outcome == "safe" and run.safety.min() < 0.2 * wall


@pytest.mark.parametrize("a", [0.0, 160.0])
def test_an_input_that_acts_only_far_from_the_origin_is_used_there(a):
    dynamics = ["v + u*(1.25 + 0.25*tanh(a - 150))", "u", "w"]
    controller = Controller(
        ["a", "b", "v"], ["u", "w"], dynamics, safety="1 - a + b", nominal=[3, 1]
    )
    assert controller.simulate([a, a, 0], 5.0).outcome == "safe"


def test_a_safe_nominal_input_passes_and_any_other_moves_no_farther_than_it_must():
    """Among boxes, against a search of a grid of inputs that the filter itself lets pass."""
    random = np.random.default_rng(0)
    boxes = [f"max(abs(x - {a}), abs(y - {b})) - 0.4" for a in (-1, 0.2, 1.3) for b in (-1, 0.6)]
    controller = Controller(["x", "y"], ["a", "b"], ["a", "b"], safety=f"min({', '.join(boxes)})")
    grid = [
        [a, b] for a in np.linspace(-3, 3, 13).tolist() for b in np.linspace(-3, 3, 13).tolist()
    ]
    changed = 0
    for state, nominal in random.uniform(-2.0, 2.0, (15, 2, 2)):
        step = controller.step(state, nominal)
        passing = np.array([[9, 9], *(u for u in grid if controller.step(state, u).u == u)])
        moved = np.linalg.norm(step.u - nominal)
        assert moved <= np.linalg.norm(passing - nominal, axis=1).min() + 1e-9
        assert controller.step(state, step.u).u == pytest.approx(step.u, abs=1e-7)
        changed += moved > 0.0
    assert 3 <= changed < 15


def test_outside_c_a_run_goes_on_while_h_can_rise():
    controller = Controller(["x"], ["u"], ["u"], "x^2", "1 - x", rate=0.5, **UNIT)
    assert controller.step([5.0]).verdict == "barrier_gave_way"
    assert controller.simulate([5.0], 25.0).outcome == "converged"


@pytest.mark.parametrize("shape", ["disc", "box"])
def test_many_obstacles_in_one_text_are_the_same_as_each_alone(shape):
    """Those that differ in their numbers alone are merged, and screened in numpy."""
    random = np.random.default_rng(1)
    form = {"disc": "(x - {})^2 + (y - {})^2 - 0.1", "box": "max(abs(x - {}), abs(y - {})) - 0.3"}
    centres = [(3.0 * (i % 10) + 0.5, 3.0 * (i // 10) + 0.5) for i in range(50)]
    parts = [form[shape].format(*centre) for centre in centres]
    options = {"safety_rate": 5.0, "input_lower": [-9, -9], "input_upper": [9, 9]}
    whole = Controller(*PLANE, safety=f"min({', '.join(parts)})", **options)
    changed = 0
    for i in 0, 23, 49:
        alone = Controller(*PLANE, safety=parts[i], **options)
        for offset in random.uniform(-0.8, 0.8, (40, 4)):
            state, nominal = offset + [*centres[i], 0, 0], -8.0 * offset[:2]
            step, expected = whole.step(state, nominal), alone.step(state, nominal)
            assert (*step.u, step.safety) == pytest.approx((*expected.u, expected.safety))
            changed += step.u != nominal.tolist()
    assert changed > 30


@pytest.mark.parametrize("count", [40, 70, 3000])
def test_any_number_of_lost_walls_leaves_the_floor_kept(count):
    signals = {
        "c": [*np.linspace(1, 2, count), 0],
        "nx": [1] * count + [0],
        "nz": [0] * count + [-1],
    }
    limits = {"input_lower": [-1, 0], "input_upper": [1, 20]}
    plant = ["x", "z"], ["a", "lift"], ["5 + a", "lift - 1"]
    controller = Controller(*plant, safety="c - nx*x - nz*z", signals=signals, **limits)
    assert controller.step([0, 0.1]).u == pytest.approx([-1, 0.9])


def test_a_huge_nominal_input_is_filtered_too():
    step = Controller(["x"], ["u"], ["u / 2e6"], safety="1 - x").step([0.9], nominal=[4e6])
    assert (step.u, step.verdict) == (pytest.approx([2e5]), "strict")


def test_the_shortfall_is_that_of_a_general_optimiser():
    random = np.random.default_rng(0)
    for size in (2, 3, 6) * 10:
        a = random.normal(size=(12, size))
        a /= np.linalg.norm(a, axis=1)[:, None]
        b, ones = random.uniform(-1.0, 0.9, 12), [1.0] * size
        limits = Problem([0.5] * size, ones, [-1.0] * size, ones)
        u = least_violation(limits, [*map(Row, a.tolist(), b.tolist())])

        def squares(u, a=a, b=b):
            return (np.maximum(b - a @ u, 0.0) ** 2).sum()

        assert squares(u) <= minimize(squares, np.zeros(size), bounds=[(-1, 1)] * size).fun + 1e-8


def test_a_thin_obstacle_in_a_flat_h_is_found():
    spike = Controller(["x"], ["u"], ["u"], safety="0.5 - exp(-x^2 / 0.0004)", nominal=[2])
    assert spike.simulate([-1.05], 2.0, 0.1).outcome == "unsafe"
