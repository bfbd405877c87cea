"""The robot goes only where it has looked, and failed beams erase nothing that it saw well."""

from math import inf, nan, pi

import numpy as np
import pytest

from wclf_controller._robot.behaviour import Spin
from wclf_controller._robot.geometry import from_frame
from wclf_controller._robot.guidance.path_source import Route
from wclf_controller._simulation.world import World

from .loops import Loop, box
from .test_lidar_faults import edited
from .test_sensors import known, with_camera
from .test_teleop import operate

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
ROOM = box(-1.0, -1.5, 3.3, 1.5)
BESIDE_A_WALL = {"world__walls": [-5.0, 0.0, 5.0, 0.0], "simulator__start": (0.0, 0.4, 0.0)}


def cart(goal=None, view=1.5 * pi, **values):
    own = {
        "robot__footprint": "[[0.2, 0.25], [-0.6, 0.25], [-0.6, -0.25], [0.2, -0.25]]",
        "limits__max_linear_velocity": 1.0,
        "limits__max_angular_velocity": 1.2,
        "limits__max_linear_acceleration": 0.8,
        "obstacles__margin": 0.04,
        "obstacles__sensor_x": 0.19,
        "simulator__scan_field_of_view": view,
        "simulator__scan_rate": 10.0,
        "simulator__step": 0.05,
    }
    return Loop(goal, "jackal", **own | values)


def failing_on(loop, thing, mark):
    """Have the beams that meet this world read `mark`."""

    def change(ranges, angles):
        origin = from_frame(loop.base.pose, complex(*loop.base.lidar.mount[:2]))
        ranges[np.isfinite(thing.cast(origin, loop.base.pose[2] + angles))] = mark

    return edited(change)


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("view", [pi, 1.5 * pi])
@pytest.mark.parametrize("route", [None, Route((0.4j,), exact=True)], ids=["goal", "path"])
def test_a_cart_beside_a_wall_drives_on_until_its_tail_has_room(view, route):
    loop = cart(None, view, **BESIDE_A_WALL)
    loop.send((0.0, 3.0, 1.57), route)
    assert loop.arrives() and loop.base.least_gap > 0.03


@pytest.mark.parametrize("view", [pi, 1.5 * pi])
def test_a_cart_turns_round_and_looks_rather_than_back_into_the_unseen(view):
    values = {"limits__allow_reverse": True, "world__discs": [-1.8, 0.0, 0.2]}
    assert cart((-3.0, 0.0, 0.0), view, **values).arrives()


def test_a_cart_that_seeks_a_way_out_of_a_room_touches_no_wall():
    values = {"world__walls": box(-4, -3, 0, 3), "simulator__start": (-2.0, 0.0, 0.0)}
    loop = cart((1.0, 0.0, 0.0), limits__allow_reverse=True, **values).reach("blocked")
    assert loop.base.least_gap > 0.03


@pytest.mark.slow
def test_a_cart_that_is_lined_up_in_a_corridor_drives_straight():
    values = {"world__walls": box(-1.5, -1, 14, 1), "simulator__start": (0.0, -0.5, 0.0)}
    loop = cart((12.0, -0.5, 0.0), simulator__seed=1, **values)
    assert loop.arrives() and max(abs(now.pose[2]) for now in loop.log) < 0.06


def test_a_cart_backs_up_along_the_way_that_it_has_seen():
    loop = cart((3.0, 0.0, 0.0), limits__allow_reverse=True)
    assert loop.arrives()
    loop.send((1.5, 0.0, 0.0))
    assert loop.arrives() and max(abs(now.pose[2]) for now in loop.log) < 0.1


@pytest.mark.parametrize("reverse", [False, True])
def test_a_cart_that_only_has_to_turn_looks_first(reverse):
    assert cart((0.0, 0.0, 2.0), limits__allow_reverse=reverse).arrives()


@pytest.mark.parametrize("command", [(-1.0, 0.0), (0.0, 1.2), (-0.5, -1.2)])
def test_teleop_is_held_by_the_unseen_and_says_so(command):
    walls = [-5.0, 0.31, 5.0, 0.31, -5.0, -0.31, 5.0, -0.31, -0.66, -1.0, -0.66, 1.0]
    loop = cart(limits__allow_reverse=True, world__walls=walls).run(0.3)
    operate(loop, command, 4.0)
    assert loop.base.least_gap > 0.02 and "held back" in loop.reason


