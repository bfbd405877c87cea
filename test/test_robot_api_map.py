"""`RobotController` with a localiser, a map, paths and movers."""

from math import hypot, inf, nan

import numpy as np
import pytest

from wclf_controller import WclfError
from wclf_controller._robot.geometry import ORIGIN, along_arc, compose, relative
from wclf_controller._simulation.world import World

from .test_robot_api import ANGLES, WALL, controller, drive

ODOM_IN_MAP = (100.0, -50.0, 2.0)


def drive_in_map(robot, every=1, late=0, fix_first=True, steps=700):
    """Return the poses in `map`. The localiser reports on `every` step, `late` steps behind."""
    poses = [ORIGIN]
    for k in range(steps):
        due = k % every == 0 and k >= late
        if due and fix_first:
            robot.localise(0.05 * (k - late), compose(ODOM_IN_MAP, poses[k - late]))
        v, w = robot.step(0.05 * k, poses[k])
        if due and not fix_first:
            robot.localise(0.05 * (k - late), compose(ODOM_IN_MAP, poses[k - late]))
        poses.append(along_arc(poses[k], 0.05 * v, 0.05 * w))
        if robot.state == "arrived":
            break
    return [compose(ODOM_IN_MAP, pose) for pose in poses]


def is_at(goal, pose):
    x, y, yaw = relative(goal, pose)
    return hypot(x, y) < 0.02 and abs(yaw) < 0.03


@pytest.mark.parametrize(
    "options",
    [{}, {"fix_first": False}, {"every": 1000}, {"every": 7, "late": 70}],
    ids=["before each step", "after it", "once", "seldom and late"],
)
def test_a_goal_in_the_map_is_reached(options):
    robot, goal = controller(), compose(ODOM_IN_MAP, (-1.0, 1.0, 1.0))
    robot.set_goal(goal, frame="map")
    assert is_at(goal, drive_in_map(robot, **options)[-1]) and robot.state == "arrived"


@pytest.mark.parametrize(
    "order", [lambda r: r.set_goal((1, 0, 0), "map"), lambda r: r.set_map([[0]], 1.0)]
)
def test_the_map_frame_waits_for_the_localiser(order):
    robot = controller()
    robot.set_goal((1, 0, 0))
    order(robot)
    assert drive(robot, steps=100)[-1] == ORIGIN
    assert robot.state == "fault" and "call localise" in robot.reason
    robot.localise(5.0, ORIGIN)
    assert robot.step(5.0, ORIGIN)[0] > 0.0


def test_a_fix_expires_with_the_distance_driven_and_not_with_time():
    robot = controller()
    robot.localise(0.0, ORIGIN)
    assert drive(robot, steps=400)[-1] == ORIGIN
    robot.set_goal((3, 0, 0), "map")
    there = drive(robot, start=20.0, steps=300)[-1]
    assert robot.state == "fault" and "call localise" in robot.reason and 1.9 < there[0] < 2.2
    robot.localise(35.0, there)
    assert robot.step(35.0, there)[0] > 0.0


def test_after_a_reset_of_the_odometry_the_old_fix_is_void():
    robot = controller()
    robot.localise(0.0, ORIGIN)
    robot.set_goal((3, 0, 0), "map")
    there = drive(robot, steps=100)[-1]
    assert {robot.step(5.0 + 0.05 * k, ORIGIN) for k in range(60)} == {(0.0, 0.0)}
    robot.localise(8.0, there)
    assert is_at((3.0, 0.0, 0.0), compose(there, drive(robot, start=8.0)[-1]))


def test_a_map_is_driven_round_and_its_cells_may_be_whole_floats():
    robot, cells = controller(), np.zeros((40, 60))
    cells[14:30, 16:24] = 100.0  # from (0.8, −0.3) to (1.2, 0.5), as the odometry has it
    robot.set_map(cells, 0.05, compose(ODOM_IN_MAP, (0.0, -1.0, 0.0)))
    cells[:] = 0.0
    robot.set_goal((2.0, 0.0, 0.0))
    sides = [relative(ODOM_IN_MAP, pose)[1] for pose in drive_in_map(robot)]
    assert robot.state == "arrived" and min(sides) < -0.4 and max(sides) < 0.1


