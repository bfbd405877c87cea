"""Known flaws of a simulated lidar, and what the replay makes of them."""

from math import pi

import numpy as np
import pytest

from .bags import drive, edited, healthy


def with_returns(events, beams, distance):
    def change(_, scan):
        ranges = scan.ranges.copy()
        ranges[beams] = distance + np.random.default_rng(int(1e3 * scan.stamp)).normal(0.0, 0.005)
        return scan._replace(ranges=ranges)

    return edited(events, "scan", change)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("driver", ["lds01", "lds02"])
@pytest.mark.parametrize("delay", [0.3, 0.1, 0.6])
def test_scans_that_are_older_than_their_stamps(replay, delay, driver):
    events = drive(14.0, simulator__scan_delay=delay, simulator__scan_driver=driver)
    result = replay(events, "--out", "found.yaml")
    assert result["parameters"]["obstacles.scan_delay"] == pytest.approx(delay, abs=0.03)
    again = replay(events, "--params", "found.yaml")
    assert again.changes == [] and again.says("ok", "nothing is taken to move")


@pytest.mark.slow
def test_a_driver_that_stamps_the_start_of_its_sweep(replay):
    events = edited(healthy(), "scan", lambda _, scan: scan._replace(stamp=scan.stamp - 0.2))
    parameters = replay(events)["parameters"]
    assert parameters["obstacles.scan_stamp"] == "start" and not parameters["obstacles.scan_delay"]


@pytest.mark.slow
def test_a_wrong_beam_order(replay):
    def mirrored(_, scan):
        last = scan.angle_min + scan.angle_increment * (len(scan.ranges) - 1)
        step = -scan.angle_increment
        return scan._replace(angle_min=last, angle_increment=step, ranges=scan.ranges[::-1])

    parameters = replay(edited(healthy(), "scan", mirrored))["parameters"]
    assert parameters["obstacles.scan_order"] == "first_first"


def test_a_lidar_that_is_mounted_the_other_way_round(replay):
    parameters = replay(drive(obstacles__sensor_yaw=pi))["parameters"]
    assert abs(parameters["obstacles.sensor_yaw"]) == pytest.approx(pi, abs=1e-3)


def test_a_robot_at_rest_shows_neither_timing_nor_its_own_body(replay):
    result = replay(drive(3.0, command=lambda time: (0.0, 0.0)))
    assert result.says("unknown", "timing") and result.says("unknown", "own body")
    assert result.says("unknown", "blind zone") and result["parameters"] == {}


def test_a_blind_zone_that_is_wider_than_the_file_says(replay):
    to_the_wall = {"simulator__start": (1.8, 0.0, 0.0), "obstacles__blind_range": 0.3}
    result = replay(drive(6.0, command=lambda time: (0.1 * (time < 5.2), 0.0), **to_the_wall))
    assert result["parameters"]["obstacles.blind_range"] == pytest.approx(0.3, abs=0.021)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize(
    "beams, distance, status, radius",
    [(slice(0, 12), 0.19, "change", 0.18), (slice(0, 12), 0.125, "ok", None),
     (slice(90, 91), 0.4, "change", None)],
    ids=["a mast", "within the footprint", "dirt"],
)  # fmt: skip
def test_returns_that_travel_with_the_robot(replay, beams, distance, status, radius):
    result = replay(with_returns(healthy(), beams, distance))
    assert result.says(status, "footprint")
    assert result["parameters"].get("robot.radius") == pytest.approx(radius, abs=0.011)
    assert result.says("note", "held the robot back") == bool(radius)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("offset", [100.0, -100.0])
def test_a_lidar_on_another_clock(replay, offset):
    events = edited(drive(4.0), "scan", lambda _, scan: scan._replace(stamp=scan.stamp + offset))
    result = replay(events)
    assert result.code == 0
    assert result.says("change", f"100.00 s {'ahead of' if offset > 0 else 'behind'}")


def test_scans_that_pause_or_go_blank_are_halts(replay):
    def flawed(time, scan):
        blank = scan._replace(ranges=0.0 * scan.ranges)
        return None if 1.1 < time < 2.5 else blank if 4.1 < time < 5.0 else scan

    result = replay(edited(drive(6.0), "scan", flawed))
    assert len(result["halts"]) == 2
    assert result.halt_times("no scan") == pytest.approx([1.75], abs=0.06)
    assert result.halt_times("vanished") == pytest.approx([4.4], abs=0.06)


def test_a_robot_that_is_stuck_is_a_halt(replay):
    stuck = {"simulator__wheel_slip": 1.0, "simulator__wheel_slip_after": 0.2}
    result = replay(drive(6.0, command=lambda time: (0.2, 0.0), **stuck))
    assert result.halt_times("the wheels slip") == pytest.approx([3.5], abs=1.0)


@pytest.mark.slow
def test_a_lidar_that_hangs_upside_down(replay):
    def mirrored(_, scan):
        return scan._replace(angle_min=-scan.angle_min, angle_increment=-scan.angle_increment)

    assert replay(edited(healthy(), "scan", mirrored)).says("change", "mirrored")


@pytest.mark.slow
def test_a_shift_beyond_those_tried_gives_no_parameter(replay):
    result = replay(
        edited(healthy(), "scan", lambda _, scan: scan._replace(stamp=scan.stamp - 0.6))
    )
    assert result.says("change", "or more") and "obstacles.scan_delay" not in result["parameters"]
