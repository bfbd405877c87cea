"""Flaws that recordings of real robots have shown."""

from math import pi, tau

import numpy as np
import pytest

from wclf_controller._robot.localisation.clock import ScanClock, StampClock
from wclf_controller._robot.sensors.scan import Scan
from wclf_controller._robot.sensors.view import View
from wclf_controller._robot.world.glass import Glass

from .loops import Loop, box
from .test_scans import sweep


def blank(scan):
    return scan._replace(ranges=0.0 * scan.ranges)


@pytest.mark.parametrize("setting, sharp", [(0.3, True), (0.0, False)])
def test_late_scans_are_placed_where_they_were_taken(setting, sharp):
    late = {"simulator__scan_delay": 0.3, "obstacles__scan_delay": setting}
    late["robot__match_scans"] = False
    loop = Loop((0.0, 0.0, 3.0), world__walls=box(-1.0, -1.0, 1.0, 1.0), **late).run(1.3)
    points = loop.pilot.mapper.lidar.sweep.points
    off_the_walls = np.abs(np.maximum(np.abs(points.real), np.abs(points.imag)) - 1.0)
    assert (off_the_walls.max() < 0.06) == sharp


def test_one_blank_scan_stops_nothing():
    loop = Loop((1.0, 0.0, 0.0), world__walls=box(-1.0, -1.0, 2.0, 1.0)).run(1.0)
    loop.on_scan = blank
    loop.run(0.2).on_scan = lambda scan: scan
    assert "fault" not in loop.run(1.0).states


def test_small_things_that_a_weak_lidar_loses_are_no_cover():
    legs = [0.5, 0.7, 0.08, 0.3, -0.9, 0.08, -0.6, 0.5, 0.08]
    loop = Loop((1.0, 0.0, 0.0), world__discs=legs).run(2.0)
    loop.on_scan = blank
    assert "fault" not in loop.run(1.0).states


def test_repeated_poses_are_no_jumps_while_someone_else_drives():
    loop = Loop(simulator__odom_reading_rate=5.0, world__discs=[1.0, 0.0, 0.2])
    loop.on_command = lambda command: (0.0, 2.6)
    sorter = loop.pilot.mapper.sorter
    assert loop.run(4.0).pilot.mapper.sorter is sorter  # a jump would replace it


@pytest.mark.parametrize("every, is_glass", [(1, True), (2, True), (4, False)])
def test_a_glint_that_is_seldom_there_is_no_glass(every, is_glass):
    glass = Glass()
    for scan_number in range(20):
        ranges = np.full(360, 3.0, np.float32)
        ranges[88:93] = 3.0 if scan_number % every else 1.0
        placed = sweep(Scan(0.0, 0.0, tau / 360, ranges), (0.02 * scan_number, 0.0, 0.0))
        glass.update(View(placed, (-pi, pi)), 0.1 * scan_number, 0.16, 0.0, placed.ages > 9.0)
    assert bool(glass.panes) == is_glass


def test_odometry_that_is_late_for_a_while_leaves_the_lidar_on_its_clock():
    clock, scans = StampClock(), ScanClock()
    ages = []
    for step in range(1, 100):
        time = 0.1 * step
        clock.advance(time - (1.0 if 30 <= step < 33 else 0.0), time)
        ages.append(scans.age(time - 0.05, clock))
    assert scans.offset == 0.0 and ages[-1] == pytest.approx(0.05)
