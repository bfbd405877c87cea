"""A quick part of the benchmark's sweep, and the simulated base that it runs on."""

from math import pi
from statistics import median

import numpy as np
import pytest

from benchmarks.free_space.goals import trip, turn_drive_turn
from benchmarks.free_space.graceful import GracefulDocking
from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._parameters.simulation import SimulatorSettings
from wclf_controller._simulation.base import Base
from wclf_controller._simulation.robot_loop import simulate_robot

from ..helpers import burger
from .loops import Loop

DEAD_BAND = {"simulator.linear_dead_band": 0.04, "simulator.angular_dead_band": 0.1}
KNOWN = {"limits.min_linear_velocity": 0.04, "limits.min_angular_velocity": 0.1}


def arrivals(count, overrides=None, **options):
    pytest.importorskip("daqp")
    trips = [trip(seed, overrides, **options) for seed in range(count)]
    assert all(t.arrived and t.xy_error <= 0.02 and t.yaw_error <= 0.03 for t in trips)
    assert max(t.limit_excess for t in trips) < 1e-7
    assert max(t.solver_gap for t in trips) < 1e-4
    return trips


@pytest.mark.slow
@pytest.mark.parametrize("count", [12, 50])
def test_burger_arrives_quickly_on_the_strict_qp(count):
    trips = arrivals(count)
    assert median(t.time_ratio for t in trips if 0.1 <= t.distance <= 4.0) <= 1.10
    assert sum(t.strict_steps for t in trips) >= 0.99 * sum(t.cone_steps for t in trips) > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "overrides",
    [
        {"simulator.delay": 0.2},
        {"simulator.delay": 0.4, "robot.delay": 0.4},
        {"simulator.step": 0.1},
        {"limits.allow_reverse": True},
        {"law": "relaxed"},
        DEAD_BAND | KNOWN,
    ],
    ids=str,
)
def test_burger_arrives_under_other_conditions(overrides):
    assert arrivals(12, overrides)


@pytest.mark.slow
@pytest.mark.parametrize("robot", ["turtlebot3_waffle_pi", "turtlebot4"])
def test_the_other_robots_arrive(robot):
    assert arrivals(15, robot=robot)


@pytest.mark.slow
def test_the_graceful_baseline_arrives_too():
    assert arrivals(8, approach=GracefulDocking)


@pytest.mark.parametrize("band", [0.04, 0.15])
def test_an_unknown_dead_band_ends_in_arrival_or_a_stall(band):
    values = {"simulator__linear_dead_band": band, "simulator__angular_dead_band": 2.5 * band}
    run = simulate_robot(burger(simulator__goal=(0.5, 0.5, -1.0), **values))
    assert run.outcome == ("arrived" if band < 0.1 else "stalled") and run.t[-1] < 30.0


def test_a_base_whose_smallest_turn_exceeds_the_tolerance_finds_its_heading():
    for yaw in np.linspace(0.2, 1.2, 8):
        assert Loop((0.3, 0.0, yaw), limits__min_angular_velocity=0.8).arrives()


def test_reversing_backs_up_to_a_goal_behind():
    run = simulate_robot(burger(simulator__goal=(-1.0, 0.0, 0.0), limits__allow_reverse=True))
    assert run.ok and -0.21 <= run.u[:, 0].min() < -0.209 and np.abs(run.x[:, 2]).max() < 0.5


def test_a_turn_too_slow_to_be_obeyed_costs_no_step_of_speed():
    gains = {"simulator__left_wheel_gain": 1.0, "simulator__right_wheel_gain": 1.0}
    run = simulate_robot(burger(simulator__goal=(2.0, 0.0, 0.0), **gains))
    assert np.median(run.u[:, 0]) == 0.21


def test_turn_drive_turn_by_hand():
    quarter_turn = 2 * (pi / 2 / 4.0) ** 0.5  # too short to reach the top rate
    expected = quarter_turn + (1.0 / 0.21 + 0.21) + quarter_turn
    assert turn_drive_turn((0.0, 1.0, 0.0), RobotSettings()) == pytest.approx(expected)


