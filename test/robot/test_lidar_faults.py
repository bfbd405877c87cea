"""Scans as real drivers write them, with strays, the robot's own parts, and a cover."""

from math import inf, nan, pi, tau

import numpy as np
import pytest

from wclf_controller._robot.geometry import STOP
from wclf_controller._simulation.world import World

from .loops import Loop, box

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
AHEAD = (2.0, 0.0, 0.0)
ROOM = box(-1.0, -1.5, 3.0, 1.5)


def edited(change):
    def on_scan(scan):
        ranges = scan.ranges.copy()
        change(ranges, scan.angle_min + scan.angle_increment * np.arange(len(ranges)))
        return scan._replace(ranges=ranges)

    return on_scan


def mostly_zeros(random):
    def change(ranges, angles):
        ranges[(np.cos(angles) > 0.0) & (random.random(len(ranges)) < 0.78)] = 0.0

    return change


def is_undisturbed(loop):
    commands = np.array([now.command for now in loop.run(7.0).log[20:]])
    return commands[:, 0].min() > 0.19 and np.abs(commands[:, 1]).max() < 0.1


@pytest.mark.sweep(quick=3)
@pytest.mark.parametrize("zeros", [False, True])
@pytest.mark.parametrize("distance", [0.13, 0.17, 0.26, 0.53])
def test_stray_beams_neither_block_nor_swerve(distance, zeros):
    loop, random = Loop(AHEAD, world__walls=ROOM), np.random.default_rng(0)

    def change(ranges, angles):
        if zeros:
            mostly_zeros(random)(ranges, angles)
        if len(loop.log) % 28 == 0:
            ranges[random.integers(-10, 10)] = distance

    loop.on_scan = edited(change)
    assert is_undisturbed(loop) and loop.arrives()


