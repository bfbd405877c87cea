import math
import re
from random import Random

import pytest

from wclf_controller import Controller, WclfError
from wclf_controller._method.expressions.compiler import Compiler
from wclf_controller._method.expressions.syntax.functions import ARITY
from wclf_controller._method.variables import Variables

GOOD = {"states": ["x", "y"], "inputs": ["u"], "dynamics": ["y", "u"], "V": "x^2 + y^2"}


def value(text, x=2.0, y=3.0, **constants):
    return Compiler(Variables(("x", "y")), ["u"], constants).value("test", text)([x, y])


@pytest.mark.parametrize(
    "text, expected",
    [
        ("-x^2", -4),
        ("x**y^2", 512),
        ("x^-1 / 2 / y", 1 / 12),
        ("1 - x - y", -4),
        ("1e-3*x + .5", 0.502),
        ("1 / (x*y)^2", 1 / 36),
        ("2 * -x", -4),
        ("x − y × 2", -4),
        ("0.1234567890123456 * x", 0.2469135780246912),
        ("cos(pi) * sqrt(x^2)", -2),
        ("max(x, y, 1, 2.5, -7)", 3),
        ("piecewise(x < 2, 1, x <= 2, 2, 3)", 2),
        ("piecewise(x > 2, 1, y >= 3, 2, 3)", 2),
        ("10 / piecewise(x > 2, 1, x + y)", 2),
    ],
)
def test_value(text, expected):
    assert value(text) == pytest.approx(expected, rel=1e-15)


def test_constants_may_use_each_other_in_any_order_and_any_name():
    assert value("lambda * E * x", E="2 * lambda", **{"lambda": 3}) == 36


@pytest.mark.parametrize("x1", [2.02, 2.02 + 1e-9, 2.021, 50.0])
def test_the_branch_not_taken_is_not_evaluated(x1):
    assert (
        Controller.from_file("paper_warmup")._controlled.system.derivative([x1, 1.0], [0.0])[0] == 1
    )
    h = "piecewise(x < 2.02, exp(-1 / (2.02 - x)), 0)"
    assert Compiler(Variables(("x",)), ["u"], {}).smooth("h", h)([x1]) == [0, [0]]


def test_dynamics_are_split_into_f_and_g():
    dynamics = ["(u - 2*v + x) / y", "piecewise(x > 0, u, 3) * x"]
    f, g = Compiler(Variables(("x", "y")), ["u", "v"], {}).field(dynamics)([2.0, 4.0])
    assert (f, g) == ([0.5, 0.0], [[0.25, 2.0], [-0.5, 0.0]])


@pytest.mark.parametrize(
    "h, pieces, expected",
    [("1 - abs(x)", 2, -1), ("2 - 3*max(x, y)", 2, -7), ("max(min(x, y), -y) + 1", 3, 3)],
)
def test_min_max_and_abs_in_h_become_pieces(h, pieces, expected):
    controller = Controller(**GOOD, h=h)
    assert len(controller._controlled.pair.barrier.pieces) == pieces
    assert controller.step([2.0, 3.0]).h == expected


def test_an_error_points_at_the_spot():
    with pytest.raises(WclfError) as error:
        Controller(**{**GOOD, "dynamics": ["y", "sin(xx) + u"]})
    assert str(error.value).splitlines() == [
        "system.dynamics[1], column 5: unknown name 'xx'; did you mean 'x'?",
        "    sin(xx) + u",
        "        ^",
    ]


