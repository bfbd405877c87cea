"""A simulation is judged in its own time, and a real robot in the recorder's."""

import numpy as np
import pytest

from .bags import EPOCH, blind_drive, drive, edited, healthy

PACES = {
    "quarter speed": lambda time: 4.0 * time,
    "five times as fast": lambda time: 0.2 * time,
    "paused": lambda time: time + 20.0 * (time > 5.02),
    "slow for a while": lambda time: float(np.interp(time, [0, 4, 6, 12], [0, 4, 20, 26])),
}


def recorded(events, pace, clock=False):
    """`pace` gives the recorder's time for a simulated one."""
    ticks = [(time, "clock", EPOCH + time) for time in np.arange(0.0, events[-1][0], 0.01).tolist()]
    return [(pace(time), topic, value) for time, topic, value in events + ticks * clock]


def restamped(events, stamp, topics=("odom", "scan")):
    """`stamp` gives a message's new stamp for its old one less the epoch."""
    for topic in topics:
        events = edited(events, topic, lambda _, it: it._replace(stamp=stamp(it.stamp - EPOCH)))
    return events


@pytest.mark.sweep(quick=4)
@pytest.mark.parametrize("clock", [False, True], ids=["by stamps", "by clock"])
@pytest.mark.parametrize("pace", PACES)
def test_a_simulation_gets_the_report_that_it_would_in_real_time(replay, pace, clock):
    expected = replay(healthy())
    result = replay(recorded(healthy(), PACES[pace], clock))
    assert (result.code, result["halts"], result.changes) == (0, [], [])
    assert result.says("note", "own time") and not result.says("note", "clock offset")
    assert result.says("ok", "20.0 Hz") and result.says("ok", "5.0 Hz")
    assert result["duration"] == pytest.approx(expected["duration"], abs=0.06)
    assert result["response"] == pytest.approx(expected["response"], abs=0.02)


def test_commands_that_go_on_through_a_pause_are_no_cause_to_stop(replay):
    events = recorded(blind_drive(8.0), PACES["paused"])
    held = next(value for time, topic, value in events if topic == "cmd_vel" and time > 4.95)
    times = [*np.arange(5.1, 25.0, 0.1), *np.arange(28.0, 30.0, 0.1)]
    result = replay(events + [(time, "cmd_vel", held) for time in times])
    assert (result["halts"], result.changes) == ([], [])


@pytest.mark.parametrize("clock", [False, True], ids=["by stamps", "by clock"])
def test_odometry_that_a_simulation_loses_is_a_halt_in_its_own_time(replay, clock):
    events = edited(drive(8.0), "odom", lambda t, it: None if 3.0 < t < 4.0 or t > 7.0 else it)
    result = replay(recorded(events, PACES["quarter speed"], clock))
    assert result.halt_times("no odometry") == pytest.approx([3.5, 7.5], abs=0.11)


def test_a_simulation_that_is_reset_goes_on_in_its_own_time(replay):
    events = restamped(blind_drive(8.0), lambda time: 1.0 + time % 5.0)
    result = replay(recorded(events, PACES["five times as fast"]))
    assert result["duration"] == pytest.approx(8.0, abs=0.1) and result.says("ok", "20.0 Hz")


def test_stamps_that_count_from_zero_are_not_taken_for_a_wrong_clock(replay):
    result = replay(restamped(blind_drive(2.0), lambda time: 1.0 + time))
    assert result.says("note", "count from") and not result.says("note", "clock offset")


def lost(events, start, end):
    return [event for event in events if not start < event[0] < end]


def held_up(events, start, end):
    return [(end if start < time < end else time, *rest) for time, *rest in events]


def stalled(events):
    """The odometry's driver counts its stamps up, and misses a second."""
    return restamped(
        edited(events, "odom", lambda time, it: None if 2.0 < time < 3.0 else it),
        lambda time: EPOCH + time - (time > 2.5),
        ["odom"],
    )


def with_a_stray_clock(events):
    return lost(events, 2.0, 3.0) + [(0.1 * n, "clock", 0.025 * n) for n in range(50)]


@pytest.mark.parametrize(
    "fault",
    [
        lambda events: lost(events, 2.0, 3.0),
        lambda events: held_up(events, 2.0, 3.0),
        lambda events: held_up(lost(events, 2.2, 3.0), 2.0, 3.0),
        lambda events: [
            (time + (time > 2.0) + max(time - 2.0, 0.0), *rest)
            for time, *rest in events
            if time < 2.1 or time % 0.3 < 0.15
        ],
        stalled,
        with_a_stray_clock,
    ],
    ids=[
        "lost",
        "held up",
        "held up, and some lost",
        "backed up to the end",
        "stalled",
        "stray clock",
    ],
)
def test_a_real_robots_gap_is_still_a_halt(replay, fault):
    result = replay(fault(drive(5.0)))
    assert result.halt_times("no odometry") == pytest.approx([2.5], abs=0.11)
    assert not result.says("note", "own time")


def test_a_backlog_at_the_start_of_a_real_recording_is_no_fast_simulation(replay):
    result = replay(held_up(held_up(drive(6.0), -1.0, 2.0), 4.0, 5.0))
    assert result.halt_times("no odometry") == pytest.approx([2.5], abs=0.11)
    assert not result.says("note", "own time")


@pytest.mark.parametrize(
    "stamp, topics, status, words",
    [
        (lambda time: time + 60.0 * (time > 1.0), ["odom", "scan"], "note", "ahead of the rec"),
        (lambda time: time - 60.0 * (time > 1.0), ["odom", "scan"], "note", "behind the rec"),
        (lambda time: min(time, 2.0), ["odom", "scan"], "change", "do not advance"),
        (lambda time: 0.5 * time, ["odom"], "change", "clock offset"),
        (lambda time: 0.5 * time, ["scan"], "change", "clock offset"),
    ],
    ids=["set forward", "set back", "frozen", "slow odometry", "slow lidar"],
)
def test_a_real_robots_clock_fault_is_still_reported(replay, stamp, topics, status, words):
    result = replay(restamped(drive(5.0), lambda time: EPOCH + stamp(time), topics))
    assert result.says(status, words) and not result.says("note", "own time")
    assert result["duration"] == pytest.approx(5.0, abs=0.06)
