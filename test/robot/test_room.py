"""The closed loop on wheels that drift or slip: the goal and the world stay in the room."""

from math import hypot

import numpy as np
import pytest

from wclf_controller._missions.dispatcher import Dispatcher
from wclf_controller._missions.legs import Leg
from wclf_controller._missions.mission import Mission
from wclf_controller._parameters.nodes import TimeoutSettings
from wclf_controller._robot.geometry import compose, position, relative
from wclf_controller._robot.localisation.frames import Goal

from .loops import Loop, box

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
ROOM = box(-1.0, -1.5, 2.8, 1.5)
GOAL = (1.5, 0.3, 2.5)
DRIFT = {"simulator__odom_distance_drift": 0.04, "simulator__odom_yaw_drift": 0.06}


def error(loop, goal=None):
    return hypot(*relative(goal or loop.goal, loop.base.pose)[:2])


def test_the_robot_arrives_in_the_room_and_shows_all_in_the_odometry_frame():
    loop = Loop(GOAL, world__walls=ROOM, **DRIFT)
    assert loop.arrives()
    shown, wheels = loop.log[-1], loop.base.reckoned
    assert hypot(*relative(GOAL, wheels)[:2]) > 0.06
    assert shown.pose == pytest.approx(wheels, abs=0.01)
    assert shown.goal == pytest.approx(wheels, abs=0.03)
    wall = position(compose(wheels, relative(loop.base.pose, (2.8, 0.3, 0.0))))
    assert np.abs(shown.obstacles - wall).min() < 0.03


def test_without_matching_it_arrives_on_the_odometry():
    loop = Loop(GOAL, world__walls=ROOM, robot__match_scans=False, **DRIFT)
    assert loop.finish() == "arrived" and error(loop) > 0.06
    assert hypot(*relative(GOAL, loop.base.reckoned)[:2]) < 0.02


def test_a_goal_in_odom_is_fixed_to_the_room_when_it_is_given():
    loop = Loop(GOAL, world__walls=ROOM, **DRIFT)
    loop.finish()
    step = (0.4, 0.0, 0.0)
    meant = compose(loop.run(1.5).base.pose, step)
    loop.send(compose(loop.base.reckoned, step))
    assert loop.finish() == "arrived" and error(loop, meant) < 0.02


def test_a_goal_that_keeps_coming_stays_one_place():
    loop = Loop(GOAL, world__walls=ROOM, **DRIFT)
    for _ in range(30):
        loop.run(0.5).send(GOAL)
    assert loop.state == "arrived" and error(loop) < 0.02


def test_all_legs_of_a_mission_are_fixed_when_it_is_given():
    loop, last = Loop(world__walls=ROOM, **DRIFT), (1.9, 0.3, 0.0)
    dispatcher = Dispatcher(loop.pilot, TimeoutSettings(), lambda _: None)
    dispatcher.start(Mission([Leg(Goal((1.5, 0.3, 0.0))), Leg(Goal(last))], lambda _: None))
    loop.run(30.0, lambda: dispatcher.collect() or not dispatcher.mission)
    assert loop.state == "arrived" and error(loop, last) < 0.02


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("late", [0.3, 0.15])
def test_scans_that_are_older_than_their_stamps_are_learned(late):
    loop = Loop(world__walls=ROOM, simulator__scan_delay=late)
    loop.run(1.0).send((-0.5, 0.5, -0.5))
    assert loop.arrives(25.0)
    assert loop.pilot.lidar_odometry.delay.seconds == pytest.approx(late, abs=0.03)


def turn_in_room(loop, turned):
    """Let `turned` replace each step's true pose. Some drift keeps the wheels from noticing."""
    advance, base = loop.base.advance, loop.base

    def slipping(duration):
        before = base.pose
        advance(duration)
        base.pose = turned(before, base.pose, duration)

    base.advance = slipping


def spin_about(loop, *headings):
    for heading in headings:
        loop.send(compose(loop.base.reckoned, (0.0, 0.0, heading)))
        assert loop.finish(30.0) == "arrived", loop.reason
    return max(abs(now.command[1]) for now in loop.log[-60:])


def test_a_body_that_cannot_follow_brisk_turns_is_turned_more_gently():
    loop, rate = Loop(world__walls=ROOM, simulator__odom_yaw_drift=1e-6), [0.0]

    def sliding(before, after, dt):
        rate[0] += np.clip(relative(before, after)[2] / dt - rate[0], -1.5 * dt, 1.5 * dt)
        return compose(before, (0.0, 0.0, rate[0] * dt))

    turn_in_room(loop, sliding)
    assert spin_about(loop.run(0.5), 3.0, -3.0, 3.0, -3.0) < 1.5
    assert 0.9 < loop.pilot.base_model.limits.w_rate < 2.1


def test_wheels_that_always_count_too_much_are_not_slowed():
    loop = Loop(world__walls=ROOM, simulator__wheel_slip=0.2)
    assert spin_about(loop.run(0.5), 3.0, -3.0, 3.0) > 2.4


def test_a_turning_centre_that_the_wheels_cannot_show_is_learned():
    loop = Loop(world__walls=ROOM, simulator__odom_yaw_drift=1e-6, goal__xy_tolerance=0.05)

    def off_centre(before, after, _):
        turn = relative(before, after)[2]
        return compose(after, (-0.015 * turn, 0.0, 0.0))

    turn_in_room(loop, off_centre)
    spin_about(loop.run(0.5), 2.0, -2.0, 2.0)
    assert loop.pilot.base_model.centre == pytest.approx(-0.015j, abs=0.005)


def test_a_miss_within_the_poses_own_error_is_not_tried_again():
    values = {"goal__xy_tolerance": 0.002, "simulator__scan_noise": 0.025}
    loop = Loop((0.8, 0.0, 2.5), world__walls=ROOM, **values, **DRIFT)
    assert loop.finish() == "arrived"
    states = [now.state for now in loop.log]
    assert "driving" not in states[states.index("aligning") :]