def test_a_spin_into_the_unseen_is_refused():
    loop = cart(**BESIDE_A_WALL).run(0.3)
    loop.pilot.behave(Spin(1.5))
    assert loop.finish() == "stalled" and "not been seen" in loop.reason
    assert loop.base.least_gap > 0.1


def test_free_space_expires_but_for_the_room_to_turn():
    loop = cart((3.0, 0.0, 0.0), limits__allow_reverse=True, simulator__scan_rate=2.0)
    assert loop.arrives()
    loop.run(62.0).pilot.behave(Spin(0.5))
    assert loop.finish() == "arrived"
    operate(loop, (-1.0, 0.0), 3.0)
    assert loop.base.pose[0] > 2.7


@pytest.mark.parametrize("walls", [[], ROOM], ids=["hall", "room"])
def test_a_dead_sector_ahead_is_looked_into_with_other_beams(walls):
    values = {"simulator__scan_driver": "ideal", "simulator__scan_range": 8.0}
    loop = Loop((2.5, 0.0, 0.0), world__walls=walls, world__discs=[0.9, 0.0, 0.02], **values)
    loop.on_scan = edited(
        lambda ranges, angles: ranges.put(np.flatnonzero(np.cos(angles) > 0.9), nan)
    )
    assert loop.arrives() and "turning to look" in {now.reason for now in loop.log}


@pytest.mark.sweep(quick=3)
@pytest.mark.sweep(quick=3)
@pytest.mark.parametrize("source", ["auto", "required"])
@pytest.mark.parametrize("driver", ["lds01", "ideal"])
@pytest.mark.parametrize("mark", [nan, 0.0])
def test_a_box_whose_beams_begin_to_fail_is_not_forgotten(mark, driver, source):
    crate = box(1.3, -0.2, 1.8, 0.2)
    values = {"simulator__scan_driver": driver, "obstacles__source": source}
    loop = Loop(world__walls=ROOM + crate, **values).run(1.0)
    loop.on_scan = failing_on(loop, World([], crate), mark)
    loop.run(4.0).pilot.clear()
    loop.send((2.9, 0.0, 0.0))
    assert loop.arrives() and loop.base.least_gap > 0.03


@pytest.mark.parametrize("mark", [inf, 0.0, nan, 0.02])
def test_a_clear_does_not_lift_the_stop_for_a_covered_lidar(mark):
    loop = Loop((3.0, 0.0, 0.0), world__walls=ROOM, simulator__scan_driver="ideal").run(1.0)
    loop.on_scan = edited(lambda ranges, _: ranges.fill(mark))
    driven = loop.run(1.5).base.path_length
    for dark_too in False, True:
        loop.pilot.clear(dark_too)
        assert loop.run(2.5).state == "fault" and loop.base.path_length < driven + 0.005


@pytest.mark.parametrize("dark_too", [False, True])
def test_a_clear_keeps_a_box_in_the_cameras_dead_zone(dark_too):
    low = [1.2, 0.0, 0.1, 0.4, 0.0, 0.0, 0.06]
    loop = with_camera(low).run(0.5)
    operate(loop, (0.3, 0.0), 5.0)
    before = known(loop, low)
    loop.pilot.clear(dark_too)
    operate(loop, (0.3, 0.0), 2.0)
    assert known(loop, low) == before > 10 and loop.base.least_gap > 0.02


def test_what_a_clear_forgets_is_unseen_again():
    loop = cart((3.0, 0.0, 0.0), limits__allow_reverse=True)
    assert loop.arrives()
    loop.pilot.clear()
    operate(loop, (-1.0, 0.0), 4.0)
    assert 2.2 < loop.base.pose[0] < 2.9


@pytest.mark.parametrize("robot", ["turtlebot3_burger", "turtlebot4"])
@pytest.mark.parametrize("aside", [0.0, 0.3])
def test_a_lone_pole_gets_room_for_a_base(robot, aside):
    loop = Loop((2.7, 0.0, 0.0), robot, world__discs=[1.5, aside, 0.035], world__walls=ROOM)
    assert loop.arrives() and loop.base.least_gap > 0.175 + 0.04 - 0.035


def test_a_pole_closes_no_passage():
    walls = box(-1.0, -0.45, 4.0, 0.45)
    assert Loop((3.0, 0.0, 0.0), world__discs=[1.5, 0.0, 0.02], world__walls=walls).arrives()


