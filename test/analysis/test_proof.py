import json
from collections import Counter
from math import inf
from random import Random

import numpy as np
import pytest

from wclf_controller import Controller, WclfError
from wclf_controller._analysis.proof.prover import prove
from wclf_controller._analysis.subject import subject_of
from wclf_controller._method.expressions.compiler import Compiler
from wclf_controller._method.expressions.intervals import Encloser, high, low
from wclf_controller._method.expressions.syntax.symbols import state_symbols
from wclf_controller._method.variables import Variables

from ..helpers import parameter_file
from ..method.test_expressions import random_expression

UNIT = {"input_lower": [-1.0], "input_upper": [1.0]}


def bisect(controller, half, limit=20.0):
    """The proof alone, with no search before it."""
    size = len(controller.parameters["system.states"])
    box = {"check.lower": [-half] * size, "check.upper": [half] * size}
    subject, found = subject_of({**controller._values, **box}, controller._controlled), []
    return subject, prove(subject, found, limit, lambda *_: None), found


@pytest.mark.slow
def test_the_pendulum_is_proved_with_a_bar_and_a_picture(wclf, tmp_path):
    code, out, err = wclf("check", "pendulum", "--prove", "--json", "--plot", "proof.png")
    report = json.loads(out)
    assert (code, report["proof"], report["boxes_left"]) == (0, "proved", [])
    assert report["c_bar_bounds"][1] < 1e-4 and "wherever V >" in report["note"]
    assert "of the volume" in err and (tmp_path / "proof.png").stat().st_size > 10_000


@pytest.mark.slow
def test_the_warm_up_is_refuted_and_its_level_enclosed(wclf):
    code, out, _ = wclf("check", "paper_warmup", "--prove", "--json")
    report = json.loads(out)
    least, most = report["c_bar_bounds"]
    assert (code, report["proof"]) == (1, "refuted") and 3.39 < least < 3.40 < most < 1.01 * least
    state = report["counterexamples"][0]["state"]
    assert Controller.from_file("paper_warmup").step(state).verdict != "strict"


@pytest.mark.parametrize("level, decision", [(3.41, "proved"), (3.39, "refuted")])
def test_the_level_decides(level, decision):
    assert bisect(Controller.from_file("paper_warmup", c_bar=level), 4.0)[1].decision == decision


@pytest.mark.slow
@pytest.mark.parametrize("limits", [UNIT, {}], ids=["a ball", "a line within it"])
@pytest.mark.parametrize("bump", ["exp(-R / 1e-8)", "piecewise(R < 1e-8, 1, 0)"])
def test_a_bad_set_of_radius_1e_4_is_refuted_although_the_search_passes(bump, limits):
    bump = bump.replace("R", "((x - 0.7312)^2 + (y + 0.21936)^2)")
    dynamics = [f"x*(1.359*{bump} - 1) + 0.3*u", f"y*(1.359*{bump} - 1) + u"]
    controller = Controller(["x", "y"], ["u"], dynamics, "x^2 + y^2", **limits)
    assert controller.check([-2, -2], [2, 2]).ok
    report = controller.check([-2, -2], [2, 2], prove=True)
    assert (report.proof, report.ok) == ("refuted", False)
    assert np.hypot(*np.subtract(report.counterexamples[0].state, (0.7312, -0.21936))) < 1.01e-4


def test_no_margin_is_undecided_when_the_time_is_up(wclf, tmp_path):
    """On the line y = 0, V falls at exactly the rate that is asked."""
    lines = 'system.states: ["x", "y"]', 'system.inputs: ["u"]', 'wclf.V: "x^2 + y^2"'
    lines += ('system.dynamics: ["-sin(x)^2*x/2 - cos(x)^2*x/2 - 1e-9*x", "u"]',)
    path = parameter_file(
        tmp_path / "a.yaml", *lines, "check.lower: [1, -1]", "check.upper: [2, 1]"
    )
    code, out, _ = wclf("check", path, "--prove", "--time-limit", 0.3, "--json")
    report = json.loads(out)
    assert (code, report["ok"], report["proof"]) == (1, True, "undecided")
    assert report["boxes_left"] and all(abs(y[0]) < 0.3 for _, y in report["boxes_left"])


def test_a_callable_is_never_proved():
    report = Controller(["x"], ["u"], lambda x, u: u, "x^2").check([-1], [1], prove=True)
    assert (report.ok, report.proof) == (True, "undecided") and "as text" in report.statement