@pytest.mark.parametrize(
    "points, end",
    [
        ([(0, 0), (1, 0), (1, 1)], (1.0, 1.0, 1.571)),
        ([(0, 0), (1, 0), (1, 1, -1.0)], (1.0, 1.0, -1.0)),
        (np.array([[0, 0, 9], [1, 0, 9], [1, 1, 0]]), (1.0, 1.0, 0.0)),
    ],
)
def test_a_path_is_followed(points, end):
    robot = controller()
    robot.follow(points)
    poses = drive(robot)
    assert is_at(end, poses[-1]) and min(hypot(x - 1.0, y) for x, y, _ in poses) < 0.08


def test_a_path_in_the_map_is_followed():
    robot, path = controller(), [compose(ODOM_IN_MAP, (x, 0.5 * x, 0.0)) for x in (0, 0.5, 1)]
    robot.follow(path, frame="map")
    assert is_at(path[-1], drive_in_map(robot)[-1])


def test_movers_are_in_the_frame_of_the_poses():
    robot, world = controller(), World([], WALL, movers=[2.0, 0.0, 0.2, 0.0, 0.4])
    assert robot.movers == ()
    for t in np.arange(0.0, 2.01, 0.1):
        robot.observe(t, world.cast(1 + 0j, 1.0 + ANGLES, t), 0.0, ANGLES[1])
        robot.step(t, (1.0, 0.0, 1.0))
    (mover,) = robot.movers
    assert mover == pytest.approx((2.0, 0.8, 0.0, 0.4, 0.2), abs=0.04)
    assert {type(value) for value in mover} == {float}


@pytest.mark.parametrize(
    "call, message, drives_on",
    [
        (lambda r: r.set_goal((1, 0, 0), "mpa"), "frame must be 'map'", False),
        (lambda r: r.follow([(0, 0), (1, 0)], frame=3), "frame must be 'map'", False),
        (lambda r: r.follow([]), "no pose", False),
        (lambda r: r.follow(None), "a list of", False),
        (lambda r: r.follow("1 2"), "a list of", False),
        (lambda r: r.follow((1.0, 2.0)), "point 0 needs x, y", False),
        (lambda r: r.follow([(0, 0), (1, 0, nan)]), "point 1 holds NaN", False),
        (lambda r: r.follow([(0, 0), ("a", 0)]), "point 1 must be", False),
        (lambda r: r.follow([(0, 0), (1e300, 0)]), "longer than the limit", False),
        (lambda r: r.follow(np.zeros((20_001, 2))), "limit of 20,000", False),
        (lambda r: r.localise(nan, ORIGIN), "t must be finite", True),
        (lambda r: r.localise(-60.0, ORIGIN), "one clock", True),
        (lambda r: r.localise(0.0, (1, 2)), "needs 3 numbers", True),
        (lambda r: r.localise(0.0, (1, inf, 0)), "must be finite", True),
        (lambda r: r.set_map([0, 0], 0.05), "reshape", True),
        (lambda r: r.set_map([[0, 0], [0]], 0.05), "rows", True),
        (lambda r: r.set_map([[]], 0.05), "empty", True),
        (lambda r: r.set_map([[0.65]], 0.05), "whole numbers", True),
        (lambda r: r.set_map([[True]], 0.05), "whole numbers", True),
        (lambda r: r.set_map([[255]], 0.05), "must be -1 or 0 to 100", True),
        (lambda r: r.set_map([[0]], 0.0), "resolution", True),
        (lambda r: r.set_map([[0]], 0.05, (0, 0)), "origin needs 3 numbers", True),
        (lambda r: r.set_map(np.broadcast_to(0.0, (9999, 9999)), 1), "over the limit", True),
    ],
)
def test_bad_arguments_leave_the_robot_stopped_or_as_it_was(call, message, drives_on):
    robot = controller()
    robot.set_goal((2, 0, 0))
    robot.step(0.0, ORIGIN)
    with pytest.raises(WclfError, match=message):
        call(robot)
    assert (robot.step(0.05, ORIGIN)[0] > 0.0) == drives_on


@pytest.mark.parametrize("every", [1, 10])
def test_a_fix_is_not_paired_with_a_pose_that_the_driver_has_repeated(every):
    robot, goal, true, sent = controller(), (-1.2, 0.2, 0.0), ORIGIN, ORIGIN
    robot.set_goal(goal, "map")
    for k in range(400):
        sent = true if k % 4 == 0 else sent
        if k % every == every // 2:
            robot.localise(0.05 * k, true)
        v, w = robot.step(0.05 * k, sent)
        true = along_arc(true, 0.05 * v, 0.05 * w)
    assert robot.state == "arrived" and is_at(goal, true)
