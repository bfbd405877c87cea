"""Something between the controller and the wheels: a safety field, or the base's own reflex."""

from dataclasses import replace
from math import hypot

import pytest

from wclf_controller._robot.geometry import STOP, compose

from .loops import Loop, box

FIELDS = {
    "halved": lambda command: (0.5 * command[0], 0.5 * command[1]),
    "a fifth": lambda command: (0.2 * command[0], 0.2 * command[1]),
    "capped": lambda command: (min(command[0], 0.1), command[1]),
}


def blind(goal, robot="turtlebot4", **values):
    return Loop(goal, robot, obstacles__source="off", **values)


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("robot, length", [("turtlebot3_burger", 2.5), ("jackal", 20.0)])
def test_a_slowdown_is_no_fault_and_no_gain(field, robot, length):
    loop = blind((length, 0.5, 1.0), robot).run(4.0)
    loop.on_command = FIELDS[field]
    assert loop.run(6.0).state == "driving" and "slowed" in loop.reason
    assert loop.log[-1].response.speed_gain > 0.9
    loop.on_command = lambda command: command
    assert "slowed" not in loop.run(1.5).reason
    assert loop.arrives() and "fault" not in loop.states


@pytest.mark.parametrize("field", FIELDS)
def test_a_goal_is_reached_within_a_slowdown(field):
    loop = blind((1.5, 0.3, 2.0), "turtlebot3_waffle").run(3.0)
    loop.on_command = FIELDS[field]
    assert loop.arrives()


def test_a_slowdown_that_was_there_from_the_start_is_unlearned():
    loop = blind((3.0, 0.0, 0.0))
    loop.on_command = FIELDS["a fifth"]
    loop.run(8.0).on_command = lambda command: command
    assert loop.run(3.0).log[-1].response.speed_gain > 0.9
    assert loop.arrives()


@pytest.mark.parametrize("before", [0.9, 1.1, 1.3])
def test_a_field_that_was_taken_for_a_weak_base_may_let_go_before_a_wall(before):
    loop = Loop(None, "jackal", world__walls=box(-2.0, -3.0, 4.0, 3.0))
    while loop.base.time < 8.0:
        share = 1.0 if loop.base.pose[0] > 3.75 - before else 0.3
        loop.on_command = lambda command, share=share: (share * command[0], command[1])
        loop.pilot.on_teleop((2.0, 0.0), loop.base.time)
        loop.step()
    assert 0.02 < loop.base.least_gap < 0.1


@pytest.mark.parametrize("field", [lambda command: command, FIELDS["halved"]], ids=["free", "half"])
@pytest.mark.parametrize("wheel", ["left", "right"])
def test_a_held_wheel_is_named(wheel, field):
    loop = blind((4.0, 0.0, 0.0)).run(3.0)
    loop.on_command = field
    loop.run(1.0).base.motors.flaws = replace(loop.base.motors.flaws, **{f"{wheel}_gain": 0.0})
    assert loop.finish(3.0) == "fault"
    assert loop.reason.startswith(f"a wheel is held: the {wheel} one")


class Bumper:
    """A low disc that no beam meets. The base stops dead at it, and backs off for half a second."""

    def __init__(self, loop, x, y, radius):
        self.loop, self.place, self.count, self.until = loop, (x, y), 0, 0.0
        self.reach = radius + loop.pilot.settings.body.radius
        loop.on_command = self

    def __call__(self, command):
        base = self.loop.base
        depth = self.reach - hypot(base.pose[0] - self.place[0], base.pose[1] - self.place[1])
        if depth > 0.0 and base.time > self.until:
            self.count, self.until = self.count + 1, base.time + 0.5
            base.pose = compose(base.pose, (-depth, 0.0, 0.0))
            base.motors.velocity = base.motors._ramped = base.motors._wanted = STOP
        return (-0.14, 0.0) if base.time < self.until else command


@pytest.mark.parametrize("aside", [0.0, 0.12])
def test_one_bump_stops_the_robot_and_the_next_goal_goes_round(aside):
    loop = Loop((2.5, 0.0, 0.0), "turtlebot4")
    bumper = Bumper(loop, 1.2, aside, 0.05)
    assert loop.finish() == "stalled" and "bumped" in loop.reason
    loop.run(1.0).pilot.clear()  # as Nav2's tree does before it tries again
    loop.send(loop.goal)
    assert loop.arrives() and bumper.count == 1


def test_the_mark_of_a_bump_goes_on_a_persons_word_or_with_time():
    loops = [Loop((2.5, 0.0, 0.0), "turtlebot4", simulator__scan_strays=0.0) for _ in range(2)]
    for loop in loops:
        Bumper(loop, 0.8, 0.0, 0.05)
        assert loop.finish() == "stalled" and len(loop.log[-1].obstacles)
    loops[0].pilot.clear(dark_too=True)
    loops[1].dt = 0.25
    assert not len(loops[0].run(0.1).log[-1].obstacles)
    assert not len(loops[1].run(125.0).log[-1].obstacles)


def test_a_localisers_correction_to_the_rear_is_no_bump():
    loop = blind((2.0, 0.0, 0.0)).run(3.0)
    loop.on_pose = lambda pose: (pose[0] - 0.1, pose[1], pose[2])
    assert loop.finish() == "arrived"
