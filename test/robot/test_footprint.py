"""Outlines other than a disc."""

from math import pi

import numpy as np
import pytest

from wclf_controller import WclfError
from wclf_controller._parameters.footprint import parse_footprint
from wclf_controller._robot.barriers.barrier import Situation
from wclf_controller._robot.barriers.obstacles import clearance_rows
from wclf_controller._robot.base.footprint import Footprint
from wclf_controller._robot.base.limits import Profile
from wclf_controller._robot.geometry import ORIGIN, along_arc, from_frame, to_frame

from ..helpers import burger
from .loops import Loop, box

LONG = "[[0.3, 0.1], [0.3, -0.1], [-0.1, -0.1], [-0.1, 0.1]]"
SMALL = "[[0.13, 0.1], [0.13, -0.1], [-0.17, -0.1], [-0.17, 0.1]]"
BRAKING = Profile(9.0, 1.0, 1.0)
NOTCHED = "[[0.3, 0.2], [0.1, 0], [0.3, -0.2], [-0.2, -0.2], [-0.2, 0.2]]"


@pytest.mark.parametrize(
    "text",
    [
        "[[-.1,-.1],[+0.3,-1e-1],[0.3,0.1],[-0.1,0.1]]",
        " [ [0.3, 0.1],\n [0.3, -0.1], [-0.1, -0.1], [-0.1, 0.1], [0.3, 0.1] ] ",
    ],
)
def test_any_spelling_and_either_winding_give_the_same_outline(text):
    assert set(parse_footprint(text)) == set(parse_footprint(LONG))
    footprint = Footprint(9.0, parse_footprint(text))
    assert (footprint.inner, footprint.outer) == pytest.approx((0.1, 0.1**0.5))


@pytest.mark.parametrize(
    "text, message",
    [
        ("[[0.1, 0.1], [0.1, -0.1]]", "has 2 corners"),
        ("[[0.1, 0.1, 0], [0.1, -0.1], [-0.1, 0]]", "pairs in metres"),
        ("[[0,1, 0,1], [0,1, -0,1], [-0,1, 0]]", "pairs in metres"),
        ("[[nan, 0.1], [0.1, -0.1], [-0.1, 0]]", "pairs in metres"),
        ("__import__('os')", "pairs in metres"),
        ("[[1, 1], [-1, -1], [1, -1], [-1, 1]]", "crosses itself"),
        ("[[-1, 0], [0, 0], [1, 0]]", "no area"),
        ("[[1, 1], [2, 1], [2, 2]]", r"enclose \(0, 0\)"),
        ("[[254, 215], [-254, 215], [0, -1e999]]", "in metres"),
        ("[" * 100_000, "longer than"),
    ],
    ids=range(10),
)
def test_a_malformed_footprint_names_the_cause(text, message):
    with pytest.raises(WclfError, match=f"robot.footprint .*{message}"):
        burger(robot__footprint=text)


def test_gaps_are_signed_distances():
    points = np.array([0.25, 0.0, 0.2 + 0.15j, -0.5 - 0.6j])
    gaps = Footprint(0.0, parse_footprint(NOTCHED)).gaps(points)[0]
    assert gaps == pytest.approx([0.15 / 2**0.5, -0.1, -0.05 / 2**0.5, 0.5])


def row_for(point, radius, rest, footprint, coasting):
    known = {"rest": rest, "footprint": footprint, "margin": 0.0, "braking": BRAKING}
    now = Situation(**dict.fromkeys(Situation._fields) | known)
    return clearance_rows(now, np.array([point]), radius, coasting)[0]


@pytest.mark.parametrize("text", ["", LONG, NOTCHED])
def test_each_row_is_the_derivative_of_its_gap(text):
    footprint, random = Footprint(0.2, parse_footprint(text)), np.random.default_rng(0)
    pose = 0.3, -0.2, 0.7
    for _ in range(100):
        centre = complex(*pose[:2]) + random.uniform(0.5, 1.0) * np.exp(7j * random.random())
        v, w = 10.0 * random.normal(size=2)

        def gap(time, v=v, w=w, centre=centre):
            place = np.array([centre])
            return footprint.gaps(to_frame(along_arc(pose, v * time, w * time), place))[0][0] - 0.05

        per_v, per_w, bound = row_for(centre, 0.05, pose, footprint, (0.0, 0.0))
        assert per_v * v + per_w * w == pytest.approx((gap(-1e-7) - gap(1e-7)) / 2e-7, abs=1e-5)
        assert bound == pytest.approx(BRAKING.speeds(gap(0.0)), abs=1e-5)


@pytest.mark.parametrize("text", ["", LONG])
@pytest.mark.parametrize("velocity", [(1.2, 0.0), (0.6, -0.8), (-0.8, 0.3)])
@pytest.mark.parametrize("side", [0.5j, -0.5j])
def test_a_row_knows_that_a_coasting_base_comes_to_rest_sideways_of_its_turn(text, velocity, side):
    footprint = Footprint(0.2, parse_footprint(text))
    lag, velocity = 0.5, np.array(velocity)
    rest = along_arc(ORIGIN, *lag * velocity)
    point = from_frame(rest, np.array([side]))

    def gap(time, command):
        pose = along_arc(ORIGIN, *time * velocity)
        coasting = lag * velocity + time * (command - velocity)
        return footprint.gaps(to_frame(along_arc(pose, *coasting), point))[0][0]

    commands = np.array([(1.0, 1.0), (-1.0, -1.0)])
    rates = [(gap(1e-6, command) - gap(0.0, command)) / 1e-6 for command in commands]
    closing = commands[np.argmin(rates)]
    row = row_for(point[0], 0.0, rest, footprint, tuple(lag * velocity))
    assert -np.dot(row[:2], closing) == pytest.approx(min(rates), rel=0.03)


def test_a_corner_never_swings_into_a_wall():
    walls = [-2.0, 0.22, 2.0, 0.22]
    loop = Loop(
        (0.0, 0.0, pi / 2),
        robot__footprint=LONG,
        world__walls=walls,
        simulator__scan_driver="ideal",
        obstacles__blind_range=0.0,
    )
    loop.run(20.0, lambda: not loop.pilot.active)
    assert loop.state in ("stalled", "blocked") and loop.base.least_gap > 0.02


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("y, yaw", [(0.0, 0.0), (0.8, 0.0), (-1.0, 2.0)])
def test_a_rectangle_takes_a_door_that_its_disc_would_not(y, yaw):
    walls = [*box(-2.0, -2.5, 5.0, 2.5), 1.5, -2.5, 1.5, -0.31, 1.5, 0.31, 1.5, 2.5]
    assert Loop(
        (3.5, 1.0, 0.0), "jackal", world__walls=walls, simulator__start=(0, y, yaw)
    ).arrives()


def test_a_passage_is_tried_even_if_a_corner_would_scrape_on_the_planned_path():
    walls = [*box(-1, -1, 4, 1), *box(1, 0.165, 1.5, 1), *box(1, -1, 1.5, -0.165)]
    values = {"robot__footprint": SMALL, "obstacles__sensor_x": 0.0}
    assert Loop((3.0, 0.15, 0.0), "turtlebot3_waffle_pi", world__walls=walls, **values).arrives()


@pytest.mark.parametrize("goal", [(-2.0, 0.6, 0.0), (2.0, 1.0, pi)])
def test_a_rectangle_beside_a_wall_gets_away(goal):
    values = {"world__walls": box(-3.0, -0.3, 3.0, 2.0)}
    assert Loop(goal, "jackal", **values).arrives()
