"""An operator's commands, through the limits and the obstacle rows."""

from math import nan

import pytest

from benchmarks.free_space.goals import limit_excess
from wclf_controller._robot.geometry import STOP

from .loops import Loop, box


def operate(loop, command, seconds):
    for _ in range(round(seconds / 0.1)):
        loop.pilot.on_teleop(command, loop.base.time)
        loop.run(0.1)
    return loop.log[-1].command


@pytest.mark.parametrize("command", [(0.1, 0.5), (0.21, 0.0), (0.0, -2.0), STOP])
def test_with_nothing_near_a_command_comes_out_unchanged(command):
    flaws = {"simulator__wheel_friction": 0.03, "simulator__left_wheel_gain": 0.9}
    loop = Loop((1.0, 1.0, 0.0), world__walls=box(-3, -3, 3, 3), **flaws).run(4.0)
    assert operate(loop, command, 2.0) == command
    assert (loop.state, loop.pilot.active) == ("teleop", False)


def test_the_limits_hold():
    loop = Loop()
    for command in ((5.0, 0.0), (5.0, 50.0), (-1.0, -1.0)):
        operate(loop, command, 1.5)
    commands = [now.command for now in loop.log]
    assert (
        max(map(lambda a, b: limit_excess(loop.pilot.settings, b, a, 0.05), commands, commands[1:]))
        < 1e-7
    )
    assert max(commands) == (0.21, 0.0) and commands[-1] == (0.0, -1.0)


def test_silence_stops_the_base_and_the_goal_does_not_come_back():
    loop = Loop((3.0, 0.0, 0.0)).run(1.0)
    operate(loop, (0.1, 0.0), 1.0)
    assert loop.run(0.5).state == "idle" and loop.log[-1].command == STOP


@pytest.mark.sweep(quick=3)
@pytest.mark.parametrize("robot", ["turtlebot3_burger", "turtlebot4", "jackal"])
@pytest.mark.parametrize("turn", [0.0, 0.3, 1.5])
def test_full_speed_at_a_wall_makes_no_contact(robot, turn):
    loop = Loop(robot=robot, world__walls=box(-1.0, -0.45, 1.0, 0.45))
    operate(loop, (9.0, 0.0), 1.0)
    operate(loop, (loop.pilot.settings.limits.max_linear_velocity, turn), 6.0)
    assert loop.base.collisions == 0 and loop.base.least_gap < 0.15


def test_nan_stops_the_robot_until_the_operator_lets_go():
    loop = Loop()
    operate(loop, (0.1, 0.0), 1.0)
    assert loop.pilot.on_teleop((nan, 0.0), loop.base.time) == STOP and loop.state == "fault"
    assert operate(loop, (0.1, 0.0), 1.0) == STOP
    operate(loop, STOP, 0.1)
    assert operate(loop, (0.1, 0.0), 1.0) == (0.1, 0.0)


def test_a_goal_takes_over_from_teleop():
    loop = Loop()
    operate(loop, (0.2, 0.0), 1.0)
    loop.send((1.0, 1.0, 0.0))
    assert loop.arrives()


def test_a_fast_base_with_a_long_coast_keeps_its_margin():
    flaws = {"simulator__delay": 0.3, "simulator__lag": 0.4}
    loop = Loop(robot="jackal", world__walls=box(-1.0, -3.0, 4.0, 3.0), **flaws)
    operate(loop, (2.0, 0.0), 8.0)
    assert 0.025 < loop.base.least_gap < 0.1
