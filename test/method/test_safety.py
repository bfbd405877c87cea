import numpy as np
import pytest

from wclf_controller import Controller, WclfError, all_of

CART = ["p", "v"], ["u"], ["v", "u"]
PLANE = ["x", "y", "vx", "vy"], ["a", "b"], ["vx", "vy", "a", "b"]
UNIT = {"input_lower": [-1.0], "input_upper": [1.0]}


def chain(length, **options):
    names = ["p", "v", "a", "j"][:length]
    return Controller(names, ["u"], [*names[1:], "u"], safety="1 - p", **options)


@pytest.mark.parametrize(
    "state, bound",
    [([0.5], 2 * 0.5), ([0.5, 0.2], 4 * 0.5 - 4 * 0.2), ([0.5, 0.2, 0.1], 4 - 12 * 0.2 - 6 * 0.1)],
)
def test_the_row_of_each_relative_degree_is_the_textbook_one(state, bound):
    controller = chain(len(state), safety_rate=2.0)
    step = controller.step(state, nominal=[50.0])
    assert (step.u, step.mode, step.verdict) == (pytest.approx([bound]), "filter", "strict")
    assert controller.step(state, nominal=[-3.0]).u == [-3.0]


def test_a_relative_degree_that_an_identity_hides_is_found():
    dynamics = ["v + (sin(p)^2 + cos(p)^2)*u", "u", "u"]
    controller = Controller(["p", "v", "w"], ["u"], dynamics, safety="1 - p + w")
    assert controller.step([0.5, 0.2, 0.0], nominal=[9.0]).u == pytest.approx([0.1])


@pytest.mark.parametrize("rate", [0.5, 5.0])
def test_it_brakes_in_time_under_limits(rate):
    """The second-order row alone would ask for more than the limit, and too late."""
    run = Controller(*CART, safety="100 - p", nominal=[1], safety_rate=rate, **UNIT).simulate(
        [0, 0], 40
    )
    assert run.outcome == "safe" and "gave_way" not in run.reason
    assert run.x[:, 1].max() > 6.0 and 99.5 < run.x[-1, 0] <= 100.0


@pytest.mark.parametrize(
    "h, policy",
    [
        ("(x - 3)^2 + y^2 - 1", ["6 - x - 2*vx", "-y - 2*vy"]),
        ("max(abs(x - 3), abs(y)) - 1", ["6 - x - 2*vx", "2 - y - 2*vy"]),
        ("min(4 - x^2 - y^2, max(1 - x, 1 - y))", ["x - vy", "y + vx"]),
    ],
    ids=["disc", "box", "nested"],
)
def test_a_reckless_policy_is_kept_safe(h, policy):
    limits = {"input_lower": [-2, -2], "input_upper": [2, 2]}
    controller = Controller(*PLANE, safety=h, nominal=policy, safety_rate=2.0, **limits)
    run = controller.simulate([0, 0.1, 0, 0], 10.0)
    assert run.outcome == "safe" and -1e-6 < run.safety.min() < 0.3
    assert np.abs(run.u).max() <= 2.0 and np.abs(run.x[-1, :2]).max() > 0.9


def test_holding_the_input_is_allowed_for():
    def least(**options):
        controller = Controller(
            ["x", "y"], ["u", "v"], ["u", "v"], safety="1 - x^2 - y^2", **options
        )
        x = np.array([0.9, 0.0])
        for _ in range(300):
            x += 0.05 * np.array(controller.step(x, nominal=[x[0] - x[1], x[0] + x[1]]).u)
        return 1.0 - x @ x

    assert least() < -0.01 and 0.0 <= least(safety_period=0.05) < 0.01


@pytest.mark.parametrize("length", [1, 2, 3])
def test_a_bounded_disturbance_cannot_push_it_over(length):
    def farthest(**options):
        controller, x = chain(length, safety_rate=2.0, **options), np.zeros(length)
        for _ in range(2000):
            x += 0.005 * (np.append(x[1:], controller.step(x, nominal=[1.0]).u) + 0.1)
        return x[0]

    assert farthest() > 1.04 and 0.99 < farthest(disturbance=0.1) <= 1.0


