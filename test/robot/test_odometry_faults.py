"""Odometry that cannot be right stops the robot, and the reason says what was seen."""

from dataclasses import replace
from itertools import cycle

import pytest

from benchmarks.free_space.goals import limit_excess
from wclf_controller._robot.geometry import STOP, relative
from wclf_controller._robot.localisation.frames import Transform

from .loops import Loop

GOALS = pytest.mark.parametrize("goal", [(2.0, 0.3, 0.0), (0.0, 2.0, 0.0), (-2.0, -0.8, 1.0)])


def stops(loop, seconds, state, words):
    assert loop.finish(seconds) == state and words in loop.reason
    return loop.log[-1].command == STOP


def restart_odometry(loop):
    origin = loop.base.pose
    loop.on_pose = lambda pose: relative(origin, pose)


def test_a_reset_drops_the_goal_and_what_was_seen():
    loop = Loop((3.0, 0.0, 0.0), world__discs=[0.5, 1.0, 0.2]).run(4.0)
    loop.on_scan = lambda scan: None
    assert len(loop.log[-1].obstacles) > 0
    restart_odometry(loop)
    assert stops(loop, 0.05, "fault", "jumped by 0.")
    assert len(loop.log[-1].obstacles) == 0


def test_a_driver_that_comes_back_at_zero_after_a_silence_is_a_reset_too():
    loop = Loop((3.0, 0.0, 0.0), obstacles__source="off").run(2.0)
    loop.base.send(STOP)
    loop.base.advance(6.0)
    restart_odometry(loop)
    assert stops(loop, 0.05, "fault", "jumped")


def test_a_goal_in_the_map_waits_for_the_localisation_and_goes_on():
    place = [(0.0, 0.0, 0.0)]

    def lookup(parent, child):
        return Transform(place[0], loop.base.time + 1e-3) if child == "map" else None

    loop = Loop(lookup=lookup)
    loop.send((2.0, 0.0, 0.0), frame="map")
    place[0] = relative(loop.run(4.0).base.pose, (0.0, 0.0, 0.0))
    restart_odometry(loop)
    assert loop.run(0.5).state == "fault" and loop.log[-1].command == STOP
    assert loop.arrives()


@pytest.mark.parametrize("threshold, state", [(0.15, "fault"), (0.5, "arrived"), (0.0, "arrived")])
def test_the_threshold_lets_a_localisers_corrections_pass(threshold, state):
    loop = Loop((2.0, 0.0, 0.0), odom_jump=threshold).run(3.0)
    loop.on_pose = lambda pose: (pose[0], pose[1] + 0.3, pose[2])
    assert loop.finish() == state


@GOALS
@pytest.mark.parametrize("after", [0.0, 3.0])
def test_frozen_odometry(goal, after):
    loop = Loop(goal).run(after)
    frozen = loop.base.pose
    loop.on_pose = lambda pose: frozen
    assert stops(loop, 3.0, "stalled", "the odometry does not move")


@GOALS
def test_odometry_mirrored_in_yaw(goal):
    loop = Loop(goal)
    loop.on_pose = lambda pose: (pose[0], -pose[1], -pose[2])
    assert stops(loop, 3.0, "fault", "told to turn")
    assert loop.reason in (
        "told to turn left, the odometry turns right",
        "told to turn right, the odometry turns left",
    )


@GOALS
def test_odometry_that_runs_backward(goal):
    loop = Loop(goal)
    loop.on_pose = lambda pose: (-pose[0], -pose[1], pose[2])
    loop.run(5.0, lambda: loop.base.velocity[0] > 0.02)
    assert stops(loop, 3.0, "fault", "told to drive forward, the odometry runs backward")


@pytest.mark.parametrize("other", [lambda p: (0.0, 0.0, 0.0), lambda p: (p[0], p[1] + 0.08, p[2])])
def test_two_publishers_in_turn(other):
    loop, sources = Loop((2.0, 0.0, 0.0)), cycle([lambda pose: pose, other])
    loop.on_pose = lambda pose: next(sources)(pose)
    assert stops(loop, 3.0, "fault", "two nodes publish it")


@GOALS
@pytest.mark.parametrize("delay", [0.9, 1.4])
def test_a_base_that_answers_too_late(goal, delay):
    assert stops(Loop(goal, simulator__delay=delay), delay + 3.0, "fault", "late")


@pytest.mark.sweep(quick=2)
@GOALS
@pytest.mark.parametrize("robot", ["turtlebot3_burger", "turtlebot4"])
def test_a_base_that_misses_its_first_commands_is_not_late(robot, goal):
    loop = Loop(goal, robot, obstacles__source="off")
    loop.on_command = lambda command: command if loop.base.time > 1.3 else STOP
    assert loop.arrives()
    checking = [snapshot for snapshot in loop.log if "how soon" in snapshot.reason]
    assert checking and all(snapshot.state == "driving" for snapshot in checking)
    assert all(snapshot.command == STOP for snapshot in checking[1:])


@pytest.mark.parametrize("missed", [0.4, 0.7])
def test_a_delay_that_was_learned_from_a_bad_start_is_unlearned(missed):
    loop = Loop((3.0, 0.0, 0.0), "turtlebot4", obstacles__source="off")
    loop.on_command = lambda command: command if loop.base.time > missed else STOP
    assert loop.arrives()
    assert loop.pilot.base_model.estimate.delay < 0.2


@pytest.mark.parametrize("noise", [0.006, 0.015])
def test_noisy_odometry_is_no_contradiction(noise):
    tolerances = {"goal__xy_tolerance": 8 * noise, "goal__yaw_tolerance": 12 * noise}
    noises = {"simulator__position_noise": noise, "simulator__yaw_noise": 1.5 * noise}
    assert Loop((2.0, 1.0, 0.0), **tolerances, **noises).arrives()


def test_a_goal_sent_to_a_robot_that_was_just_put_elsewhere_is_kept():
    loop = Loop().run(1.0)
    loop.base.pose = (5.0, 5.0, 1.0)
    loop.send((5.5, 5.5, 0.0))
    assert loop.arrives()


def test_a_few_invalid_poses_at_speed_are_no_jump():
    loop = Loop((10.0, 0.0, 0.0), "jackal").run(2.0)
    loop.on_pose = lambda pose: None
    assert loop.run(0.2).state == "fault"
    loop.on_pose = lambda pose: pose
    assert loop.arrives()


@pytest.mark.parametrize(
    "robot, seconds, axis, name, value",
    [
        ("jackal", 1.6, 0, "max_linear_velocity", 0.3),
        ("jackal", 0.4, 1, "max_angular_velocity", 0.4),
        ("turtlebot4", 2.5, 0, "max_wheel_velocity", 0.1),
    ],
)
def test_a_lowered_limit_is_braked_to(robot, seconds, axis, name, value):
    loop = Loop((0.0, 3.0, 0.0), robot, obstacles__source="off").run(seconds)
    settings, since = loop.pilot.settings, len(loop.log) - 1
    assert loop.log[-1].command[axis] > 2.0 * value
    loop.pilot.configure(replace(settings, limits=replace(settings.limits, **{name: value})))
    assert loop.run(0.6).log[-1].command[axis] <= value + 1e-6
    assert loop.arrives()
    commands = [snapshot.command for snapshot in loop.log[since:]]
    steps = zip(commands[1:], commands)
    assert max(limit_excess(settings, *step, loop.dt) for step in steps) < 1e-6
