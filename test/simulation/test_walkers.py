"""People in the simulator."""

import numpy as np
import pytest

from wclf_controller import WclfError
from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import load
from wclf_controller._parameters.world import WorldSettings
from wclf_controller._robot.geometry import Disc
from wclf_controller._simulation.moving.walks_file import read_walks
from wclf_controller._simulation.world import build_world

from ..helpers import parameter_file

ROWS = "10 1 0.0 1.0\n20 1 0.5 1.0\n30 1 1.0 1.0\n20 2 3.0 0.0\n40 2 3.0 2.0\n"
BACKWARD = "".join(" ".join(row.split()[::-1]) + "\n" for row in ROWS.splitlines())


def world_of(*files, **values):
    overrides = {f"world.{name}": value for name, value in values.items()}
    return build_world(typed(WorldSettings, load("turtlebot4", *files, overrides=overrides)))


@pytest.mark.parametrize("repeat, places", [(False, [0, 1, 2, 2, 2]), (True, [0, 1, 1.5, 0.5, 1])])
def test_a_walker_waits_walks_and_stands_or_comes_back(repeat, places):
    walk = {"walker_speeds": [0.5], "walker_starts": [1.0], "walkers_repeat": repeat}
    world = world_of(walkers=["[[0, 0], [0, 0], [2, 0]]"], **walk)
    assert [world.bodies(time).centres[0] for time in (0, 3, 6, 8, 11)] == pytest.approx(places)
    assert world.moving_after(4.0) and world.moving_after(20.0) == repeat


def test_a_lidar_sees_two_legs_that_stand_and_swing_in_turn():
    world = world_of(walkers=["[[0, 0], [9, 0]]"])
    legs = np.array([world.seen(time).centres for time in np.arange(1.0, 4.0, 0.01)])
    speeds = np.diff(legs.real, axis=0) / 0.01
    assert np.allclose(legs.imag, [0.1, -0.1]) and np.allclose(speeds.mean(axis=1), 1.0)
    assert speeds.min() < 0.1 and speeds.max() > 1.9
    assert world.cast(0j, np.zeros(1), 2.0) == np.inf  # between the legs
    assert world.distance(2 + 1j, 2.0) == pytest.approx(0.8)  # to the body


def test_each_beam_meets_a_thing_where_it_is_at_that_beams_time():
    world = world_of(movers=[2.0, 0.0, 0.2, 1.0, 0.0])
    ranges = world.cast(0j, np.arange(4.0), np.array([0.0, 0.1, 0.2, 0.3]) + 1.0)
    assert ranges[0] == pytest.approx(2.8)


@pytest.mark.parametrize("make_way", [False, True])
def test_those_who_make_way_go_round_the_robot_and_each_other(make_way):
    routes = ["[[-3, 0], [3, 0]]", "[[4, 0.05], [-3, 0.05]]"]
    world, gaps = world_of(walkers=routes, walkers_make_way=make_way), []
    for time in np.arange(0.0, 15.0, 0.05):
        world.advance(time, Disc(-1 + 0j, 0.2))
        first, second = world.bodies(time).centres
        gaps.append((world.gap(-1 + 0j, 0.2, time), abs(first - second) - 0.35))
    assert (np.min(gaps, axis=0) > 0.0).tolist() == [make_way, make_way]
    assert abs(first - 3.0) < 0.35 and not world.moving_after(15.0)


def test_recorded_people_come_and_go_and_their_file_lies_beside_the_parameters(tmp_path):
    (tmp_path / "walks.txt").write_text(ROWS)
    file = parameter_file(tmp_path / "a.yaml", "world.walks: walks.txt")
    world = world_of(file, walks_frame_rate=10.0, walks_skip=0.5)
    assert world.bodies(0.0).centres == pytest.approx([0.25 + 1j])
    assert world.bodies(1.0).centres == pytest.approx([0.75 + 1j, 3 + 0.5j])
    assert not len(world.bodies(3.0).centres) and not world.moving_after(3.0)


