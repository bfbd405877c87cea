"""The map is in force, whole, or the robot stands."""

import numpy as np
import pytest

from wclf_controller._maps import OccupancyMap
from wclf_controller._robot.geometry import ORIGIN
from wclf_controller._robot.localisation.frames import Transform
from wclf_controller._robot.planning.map_route import MapRoute
from wclf_controller._robot.planning.path import lengths_along
from wclf_controller._robot.world.static_map import StaticMap

from .loops import Loop

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
AHEAD = (2.0, 0.0, 0.0)
UNSEEING = {"obstacles__source": "off"}


def fenced(cells, resolution=0.05, value=100):
    """A line of one cell runs across the map, 1 m ahead of the robot in its middle."""
    half = len(cells) // 2
    cells[:, half + round(1.0 / resolution)] = cells[[0, -1]] = cells[:, [0, -1]] = value
    return OccupancyMap(cells, resolution, (-half * resolution, -half * resolution, 0.0))


def rooms(count, resolution=0.05, door=1.0):
    """Rooms of 5 m, with a door in each wall."""
    side, random = round(5.0 / resolution), np.random.default_rng(0)
    cells = np.zeros((count * side + 1, count * side + 1), np.int8)
    for turned in cells, cells.T:
        turned[::side] = 100
    for turned in cells, cells.T:
        for wall in range(side, count * side, side):
            for room in range(0, count * side, side):
                first = room + random.integers(2, side - round(door / resolution) - 1)
                turned[wall, first : first + round(door / resolution)] = 0
    return OccupancyMap(cells, resolution, (-2.5, -2.5, 0.0))


@pytest.mark.parametrize("value", [100, 101, -2])
def test_a_map_counts_by_default_and_an_odd_cell_is_an_obstacle(value):
    loop = Loop(AHEAD, **UNSEEING)
    loop.pilot.set_map(fenced(np.zeros((120, 120), np.int8), value=value), "")
    assert loop.reach("blocked").base.pose[0] < 0.9


def test_a_line_of_one_cell_counts_on_a_large_map_with_specks():
    cells = (np.random.default_rng(0).random((2000, 2000), np.float32) < 0.005) * np.int8(100)
    loop = Loop(AHEAD, **UNSEEING)
    loop.pilot.set_map(fenced(cells, 0.1), "")
    assert loop.reach("blocked").run(2.0).base.pose[0] < 0.9


@pytest.mark.parametrize("resolution, door", [(0.05, 0.4), (0.1, 1.0), (0.25, 0.75)])
def test_the_coarse_route_keeps_every_door_and_every_wall(resolution, door):
    static, route, goal = StaticMap(rooms(12, resolution, door), ORIGIN, True), MapRoute(), 55 + 55j
    list(route.search(static, np.empty(0, complex), 0j, goal, 0.145, -0.5))
    hops, rest = [0j], 1.0
    while rest:
        place, rest = route.next_hop(static, hops[-1], goal)
        hops.append(place)
    assert hops[-1] == goal and lengths_along(np.array(hops))[-1] < 1.4 * abs(goal)
    shut = np.linspace(52.5 - 2.5j, 52.5 + 57.5j, 2000)
    list(route.search(static, shut, 0j, goal, 0.145, -0.5))
    assert route.next_hop(static, 0j, goal) is None


@pytest.mark.slow
def test_the_robot_crosses_many_rooms_hop_by_hop():
    loop = Loop((15.0, 15.0, 0.0), "turtlebot4", **UNSEEING)
    loop.pilot.set_map(grid := rooms(4), "")
    assert loop.arrives(150.0)
    places = np.array([complex(*now.pose[:2]) for now in loop.log[::5]])
    walls = StaticMap(grid, ORIGIN, True).outline(places, 1.0)
    assert np.abs(places[:, None] - walls).min() > 0.2


def test_a_map_that_is_required_holds_the_robot_until_it_comes():
    loop = Loop(AHEAD, obstacles__use_map=True).run(1.0)
    assert (loop.state, loop.base.path_length) == ("fault", 0.0) and "no map yet" in loop.reason
    loop.pilot.set_map(OccupancyMap(np.zeros((9, 9), np.int8), 1.0), "")
    assert loop.arrives()


def test_a_first_map_that_is_refused_stops_the_robot():
    loop = Loop(AHEAD).run(1.0)
    loop.pilot.refuse_map("it is empty")
    assert loop.run(0.2).pilot.status() == ("fault", "the map is refused: it is empty")


def test_a_map_whose_transform_stops_holds_a_goal_in_the_odometry_frame_too():
    stops = [2.0]
    loop = Loop(
        AHEAD,
        lookup=lambda _, child: (
            Transform(ORIGIN, min(loop.base.time, *stops) + 0.01) if child == "map" else None
        ),
    )
    loop.pilot.set_map(OccupancyMap(np.zeros((9, 9), np.int8), 1.0), "map")
    assert loop.run(1.9).state == "driving" and loop.run(1.5).state == "fault"
    assert "the map's frame 'map'" in loop.reason and "stale" in loop.reason
    stops[0] = np.inf
    assert loop.arrives()


@pytest.mark.parametrize("corner, named", [(0, True), (-1, False)])
def test_a_map_without_an_unknown_cell_is_named_if_those_are_to_be_kept_out_of(corner, named):
    cells = np.zeros((9, 9), np.int8)
    cells[0, 0] = corner
    loop = Loop(AHEAD, obstacles__allow_unknown=False)
    loop.pilot.set_map(OccupancyMap(cells, 1.0, (-4.0, -4.0, 0.0)), "")
    assert ("no unknown cell" in loop.run(0.5).reason) == named
