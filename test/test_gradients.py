from math import cos, sin

import numpy as np
import pytest

from wclf_controller import Controller
from wclf_controller._method.expressions.syntax.functions import ARITY
from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import load
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._robot.base.base_model import nominal_response
from wclf_controller._robot.base.limits import Limits
from wclf_controller._robot.control.pairs import Heading, driving_pair

from .helpers import assert_lie_derivatives, burger


def unicycle(x, u):
    return u[0] * cos(x[2]), u[0] * sin(x[2]), u[1]


@pytest.mark.parametrize("name", ["corridor", "cone", "reversing cone", "heading"])
def test_unicycle_pairs(name):
    settings = burger(limits__allow_reverse="reversing" in name)
    settings = load("paper_unicycle") if name == "corridor" else settings
    robot = typed(RobotSettings, settings)
    limits, random = (
        Limits(robot.limits, robot.profile, nominal_response(robot)),
        np.random.default_rng(0),
    )
    pair = Heading(limits) if name == "heading" else driving_pair(robot, limits)
    for size in (0.02, 0.3, 3.0) * 30:
        x = random.uniform(-1, 1, 3) * (size, size, 3.0)
        assert_lie_derivatives(pair, unicycle, x, random.normal(size=2))


@pytest.mark.parametrize("name", ["paper_warmup", "polynomial", "pendulum"])
def test_shipped_systems_with_the_compact_set(name):
    controlled, random = (
        Controller.from_file(name, gamma=20.0)._controlled,
        np.random.default_rng(0),
    )
    for x in random.uniform(-4, 4, (60, 2)):
        assert_lie_derivatives(
            controlled.pair, controlled.system.derivative, x, random.normal(size=1)
        )


@pytest.mark.parametrize("name", [*ARITY, "piecewise"])
def test_every_function_of_the_whitelist(name):
    arguments = {1: "a*b", 2: "a*b, a^2 - 0.1", 3: "a < b, a^3, sin(b)"}[ARITY.get(name, 3)]
    h = f"{name}({arguments})" if name in ("min", "max") else f"b * {name}({arguments})"
    controller = Controller(["a", "b"], ["u"], ["b", "u"], "a^2 + b^2", h)
    controlled, random = controller._controlled, np.random.default_rng(0)
    for x in random.uniform(0.1, 0.9, (20, 2)):
        assert_lie_derivatives(
            controlled.pair, controlled.system.derivative, x, random.normal(size=1)
        )


def test_min_and_max_inside_v_and_plain_callables():
    for V in ("max(a, 0)^2 + min(a, b, 0)^2", lambda x: x[0] ** 4 + x[0] * sin(x[1])):
        controlled = Controller(["a", "b"], ["u"], lambda x, u: [x[1], x[0] * u[0]], V)._controlled
        for x in np.random.default_rng(0).uniform(-2, 2, (30, 2)):
            assert_lie_derivatives(controlled.pair, controlled.system.derivative, x, [0.7])
