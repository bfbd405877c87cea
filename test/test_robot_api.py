import os
import re
import subprocess
import sys
from importlib.util import find_spec
from math import hypot, inf, nan, tau

import numpy as np
import pytest

from wclf_controller import RobotController, WclfError
from wclf_controller._robot.geometry import along_arc
from wclf_controller._simulation.world import World

from .helpers import ROOT

ANGLES = tau / 360 * np.arange(360)
WALL = [-5.0, -2.0, 5.0, -2.0]


def controller():
    return RobotController("turtlebot3_burger", {"obstacles.sensor_x": 0.0, "robot.delay": 0})


def drive(robot, world=None, start=0.0, steps=900):
    """Return the poses on an ideal plant, whose lidar reads its range for no hit."""
    poses = [(0.0, 0.0, 0.0)]
    for k in range(steps):
        t, (x, y, yaw) = start + 0.05 * k, poses[-1]
        if world and k % 2 == 0:
            ranges = np.minimum(world.cast(complex(x, y), yaw + ANGLES), 2.4)
            robot.observe(t, ranges, 0.0, ANGLES[1], range_max=2.4)
            ranges[:] = 0.2  # a simulator may reuse its array
        v, w = robot.step(t, np.array([[x], [y], [yaw]]))
        poses.append(along_arc(poses[-1], 0.05 * v, 0.05 * w))
        if robot.state == "arrived":
            break
    return poses


@pytest.mark.parametrize("start", [0.0, 1.8e9])
def test_it_goes_round_a_disc_to_a_goal_beyond_the_lidars_range(start):
    robot, world = controller(), World([1.0, 0.0, 0.2], WALL)
    robot.set_goal([3.0, 0.0, 1.0])
    poses = drive(robot, world, start)
    x, y, yaw = poses[-1]
    assert robot.state == "arrived" and hypot(x - 3.0, y) < 0.02 and abs(yaw - 1.0) < 0.03
    assert min(world.distance(complex(x, y)) for x, y, _ in poses) > 0.105
    assert robot.step(start + 0.05 * len(poses), poses[-1]) == (0.0, 0.0)


def test_it_stands_still_without_a_goal_and_after_a_cancel():
    robot = controller()
    assert robot.state == "waiting"
    assert (robot.step(-0.05, (0, 0, 0)), robot.state) == ((0.0, 0.0), "idle")
    robot.set_goal((2, 0, 0))
    pose = drive(robot, steps=20)[-1]
    assert pose[0] > 0.1 and robot.state == "driving"
    robot.cancel()
    assert (robot.step(1.0, pose), robot.state, robot.reason) == ((0.0, 0.0), "idle", "cancelled")


def test_a_bad_pose_or_missing_scans_stop_it():
    robot = controller()
    robot.set_goal((2, 0, 0))
    pose = drive(robot, World([], WALL), steps=20)[-1]
    assert robot.step(1.0, (nan, 0, 0)) == (0.0, 0.0) and robot.state == "fault"
    assert robot.step(1.05, pose)[0] > 0.0
    assert robot.step(2.0, pose) == (0.0, 0.0) and "no scan" in robot.reason


def test_a_refused_goal_ends_the_old_one():
    robot = controller()
    robot.set_goal((2, 0, 0))
    with pytest.raises(WclfError, match="finite"):
        robot.set_goal((1, inf, 0))
    assert robot.step(0.0, (0, 0, 0)) == (0.0, 0.0)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda r: RobotController("turtlebot3_burgr"), "did you mean 'turtlebot3_burger'"),
        (lambda r: RobotController(None), "a robot's name or a path"),
        (lambda r: RobotController("pendulum"), "own system"),
        (lambda r: RobotController("turtlebot4", {"goal.xy_tolerence": 1}), "did you mean"),
        (lambda r: RobotController("turtlebot4", [1]), "overrides must map"),
        (lambda r: r.set_goal((1, 2)), "needs 3 numbers"),
        (lambda r: r.set_goal("1 2 3"), "flat list of numbers"),
        (lambda r: r.step(nan, (0, 0, 0)), "t must be finite"),
        (lambda r: r.step((0, 0, 0), 0.0), "t must be a number"),
        (lambda r: r.step(0.0, None), "the pose must be"),
        (lambda r: r.observe(0.0, [], 0.0, 0.01), "0 entries"),
        (lambda r: r.observe(0.0, np.ones((2, 90)), 0.0, 0.01), "flat list"),
        (lambda r: r.observe(0.0, np.ones(360), 0.0, 1.0), "in radians"),
        (lambda r: r.observe(0.0, [1.0, 1.0], 0.0, 0.01, 3.0, 2.0), "range_min"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(WclfError, match=message):
        call(controller())


@pytest.mark.skipif(not find_spec("irsim"), reason="ir-sim is not installed")
def test_the_documented_example_drives_ir_sim(tmp_path):
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    _, room, example = re.findall(r"```\w+\n(.*?)```", page, re.S)
    (tmp_path / "room.yaml").write_text(room)
    truth = "print(env.robot.collision, *env.get_robot_state()[:3, 0])"
    paths = os.pathsep.join([str(ROOT), *filter(None, [os.environ.get("PYTHONPATH")])])
    done = subprocess.run(
        [sys.executable, "-c", example + truth],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": paths},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    state, collided, *pose = done.stdout.split()[-5:]
    assert (state, collided) == ("arrived", "False")
    assert list(map(float, pose)) == pytest.approx([3.5, 1.5, 1.57], abs=0.03)
