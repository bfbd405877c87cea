"""The scan matcher beside wheels that drift or slip, and in scenes that fix nothing."""

from cmath import rect
from itertools import pairwise
from math import hypot, tau

import numpy as np
import pytest

from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._parameters.simulation import SimulatorSettings
from wclf_controller._robot.base.footprint import footprint_of
from wclf_controller._robot.geometry import NO_POINTS, ORIGIN, compose, relative
from wclf_controller._robot.localisation.frames import Transform
from wclf_controller._robot.localisation.pose_history import PoseHistory
from wclf_controller._robot.matching.local_map import LocalMap
from wclf_controller._robot.matching.scan_matcher import ScanMatcher
from wclf_controller._robot.sensors.scan import place
from wclf_controller._simulation.base import Base

from ..helpers import burger
from .loops import box
from .test_slip import CORRIDOR, ROOM, crowd, escort

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
DRIFT = {"simulator__odom_distance_drift": 0.03, "simulator__odom_yaw_drift": 0.04}
LEGS = [v for x in (0.0, 0.8, 1.6, 2.4, 3.2) for y in (-0.7, 0.9) for v in (x, y, 0.02)]
RING = [1.0 + rect(2.5, tau * k / 120) for k in range(121)]
ROUND_ROOM = [v for wall in pairwise(RING) for end in wall for v in (end.real, end.imag)]


def matched(seconds=12.0, command=(0.2, 0.0), on_base=None, **values):
    """Return the matcher, and the errors of its pose and of the wheels' after that drive."""
    settings = burger(**values)
    robot, base = typed(RobotSettings, settings), Base(typed(SimulatorSettings, settings))
    mount, body = Transform(base.lidar.mount), footprint_of(robot.body)
    matcher, history = ScanMatcher(), PoseHistory()
    while base.time < seconds + 1.0:
        base.send(command if 0.5 < base.time < seconds else (0.0, 0.0))
        base.advance(0.05)
        if on_base:
            on_base(base)
        history.add(base.time, base.measure())
        if scan := base.lidar.poll(base.time, base.pose):
            sweep = place(scan, robot.lidar, mount, body, 0.0, history, base.time - scan.stamp)
            matcher.update(sweep.without_seam(), base.time)
    poses = compose(matcher.correction, base.reckoned), base.reckoned
    return matcher, *(relative(base.pose, pose) for pose in poses)


@pytest.mark.parametrize("world", [{"world__walls": ROOM}, {"world__discs": LEGS}])
def test_walls_or_legs_take_out_the_drift(world):
    _, (x, y, yaw), wheels = matched(**world, **DRIFT)
    assert hypot(*wheels[:2]) > 0.1 and hypot(x, y) < 0.02 and abs(yaw) < 0.01


def test_people_in_the_room_do_not_matter():
    _, (x, y, yaw), _ = matched(world__walls=ROOM, world__movers=escort(0.2), **DRIFT)
    assert hypot(x, y) < 0.02 and abs(yaw) < 0.01


@pytest.mark.parametrize("command", [(0.2, 0.0), (0.0, 2.0)])
def test_a_stuck_robot_stays_where_it_is(command):
    _, (x, y, yaw), wheels = matched(3.0, command, world__walls=ROOM, simulator__wheel_slip=1.0)
    assert np.abs(wheels).max() > 0.4 and hypot(x, y) < 0.02 and abs(yaw) < 0.02


def test_a_turn_that_the_wheels_miss_is_found():
    def knock(base):
        if abs(base.time - 2.0) < 0.01:
            base.pose = compose(base.pose, (0.0, 0.0, 0.5))

    values = {"world__walls": ROOM, "simulator__scan_driver": "ideal"}
    _, (x, y, yaw), wheels = matched(4.0, on_base=knock, **values, **DRIFT)
    assert abs(wheels[2]) > 0.4 and hypot(x, y) < 0.02 and abs(yaw) < 0.01


def test_along_a_bare_corridor_the_wheels_count():
    _, (x, y, yaw), wheels = matched(world__walls=CORRIDOR, **DRIFT)
    assert x == pytest.approx(wheels[0], abs=0.015) and x > 0.05
    assert abs(y) < 0.02 and abs(yaw) < 0.01


@pytest.mark.parametrize(
    "movers",
    [[], crowd(), escort(0.2), [1.5, 0.0, 0.6, 0.1, 0.0]],
    ids=["empty hall", "a crowd", "an escort", "a cart"],
)
def test_where_nothing_stands_the_wheels_count(movers):
    assert matched(8.0, world__movers=movers, **DRIFT)[0].correction == ORIGIN


def test_a_cart_does_not_drag_the_robot_along_a_corridor():
    cart = [1.5, 0.0, 0.5, 0.05, 0.0]
    walls = [value * 2.0 for value in CORRIDOR]
    _, (x, _, _), wheels = matched(10.0, world__walls=walls, world__movers=cart, **DRIFT)
    assert x == pytest.approx(wheels[0], abs=0.015)


def test_a_round_room_leaves_the_heading_to_the_wheels():
    _, (x, y, yaw), wheels = matched(8.0, world__walls=ROUND_ROOM, **DRIFT)
    assert yaw == pytest.approx(wheels[2]) and hypot(x, y) < hypot(*wheels[:2])


@pytest.mark.parametrize("walls", [ROOM, CORRIDOR, box(-0.5, -0.5, 3.0, 0.5)])
def test_true_wheels_are_left_as_they_are(walls):
    assert matched(world__walls=walls)[0].correction == ORIGIN


def test_the_map_keeps_the_newest_landmarks_and_no_strays():
    known, wall = LocalMap(), np.arange(0.0, 100.0, 0.1) + 0j
    normals = np.full(len(wall), 1j)
    for second in range(15):
        known.add(wall + 1j * (second // 3), normals, 0.1 * second)
    assert len(known) == 3000 and not known.pair(wall + 4j, normals).misfits.any()
    known = LocalMap()
    known.add(wall, normals, 0.0)
    known.add(NO_POINTS, NO_POINTS, 2.0)
    assert len(known) == 0
