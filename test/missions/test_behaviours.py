"""Spins, straight drives and assisted teleop, each with exactly one result."""

from math import inf, nan, pi

import numpy as np
import pytest

from benchmarks.free_space.behaviours import series
from wclf_controller import WclfError
from wclf_controller._missions import orders
from wclf_controller._missions.orders import AssistedTeleop
from wclf_controller._robot.behaviour import Spin, Straight

from ..robot.loops import box
from .test_dispatcher import Errands, to

AHEAD_ONLY = {"simulator__scan_field_of_view": pi, "simulator__scan_driver": "ideal"}


def behave(order, time_allowance=0.0, **values):
    return Errands(**values).run(0.5).start([order], time_allowance=time_allowance)


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("seed", range(2001, 2011))
def test_each_behaviour_is_exact_on_a_faulty_base(seed):
    for run in series(seed):
        assert run.state == "arrived" and run.error < (0.03 if run.kind == "spin" else 0.02)


def test_a_spin_of_several_turns_reports_how_far_it_has_come():
    loop = behave(Spin(-15.0), goal__yaw_tolerance=3.0)
    assert -9.0 < loop.run(3.0).dispatcher.progress().travelled < -pi
    assert loop.result().ending == "arrived"
    assert loop.base.pose == pytest.approx((0.0, 0.0, 4 * pi - 15.0), abs=0.03)


@pytest.mark.parametrize("speed, top", [(0.05, 0.05), (1.0, 0.15)])
def test_a_backup_is_slow_and_goals_still_may_not_reverse(speed, top):
    loop = behave(Straight(-0.4, speed), goal__xy_tolerance=0.5)
    assert loop.result().ending == "arrived" and abs(loop.base.pose[0] + 0.4) < 0.02
    speeds = -np.diff([now.pose[0] for now in loop.log[::10]]) / (10 * loop.dt)
    assert speeds.max() == pytest.approx(top, abs=0.012)
    loop.log.clear()
    loop.send((-2.0, 0.0, 0.0))
    assert loop.finish() == "arrived" and min(now.command[0] for now in loop.log) == 0.0


@pytest.mark.parametrize("distance", [1.0, -1.0])
def test_a_drive_ends_before_a_wall(distance):
    loop = behave(Straight(distance, 0.15), world__walls=box(-0.6, -2.0, 0.6, 2.0))
    assert loop.result().text.startswith("collision ahead: something is in the way, after 0.4")
    assert loop.base.least_gap > 0.02


def test_a_polygon_does_not_spin_into_a_wall():
    loop = behave(Spin(3.0), robot="jackal", world__walls=[-2.0, 0.3, 2.0, 0.3])
    assert loop.result().ending == "collision ahead" and not loop.base.collisions


@pytest.mark.parametrize(
    "values",
    [
        AHEAD_ONLY,
        {"simulator__scan_rate": 0},
        {"world__walls": box(-2.0, -2.0, 2.0, 2.0), "world__discs": [-0.19, 0.0, 0.03]},
    ],
    ids=["a lidar that looks ahead", "no lidar", "something in the blind zone"],
)
def test_the_robot_does_not_back_into_what_it_has_not_seen(values):
    loop = behave(Straight(-0.3, 0.1), **values)
    assert "has not been seen to be free" in loop.result().reason
    assert loop.base.path_length < 0.01


def test_it_backs_up_the_way_it_came_and_no_farther():
    loop = behave(Straight(0.6, 0.2), **AHEAD_ONLY)
    assert loop.result().ending == "arrived"
    loop.results.clear()
    assert "not been seen" in loop.start([Straight(-1.0, 0.1)]).result().reason
    assert -0.01 < loop.base.pose[0] < 0.1


def test_a_base_that_refuses_to_reverse_is_named_as_the_cause():
    loop = behave(Straight(-0.3, 0.1), robot="turtlebot4")
    loop.on_command = lambda command: (max(command[0], 0.0), command[1])
    assert "told to back up, the odometry does not move" in loop.result().text


def test_the_time_allowance_ends_a_behaviour():
    loop = behave(Straight(2.0, 0.1), time_allowance=3.0)
    assert loop.result().text == "timeout: the time allowance of 3 s is over"
    assert loop.base.pose[0] == pytest.approx(0.3, abs=0.04)


@pytest.mark.parametrize("task", [Spin(20.0), Straight(-1.0, 0.1), AssistedTeleop()], ids=str)
def test_a_goal_takes_over(task):
    loop = behave(task).run(1.0).start(to((1.0, 0.0)))
    assert [result.ending for result in loop.results] == ["replaced"]
    loop.results.clear()
    assert loop.result().ending == "arrived" and abs(loop.base.pose[0] - 1.0) < 0.02


def steer(loop, command, seconds):
    for _ in range(round(seconds / loop.dt)):
        loop.dispatcher.teleop(command, loop.base.time)
        loop.step()
    return loop


def test_assisted_teleop_is_guarded_and_outlasts_a_silence():
    loop = Errands(world__walls=[1.0, -1.0, 1.0, 1.0]).start(to((0.0, -3.0))).run(0.1)
    loop.start([AssistedTeleop()]).results.clear()
    steer(loop, (0.2, 0.0), 1.0).run(2.0)
    assert loop.state == "idle" and loop.dispatcher.progress().time == pytest.approx(3.0, abs=0.1)
    assert steer(loop, (0.2, 0.0), 6.0).base.pose[0] > 0.8 and not loop.base.collisions
    loop.dispatcher.finish_teleop()
    assert loop.result().ending == "arrived"


def test_assisted_teleop_fails_on_a_bad_command():
    assert "NaN" in steer(behave(AssistedTeleop()), (nan, 0.0), 0.1).result().text


@pytest.mark.parametrize(
    "make, words",
    [
        (lambda: orders.spin(inf), "angle"),
        (lambda: orders.backup((0.3, 0.1, 0.0), 0.1), "y and z"),
        (lambda: orders.backup((2.5, 0.0, 0.0), 0.1), "2 m backward"),
        (lambda: orders.backup((nan, 0.0, 0.0), 0.1), "distance"),
        (lambda: orders.backup((0.3, 0.0, 0.0), 0.0), "speed"),
        (lambda: orders.drive_on_heading((0.3, 0.0, 0.0), -0.1), "same sign"),
    ],
)
def test_a_bad_order_is_refused(make, words):
    with pytest.raises(WclfError, match=words):
        make()
