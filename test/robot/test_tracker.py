"""The tracker, on simulated scans."""

from math import pi

import numpy as np
import pytest

from benchmarks.among_obstacles.worlds import world_settings
from wclf_controller._simulation.robot_loop import drive, pilot_and_base

from .loops import Loop, box

ROOM = box(-3.0, -3.0, 5.0, 3.0)
ROBOTS = ["turtlebot3_burger", "turtlebot4"]


def watch(seconds, robot="turtlebot4", **values):
    """Return the loop of a robot that stands, and each track that it has had."""
    loop, identities = Loop(robot=robot, world__walls=ROOM, **values), set()
    for _ in range(round(seconds / 0.1)):
        identities |= set(loop.run(0.1).pilot.mapper.sorter.tracker.tracks)
    return loop, identities


@pytest.mark.parametrize("walls", [[], ROOM])
@pytest.mark.parametrize("velocity", [0.25j, 0.5j, -0.3 + 0.3j])
def test_a_velocity_is_estimated_while_the_robot_turns(velocity, walls):
    loop = Loop(world__movers=[1.8, -0.6, 0.2, velocity.real, velocity.imag], world__walls=walls)
    loop.on_command = lambda command: (0.0, 0.5)
    found = [now.tracks for now in loop.run(4.0).log[50:] if now.tracks]
    assert len(found) > 20
    for ((_, radius, estimate),) in found:
        assert abs(estimate - velocity) < 0.08 and radius == pytest.approx(0.2, abs=0.04)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("robot", ROBOTS)
@pytest.mark.parametrize("kind", ["scattered", "table_legs", "doorway"])
def test_standing_things_do_not_seem_to_move(kind, robot):
    pilot, base = pilot_and_base(world_settings(kind, 1, robot, {"simulator.start": (0, 0, pi)}))
    assert {pilot.snapshot().tracks for _ in drive(pilot, base)} == {()}


@pytest.mark.parametrize("robot", ROBOTS)
@pytest.mark.parametrize("speed", [0.5, 1.3])
def test_two_legs_are_one_person_with_a_body(speed, robot):
    walk = {"world__walkers": ["[[1.5, -2], [1.5, 2]]"], "world__walker_speeds": [speed]}
    loop, identities = watch(3.0 / speed, robot, **walk)
    ((centre, radius, velocity),) = loop.log[-1].tracks
    assert len(identities) == 1 and radius >= 0.2
    assert abs(centre - (1.5 + 1j)) < 0.2 and abs(velocity - speed * 1j) < 0.25


@pytest.mark.parametrize(
    "route, discs",
    [
        ("[[2, -2], [2, 2]]", [1.0, 0.0, 0.25]),
        ("[[2, -2], [2, 0], [0.8, 0], [0.8, 1]]", []),
        ("[[2, -1], [2, 1], [2, -1]]", []),
    ],
    ids=["behind a pillar", "round corners", "there and back"],
)
def test_a_track_lasts(route, discs):
    loop, identities = watch(
        5.0, world__walkers=[route], world__discs=discs, world__walker_speeds=[0.8]
    )
    (track,) = loop.log[-1].tracks
    assert len(identities) == 1
    assert abs(track.centre - loop.base.world.bodies(loop.base.time).centres[0]) < 0.3


@pytest.mark.parametrize("robot", ROBOTS)
def test_a_cart_keeps_its_track_when_it_comes_back_to_where_it_stood(robot):
    cart = {"world__movers": [1.0, -0.4, 0.2, 0.0, 0.2], "world__mover_times": [4.0, 4.0]}
    loop, identities = watch(14.0, robot, world__movers_pace=True, **cart)
    assert len(identities) == 1
    assert all(now.tracks for now in loop.log if now.time > 8.0)


def test_one_who_stops_stays_a_person_and_is_an_obstacle_to_the_planner():
    loop, identities = watch(12.0, world__walkers=["[[1.5, -2], [1.5, 0]]"])
    ((centre, _, velocity),) = loop.log[-1].tracks
    assert len(identities) == 1 and velocity == 0.0 and abs(centre - 1.5) < 0.2
    loop.send((3.0, 0.0, 0.0))
    assert loop.arrives() and loop.base.least_gap > 0.04


