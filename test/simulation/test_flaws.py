"""The simulator's servos, odometry driver, slip, lidar, glass and localiser."""

from math import pi

import numpy as np
import pytest

from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.settings import resolve
from wclf_controller._parameters.simulation import SimulatorSettings
from wclf_controller._robot.geometry import compose
from wclf_controller._simulation.base import Base


def ideal(**values):
    """A base that has only these flaws; `a__b=1` sets `a.b`."""
    given = {name.replace("__", "."): value for name, value in values.items()}
    plain = {"simulator.limit_acceleration": False, "obstacles.sensor_x": 0.0}
    return Base(typed(SimulatorSettings, resolve(plain | given)))


def record(base, command, steps, read):
    base.send(command)
    values = []
    for _ in range(steps):
        base.advance(0.05)
        values.append(read())
    return np.array(values)


def test_a_wheel_past_its_servos_limit_keeps_its_speed():
    base = ideal(simulator__servo_limit=0.2105)
    record(base, (0.1, 0.0), 1, base.measure)
    record(base, (0.2, 0.5), 1, base.measure)  # 0.24 on the right, 0.16 on the left
    assert base.velocity == pytest.approx((0.13, -0.375))


def test_a_driver_with_its_own_clock_repeats_its_last_reading():
    base = ideal(simulator__odom_reading_rate=8.0)
    x = record(base, (0.2, 0.0), 6, base.measure)[:, 0]
    assert x == pytest.approx([0.0, 0.0, 0.025, 0.025, 0.05, 0.05])


def test_random_repeats_are_exact_although_the_poses_are_noisy():
    base = ideal(simulator__odom_repeats=0.7, simulator__position_noise=0.001)
    x = record(base, (0.2, 0.0), 1000, base.measure)[:, 0]
    assert np.mean(np.diff(x) == 0.0) == pytest.approx(0.7, abs=0.04)


def test_slipping_wheels_count_on_while_the_body_stays():
    base = ideal(simulator__wheel_slip=1.0, simulator__wheel_slip_after=0.495)
    assert record(base, (0.2, 0.0), 100, base.measure)[-1, 0] == pytest.approx(1.0)
    assert base.pose[0] == pytest.approx(0.5)


def test_mixed_returns_trail_both_edges():
    values = {"world__walls": [1.0, -0.3, 1.0, 0.3]}
    clean, mixed = (
        ideal(simulator__scan_mixed_returns=count, **values).lidar.scan(0.0, (0, 0, 0)).ranges
        for count in (0, 2)
    )
    assert np.flatnonzero(clean != mixed).tolist() == [17, 18, 342, 343]
    assert clean[16] < mixed[17] < mixed[18] < clean[16] + 1.0


def test_dirt_reads_the_same_on_the_forward_beam_of_a_turned_lidar():
    base = ideal(simulator__scan_dirt=0.3, obstacles__sensor_yaw=pi / 2)
    ranges = base.lidar.scan(0.0, (1.0, 2.0, 0.5)).ranges
    assert np.flatnonzero(ranges < np.inf).tolist() == [270] and ranges[270] == pytest.approx(0.3)


def test_glass_returns_near_its_normal_alone_and_is_solid_all_over():
    base = ideal(world__glass=[1.0, -1.5, 1.0, 1.5], world__glass_angle=0.06)
    ranges = base.lidar.scan(0.0, (0.0, 1.0, 0.0)).ranges
    assert np.flatnonzero(ranges < np.inf).tolist() == [0, 1, 2, 3, 357, 358, 359]
    assert base.world.distance(0.9 - 1.0j) == pytest.approx(0.1)


def test_a_pacing_mover_turns_round():
    values = {"world__movers": [0.0, 1.0, 0.2, 0.5, 0.0], "world__mover_times": [1.0, 2.0]}
    world = ideal(world__movers_pace=True, **values).world
    places = [world.bodies(time).centres[0].real for time in (0.5, 3.0, 4.5, 6.0)]
    assert places == pytest.approx([0.0, 1.0, 0.25, 0.5]) and world.moving_after(100.0)


def error_of(base):
    return np.subtract(compose(base.localiser.odom_in_map, base.reckoned), base.pose)


@pytest.mark.parametrize("kind, at_rest", [("amcl", 1), ("slam", 11)])
def test_a_localiser_has_its_noise_and_undoes_the_drift(kind, at_rest):
    base = ideal(simulator__localiser=kind, simulator__odom_distance_drift=0.02)
    seen = record(base, (0.0, 0.0), 40, lambda: base.localiser.odom_in_map)
    assert len(np.unique(seen, axis=0)) == at_rest
    errors = record(base, (0.2, 0.0), 10_000, lambda: error_of(base))
    assert errors.std(axis=0) == pytest.approx([0.03, 0.03, 0.015], rel=0.15)
    assert np.abs(errors.mean(axis=0)).max() < 0.015


def test_a_wrong_initial_pose_is_believed_and_then_fades():
    base = ideal(simulator__localiser="amcl")
    base.localiser.set_pose((0.0, 1.0, 0.0), base.pose, base.reckoned)
    errors = record(base, (0.2, 0.0), 400, lambda: error_of(base))
    assert errors[0] == pytest.approx([0.0, 1.0, 0.0]) and abs(errors[-1, 1]) < 0.1
