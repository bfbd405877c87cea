"""Goals and poses that an obstacle has taken, and a robot that the map puts inside one."""

from math import hypot, pi

import numpy as np
import pytest

from wclf_controller._maps import OCCUPIED, UNKNOWN, OccupancyMap
from wclf_controller._robot.geometry import STOP
from wclf_controller._robot.guidance.path_source import Route
from wclf_controller._robot.localisation.frames import Transform

from .loops import Loop, box

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
ROOM = box(-1.0, -2.0, 3.0, 2.0)
GOAL = (2.5, 0.0, 0.0)


def on_a_map(areas, value=OCCUPIED, error=(0.0, 0.0, 0.0), robot="turtlebot3_burger", **values):
    """Each area is left, bottom, right and top. The map reaches from (−2, −3) to (4, 3)."""
    cells = np.zeros((120, 120), np.int8)
    for area in areas:
        left, bottom, right, top = np.round(np.add(area, (2, 3, 2, 3)) / 0.05).astype(int)
        cells[bottom:top, left:right] = value

    def lookup(parent, child):
        return Transform(error) if child == "map" else None

    loop = Loop(None, robot, lookup, **{"obstacles__use_map": True} | values)
    loop.pilot.set_map(OccupancyMap(cells, 0.05, (-2.0, -3.0, 0.0)), "map")
    return loop


def trail(loop):
    return np.array([complex(*now.pose[:2]) for now in loop.log])


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize(
    "robot, goal, route",
    [
        ("turtlebot4", (2.8, 0.0, 1.0), None),
        ("turtlebot4", (2.9, 0.5, 0.0), None),
        ("turtlebot4", (2.85, 1.85, 0.0), None),
        ("turtlebot4", (2.8, 0.0, 0.0), Route((0j,), exact=True)),
        ("jackal", (2.8, 0.0, 0.0), None),
    ],
)
def test_a_goal_near_a_wall_is_reached_within_the_tolerance(robot, goal, route):
    loop = Loop(None, robot, world__walls=ROOM, goal__xy_tolerance=0.25)
    loop.send(goal, route)
    assert loop.arrives() and loop.base.least_gap > 0.03


def test_with_too_tight_a_tolerance_the_robot_waits_at_the_nearest_free_place():
    loop = Loop((2.8, 0.0, 0.0), "turtlebot4", world__walls=ROOM).reach("blocked")
    assert "goal is inside an obstacle" in loop.reason and 2.68 < loop.base.pose[0] < 2.785
    assert {(now.state, now.command) for now in loop.run(5.0).log[-99:]} == {("blocked", STOP)}


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("radius", [0.1, 0.2, 0.5])
def test_a_pose_that_a_bin_stands_on_is_passed_as_near_as_can_be(radius):
    loop = Loop(world__discs=[1.8, 0.0, radius])
    loop.send((3.5, 0.0, 0.0), Route((0.7 + 0.8j, 1.8 + 0j, 2.9 + 0.8j)))
    assert loop.arrives() and np.abs(trail(loop) - 1.8).min() < radius + 0.26
    assert list(dict.fromkeys(now.poses_left for now in loop.log)) == [3, 2, 1, 0]


@pytest.mark.parametrize("yaw", [0.0, pi / 2, -pi / 2])
def test_a_robot_that_is_localised_into_a_wall_drives_away(yaw):
    values = {"simulator__start": (0.0, 2.0 - 0.255, yaw), "world__walls": ROOM}
    loop = on_a_map([(-1, 2, 3, 2.1)], error=(0.0, -0.16, 0.0), robot="turtlebot4", **values)
    loop.send((0.0, 0.5, 0.0))
    assert loop.arrives() and loop.base.least_gap > 0.07


def test_the_way_out_of_a_mapped_wall_never_leads_through_the_real_one():
    values = {"simulator__start": (0.0, 2.0 - 0.255, 0.0), "world__walls": ROOM}
    loop = on_a_map([(-1, 2, 3, 2.05)], error=(0.0, -0.36, 0.0), robot="turtlebot4", **values)
    loop.send((0.0, 0.5, 0.0))
    assert loop.arrives() and loop.base.least_gap > 0.07


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("depth", [-0.02, 0.03, 0.4])
def test_a_keep_out_zone_is_left_by_the_shortest_way_and_not_entered_again(depth):
    loop = on_a_map([(0.0, -0.8, 1.5, 0.8)], simulator__start=(depth, 0.1, 0.0))
    loop.send(GOAL)
    assert loop.arrives()
    places = trail(loop)
    leaving, after = np.split(places, [(places.real < -0.11).argmax()])
    assert leaving.real.max() < depth + 0.01 and np.abs(leaving.imag - 0.1).max() < 0.06
    assert not ((after.real > 0.0) & (after.real < 1.5) & (np.abs(after.imag) < 0.9)).any()


def test_teleop_cannot_go_deeper_into_a_keep_out_zone():
    loop = on_a_map([(0.0, -0.8, 1.5, 0.8)], simulator__start=(0.03, 0.0, 0.0))
    for _ in range(40):
        loop.pilot.on_teleop((0.2, 0.0), loop.base.time)
        loop.step()
    assert loop.state == "teleop" and loop.base.pose[0] < 0.035


def test_a_robot_deep_inside_a_zone_stays_and_says_why():
    loop = on_a_map([(-1.9, -2.5, 3.5, 2.5)])
    loop.send(GOAL)
    assert "stands inside" in loop.run(3.0).reason and loop.base.path_length == 0.0


@pytest.mark.parametrize(
    "specks",
    [
        [(-0.05, 0.0, 0.1, 0.05), (0.0, -0.05, 0.05, 0.1)],
        [(0.05, 0.0, 0.1, 0.05), (-0.1, -0.05, -0.05, 0.0), (0.0, -0.1, 0.05, -0.05)],
    ],
    ids=["in one patch", "scattered"],
)
def test_specks_under_the_robot_are_ignored(specks):
    loop = on_a_map(specks)
    for goal in ((1.0, 0.0, 0.0), (0.0, 0.0, 0.0)):
        loop.send(goal)
        assert loop.arrives()
    assert np.abs(trail(loop).imag).max() < 0.03


@pytest.mark.parametrize("allowed", [True, False])
def test_unknown_cells_are_kept_out_of_on_request(allowed):
    values = {"obstacles__allow_unknown": allowed, "obstacles__use_map": allowed}
    loop = on_a_map([(0.8, -0.5, 1.6, 0.5)], UNKNOWN, **values)
    loop.send(GOAL)
    assert loop.arrives() and (np.abs(trail(loop).imag).max() < 0.6) == allowed


def test_off_the_map_is_unknown_too():
    loop = on_a_map([], obstacles__allow_unknown=False, simulator__start=(3.0, 0.0, 0.0))
    loop.send((4.3, 0.0, 0.0))
    assert hypot(*loop.reach("blocked").base.pose[:2]) < 4.0 - 0.105


def test_without_a_map_all_is_unknown():
    loop = Loop(GOAL, obstacles__allow_unknown=False).run(1.0)
    assert (loop.state, loop.base.path_length) == ("fault", 0.0) and "no map yet" in loop.reason
