"""The curve into the goal's heading, and a base that accelerates more slowly than its file says."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from .loops import Loop

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def turn_in_place(loop):
    """Return the radians that were left to turn when the drive ended."""
    assert loop.arrives()
    return abs(next(now.yaw_error for now in loop.log if now.state == "aligning"))


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("robot", ["turtlebot3_burger", "turtlebot3_waffle_pi", "turtlebot4"])
@pytest.mark.parametrize("heading", [1.2, -0.6])
def test_with_room_it_curves_into_the_heading_and_loses_no_time(robot, heading):
    goal = (1.5, 0.0, heading)
    seeing, blind = (Loop(goal, robot, obstacles__source=source) for source in ("auto", "off"))
    assert turn_in_place(seeing) < 0.2 and turn_in_place(blind) > abs(heading) - 0.1
    assert len(seeing.log) < 1.02 * len(blind.log)


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize(
    "heading, values",
    [
        (1.2, {"world__walls": [0.0, -0.25, 2.0, -0.25]}),
        (1.2, {"world__movers": [-1.0, 1.2, 0.2, 0.4, 0.0]}),
        (2.6, {}),
        (1.2, {"goal__yaw_tolerance": 3.2}),
    ],
    ids=["a wall", "somebody about", "a turn in place is quicker", "any heading will do"],
)
def test_otherwise_it_keeps_to_the_line(heading, values):
    loop = Loop((2.0, 0.0, heading), **values)
    assert loop.arrives() and min(now.pose[1] for now in loop.log) > -0.03


def limited(linear, angular, **values):
    loop = Loop(robot="turtlebot3_waffle_pi", obstacles__source="off", **values)
    motors = loop.base.motors
    motors._limits = replace(
        motors._limits, max_linear_acceleration=linear, max_angular_acceleration=angular
    )
    return loop


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("linear, angular", [(1.0, 2.0), (0.2, 4.0), (1.0, 1.0), (0.2, 1.5)])
def test_the_bases_own_acceleration_limits_are_learned(linear, angular):
    loop = limited(linear, angular)
    for goal in (0.0, 1.0, -1.0), (1.0, 1.0, 2.0), (0.0, 0.0, 0.0):
        loop.send(goal)
        assert loop.arrives()
    limits = loop.pilot.base_model.command_limits
    assert (limits.v_rate, limits.w_rate) == pytest.approx((linear, angular), rel=0.2)

    first = len(loop.log)
    loop.send((0.0, 0.0, 2.5))
    assert loop.arrives() and np.max([now.pose[2] for now in loop.log[first:]]) < 2.53


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize(
    "flaws",
    [{"simulator__lag": 0.5}, {"simulator__delay": 0.3}, {"simulator__wheel_friction": 0.04}],
)
def test_no_other_flaw_is_taken_for_one(flaws):
    loop = limited(inf, inf, **flaws)
    for goal in (0.0, 1.0, -1.0), (1.0, 1.0, 2.0):
        loop.send(goal)
        assert loop.arrives()
    limits = loop.pilot.base_model.command_limits
    assert (limits.v_rate, limits.w_rate) == (1.0, 4.0)