def ideal(**values):
    flawless = {"lag": 0.0, "left_wheel_gain": 1.0, "right_wheel_gain": 1.0, "wheel_dead_band": 0.0}
    flawless |= {"delay": 0.0, "command_step": 0.0, "limit_acceleration": False, "servo_limit": 0.0}
    flawless |= values
    return Base(
        typed(
            SimulatorSettings,
            burger(**{f"simulator__{name}": value for name, value in flawless.items()}),
        )
    )


def test_the_base_moves_on_exact_arcs():
    base = ideal()
    base.send((0.1, 0.5))
    base.advance(pi)
    assert base.pose == pytest.approx((0.2, 0.2, pi / 2), abs=1e-12)


@pytest.mark.parametrize(
    "values, command, time, velocity",
    [
        ({"limit_wheels": False}, (1.0, -9.0), 1.0, (0.21, -2.63)),
        ({"limit_wheels": False, "limit_speed": False}, (1.0, -9.0), 1.0, (1.0, -9.0)),
        ({}, (0.2, 1.0), 1.0, (0.165, 0.5625)),
        ({"lag": 0.5}, (0.1, 0.0), 0.5, (0.1 - 0.1 / np.e, 0.0)),
        ({"left_wheel_gain": 0.8}, (0.1, 0.0), 1.0, (0.09, 0.125)),
        ({"wheel_dead_band": 0.04}, (0.05, 0.25), 1.0, (0.035, 0.4375)),
        ({"wheel_friction": 0.04}, (0.05, 0.25), 1.0, (0.015, 0.1875)),
        ({"command_step": 0.01}, (0.019, -0.009), 1.0, (0.01, 0.0)),
        ({"linear_dead_band": 0.04, "angular_dead_band": 0.1}, (0.03, 0.2), 1.0, (0.0, 0.2)),
        ({"limit_acceleration": True}, (0.15, 0.8), 0.1, (0.1, 0.4)),
        ({"delay": 0.2}, (0.1, 0.0), 0.19, (0.0, 0.0)),
        ({"delay": 0.2}, (0.1, 0.0), 0.21, (0.1, 0.0)),
        ({}, (float("nan"), 0.0), 1.0, (0.0, 0.0)),
    ],
)
def test_each_flaw_of_the_base(values, command, time, velocity):
    base = ideal(**values)
    base.send(command)
    base.advance(time)
    assert base.velocity == pytest.approx(velocity)


@pytest.mark.parametrize("timeout, distance", [(0.0, 0.2), (0.5, 0.05)])
def test_the_base_stops_by_itself_only_with_a_time_out(timeout, distance):
    base = ideal(command_timeout=timeout)
    base.send((0.1, 0.0))
    for _ in range(40):
        base.advance(0.05)
    assert base.pose[0] == pytest.approx(distance, abs=0.006)


def test_odometry_noise_has_the_stated_size():
    base = ideal()
    spread = np.std([base.measure() for _ in range(3000)], axis=0)
    assert spread == pytest.approx([0.001, 0.001, 0.002], rel=0.06)


def test_the_odometry_drifts_and_the_base_pivots_as_set():
    base = ideal(odom_distance_drift=0.05, odom_yaw_drift=0.02, position_noise=0.0, yaw_noise=0.0)
    base.send((0.2, 0.0))
    base.advance(10.0)
    assert base.pose == pytest.approx((2.0, 0.0, 0.0))
    assert base.measure() == pytest.approx((2.1, 0.042, 0.04), abs=1e-3)
    base = ideal(turning_centre=-0.02)
    base.send((0.0, 1.0))
    base.advance(pi / 2)
    assert base.pose == pytest.approx((-0.02, 0.02, pi / 2))


@pytest.mark.parametrize(
    "robot, most_ticks",
    [("turtlebot3_burger", 265), ("turtlebot3_waffle", 330), ("turtlebot3_waffle_pi", 330)],
)
def test_no_wheel_command_is_past_the_servos_limit(robot, most_ticks):
    loop = Loop((0.5, 1.0, 3.0), robot, world__discs=[0.25, 0.5, 0.05])
    assert loop.arrives()
    half_track = 0.5 * loop.pilot.settings.body.wheel_separation
    wheels = [abs(now.command[0]) + half_track * abs(now.command[1]) for now in loop.log]
    assert most_ticks - 3 <= int(1263.63 * max(wheels)) <= most_ticks
