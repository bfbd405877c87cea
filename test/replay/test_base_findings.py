"""Known flaws of a simulated base and its odometry, and what the replay makes of them."""

from dataclasses import replace
from pathlib import Path

import pytest

from wclf_controller._parameters.files import load

from ..helpers import parameter_file
from .bags import blind_drive, edited, healthy, operator


def test_a_healthy_robot_gives_no_cause_to_stop_and_nothing_to_change(replay):
    result = replay(healthy())
    assert (result.code, result["halts"], result.changes) == (0, [], [])
    assert result.says("ok", "20.0 Hz") and result.says("ok", "5.0 Hz")


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("delay, lag, right", [(0.25, 0.1, 0.85), (0.0, 0.3, 1.1), (0.4, 0.0, 1.0)])
def test_the_response_is_learned_and_predicts(replay, delay, lag, right):
    flaws = {"simulator__delay": delay, "simulator__lag": lag, "simulator__right_wheel_gain": right}
    result = replay(blind_drive(20.0, simulator__limit_acceleration=False, **flaws))
    response, prediction = result["response"], result["prediction"]
    assert result.code == 0
    assert (response["delay"], response["lag"]) == pytest.approx((delay, lag), abs=0.06)
    gains = response["left_wheel_gain"], response["right_wheel_gain"]
    assert gains == pytest.approx((0.99, right), abs=0.04)
    assert prediction["learned"]["pose"] < 0.3 * prediction["instant"]["pose"]
    assert result["parameters"]["robot.delay"] == pytest.approx(delay, abs=0.06)


def test_a_base_that_is_too_late_to_learn_gets_a_delay_from_which_it_can_be(replay):
    events = blind_drive(20.0, simulator__delay=0.9)
    result = replay(events, "--out", "late.yaml")
    assert result.code == 1 and result.says("change", "late")
    again = replay(events, "--params", "late.yaml")
    assert again.code == 0 and again["response"]["delay"] == pytest.approx(0.9, abs=0.12)


def test_what_the_commands_do_not_try_is_unknown(replay):
    result = replay(blind_drive(6.0, command=lambda time: (0.15 * (1.0 < time < 5.0), 0.0)))
    unknown = {name for name, value in result["response"].items() if value is None}
    assert unknown == {"turn_gain", "turning_centre", "wheel_dead_band", "wheel_friction"}
    assert result.says("unknown", "no scans")


def test_without_commands_the_rest_is_reported(replay):
    result = replay(edited(healthy(), "cmd_vel", lambda *_: None))
    assert result.code == 0 and set(result["response"].values()) == {None}
    assert result.says("unknown", "no commands") and result.says("ok", "walls are sharpest")


@pytest.mark.parametrize("commands", ["/cmd_vel", "none"])
def test_each_gap_and_jump_of_the_odometry_is_one_halt(replay, commands):
    def flawed(time, odometry):
        x, y, yaw = odometry.pose
        return None if 3.0 < time < 4.0 else odometry._replace(pose=(x + (time > 9.0), y, yaw))

    result = replay(edited(blind_drive(), "odom", flawed), "--cmd-vel", commands)
    assert result.code == 1 and len(result["halts"]) == 2
    assert result.halt_times("no odometry") == pytest.approx([3.5], abs=0.11)
    assert result.halt_times("jumped") == pytest.approx([9.0], abs=0.06)
    assert result.says("change", "1 gap(s)")


def test_messages_that_are_only_held_up_are_told_from_lost_ones(replay):
    events = [(4.0 if 3.0 < t < 4.0 else t, topic, value) for t, topic, value in blind_drive(6.0)]
    assert any("held up" in finding["advice"] for finding in replay(events)["findings"])


def test_slow_odometry_gets_a_longer_time_out(replay):
    events = edited(blind_drive(), "odom", lambda time, it: None if round(20 * time) % 12 else it)
    assert replay(events, "--out", "slow.yaml").code == 1
    again = replay(events, "--params", "slow.yaml")
    assert again.code == 0 and again.says("unknown", "too slow") and not again["response"]["delay"]