@pytest.mark.parametrize(
    "saved",
    [
        ("\ufeffframe,person,x,y\r\n" + ROWS.replace(" ", ",").replace("\n", "\r\n")).encode(),
        ROWS.replace(" ", ";").replace(".", ",").encode(),
        "\n".join(
            ["Walks of 2009", "y [m], x [m], ID, Frame"]
            + [", ".join(row.split()[::-1]) for row in ROWS.splitlines()]
        ).encode(),
        ROWS.replace(" ", "\t").encode("utf-16"),
        ("# Zürich\n\n" + "\n".join(ROWS.replace(" ", ", ").split("\n")[::-1])).encode("latin-1"),
        "\n".join(
            f"{a} {b} {x} 0 {y} 9 0 9" for a, b, x, y in map(str.split, ROWS.splitlines())
        ).encode(),
        ("# columns: y x id frame\n" + BACKWARD).encode(),
        ("Scene 2, 25 fps\n# each frame has a person and x and y\n" + ROWS).encode(),
        ("y x id frame\n" + BACKWARD.replace(" 0.0 ", " −0.0 ").replace("1", "１", 1)).encode(),
        "\n".join(
            [",agent_type,Frame number,note,agent_id,x,y"]
            + [
                f'0,7,{a},"Ann van der Lee, #2",{b},{x},{y}'
                for a, b, x, y in map(str.split, ROWS.splitlines())
            ]
        ).encode(),
        ("frame\t\tid\tx\ty\n" + ROWS.replace(" ", "\t").replace("\n", "\t\t\n")).encode(),
    ],
    ids=[
        *("CSV", "decimal commas", "named columns", "UTF-16", "unsorted", "obsmat"),
        *("header in a comment", "prose", "typeset", "other columns", "aligned"),
    ],
)
def test_a_file_as_people_save_it_gives_the_same_walks(saved, tmp_path):
    (tmp_path / "a").write_text(ROWS)
    (tmp_path / "b").write_bytes(saved)
    clean, other = (
        sorted((walk.times.tolist(), walk.places.tolist()) for walk in read_walks(path, 10.0, 0.0))
        for path in (tmp_path / "a", tmp_path / "b")
    )
    assert clean == other and len(clean) == 2


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "nobody who is seen in two frames"),
        ("x y a b\n" + ROWS, ":1: the header has to name"),
        (ROWS + "50 2 1.0", ":6: a row has 3 values"),
        (ROWS + "50 2 one 1", ":6: a value is not a number"),
        (ROWS + "50 2 nan 1", ":6: a value is NaN"),
        (ROWS + "40 2 0 0", ":6: person 2 is at two places in frame 40"),
        ("n/a 1 0.0 1.0\n" + ROWS, ":1: a value is not a number: 'n/a'"),
        ("#REF!,1,0.0,1.0\n" + ROWS, ":1: a value is not a number: '#REF!'"),
        (ROWS + "1,000 2 1.5 1.5", ":6: the numbers have both points and commas"),
        ("frame,id,x_mm,y_mm\n" + ROWS, ":1: 'x_mm' is another unit"),
        ("frame,id,x,y\n,,cm,cm\n" + ROWS, ":2: 'cm' is another unit"),
        ("id frame east north\n" + ROWS, "the header has to name"),
        ("1 1 0 0 5 0 0 0\n2 1 0 0", ":2: a row has 4 values, but needs 8"),
        ("0 " * 5_000_000, "larger than the limit"),
    ],
    ids=lambda value: value[-12:],
)
def test_a_bad_file_is_refused_with_the_cause(text, cause, tmp_path):
    (tmp_path / "a").write_text(text)
    with pytest.raises(WclfError, match=cause):
        read_walks(tmp_path / "a", 10.0, 0.0)


@pytest.mark.parametrize(
    "values, cause",
    [
        ({"walkers": ["[[0, 0]]", "1, 2"]}, "walker 2 of world.walkers must be a list"),
        ({"walkers": ["[[1e999, 0]]"]}, "has a waypoint over"),
        ({"walkers": ["[[0, 0]]"] * 101}, "limit of 100"),
        ({"walkers": ["[[0, 0]]"] * 3, "walker_speeds": [1.0, 1.0]}, "one for each walker"),
    ],
)
def test_bad_walkers_are_refused_with_the_cause(values, cause):
    with pytest.raises(WclfError, match=cause):
        world_of(**values)
