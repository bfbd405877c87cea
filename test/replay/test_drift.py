"""Known drifts of a simulated odometry, and what the replay makes of them."""

from math import pi

import pytest

from ..robot.loops import box
from .bags import blind_drive, drive

ROOM = box(-1.5, -1.5, 3.5, 2.0)


def there_and_back(time):
    """Drive 1.5 m, turn round, and so on, with each turn the other way."""
    leg, since = divmod(time, 11.0)
    return (0.19, 0.0) if since < 8.0 else (0.0, 1.05 * (-1.0) ** leg)


def drift_of(result):
    return {name: found and found["value"] for name, found in result["drift"].items()}


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("distance, veer", [(0.04, -0.05), (-0.05, 0.04), (0.0, 0.0)])
def test_the_drift_against_the_walls(replay, distance, veer):
    values = {"simulator__odom_distance_drift": distance, "simulator__odom_yaw_drift": veer}
    result = replay(drive(22.0, there_and_back, world__walls=ROOM, world__discs=[], **values))
    expected = {"distance": distance, "turn": 0.0, "yaw_per_metre": veer}
    assert drift_of(result) == pytest.approx(expected, abs=0.006)
    status = "note" if distance else "ok"
    assert result.says(status, "counts distances") and result.says("ok", "counts turns")
    assert not distance or result.says("note", "too long" if distance > 0.0 else "too short")
    assert not veer or result.says("note", "to the left" if veer > 0.0 else "to the right")


def test_wheels_that_slip_count_turns_too_large(replay):
    result = replay(drive(9.0, lambda _: (0.0, 1.2), simulator__wheel_slip=0.1))
    assert drift_of(result)["turn"] == pytest.approx(1.0 / 0.9 - 1.0, abs=0.01)
    assert result.says("note", "too large") and result.says("unknown", "drift of its distances")


@pytest.mark.slow
def test_a_bare_corridor_shows_only_the_heading(replay):
    values = {"simulator__odom_distance_drift": 0.04, "simulator__odom_yaw_drift": 0.03}
    corridor = [-30.0, 1.0, 30.0, 1.0, -30.0, -1.0, 30.0, -1.0]
    events = drive(22.0, there_and_back, world__walls=corridor, world__discs=[], **values)
    drift = drift_of(replay(events))
    assert drift["distance"] is None and drift["yaw_per_metre"] == pytest.approx(0.03, abs=0.006)


@pytest.mark.slow
def test_a_lidar_that_is_mounted_the_other_way_round_is_no_drift(replay):
    result = replay(drive(22.0, there_and_back, world__walls=ROOM, obstacles__sensor_yaw=pi))
    assert set(result["drift"].values()) == {None} and not result.says("note", "against the walls")


def test_no_drift_is_claimed_without_scans(replay):
    assert set(replay(blind_drive(3.0))["drift"].values()) == {None}