def test_the_world_cannot_be_changed():
    world = Loop(world__walls=ROOM).run(0.5).pilot.mapper.world
    with pytest.raises(AttributeError):
        world.sight = 0.0
    for points in world.points, world.sensed, world.unseen, world.fleeting:
        with pytest.raises(ValueError, match="read-only"):
            points[0] = 0.0


@pytest.mark.slow
@pytest.mark.parametrize("half", [0.7, 1.05])
def test_a_sector_that_dies_under_way_is_not_taken_for_open_space(half):
    walls = box(-1.0, -1.2, 8.0, 1.2)
    loop = Loop((6.0, 0.0, 0.0), world__walls=walls, world__discs=[5.0, 0.0, 0.2]).run(2.0)
    loop.on_scan = edited(
        lambda ranges, angles: np.putmask(ranges, np.cos(angles) > np.cos(half), 0.0)
    )
    assert loop.arrives()


@pytest.mark.slow
def test_a_thing_that_turns_dark_beyond_the_range_that_counts_is_not_driven_into():
    thing, room = [7.0, 0.0, 0.2], box(-1.0, -2.0, 9.5, 2.0)
    values = {"obstacles__range": 4.0, "simulator__scan_range": 20.0}
    loop = cart((8.5, 0.0, 0.0), world__discs=thing, world__walls=room, **values).run(1.0)
    loop.on_scan = failing_on(loop, World(thing), nan)
    assert loop.arrives()


@pytest.mark.slow
def test_a_cart_that_has_tried_its_unseen_rear_comes_back_to_the_door():
    corners = [(-1, 0.75), (2.25, 0.75), (2.25, 4.75), (10, 4.75), (10, 3.25), (3.75, 3.25)]
    corners += [(3.75, -0.75), (-1, -0.75)]
    walls = [value for i in range(8) for value in (*corners[i - 1], *corners[i])]
    loop = cart((9.0, 4.0, 0.0), world__walls=[*walls, 2.25, 2.5, 3.75, 2.5])
    loop.run(60.0, lambda: loop.base.pose[1] > 0.9)
    assert "blocked" not in loop.states and loop.base.path_length > 6.0
    loop.change_world(World([], walls))
    assert loop.arrives(30.0)


@pytest.mark.slow
def test_the_end_of_a_wall_stays_while_the_robot_drives_away_along_it():
    walls = [0.0, 0.27, 3.0, 0.27, 0.0, 0.27, 0.0, 2.0, *box(-1.0, -1.0, 4.0, 2.0)]
    loop = Loop(None, world__walls=walls)
    loop.send((2.0, 0.0, 0.0), Route((0j,), exact=True))
    assert loop.arrives()
    points = loop.pilot.mapper.world.points
    along = np.sort(points.real[(np.abs(points.imag - 0.27) < 0.04) & (np.abs(points.real) < 0.8)])
    assert np.diff(along).max() < 0.12


def winding_corridor(last_leg):
    """East, north, and then east or west. Return its walls, a door in it, and a goal behind."""
    s = last_leg
    inner = [(-0.6, 0.6), (2.4, 0.6), (2.4, 3.0 + 0.6 * s), (3.0 + 6.5 * s, 3.0 + 0.6 * s)]
    outer = [(3.0 + 6.5 * s, 3.0 - 0.6 * s), (3.6, 3.0 - 0.6 * s), (3.6, -0.6), (-0.6, -0.6)]
    corners = inner + outer
    walls = [value for i in range(8) for value in (*corners[i - 1], *corners[i])]
    return walls, [3.0 + 4.5 * s, 2.4, 3.0 + 4.5 * s, 3.6], (3.0 + 5.7 * s, 3.0, 0.0)


@pytest.mark.slow
@pytest.mark.parametrize("robot", ["turtlebot4", "turtlebot3_burger"])
@pytest.mark.parametrize("last_leg", [1, -1])
def test_the_robot_drives_up_to_a_door_round_two_bends_which_then_opens(last_leg, robot):
    walls, door, goal = winding_corridor(last_leg)
    loop = Loop(goal, robot, world__walls=walls + door)
    loop.run(120.0, lambda: abs(complex(*loop.base.pose[:2]) - complex(door[0], 3.0)) < 1.3)
    assert "blocked" not in loop.states
    loop.change_world(World([], walls))
    assert loop.arrives(30.0)