def test_one_who_comes_straight_at_a_driving_robot_in_the_open_is_tracked_early():
    runner = {"world__walkers": ["[[6, 0], [-2, 0]]"], "world__walker_speeds": [1.8]}
    loop = Loop(robot="turtlebot4", **runner)
    loop.on_command = lambda command: (0.3, 0.0)
    loop.send((5.0, 0.0, 0.0))
    assert len(loop.run(1.5).log[-1].tracks) == 1


def test_one_who_walks_half_hidden_behind_another_keeps_a_track():
    routes = ["[[3, -2.5], [3, 2.5]]", "[[3.7, -2.8], [3.7, 4]]"]
    speeds = {"world__walker_speeds": [0.6, 0.74]}
    loop = Loop(
        robot="turtlebot4", world__walls=box(-3.0, -4.0, 6.0, 4.0), world__walkers=routes, **speeds
    )
    first = len(loop.run(3.5).log)
    assert all(len(now.tracks) == 2 for now in loop.run(3.5).log[first:])


def test_two_who_walk_side_by_side_are_two_and_leave_nothing_behind():
    loop, _ = watch(3.5, world__walkers=["[[3, -0.3], [-2, -1.3]]", "[[3, -1], [-2, -2]]"])
    assert len(loop.log[-1].tracks) == 2
    left = loop.log[-1].obstacles
    assert not ((abs(left.real - 1.0) < 3.5) & (abs(left.imag) < 2.5)).any()


@pytest.mark.parametrize(
    "least, radius, expected", [(0.22, 0.035, 0.22), (0.3, 0.035, 0.3), (0.22, 0.35, 0.35)]
)
def test_no_track_is_smaller_than_the_parameter(least, radius, expected):
    loop, _ = watch(4.0, world__movers=[2.5, 0.3, radius, -0.25, 0], obstacles__mover_radius=least)
    assert loop.log[-1].tracks[0].radius == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("robot", ROBOTS)
def test_a_cart_that_turns_round_does_not_seem_to_stand(robot):
    cart = {"world__movers": [0.8, -0.4, 0.2, 0.0, 0.25], "world__mover_times": [0.0, 3.0]}
    loop, _ = watch(12.0, robot, world__movers_pace=True, **cart)
    speeds = [abs(track.velocity) for now in loop.log[100:] for track in now.tracks]
    assert len(speeds) > 100 and min(speeds) > 0.0


def test_a_lost_tower_is_found_again_but_a_table_leg_is_no_robot():
    tower = {"world__movers": [1.0, -0.9, 0.035, 0.0, 0.2], "world__mover_times": [2.0, 7.0]}
    loop, _ = watch(9.0, world__discs=[-0.8, 0.3, 0.035], **tower)
    ((place, _, _),) = loop.log[-1].tracks
    for _ in range(60):  # until it has sunk into the background
        loop.run(0.05).pilot.mapper.sorter.tracker.drop_near(np.array([place]))
    assert not loop.log[-1].tracks
    ((again, _, _),) = loop.run(1.0).log[-1].tracks
    assert abs(again - place) < 0.05 and place.real == pytest.approx(1.0, abs=0.05)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("seed", [0, 1])
def test_a_tower_that_parks_far_off_is_known_again_from_nearby(seed):
    near, far = [-1.0, -0.9, 0.035, 0.0, 0.2], [3.0, -0.6, 0.035, 0.2, 0.2]
    towers = {"world__movers": near + far, "world__mover_times": [2.0, 3.0, 5.0, 4.0]}
    loop = Loop(robot="turtlebot4", world__walls=ROOM, simulator__seed=seed, **towers).run(5.0)
    loop.on_command = lambda command: (0.0, 1.0)  # in a turn, nothing so far off proves to move
    loop.run(4.5).on_command = lambda command: command
    loop.run(4.0).send((2.8, 0.2, 0.0))
    assert loop.arrives()
    assert any(abs(track.centre - (3.8 + 0.2j)) < 0.1 for track in loop.log[-1].tracks)


def test_legs_that_stand_count_as_a_person_only_while_somebody_walks_about():
    standing, walking = "[[1.5, 0]]", "[[-1, -2], [-1, 2]]"
    for walkers, count in ([standing], 0), ([standing, walking], 1):
        loop, _ = watch(3.0, world__walkers=walkers)
        discs = loop.pilot.mapper.world.expected
        assert sum(abs(disc.centre - 1.5) < 0.15 for disc in discs) == count