@pytest.mark.sweep(quick=3)
@pytest.mark.parametrize("zeros", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_a_thin_rod_is_avoided(seed, zeros):
    rod = [0.8 + 0.1 * seed, 0.03 * (seed - 1), 0.006]
    loop = Loop(AHEAD, world__discs=rod, world__walls=ROOM * (seed % 2), simulator__seed=seed)
    if zeros:
        loop.on_scan = edited(mostly_zeros(np.random.default_rng(seed)))
    assert loop.arrives() and loop.base.least_gap > 0.02


@pytest.mark.parametrize("reading", ["range", -inf])
def test_a_turtlebot4s_own_standoffs_are_ignored(reading):
    standoffs = np.array([0.0306 + 0.1143j, 0.0306 - 0.1143j, -0.076 + 0.0907j, -0.076 - 0.0907j])
    seen = (standoffs + 0.04) * -1j
    loop = Loop(AHEAD, "turtlebot4", world__walls=ROOM)

    def change(ranges, angles):
        for place in seen:
            hit = np.abs(np.angle(np.exp(1j * angles) / place)) < 0.05
            ranges[hit] = abs(place) if reading == "range" else reading

    loop.on_scan = lambda scan: edited(change)(scan)._replace(
        range_min=0.0 if reading == "range" else 0.164
    )
    assert loop.arrives() and loop.states <= {"driving", "aligning", "arrived"}
    assert max(abs(now.pose[1]) for now in loop.log) < 0.03


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("mark", [inf, 0.0, nan])
def test_a_lidar_that_is_covered_stops_the_robot_until_it_sees_again(mark):
    loop = Loop(robot="turtlebot4", world__walls=[0.6, -0.5, 0.6, 0.5]).run(1.0)
    loop.on_scan = edited(lambda ranges, _: ranges.fill(mark))
    loop.run(0.3).send(AHEAD)
    assert loop.run(10.0).state == "fault" and "vanished at once" in loop.reason
    assert loop.base.path_length == 0.0
    loop.on_scan = lambda scan: scan
    assert loop.arrives()


@pytest.mark.parametrize("source", ["auto", "required"])
def test_all_inf_is_an_empty_hall(source):
    loop = Loop(AHEAD, "turtlebot4", obstacles__source=source)
    assert loop.arrives() and "no return" in loop.warnings[-1]["empty"]


@pytest.mark.parametrize("mark", [0.0, nan])
def test_a_lidar_that_has_never_had_a_valid_beam_opens_nothing(mark):
    loop = Loop(AHEAD, world__discs=[1.0, 0.0, 0.1])
    loop.on_scan = edited(lambda ranges, _: ranges.fill(mark))
    assert loop.run(3.0).state == "fault" and "every beam" in loop.reason
    assert loop.base.path_length == 0.0
    loop.on_scan = lambda scan: scan
    assert loop.arrives()


def test_legs_that_leave_only_failed_beams_stay_until_a_person_says_that_they_have_gone():
    legs, behind = [0.7, 0.15, 0.06, 0.7, -0.15, 0.06], [-1.0, -1.0, -1.0, 1.0]
    values = {"simulator__scan_driver": "lds02", "obstacles__max_detour": 0.0}
    loop = Loop(AHEAD, world__discs=legs, world__walls=behind, **values).reach("blocked")
    loop.change_world(World([], behind))
    loop.run(3.0).pilot.clear()
    assert loop.run(3.0).state == "blocked"
    loop.pilot.clear(dark_too=True)
    assert loop.arrives()


@pytest.mark.parametrize(
    "robot, driver",
    [("turtlebot3_burger", "lds01"), ("turtlebot3_waffle", "lds02"), ("turtlebot4", "rplidar")],
)
@pytest.mark.parametrize("turn_rate", [1.0, -1.0])
def test_a_post_is_placed_right_while_turning(robot, driver, turn_rate):
    values = {"simulator__scan_driver": driver, "simulator__scan_noise": 0.0}
    loop = Loop(robot=robot, world__discs=[1.0, 0.0, 0.03], simulator__scan_strays=0.0, **values)
    loop.on_command, errors = lambda command: (0.0, turn_rate), []
    for _ in range(round(tau / loop.dt)):
        loop.step()
        errors += (np.abs(loop.pilot.mapper.world.fleeting - 1.0) - 0.03).tolist()
    assert len(errors) > 100 and max(errors) < 0.02


def test_a_lidar_on_another_clock_works_and_the_offset_is_named():
    loop = Loop(AHEAD, world__discs=[1.0, 0.0, 0.1])
    loop.on_scan = lambda scan: scan._replace(stamp=scan.stamp + 96 * 86400.0)
    assert loop.arrives() and "96.0 days ahead" in loop.warnings[-1]["clock"]


@pytest.mark.parametrize(
    "change, reason",
    [
        (lambda scan: None if scan.stamp > 0.5 else scan, "no scan for over"),
        (lambda scan: scan._replace(angle_increment=0.0), "no valid angles"),
        (lambda scan: scan._replace(angle_min=nan), "no valid angles"),
        (lambda scan: scan._replace(ranges=scan.ranges[:0]), "no beams"),
        (lambda scan: scan._replace(stamp=scan.stamp - 1.5), "behind the odometry"),
        (lambda scan: scan._replace(stamp=min(scan.stamp, 1.0)), "behind the odometry"),
        (lambda scan: scan._replace(stamp=1e6 + 0.5 * scan.stamp), "behind the odometry"),
    ],
    ids=["silent", "no step", "NaN", "empty", "late", "a frozen driver", "a growing backlog"],
)
def test_bad_scans_stop_the_robot(change, reason):
    loop = Loop(AHEAD, world__walls=ROOM)
    loop.on_scan = change
    assert loop.run(6.0).state == "fault" and reason in loop.reason
    assert loop.log[-1].command == STOP


def test_required_scans_that_never_come_hold_the_robot():
    loop = Loop(AHEAD, obstacles__source="required", simulator__scan_rate=0.0).run(2.0)
    assert "no scan yet" in loop.reason and loop.base.path_length == 0.0


@pytest.mark.parametrize(
    "change",
    [
        lambda scan: None,
        lambda scan: scan._replace(stamp=0.0),
        lambda scan: scan._replace(stamp=scan.stamp - 1e4 * (scan.stamp > 3.0)),
        lambda scan: scan._replace(
            ranges=scan.ranges[::-1], angle_min=tau - pi / 180, angle_increment=-pi / 180
        ),
    ],
    ids=["no lidar", "no stamps", "clock set", "clockwise"],
)
def test_these_scans_let_it_drive(change):
    loop = Loop(AHEAD, world__walls=ROOM)
    loop.on_scan = change
    assert is_undisturbed(loop)


def cover(loop, seconds, spared=slice(0)):
    def change(ranges, _):
        kept = ranges[spared].copy()
        ranges.fill(0.0)
        ranges[spared] = kept

    loop.on_scan = edited(change)
    return loop.run(seconds)


@pytest.mark.parametrize("spared", [slice(0), slice(45, 55)], ids=["at once", "in two steps"])
def test_a_cover_stays_a_fault_through_a_jump_and_a_clear(spared):
    loop = Loop(world__walls=[0.6, -2.0, 0.6, 2.0]).run(1.0)
    cover(cover(loop, 0.4, spared), 3.0)
    loop.on_pose = lambda pose: (pose[0] + 1.0, pose[1], pose[2])
    loop.run(1.0).send((1.0, 1.0, 0.0))
    assert loop.run(5.0).state == "fault" and loop.base.path_length == 0.0
    loop.pilot.clear(dark_too=True)
    assert loop.run(2.0).state == "fault" and loop.base.path_length == 0.0


def test_a_wall_that_leaves_the_field_of_view_is_no_cover():
    values = {"simulator__scan_driver": "ideal", "simulator__scan_field_of_view": pi}
    loop = Loop((-2.0, 0.1, pi), world__walls=[2.0, -0.4, 2.0, 0.4], **values)
    assert loop.arrives() and "fault" not in loop.states


@pytest.mark.slow
def test_the_speed_allows_for_stopping_within_the_lidars_range():
    values = {"obstacles__range": 3.0, "limits__max_linear_acceleration": 0.5}
    loop = Loop((20.0, 0.0, 0.0), "jackal", world__walls=[9.0, -3.0, 9.0, 3.0], **values)
    assert loop.run(18.0).base.collisions == 0
    assert 0.8 < max(now.command[0] for now in loop.log) < 1.3