def test_repeated_poses_are_counted_and_stop_nothing(replay):
    result = replay(blind_drive(simulator__odom_reading_rate=5.0))
    assert result.code == 0 and result.says("note", "75% of the poses")


def test_a_base_that_dies_for_a_while_is_a_halt_and_spoils_nothing(replay):
    def power(base):
        gain = 0.0 if 9.4 < base.time < 13.0 else 1.0
        base.motors.flaws = replace(base.motors.flaws, left_gain=gain, right_gain=gain)

    result = replay(blind_drive(14.0, on_base=power))
    assert result.halt_times("does not move") == pytest.approx([11.5], abs=0.6)
    assert result.says("change", "ignored its commands")
    assert result["response"]["left_wheel_gain"] == pytest.approx(1.0, abs=0.05)
    assert "limits.max_wheel_velocity" not in result["parameters"]


def ramps(time):
    return (0.0, 0.1, 0.14, 0.2, 0.0, 0.19)[int(time / 1.5) % 6], 0.0


def test_a_servo_limit_below_the_files_lowers_it(replay):
    result = replay(
        blind_drive(18.0, command=ramps, simulator__servo_limit=0.16), "--out", "o.yaml"
    )
    assert result.says("change", "ignored or cut commands of 0.190 m/s")
    assert 0.13 <= load("turtlebot3_burger", "o.yaml")["limits.max_wheel_velocity"] <= 0.16


def test_commands_that_the_controller_would_never_send_are_no_cause_to_stop(replay):
    events = blind_drive(18.0, command=ramps, simulator__servo_limit=0.16)
    careful = parameter_file(Path("careful.yaml"), "limits: {max_wheel_velocity: 0.15}")
    result = replay(events, "--params", careful)
    assert result.code == 0 and result.says("note", "left out") and result.changes == []


def test_a_base_that_follows_past_the_limits_is_learned_there_too(replay):
    def bold(time):
        speed, turn_rate = operator(time)
        return -2.0 * speed, turn_rate

    free = {"simulator__servo_limit": 0.0, "simulator__limit_wheels": False}
    result = replay(blind_drive(command=bold, simulator__limit_speed=False, **free))
    assert result.code == 0 and not result.says("note", "left out")


@pytest.mark.parametrize("timeout", [0.0, 0.5], ids=["holds them", "times out"])
def test_sparse_commands_are_no_cause_to_stop(replay, timeout):
    result = replay(blind_drive(30.0, every=60, simulator__command_timeout=timeout))
    assert result.code == 0 and not result.says("change", "ignored")


def test_a_base_that_turns_the_wrong_way_is_named_and_gets_no_parameters(replay):
    mirrored = edited(blind_drive(), "cmd_vel", lambda _, command: (command[0], -command[1]))
    result = replay(mirrored)
    assert result.code == 1 and result["parameters"] == {}
    assert result.changes == ["by its odometry, the base turns against its commands"]


def test_a_base_that_never_answers_sparse_commands_has_not_timed_out(replay):
    dead = {"simulator__left_wheel_gain": 0.0, "simulator__right_wheel_gain": 0.0}
    result = replay(blind_drive(every=50, **dead))
    assert result.halt_times("does not move") and result["parameters"] == {}


def test_one_stall_at_the_highest_speed_is_no_speed_limit(replay):
    def speeds(time):
        return (0.2 if 4.0 < time < 7.0 else 0.1), 0.0

    stalled = blind_drive(command=lambda time: (0.0, 0.0) if 4.0 < time < 7.0 else speeds(time))
    result = replay(edited(stalled, "cmd_vel", lambda time, _: speeds(time)))
    assert result.says("change", "ignored its commands at")
    assert "limits.max_wheel_velocity" not in result["parameters"]
