"""Bases that do not obey: the shipped file drives them, and finds out what they are like."""

from dataclasses import replace
from math import pi

import numpy as np
import pytest

from benchmarks.free_space.plants import IDEAL, roughness, tour
from wclf_controller._robot.base.response import Response
from wclf_controller._robot.geometry import STOP, compose

from .loops import Loop

GOALS = (1.0, 1.0, -2.0), (0.0, 0.5, 1.0), (1.0, 0.0, 0.0)


def on_base(goal=None, **flaws):
    ideal = {name.replace(".", "__"): value for name, value in IDEAL.items()}
    named = {n if "__" in n else f"simulator__{n}": value for n, value in flaws.items()}
    return Loop(goal, **ideal | named)


def trained(**flaws):
    loop = on_base(**flaws)
    for goal in GOALS:
        loop.send(goal)
        assert loop.arrives()
    return loop


@pytest.mark.sweep(quick=3)
@pytest.mark.parametrize("seed", range(10))
def test_seeded_bases_arrive_within_the_limits(seed):
    arrivals = tour(seed, 3)
    assert [arrival.good for arrival in arrivals] == [True] * 3
    assert max(arrival.limit_excess for arrival in arrivals) < 1e-8


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize(
    "flaws, field, value, within",
    [
        ({"delay": 0.25, "lag": 0.12}, "delay", 0.26, 0.04),
        ({"lag": 0.3}, "lag", 0.3, 0.05),
        ({"wheel_friction": 0.03}, "friction", 0.03, 0.008),
        ({"wheel_dead_band": 0.04}, "cutoff", 0.04, 0.008),
        ({"turning_centre": -0.03}, "centre", -0.03, 0.004),
    ],
    ids=str,
)
def test_each_flaw_is_found(flaws, field, value, within):
    response = trained(**flaws).pilot.snapshot().response
    assert getattr(response, field) == pytest.approx(value, abs=within)


def test_the_wheels_gains_are_found():
    response = trained(left_wheel_gain=0.85, right_wheel_gain=1.15).pilot.snapshot().response
    assert response.wheel_gains() == pytest.approx((0.85, 1.15), abs=0.04)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("step", [0.01, 0.033, 0.1])
def test_the_odometrys_rate_does_not_matter(step):
    loop = trained(step=step, delay=0.2, lag=0.2)
    response = loop.pilot.snapshot().response
    assert response.delay + response.lag == pytest.approx(0.4, abs=0.07)


def test_with_learning_off_the_model_is_the_files_and_arrival_is_still_true():
    loop = on_base((1.0, 0.5, 2.0), lag=0.3, robot__learn=False)
    assert loop.arrives()
    assert {snapshot.response for snapshot in loop.log} == {Response(0.08, 0.05)}


@pytest.mark.parametrize("lag", [0.15, 0.5, 1.2])
def test_the_base_is_at_rest_when_it_is_said_to_have_arrived(lag):
    loop = on_base((0.5, 0.5, -1.5), lag=lag)
    assert loop.finish() == "arrived"
    assert abs(loop.base.velocity[0]) < 0.01 and abs(loop.base.velocity[1]) < 0.04


def hold_left_wheel(loop):
    motors = loop.base.motors
    flaws, motors.flaws = motors.flaws, replace(motors.flaws, left_gain=0.0)
    return lambda: setattr(motors, "flaws", flaws)


def hold_both_wheels(loop):
    loop.on_command = lambda command: STOP


def take_over(loop):
    loop.on_command = lambda command: (0.05, 1.0)


def push(loop):
    def pushed(command):
        loop.base.pose = compose(loop.base.pose, (0.004, 0.008, 0.0))
        return command

    loop.on_command = pushed


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("upset", [hold_left_wheel, hold_both_wheels, take_over, push])
@pytest.mark.parametrize("seconds", [0.7, 6.0])
def test_an_upset_does_not_corrupt_the_estimates(upset, seconds):
    loop = trained(delay=0.15, lag=0.2)
    before = loop.pilot.snapshot().response
    loop.send((3.0, 0.5, 0.0))
    loop.run(2.0)
    undo = upset(loop)
    loop.run(seconds)
    loop.on_command = lambda command: command
    undo and undo()
    after = loop.pilot.snapshot().response
    assert after[1:-1] == pytest.approx(before[1:-1], abs=0.06)
    assert abs(after.centre - before.centre) < 0.005 and after.friction + after.cutoff < 0.01
    loop.run(1.0).send((2.0, 1.0, pi))
    assert loop.arrives()


def test_cruising_on_unequal_wheels_is_smooth():
    v, w = roughness(0)
    assert v <= 0.05 and w <= 0.5


@pytest.mark.parametrize("goal", [(2.0, 0.0, 0.0), (0.0, 1.0, 3.0), (-1.0, -0.3, 1.0)])
def test_the_rows_alone_bring_the_robot_home(goal):
    loop = on_base(goal, cone__pull=0.0, left_wheel_gain=0.97, right_wheel_gain=1.03)
    preferences, approach = [], loop.pilot.goal_tracker.approach
    original = loop.pilot.steering.solve
    approach._steering.solve = lambda pair, x, problem: (
        preferences.append(problem.target[1]) or original(pair, x, problem)
    )
    assert loop.arrives() and set(preferences) == {0.0}


def test_the_command_for_a_motion_gives_that_motion():
    response = Response(0.08, friction=0.03, speed_gain=0.8, turn_gain=1.1, veer=0.1)
    for motion in np.random.default_rng(0).uniform(-1, 1, (50, 2)) * (0.2, 2.0):
        assert response.motion(response.command(tuple(motion))) == pytest.approx(motion, abs=0.03)