@pytest.mark.slow
@pytest.mark.parametrize(
    "h, condition", [(None, "compatibility"), ("max(abs(y) - 0.5*x, 1.8 - x)", None)]
)
def test_the_shadow_of_an_obstacle_has_to_be_cut_out(h, condition):
    plant = ["x", "y"], ["u", "v"], ["u", "v"], "x^2 + y^2"
    controller = Controller(*plant, h, safety="(x - 3)^2 + y^2 - 1", barrier_rate=3, rate=0.3)
    report = controller.check([-1, -2], [5, 2.1], prove=True)
    assert report.proof == ("refuted" if condition else "proved")
    assert {c.condition for c in report.counterexamples} == {condition} - {None}


@pytest.mark.parametrize("drift, decision", [(0.5, "proved"), (2.0, "refuted")])
def test_a_filter_is_checked_against_its_limits(drift, decision):
    controller = Controller(["p"], ["u"], [f"{drift} + u"], safety="1 - p", **UNIT)
    report = controller.check([-5], [2], prove=True)
    assert report.proof == decision
    assert all(c.condition == "safety" and 0 < c.state[0] <= 1 for c in report.counterexamples)


def random_pair(random):
    def number(low=-1.0, high=1.0):
        return f"({random.uniform(low, high):.2f})"

    def side():
        return f"{number(0.2, 1.5)} + {number()}*x + {number()}*y"

    term = random.choice(["sin(3*x)", "x*y", "tanh(y)", "abs(x)", "piecewise(x < 0.3, x^2, y)"])
    dynamics = [
        f"{number(-2, -0.5)}*x + {number()}*y + {number(-0.5, 0.5)}*{term}",
        f"{number()}*x + u",
    ]
    h = random.choice([None, side(), f"min({side()}, {side()})", f"max({side()}, {side()})"])
    limits = random.choice([{}, {"input_lower": [-3], "input_upper": [4]}])
    options = {"safety": random.choice([None, None, side()]), "c_bar": random.choice([0.0, 0.3])}
    plant = ["x", "y"], ["u"], dynamics, "x^2 + y^2"
    options["rate"] = random.choice([0.5, 1.5, 2.5])
    return Controller(*plant, h, barrier_rate=3, safety_rate=3, **limits, **options)


@pytest.mark.slow
def test_it_never_proves_what_sampling_refutes():
    random, decisions = Random(0), Counter()
    grid = np.linspace(-1.5, 1.5, 31).tolist()  # with the line y = 0, on which V has no input
    for _ in range(40):
        subject, proof, found = bisect(random_pair(random), 1.5, limit=0.3)
        decisions[proof.decision] += 1
        states = [[x, y] for x in grid for y in grid]
        states += [[random.uniform(-1.5, 1.5), random.uniform(-1.5, 1.5)] for _ in range(300)]
        bad = [c for x in states for c in subject.judge(x) if subject.counts(c)]
        assert not (bad and proof.decision == "proved")
        assert all(c.V <= proof.level for c in bad if c.h >= 0.0 and c.condition != "safety")
        assert bool(found) == (proof.decision == "refuted")
    assert decisions["proved"] >= 5 and decisions["refuted"] >= 5


def test_an_enclosure_holds_every_value_of_any_expression():
    random, bounded = Random(1), 0
    for _ in range(400):
        text = random_expression(random, random.randint(1, 3)).replace("1e300", "7")
        sides = [(random.uniform(-2, 2), 10 ** random.uniform(-3, 0.5)) for _ in "xy"]
        box = tuple((least, least + width) for least, width in sides)
        try:
            formula = Compiler(Variables(("x", "y")), ["u"], {}).value("test", text)
            interval = Encloser(state_symbols(2))(formula.expression)(box)
            values = [formula([random.uniform(*side) for side in box]) for _ in range(10)]
        except (WclfError, ValueError):
            continue
        rounding = 1e-12 * (1.0 + max(map(abs, values)))
        assert low(interval) - rounding <= min(values), (text, box)
        assert max(values) <= high(interval) + rounding, (text, box)
        bounded += high(interval) - low(interval) < inf
    assert bounded > 200


def test_rounding_goes_outward():
    enclose, (x,) = Encloser(state_symbols(1)), state_symbols(1)
    lost = enclose((x + 10**17) * (x + 1) - 10**17 * x - 10**17)(((0.5, 0.5),))
    assert low(lost) <= 0.75 <= high(lost)
    assert high(enclose(x**3)(((1e-200, 1e-200),))) > 0.0
