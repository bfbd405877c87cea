"""A driver that repeats its pose under fresh stamps."""

import pytest

from benchmarks.free_space.repeats import DRIVERS, visit
from wclf_controller._robot.geometry import STOP

from .loops import Loop, box


@pytest.mark.sweep(quick=4)
@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize("seed", range(4))
def test_it_does_as_well_as_plain_odometry_of_the_true_rate(seed, driver):
    flaws, rate = DRIVERS[driver]
    repeating, plain = visit(seed, flaws), visit(seed, {}, rate)
    assert repeating.good and repeating.time < 1.1 * plain.time + 1.0


def test_scans_are_placed_well_enough_for_a_door():
    walls = [*box(-1.0, -1.5, 3.0, 1.5), 1, -1.5, 1, 0.3, 1, 0.75, 1, 1.5]
    loop = Loop((2.0, 0.0, 0.0), world__walls=walls, simulator__odom_repeats=0.7)
    assert loop.arrives() and loop.states == {"driving", "aligning", "arrived"}


def test_odometry_that_then_freezes_for_good_stops_the_robot():
    loop = Loop((3.0, 0.0, 0.0), simulator__odom_reading_rate=5.0).run(4.0)
    frozen = loop.base.measure()
    loop.on_pose = lambda pose: frozen
    assert loop.finish(3.0) == "stalled" and "does not move" in loop.reason
    assert loop.log[-1].command == STOP


def test_a_reset_is_still_a_jump():
    loop = Loop((3.0, 0.0, 0.0), simulator__odom_reading_rate=5.0).run(6.0)
    loop.on_pose = lambda pose: (0.0, 0.0, 0.0)
    assert loop.finish(0.1) == "fault" and "jumped" in loop.reason


def test_a_dead_base_is_named_although_the_stall_timeout_passes_while_its_pose_is_unsure():
    loop = Loop((3.0, 0.0, 0.0), goal__stall_timeout=1.0)
    loop.on_pose = lambda pose: (0.0, 0.0, 0.0)
    assert loop.finish(2.0) == "stalled" and "does not move" in loop.reason
