"""Glass, mixed returns and dirt: what a lidar misses, and what it makes up."""

import numpy as np
import pytest

from wclf_controller._robot.guidance.path_source import Route
from wclf_controller._simulation.world import World

from .loops import Loop, box

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
GOAL = (4.0, 0.0, 0.0)
ROOM = box(-1.0, -2.0, 5.0, 2.0)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize(
    "robot, angle, walls",
    [
        ("turtlebot3_burger", 0.087, ROOM),
        ("turtlebot3_burger", 0.035, []),
        ("turtlebot3_waffle_pi", 0.17, ROOM),
        ("turtlebot4", 0.087, ROOM),
    ],
)
def test_the_robot_goes_round_a_pane_of_glass(robot, angle, walls):
    values = {"world__glass": [2.0, -2.0, 2.0, 1.0], "world__glass_angle": angle}
    loop = Loop(GOAL, robot, world__walls=walls, **values)
    assert loop.arrives() and loop.base.least_gap > 0.04


@pytest.mark.slow
def test_a_glass_wall_blocks_until_it_opens():
    loop = Loop(GOAL, "turtlebot4", world__walls=ROOM, world__glass=[2.0, -2.0, 2.0, 2.0])
    assert loop.reach("blocked").run(5.0).state == "blocked"
    loop.change_world(World([], ROOM))
    assert loop.arrives()


def test_a_row_of_legs_is_neither_glass_nor_dirt():
    legs = [value for x in np.arange(0.0, 4.0, 0.15) for value in (x, 0.5, 0.02)]
    loop = Loop(GOAL, world__discs=legs)
    assert loop.arrives() and not any("dirt" in kinds for kinds in loop.warnings)
    between = loop.log[-1].obstacles.real % 0.15
    assert not ((between > 0.06) & (between < 0.09)).any()


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("middle", [0.0, 0.5, 1.0])
def test_a_tight_door_is_passed_in_spite_of_mixed_returns(middle):
    walls = [*ROOM, 2, -2, 2, middle - 0.3, 2, middle + 0.3, 2, 2]
    clean, mixed = (
        Loop(GOAL, "turtlebot3_waffle_pi", world__walls=walls, simulator__scan_mixed_returns=count)
        for count in (0, 2)
    )
    assert clean.arrives() and mixed.arrives() and mixed.base.time < 1.05 * clean.base.time


def test_the_flanks_of_a_round_thing_get_rows_although_they_look_like_mixed_returns():
    centre, radius = 1.0, 0.25
    exact = {"simulator__scan_dropout": 0.0, "simulator__scan_noise": 0.0}
    loop = Loop(world__discs=[centre, 0.0, radius], obstacles__sensor_x=0.0, **exact).run(1.0)
    guarded = np.ptp(np.angle(loop.pilot.mapper.world.fleeting))
    assert guarded > 2.0 * np.arcsin(radius / centre) - np.radians(2.0)


def test_a_rod_just_behind_an_edge_is_still_avoided():
    values = {"world__walls": [1.0, -2.0, 1.0, -0.2], "world__discs": [1.5, -0.27, 0.006]}
    loop = Loop((2.5, -0.5, 0.0), simulator__scan_mixed_returns=2, **values)
    assert loop.arrives() and loop.base.least_gap > 0.02


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize(
    "robot, reading, route",
    [
        ("turtlebot3_burger", 0.3, None),
        ("turtlebot3_burger", 0.17, None),
        ("turtlebot3_burger", 0.3, Route((0j,), exact=True)),
        ("turtlebot4", 0.6, None),
    ],
)
def test_a_dirty_beam_is_ignored_with_a_warning(robot, reading, route):
    loop = Loop(None, robot, world__walls=ROOM, simulator__scan_dirt=reading)
    loop.send(GOAL, route)
    assert loop.arrives(30.0)
    assert "dirt on the lidar" in loop.warnings[-1]["dirt"]


def test_a_rod_on_the_dirty_beam_is_still_avoided():
    loop = Loop(GOAL, world__walls=ROOM, world__discs=[2.5, 0.0, 0.015], simulator__scan_dirt=0.3)
    assert loop.arrives() and loop.base.least_gap > 0.02


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("radius", [0.01, 0.06, 0.2])
def test_what_stays_ahead_of_the_robot_and_then_stops_is_avoided(radius):
    loop = Loop(GOAL, world__walls=ROOM)
    while loop.base.time < 6.0:
        x, y, yaw = loop.base.pose
        place = complex(x, y) + (0.5 + radius) * np.exp(1j * yaw)
        loop.change_world(World([place.real, place.imag, radius], ROOM))
        loop.step()
    assert loop.arrives() and loop.base.least_gap > 0.02


def test_dirt_that_blocks_a_robot_before_it_has_moved_is_found_by_a_turn():
    loop = Loop(None, "turtlebot3_waffle_pi", world__walls=ROOM, simulator__scan_dirt=0.3)
    loop.send((1.0, 0.0, 0.0), Route((0j,), exact=True))
    assert loop.arrives(20.0)


def test_a_pole_that_is_taken_for_dirt_is_followed_slowly_enough_to_stop():
    loop = Loop(GOAL, "turtlebot4", world__walls=ROOM)
    while loop.base.time < 6.0:
        x, y, yaw = loop.base.pose
        place = complex(x, y) + 0.32 * np.exp(1j * yaw)
        loop.change_world(World([place.real, place.imag, 0.025], ROOM))
        loop.step()
    assert "dirt" in loop.warnings[-1] and loop.run(4.0).base.least_gap > 0.02


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("depth", [0.05, 0.1])
def test_mixed_returns_at_even_steps_close_no_door(depth):
    def on_scan(scan):
        ranges = scan.ranges.copy()
        for side in (1, -1):
            edges = np.flatnonzero(
                (np.roll(scan.ranges, -side) > scan.ranges + 0.5) & (scan.ranges > 0)
            )
            for beam in (1, 2):
                ranges[(edges + side * beam) % len(ranges)] = scan.ranges[edges] + beam * depth
        return scan._replace(ranges=ranges)

    walls = [*ROOM, 2, -2, 2, 0.7, 2, 1.3, 2, 2]
    loop = Loop(GOAL, "turtlebot3_waffle_pi", world__walls=walls, simulator__scan_dropout=0.0)
    loop.on_scan = on_scan
    assert loop.arrives(30.0)
