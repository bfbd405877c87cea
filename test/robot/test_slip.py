"""Wheels that spin while the body is stuck, and scenes that only look like it."""

from random import Random

import pytest

from wclf_controller._robot.geometry import STOP

from .loops import Loop, box

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
GOAL = (4.0, 0.0, 2.5)
ROOM = box(-1.0, -2.0, 5.0, 2.0)
CORRIDOR = [-30.0, 0.6, 30.0, 0.6, -30.0, -0.6, 30.0, -0.6]


@pytest.mark.sweep(quick=4)
@pytest.mark.parametrize("robot", ["turtlebot3_burger", "turtlebot4"])
@pytest.mark.parametrize(
    "after, slip", [(0.0, 1.0), (1.0, 1.0), (1.0, 0.6), (3.7, 1.0), (3.97, 1.0)]
)
def test_slip_ends_in_stalled_within_five_seconds(after, slip, robot):
    values = {"simulator__wheel_slip": slip, "simulator__wheel_slip_after": after}
    loop = Loop(GOAL, robot, world__walls=ROOM, **values)
    loop.run(30.0, lambda: loop.base.path_length >= after)
    assert loop.finish(5.0) == "stalled" and "wheels slip" in loop.reason
    assert loop.log[-1].command == STOP


def test_a_slow_robot_notices_too_with_people_about():
    people = [3.0, -1.5, 0.2, 0.0, 0.4, 2.5, 1.5, 0.2, 0.3, -0.2]
    values = {"simulator__wheel_slip": 1.0, "limits__max_linear_velocity": 0.08}
    loop = Loop(GOAL, world__walls=ROOM, world__movers=people, **values)
    assert loop.finish(5.0) == "stalled" and "wheels slip" in loop.reason


def escort(speed):
    places = (1.0, 0.0), (1.0, 0.42), (1.0, -0.42), (0.0, 0.8), (0.0, -0.8), (-0.9, 0.0)
    return [value for x, y in places for value in (x, y, 0.2, speed, 0.0)]


def crowd():
    random = Random(0)
    people = [(random.uniform(-3, 7), side * random.uniform(0.8, 3)) for side in (1, -1) * 12]
    return [value for x, y in people for value in (x, y, 0.2, random.uniform(-0.6, 0.6), 0.0)]


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize(
    "values",
    [
        {},
        {"world__walls": CORRIDOR},
        {"world__walls": CORRIDOR, "world__movers": escort(0.2)[:5]},
        {"world__movers": escort(0.2)},
        {"world__movers": crowd()},
    ],
    ids=["empty hall", "bare corridor", "one who leads the way", "an escort", "a crowd"],
)
def test_no_false_alarm(values):
    assert Loop((3.0, 0.0, 0.0), **values).finish() == "arrived"


@pytest.mark.parametrize("offset", [-0.2, 0.3])
def test_scans_with_wrong_stamps_are_no_slip(offset):
    loop = Loop((-0.5, 0.5, -0.5), world__walls=box(-2.0, -2.0, 2.0, 2.0))
    loop.on_scan = lambda scan: scan._replace(stamp=scan.stamp + offset)
    assert loop.finish() == "arrived"


@pytest.mark.parametrize(
    "values",
    [
        {
            "world__walls": [
                v for x in (1, 2) for y in (-1.2, 0.8) for v in box(x, y, x + 0.4, y + 0.4)
            ]
        },
        {"world__discs": [v for x in (0.3, 0.7, 1.1) for y in (-0.5, 0.5) for v in (x, y, 0.02)]},
    ],
    ids=["boxes", "legs"],
)
def test_furniture_is_witness_enough(values):
    loop = Loop(GOAL, simulator__wheel_slip=1.0, **values)
    assert loop.finish(5.0) == "stalled" and "wheels slip" in loop.reason