@pytest.mark.parametrize(
    "change, message",
    [
        ({"dynamics": ["y", "x + u^2"]}, "column 6: the dynamics must be affine"),
        ({"dynamics": ["y", "u * x * u"]}, "multiplies an input"),
        ({"dynamics": ["y", "sin(u)"]}, "inside sin"),
        ({"dynamics": ["y", "x / u"]}, "denominator"),
        ({"dynamics": ["y", "piecewise(u > 0, 1, 0)"]}, "in a condition"),
        ({"dynamics": ["y"]}, "has 1 entries, but system.states has 2"),
        ({"V": "x^2 + 1"}, "is 1 at the goal"),
        ({"V": "x^2 + u^2"}, "unknown name 'u'"),
        ({"V": "sqrt(abs(x)) + y^2"}, "1/sqrt(abs(x)) has no finite value"),
        ({"inputs": []}, "a controller needs an input"),
        ({"V": "2x"}, "expected an operator"),
        ({"V": "(x"}, "expected ')'"),
        ({"V": "x +"}, "expected a number"),
        ({"V": "sine(x)"}, "did you mean 'sin'"),
        ({"V": "atan2(x)"}, "takes 2 argument"),
        ({"V": "x / (y - y)"}, "no finite real value"),
        ({"V": "__import__('os').getcwd()"}, "has no meaning"),
        ({"V": "x.real"}, "has no meaning"),
        ({"V": "9^9^9"}, "may not pass 64"),
        ({"V": "((x^8)^8)^8"}, "may not pass 64"),
        ({"V": "1e999 * x"}, "no finite real value"),
        ({"V": "(" * 500 + "x" + ")" * 500}, "nested more than 20"),
        ({"V": "-" * 500 + "x"}, "nested more than 20"),
        ({"V": "x+" * 40_000 + "x"}, "limit of 64,000"),
        ({"V": "*".join(f"(x+y+{i})" for i in range(350))}, "derivatives would have over"),
        ({"h": "+".join(f"abs(x+{i})" for i in range(40))}, "64 smooth pieces"),
        ({"h": "sin(min(x, y))"}, "move it outside"),
        ({"states": ["x", "x"]}, "names two things"),
        ({"states": ["x", "sin"]}, "cannot name"),
        ({"states": ["x", "h"]}, "column of every run"),
        ({"states": [f"x{i}" for i in range(129)]}, "up to 128 states"),
        ({"constants": {"a": "b", "b": "a"}}, "depends on itself"),
        ({"constants": {"a": True}}, "finite number"),
        ({"input_lower": [1.0], "input_upper": [0.0]}, "must be below"),
        ({"input_lower": [0.0, 0.0]}, "has 2 values"),
    ],
)
def test_bad_input_names_the_cause(change, message):
    with pytest.raises(WclfError, match=re.escape(message)):
        Controller(**{**GOOD, **change})


@pytest.mark.parametrize(
    "V, start",
    [
        ("sqrt(x^2 + y^2 + z^2)", [0.0, 0.0, 1.0]),
        ("x^2 + y^2 + 2*z^2 - 2*abs(z)*sqrt(x^2 + y^2)", [0.0, 0.0, 1.0]),
    ],
)
def test_a_v_runs_on_its_kink(V, start):
    third = "w" if V.startswith("sqrt") else "x*v - y*u"
    controller = Controller(["x", "y", "z"], ["u", "v", "w"], ["u", "v", third], V)
    assert controller.step([0.0, 0.0, 0.0]).V == pytest.approx(0.0, abs=1e-9)
    assert controller.simulate(start, duration=10.0).outcome == "converged"


@pytest.mark.parametrize(
    "change, message",
    [
        ({"dynamics": ["y", "u + y/(x - 1)"]}, "system.dynamics cannot be evaluated at (1, 2): 1/"),
        ({"h": "x + log(1 - y)"}, "barrier.h cannot be evaluated at (1, 2): log(1.0 - y) has no"),
    ],
)
def test_an_undefined_term_is_named_with_the_state(change, message):
    with pytest.raises(WclfError, match=re.escape(message)):
        Controller(**{**GOOD, **change}).step([1.0, 2.0])


def random_expression(random, depth):
    def part():
        return random_expression(random, depth - 1)

    if depth == 0 or random.random() < 0.15:
        return random.choice(["x", "y", "x", "y", "0", "1", "2", "0.5", "-3", "1e300", "pi"])
    name = random.choice(list(ARITY))
    return random.choice([
        lambda: f"({part()} {random.choice('+-*/^')} {part()})",
        lambda: f"{part()} {random.choice('+-*/^')} {part()}",
        lambda: f"{name}({', '.join(part() for _ in range(ARITY[name]))})",
        lambda: f"piecewise({part()} {random.choice(['<', '>='])} {part()}, {part()}, {part()})",
    ])()  # fmt: skip


@pytest.mark.slow
def test_fuzz_gives_a_result_or_a_clear_error():
    random, results, errors = Random(0), 0, 0
    for _ in range(500):
        text = random_expression(random, random.randint(1, 4))
        for _ in range(random.choice([0, 0, 1, 3])):
            spot = random.randrange(len(text) + 1)
            junk = random.choice([*"()+-*/^,<.e9u' \n\0θ²", "**", "lambda", "min("])
            text = text[:spot] + junk + text[spot + random.randint(0, 2) :]
        role = random.choice([{"h": text}, {"W": text}, {"dynamics": ["y", f"u + {text}"]}])
        try:
            step = Controller(**{**GOOD, **role}).step([random.uniform(-2, 2), 0.7])
            assert math.isfinite(step.u[0]), text
            results += 1
        except WclfError as error:
            assert str(error)
            errors += 1
    assert results > 100 and errors > 100
