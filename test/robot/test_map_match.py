"""Matching what the lidar has seen with a map, which may be stale."""

from math import hypot

import numpy as np
import pytest

from wclf_controller._maps import OccupancyMap
from wclf_controller._robot.geometry import ORIGIN, relative
from wclf_controller._robot.localisation.frames import Transform
from wclf_controller._robot.matching.landmarks import Landmarks
from wclf_controller._robot.world.map_match import matched_frame
from wclf_controller._robot.world.static_map import StaticMap

from .loops import Loop, box

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
ROOM = box(-2.0, -1.5, 2.0, 1.5)
OFF = (0.08, -0.06, 0.02)


def along(walls, count):
    ends = np.reshape(walls, (-1, 4)).view(complex)
    return np.linspace(ends[:, 0], ends[:, 1], count), 1j * (ends[:, 1] - ends[:, 0])


def grid_of(walls, thickness=0):
    cells, places = np.zeros((140, 140), np.int8), (along(walls, 999)[0] + 3.525 + 3.525j) / 0.05
    for up in range(-thickness, thickness + 1):
        for right in range(-thickness, thickness + 1):
            cells[places.imag.astype(int) + up, places.real.astype(int) + right] = 100
    return OccupancyMap(cells, 0.05, (-3.525, -3.525, 0.0))


def matched(seen, drawn, frame, thickness=0):
    places, normals = along(seen, 40)
    normals = np.tile(normals * np.sign((-places[20] * normals.conj()).real), 40)
    faces = Landmarks(places.ravel(), normals, np.ones(places.size))
    return matched_frame(StaticMap(grid_of(drawn, thickness), frame, True), faces, 0.2j)


@pytest.mark.parametrize("thickness, left", [(0, 0.012), (1, 0.04)])
def test_a_localisers_error_is_found_also_where_the_walls_are_drawn_thick(thickness, left):
    assert matched(ROOM, ROOM, OFF, thickness) == pytest.approx(ORIGIN, abs=left)


def test_what_the_cells_could_feign_is_left_alone():
    assert matched(ROOM, ROOM, (0.012, -0.01, 0.0)) is None


def test_a_corridor_leaves_its_length_to_the_localiser():
    corridor = [-3.0, 1.0, 3.0, 1.0, -3.0, -1.0, 3.0, -1.0]
    x, y, _ = matched(corridor, corridor, (0.08, -0.06, 0.0))
    assert x == pytest.approx(0.08, abs=0.002) and abs(y) < 0.015


SHELVES = [-1.0, -1.0, -1.0, 1.0, 1.0, -1.0, 1.0, 1.0]
MOVED = [-0.9, -1.0, -0.9, 1.0, 1.1, -1.0, 1.1, 1.0]


@pytest.mark.parametrize(
    "seen, drawn",
    [
        (SHELVES[:4], MOVED[:4]),
        (ROOM + SHELVES * 2, ROOM + MOVED),
        (ROOM, box(-2.0, -1.5, 2.15, 1.5)),
        (ROOM, box(-2.0, -1.5, 1.9, 1.4)),
        (ROOM, box(-3.0, -3.0, 3.0, 3.0)),
    ],
    ids=["one face", "most of the faces alike", "one wall", "two walls", "another room"],
)
def test_what_has_moved_does_not_move_the_map(seen, drawn):
    assert matched(seen, drawn, ORIGIN) is None


@pytest.mark.parametrize("match", [True, False])
def test_the_robot_ends_truer_than_its_localiser(match):
    loop = Loop(world__walls=ROOM, robot__match_scans=match)
    frames = {("odom", "map"): Transform(OFF)}
    loop.pilot = type(loop.pilot)(loop.pilot.settings, lambda *pair: frames.get(pair))
    loop.pilot.set_map(grid_of(ROOM), "map")
    loop.send((0.8, 0.0, 0.0), frame="map")
    assert loop.finish() == "arrived"
    assert (hypot(*relative(loop.goal, loop.base.pose)[:2]) < 0.025) == match
