"""Goals that keep coming, as from a detector."""

from random import Random

import pytest

from wclf_controller._robot.geometry import STOP, relative
from wclf_controller._robot.localisation.frames import Goal

from .loops import Loop

GOAL = 1.2, 0.5, 3.1
WIDE = {"goal__xy_tolerance": 0.1, "goal__yaw_tolerance": 0.1, "obstacles__source": "off"}


def stream(loop, goal_at, seconds, period=0.1, noise=0.0, frame=""):
    random, end = Random(0), loop.base.time + seconds
    while loop.base.time < end:
        pose = tuple(random.gauss(value, noise) for value in goal_at(loop.base.time))
        loop.pilot.set_goal(Goal(relative(loop.base.pose, pose) if frame else pose, frame))
        loop.log.append(loop.pilot.snapshot())
        loop.run(period)
    return loop


@pytest.mark.parametrize(
    "period, noise, frame",
    [(0.1, 0.02, ""), (0.5, 0.05, ""), (0.05, 0.05, "base_link"), (0.1, 0.0, "")],
)
def test_a_noisy_goal_is_reached_in_the_usual_time_and_the_robot_stays(period, noise, frame):
    single = Loop(GOAL, **WIDE)
    single.finish()
    loop = stream(Loop(**WIDE), lambda _: GOAL, 1.1 * single.base.time, period, noise, frame)
    assert loop.state == "arrived"
    loop.log.clear()
    stream(loop, lambda _: GOAL, 10.0, period, noise, frame)
    assert loop.states == {"arrived"} and {each.command for each in loop.log} == {STOP}
    assert max(map(abs, relative(GOAL, loop.base.pose))) < 0.1


def test_a_goal_that_moves_smoothly_is_taken_as_it_is():
    loop = stream(Loop(**WIDE), lambda time: (0.5 + 0.1 * time, 0.01 * time * time, 0.0), 5.0)
    sent = loop.base.time - 0.1
    assert loop.log[-1].goal == pytest.approx((0.5 + 0.1 * sent, 0.01 * sent * sent, 0.0))


def test_a_noisy_goal_that_moves_on_is_followed():
    loop = stream(Loop(**WIDE), lambda _: (0.5, 0.0, 0.0), 6.0, noise=0.02)
    assert loop.state == "arrived"
    stream(loop, lambda _: (0.75, 0.0, 0.0), 5.0, noise=0.02)
    assert loop.state == "arrived" and loop.base.pose[0] == pytest.approx(0.75, abs=0.1)


def test_a_robot_that_is_pushed_off_a_repeated_goal_returns():
    loop = stream(Loop(**WIDE), lambda _: (0.5, 0.0, 0.0), 5.0)
    loop.base.pose = (0.3, 0.0, 0.0)
    stream(loop.run(0.2), lambda _: (0.5, 0.0, 0.0), 4.0)
    assert loop.state == "arrived" and loop.base.pose[0] > 0.4


def test_goals_that_wait_for_each_other_are_not_averaged():
    loop = Loop(**WIDE)
    for x in 0.0, 0.05, 0.0, 0.05, 0.0, 0.05, 0.15:
        loop.send((x, 0.0, 0.0))
        assert loop.finish() == "arrived" and loop.log[-1].goal[0] == x
