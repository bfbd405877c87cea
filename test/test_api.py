import subprocess
import sys

import numpy as np
import pytest

import wclf_controller
from wclf_controller import Controller, WclfError, all_of

from .helpers import ROOT


def test_the_public_names():
    names = ["Controller", "RobotController", "WclfError", "all_of", "any_of"]
    assert wclf_controller.__all__ == names


def test_callables_and_text_give_the_same_inputs():
    text = Controller.from_file("pendulum")
    mixed = Controller(
        ["theta", "omega"],
        ["u"],
        lambda x, u: [x[1], np.sin(x[0]) + u[0]],
        lambda x: x @ x,
        all_of(lambda x: -10 * x[0] - x[1], "omega + 1.2*theta"),
        W=lambda x: x @ x,
        barrier_rate=3,
    )
    for x in np.random.default_rng(0).uniform(-3, 3, (50, 2)):
        assert mixed.step(x).u == pytest.approx(text.step(x).u, abs=1e-6)


def test_a_goal_away_from_the_origin():
    run = Controller(["x"], ["u"], ["u"], "(x - 2)^2", goal=[2]).simulate([0])
    assert run.outcome == "converged" and run.x[-1] == pytest.approx([2], abs=1e-3)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Controller(["x"], ["u"], ["u"], "x^2", rte=2), "did you mean 'rate'"),
        (lambda: Controller(["x"], ["u"], lambda x, u: u**2, "x^2").step([1]), "affine"),
        (lambda: Controller(["x"], ["u"], lambda x, u: [0, 0], "x^2").step([1]), "2 values"),
        (lambda: Controller.from_file("pendulum").step([1]), "one for each of theta, omega"),
        (lambda: Controller.from_file("pendulum").step([1, np.nan]), "NaN"),
        (lambda: Controller.from_file("pendulum").simulate(duration=1e5), "over 1,000,000 steps"),
        (lambda: Controller.from_file("turtlebot4"), "describes a robot"),
    ],
)
def test_misuse_names_the_cause(call, message):
    with pytest.raises(WclfError, match=message):
        call()


def test_robots_and_callables_need_neither_sympy_nor_ros():
    program = (
        "import sys; from wclf_controller import Controller; "
        "from wclf_controller._cli.main import main; "
        "main(['simulate', 'turtlebot4', '--goal', '0.2', '0', '0']); "
        "Controller(['x'], ['u'], lambda x, u: u, lambda x: x @ x).step([1]); "
        "print({'sympy', 'rclpy', 'matplotlib'} & set(sys.modules))"
    )
    output = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    assert output.startswith("arrived") and output.endswith("set()\n")
