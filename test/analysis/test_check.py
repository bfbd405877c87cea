import json

import numpy as np
import pytest

from wclf_controller import Controller, WclfError

from ..helpers import parameter_file


def check(wclf, *words):
    code, out, err = wclf("check", *words, "--json")
    report = json.loads(out, parse_constant=pytest.fail)
    assert (
        code == (0 if report["ok"] else 1) and "sampling" in err and "not a proof" in report["note"]
    )
    return report


def states(report, condition):
    return np.array([c["state"] for c in report["counterexamples"] if c["condition"] == condition])


@pytest.mark.slow
def test_warm_up_has_a_sliver_and_passes_with_the_advised_level(wclf, tmp_path):
    report = check(wclf, "paper_warmup")
    x1, x2 = states(report, "inclusion").T
    assert not report["ok"] and report["c_bar"] == pytest.approx(3.40, rel=0.002)
    assert np.abs(x2).max() < 1e-6 and 1.2987 < x1.min() < 1.35 and 1.99 < x1.max() <= 2.0
    assert states(report, "compatibility")[0] == pytest.approx([2.548, -0.548], abs=0.002)
    assert "wclf.c_bar: 3.41" in report["advice"][-1]
    level = parameter_file(tmp_path / "level.yaml", "wclf.c_bar: 3.41")
    assert check(wclf, "paper_warmup", "--params", level)["ok"]


@pytest.mark.slow
def test_pendulum_needs_its_barrier(wclf):
    theta, omega = states(check(wclf, "pendulum", "--no-barrier"), "inclusion").T
    assert np.abs(omega).max() < 1e-6 and theta.min() < -5 and theta.max() > 5
    assert check(wclf, "pendulum")["counterexamples"] == []


def test_unicycle_without_a_barrier_fails_on_the_line_abeam():
    dynamics = ["v*cos(theta)", "v*sin(theta)", "w"]
    unicycle = Controller(["x", "y", "theta"], ["v", "w"], dynamics, "x^2 + y^2 + 0.01*theta^2")
    x, y, theta = np.array([c.state for c in unicycle.check([-3] * 3, [3] * 3).counterexamples]).T
    assert max(np.abs(x).max(), np.abs(theta).max()) < 1e-3 and np.ptp(y) > 5


@pytest.mark.slow
def test_the_corridor_cannot_be_entered_from_abeam(wclf):
    report = check(wclf, "paper_unicycle")
    x, y, theta = states(report, "barrier").T
    assert len(x) > 5 and np.abs(x * np.cos(theta) + y * np.sin(theta)).max() < 1e-3
    assert len(states(report, "inclusion")) == 0


@pytest.mark.slow
def test_the_cone_passes(wclf):
    report = check(wclf, "turtlebot3_burger")
    assert report["ok"] and report["margin"] > 2.0 and report["feasible_outside"] > 0.99


def rotated(size, planted, **options):
    """In rotated coordinates z, only z0 is driven and the rest decay, except near one spot.

    So V fails on a small patch of the plane z0 = 0, which has no volume.
    """
    random = np.random.default_rng(size)
    Q = np.linalg.qr(random.normal(size=(size, size)))[0]
    spot = np.append(0.0, random.choice([-0.8, 0.8], size - 1))
    names = [f"x{i}" for i in range(size)]
    centre = Q.T @ spot
    bump = "exp(-4*(" + " + ".join(f"({n} - {c:.17g})^2" for n, c in zip(names, centre)) + "))"
    dynamics = [f"({planted}*{bump} - 1)*{n} + {Q[0, i]:.17g}*u" for i, n in enumerate(names)]
    V = " + ".join(f"{n}^2" for n in names)
    report = Controller(names, ["u"], dynamics, V, **options).check([-2.5] * size, [2.5] * size)
    return report, Q, spot


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("size", range(2, 7))
def test_a_planted_thin_fault_is_found(size):
    report, Q, spot = rotated(size, planted=1.0)
    assert not report.ok
    radius = np.sqrt(np.log(2) / 4)  # where the bump is 1/2
    for counterexample in report.counterexamples:
        z = Q @ counterexample.state
        assert abs(z[0]) < 1e-6 and np.linalg.norm(z - spot) <= radius + 1e-6
    assert report.c_bar == pytest.approx((np.linalg.norm(spot) + radius) ** 2, rel=0.01)


