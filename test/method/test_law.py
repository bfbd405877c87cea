from math import inf

import numpy as np
import pytest

from wclf_controller import Controller, WclfError, all_of, any_of
from wclf_controller._method.barrier import Barrier
from wclf_controller._qp.problem import Status


def integrator(h=None, **options):
    """x' = u with V = x^2 and W = V, so the decrease row is u <= -x/2 for positive x."""
    return Controller(["x"], ["u"], ["u"], "x^2", h, **options)


@pytest.mark.parametrize(
    "options, x, u, mode",
    [
        ({}, 2.0, -1.0, "decrease"),
        ({"epsilon": 0.25, "recovery_rate": 2.0}, 6.0, -2.25, "recover"),
        ({"c_bar": 4.5}, 2.0, 0.0, "hold"),
        ({"law": "wclf"}, 6.0, -3.0, "wclf"),
        ({"law": "relaxed", "slack_weight": 0.5}, 2.0, -16 / 17, "relaxed"),
    ],
)
def test_each_mode_applies_its_rows(options, x, u, mode):
    step = integrator("5 - x", **options).step([x])
    assert step.u == pytest.approx([u])
    assert step[1:] == (x * x, 5 - x, mode, "strict")


def test_epsilon_applies_outside_the_safe_set_only():
    assert integrator("1 - x^2", epsilon=5.0).step([0.0]).verdict == "strict"


def test_the_decrease_row_gives_way_to_the_barrier():
    step = integrator("x - 1.5").step([2.0])
    assert (step.u, step.verdict) == (pytest.approx([-0.5]), "decrease_gave_way")


def test_the_barrier_gives_way_to_the_limits():
    step = integrator("5 - x", input_lower=[-1.0], input_upper=[1.0]).step([9.0])
    assert (step.u, step.verdict) == ([-1.0], "barrier_gave_way")


@pytest.mark.parametrize(
    "least, u, verdict", [(0.5, 0.5, "barrier_gave_way"), (3.0, 1.0, "obstacle_gave_way")]
)
def test_safety_rows_outrank_the_barrier_but_not_the_limits(least, u, verdict):
    controlled = integrator("5 - x", input_lower=[-1.0], input_upper=[1.0])._controlled
    step = controlled.law.step(controlled.pair, [9.0], controlled.limits, [((1.0,), least, inf)])
    assert (step.u, step.verdict) == (pytest.approx([u]), verdict)


def test_a_dead_solver_gives_no_input_rather_than_the_last_one():
    names, limits = ["u", "v", "w"], {"input_lower": [-0.5, -9, -9]}
    controller = Controller(["x"], names, ["u + v + w"], "x^2", rate=3.0, **limits)
    assert controller.step([2.0]).u == pytest.approx([-0.5, -1.25, -1.25])
    controller._controlled.law.backend = lambda *_: (Status.FAILED, ())
    step = controller.step([2.0])
    assert (step.u, step.verdict) == ([0.0] * 3, "solver_failed")


def test_the_cost_pulls_toward_the_nominal_input_by_its_weights():
    plant = ["x"], ["u", "v"], ["u + v"], "x^2"
    controller = Controller(*plant, nominal=["x", 1], weights=[1.0, 4.0])
    # u + v <= -1 lies 4 below the nominal (2, 1), and v is four times as dear to change.
    assert controller.step([2.0]).u == pytest.approx([2 - 3.2, 1 - 0.8])
    assert controller.step([2.0], nominal=[-5.0, 1.0]).u == [-5.0, 1.0]
    policy = Controller(*plant, nominal=lambda x: [x[0], 1.0], weights=[1.0, 4.0])
    assert policy.step([2.0]).u == controller.step([2.0]).u


def test_a_row_that_gives_way_still_uses_all_of_a_large_input():
    controller = integrator("5 - x", input_lower=[-4000.0], input_upper=[4000.0])
    assert controller.step([9000.0]).u == [-4000.0]


def test_nested_min_and_max_have_the_value_of_the_tree():
    barrier = Barrier(all_of(any_of("a", all_of("b", "c")), any_of("d", "e")))
    for a, b, c, d, e in np.random.default_rng(0).normal(size=(200, 5)).tolist():
        assert barrier.active([a, b, c, d, e])[0] == min(max(a, min(b, c)), max(d, e))


@pytest.mark.parametrize(
    "values, sets",
    [
        ([0.01, 0.05, -1.0], [[0, 1]]),  # a corner: both pieces of the min
        ([0.01, 0.5, -1.0], [[0]]),
        ([0.01, 0.5, 0.05], [[2], [0]]),  # either branch of the max
        ([-0.01, 0.5, 0.05], [[2]]),  # but not one that is unsafe
        ([2.0, 2.05, -1.0], [[0, 1], [0]]),  # deep inside, the exact active set will do
        ([2.0, 2.0, -1.0], [[0, 1], [0], [1]]),  # and there, either piece of a tie
    ],
)
def test_active_sets(values, sets):
    assert Barrier(any_of(all_of("a", "b"), "c"), tolerance=0.1).active(values)[1] == sets


def test_another_branch_of_a_max_is_tried_before_giving_way():
    step = integrator("max(x - 1.9, 2.1 - x - 1e-6)").step([2.0])
    assert (step.u, step.verdict) == (pytest.approx([-1.0]), "strict")


def test_gamma_makes_the_safe_set_compact():
    controller = integrator("5 - x", gamma=9.0)
    assert [controller.step([x]).h for x in (1.0, -4.0)] == [4.0, -7.0]


def test_a_barrier_with_too_many_branches_is_refused():
    with pytest.raises(WclfError, match="256 branches"):
        Barrier(all_of(*[any_of("a", "b")] * 30))
