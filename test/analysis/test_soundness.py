"""What `proved` says holds of runs, not of the constraints alone."""

from collections import Counter

import mpmath
import numpy as np
import pytest

from benchmarks.method.soundness import trial
from wclf_controller import Controller
from wclf_controller._analysis.proof import feasible
from wclf_controller._method.expressions.intervals import Encloser
from wclf_controller._method.expressions.syntax.functions import SYMBOLIC
from wclf_controller._method.expressions.syntax.symbols import state_symbols

from ..method.test_safety import CART, chain
from .test_proof import bisect


def cart(rate_of_p="v", rate_of_v="u", safety="1 - p", **options):
    return Controller(["p", "v"], ["u"], [rate_of_p, rate_of_v], safety=safety, **options)


@pytest.mark.parametrize(
    "controller, words",
    [
        (lambda: cart(safety="2.5 - atan2(sin(p), cos(p))"), "may jump at atan2(sin(p), cos(p))"),
        (lambda: cart("v + 1 + sign(p - 0.8)"), "may jump at sign(p - 0.8)"),
        (lambda: cart("v + piecewise(p < 0.8, 0, 2)"), "may jump at piecewise"),
        (lambda: cart("v + sign(p - 1) * piecewise(abs(p) < 1, p + 1, 0)"), "may jump"),
        (lambda: cart("v - 1 / (p - 0.3)^2"), "pole"),
        (lambda: cart("v + atan(1 / (0.3 - p))"), "unbounded"),
        (lambda: cart(nominal=["1 / p"]), "cost.nominal may have a pole"),
        (lambda: cart(safety="1 - p^2", safety_margin=5), "No state of the box can"),
        (lambda: cart("u", safety="piecewise(p < 0, 1 + v / 9, 2 - p)"), "may jump"),
        (lambda: cart("1 + u", "u", safety="5 - p - piecewise(v < 0, -v, v) / 9"), "kink"),
        (lambda: Controller(["x"], ["u"], ["u"], "x^2", W="x^2 * (x - 0.3)^2"), "wclf.W"),
        (lambda: Controller.from_file("pendulum", law="relaxed"), "law: relaxed"),
        (lambda: Controller.from_file("pendulum", active_tolerance=0), "active_tolerance"),
    ],
)
def test_what_the_proof_rests_on_is_verified(controller, words):
    proof = bisect(controller(), 4.0)[1]
    assert proof.decision != "proved" and words in proof.statement


@pytest.mark.parametrize(
    "controller",
    [
        lambda: cart(rate_of_v="u - sign(v)"),
        lambda: cart("v + abs(p)"),
        lambda: Controller(["p", "q", "v"], ["u"], ["v + 0.3*u", "0.1*u", "u"], safety="3*q - p"),
        lambda: cart("u", safety="1 - piecewise(p^2 < 1, p^2 / 2, abs(p) - 0.5)"),
        lambda: chain(3, input_lower=[-40], input_upper=[40]),
        lambda: cart("v", "u - v * abs(v)", "1 - p - v * abs(v) / 20 - v"),
        lambda: cart("v + piecewise(p < 0.3, p^2, 0.6*p - 0.09)"),
        lambda: cart("v + (sin(p)^2 + cos(p)^2 - 1) * u"),
        lambda: cart("v + ((p + 1)^2 - p^2 - 2*p - 1) * u"),
        lambda: cart("u", safety="5 - p + piecewise(v < 0, -v, v) / 9"),
    ],
)
def test_harmless_jumps_kinks_and_identities_are_still_proved(controller):
    assert bisect(controller(), 2.0)[1].decision == "proved"


def test_a_relative_degree_is_not_guessed_from_samples():
    dynamics = ["v + u*(1.25 + 0.25*tanh(a - 150))", "u", "w"]
    controller = Controller(["a", "b", "v"], ["u", "w"], dynamics, safety="1 - a + b")
    report = controller.check([140, 140, -2], [180, 180, 2], prove=True)
    assert report.proof == "undecided" and "relative degree" in report.statement


def test_the_proof_is_about_the_law_that_the_file_runs():
    report = Controller.from_file("pendulum", law="wclf").check(prove=True)
    assert report.proof == "refuted" and "law: switching" in " ".join(report.advice)


def test_the_share_that_is_covered_is_enclosed():
    """`p ≤ 1` and `p + v ≤ 1` hold on 10 of the box's 16."""
    report = Controller(*CART, safety="1 - p").check([-2, -2], [2, 2], prove=True)
    assert report.proof == "proved" and 0.615 < report.coverage <= 0.625
    assert "covers at least 6" in report.statement


def test_a_small_V_of_a_moving_goal_is_judged_like_any_other():
    options = {"signals": {"r": 0.0}, "input_lower": [-1], "input_upper": [1]}
    controller = Controller(["x"], ["u"], ["2 + u"], "1e-8 * (x - r)^2", **options)
    assert controller.check([-3], [3], prove=True).proof == "refuted"


def test_a_check_without_a_safe_state_is_not_ok():
    assert not cart(safety="1 - p^2", safety_margin=5).check([-2, -2], [2, 2]).ok


@pytest.mark.parametrize("name", ["atan", "asin", "acos", "tanh", "exp", "log", "sin", "sqrt"])
def test_enclosures_of_a_point_hold_the_exact_value(name):
    (x,) = state_symbols(1)
    enclosure = Encloser([x])(SYMBOLIC[name](x))
    for value in np.random.default_rng(0).random(300).tolist():
        interval = enclosure(((value, value),))
        with mpmath.workprec(200):
            assert mpmath.mpf(interval.a) <= getattr(mpmath, name)(value) <= mpmath.mpf(interval.b)


@pytest.mark.slow
def test_no_run_contradicts_a_proof():
    trials = [trial(seed) for seed in range(60)]
    assert [found for found in trials if found.contradiction] == []
    decisions = Counter(found.decision for found in trials if found.runs)
    assert decisions["proved"] >= 5


@pytest.mark.parametrize("seed", [66, 289])
def test_the_runs_would_expose_a_proof_without_its_premises(monkeypatch, seed):
    assert trial(seed, 20.0).decision == "undecided"
    monkeypatch.setattr(feasible, "first_flaw", lambda *_: "")
    assert trial(seed, 20.0).contradiction