def test_a_disturbance_is_allowed_for_round_a_curved_obstacle():
    controller = Controller(*PLANE, safety="x^2 + y^2 - 1", disturbance=[0.1, 0.1, 0.3, 0.3])
    x, nearest = np.array([3.0, 2.9, 0.0, 0.0]), 9.0
    for _ in range(2000):
        u = controller.step(x, nominal=-x[:2] - x[2:]).u
        x += 0.01 * (np.append(x[2:], u) - np.tile(np.sign(x[:2]), 2) * [0.1, 0.1, 0.3, 0.3])
        nearest = min(nearest, np.hypot(*x[:2]))
    assert 1.0 <= nearest < 1.1


def test_safety_outranks_the_barrier_and_the_decrease_row():
    controller = Controller(["x"], ["u"], ["u"], "x^2", "1 - x", safety="x - 2")
    step = controller.step([2.5])
    assert (step.u, step.verdict) == (pytest.approx([-0.5]), "barrier_gave_way")
    run = controller.simulate([4.0])
    assert run.ending == "stuck" and run.x[-1] == pytest.approx([2.0], abs=1e-3)


@pytest.mark.parametrize("start, cause", [([2, 0], "it began so"), ([0, 3], "began too fast")])
def test_a_violation_is_reported_and_met_with_the_whole_input(start, cause):
    controller = Controller(*CART, "p^2 + p*v + v^2", safety="1 - p", **UNIT)
    run = controller.simulate(start)
    assert (run.outcome, run.ok, run.u[0, 0]) == ("unsafe", False, -1.0) and cause in run.reason
    assert controller.step([0, 3]).verdict == "safety_gave_way"


def test_callables_give_the_same_row_as_text():
    plant = ["x", "y"], ["u"], lambda x, u: [x[1] + u[0], -x[0]]
    mixed = Controller(*plant, safety=all_of(lambda x: 1 - x @ x, "2 - x"), disturbance=0.1)
    text = Controller(
        *plant[:2], ["y + u", "-x"], safety="min(1 - x^2 - y^2, 2 - x)", disturbance=0.1
    )
    assert mixed.step([0.7, 0.4], [3.0]).u == pytest.approx(text.step([0.7, 0.4], [3.0]).u)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: chain(4), "may be 3 at most"),
        (lambda: chain(2, disturbance=[1, 2, 3]), "one for each of p, v"),
        (lambda: chain(2, nominal=["p", "v"]), "cost.nominal has 2 entries"),
        (lambda: chain(2, weights=[0.0]), "cost.weights is 0"),
        (lambda: chain(2, free=["q"]), "'q' is no state"),
        (lambda: chain(2, gamma=1.0), "wclf.V is missing"),
        (lambda: chain(2).step([0, 0], nominal=[np.nan]), "nominal holds NaN"),
        (lambda: Controller(*CART), "or a safety.h"),
        (lambda: Controller(*CART, safety=lambda x: 1 - x[0]), "as text"),
    ],
)
def test_misuse_names_the_cause(call, message):
    with pytest.raises(WclfError, match=message):
        call()


def test_cruise_control_follows_at_its_headway_and_returns_to_its_speed():
    run = Controller.from_file("cruise_control").simulate()
    speed, gap = run.x[run.t == 30.0][0, :2]
    assert (speed, gap) == pytest.approx((14.0, 1.8 * 14.0), abs=0.1)
    assert run.outcome == "converged" and run.safety.min() >= 0.0


@pytest.mark.slow
def test_the_plain_qp_parks_behind_an_obstacle_and_the_switching_law_does_not():
    plain = Controller.from_file("double_integrator", law="wclf").simulate()
    assert plain.ending == "stuck" and plain.x[-1] == pytest.approx([4, 0, 0, 0], abs=1e-3)
    for start in ([6, 0, 0, 0], [0, 5, 0, 0], [4.1, 0, 0, 0]):
        run = Controller.from_file("double_integrator").simulate(start, 15.0)
        assert run.outcome == "converged" and run.safety.min() >= 0.0