def test_a_thin_fault_is_found_under_wide_limits():
    assert not rotated(4, planted=1.0, input_lower=[-1e4], input_upper=[1e4])[0].ok


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("size", [2, 4, 6])
def test_a_sound_pair_passes(size):
    report = rotated(size, planted=0.45)[0]
    assert (report.ok, report.c_bar, report.counterexamples) == (True, 0.0, [])


@pytest.mark.slow
def test_a_conflict_at_a_corner_alone_is_found():
    """Each side can be held on its own, but in the corner (1, 0) the drift wins."""
    h = "min(1 - x - y, 1 - x + y)"
    report = Controller(["x", "y"], ["u"], ["x", "u"], "x^2 + y^2", h, barrier_rate=100).check(
        [0.5, -1], [2, 1]
    )
    corners = [c.state for c in report.counterexamples if c.condition == "barrier" and c.h >= 0]
    assert report.margin == pytest.approx(-1.0) and np.abs(np.array(corners) - (1, 0)).max() < 0.01


@pytest.mark.slow
def test_limits_count_and_the_advised_rate_passes():
    def report(rate):
        limits = {"input_lower": [-1], "input_upper": [1]}
        return Controller(["x"], ["u"], ["u"], "x^2", "9 - x^2", rate=rate, **limits).check(
            [-4], [4]
        )

    failing = report(1.0)  # the decrease row needs |u| >= rate * |x| / 2
    assert min(abs(c.state[0]) for c in failing.counterexamples) > 2.0
    assert (failing.c_bar, failing.margin) == pytest.approx((9.0, 6.0), rel=1e-3)
    assert "wclf.rate: 0.5" in failing.advice[0] and report(0.5).ok


@pytest.mark.slow
def test_no_level_excuses_a_barrier_that_leaks():
    options = {"input_lower": [-1], "input_upper": [1], "c_bar": 1.01}
    report = Controller(["x"], ["u"], ["2*x + u"], "x^2", "1 - x^2", **options).check([-1], [1])
    assert not report.ok and {c.condition for c in report.counterexamples} == {"barrier"}
    assert report.margin == pytest.approx(-2.0) and "No c_bar helps" in report.advice[-1]


@pytest.mark.parametrize("V, W", [("-x^2", None), ("x^2", "-x^2"), ("x^2", "0")])
def test_v_and_w_must_be_positive(V, W):
    with pytest.raises(WclfError, match="must be positive"):
        Controller(["x"], ["u"], ["u"], V, W=W).check([-1], [1])


def test_a_v_that_leaves_out_a_state_is_noticed():
    controller = Controller(["x", "y"], ["u"], ["u", "y"], "x^2")
    assert "V is zero at" in controller.check([-2, -2], [2, 2]).advice[-1]
    assert controller.simulate([1, 1], 10).outcome == "not converging"


def test_a_box_that_is_mostly_undefined_is_not_ok():
    report = Controller(["x"], ["u"], ["sqrt(x - 1.5) + u"], "x^2").check([-2], [2])
    assert not report.ok and "3584 of 4096 samples" in report.advice[0]


@pytest.mark.slow
def test_an_empty_safe_set_is_not_ok():
    report = Controller(["x"], ["u"], ["u"], "x^2", "x - 10").check([-1], [1])
    assert not report.ok and "No state of the box was found in C" in report.advice[-1]


@pytest.mark.slow
def test_runs_are_seeded():
    controller = Controller(["x", "v"], ["u"], ["v", "u"], "x^2 + v^2")
    first, again, other = (controller.check([-1, -1], [1, 1], seed) for seed in (1, 1, 2))
    assert first == again != other
