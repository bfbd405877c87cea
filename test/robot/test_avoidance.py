"""Driving among things that move."""

from itertools import groupby, product

import numpy as np
import pytest

from benchmarks.among_obstacles.crossing import crossed, paced, untouched
from benchmarks.among_people.contacts import OURS, Contacts
from benchmarks.among_people.fleet import Swap, swapped
from benchmarks.among_people.house import visited
from wclf_controller._robot.barriers.people import Stop
from wclf_controller._robot.base.limits import Profile
from wclf_controller._robot.geometry import Disc
from wclf_controller._robot.guidance.avoidance.chooser import Avoidance
from wclf_controller._robot.guidance.path_source import Route

from .loops import Loop, box

ROOM = box(-3.0, -3.0, 9.0, 3.0)
FAST = {"limits__max_linear_velocity": 1.0, "limits__max_wheel_velocity": 1.0}
NIMBLE = FAST | {"limits__max_wheel_acceleration": 0.0, "limits__allow_reverse": True}


def among(*routes, goal=(4.0, 0.0, 0.0), speed=0.8, walls=ROOM, **values):
    people = {"world__walkers": list(routes), "world__walker_speeds": [speed]}
    return Loop(goal, "turtlebot4", world__walls=walls, **people, **values)


def contacts(loop, seconds):
    found = Contacts()
    while loop.base.time < seconds:
        loop.step()
        found.note(loop.base.disc, loop.base.world, loop.base.time)
    return found


def test_the_robot_gives_way_to_one_who_crosses_and_goes_on():
    loop = Loop((3.0, 0.0, 0.0), world__movers=[1.5, -2.8, 0.2, 0.0, 0.4], world__walls=ROOM)
    assert loop.arrives() and loop.base.least_gap > 0.1
    assert any("giving way" in now.reason for now in loop.log)


@pytest.mark.slow
def test_one_who_passes_far_off_changes_no_command():
    busy, quiet = among("[[-2.5, -2.5], [-2.5, 2.5]]"), among()
    assert busy.arrives() and quiet.arrives() and any(now.tracks for now in busy.log)
    assert [now.command for now in busy.log] == [now.command for now in quiet.log]


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("offset, limits", list(product((0.0, 0.2, -0.2), ({}, FAST, NIMBLE))))
def test_one_who_comes_head_on_is_passed_politely_and_without_dithering(offset, limits):
    loop = among(f"[[8, {offset}], [-2, {offset}]]", goal=(6.0, 0.0, 0.0), **limits)
    assert loop.arrives() and loop.base.least_gap > 0.15
    asides = np.array([now.pose[1] for now in loop.log if abs(now.pose[1]) > 0.1])
    *_, last = sides = [side for side, _ in groupby(np.sign(asides))]
    # At first sight, a single shin may seem to head for the other side.
    assert len(sides) <= 2 and (last * asides).min() > -0.3


@pytest.mark.slow
def test_a_group_is_dodged_as_a_whole():
    assert among(*(f"[[7, {y}], [-2, {y}]]" for y in (-0.1, 0.6, 1.3)), speed=0.6).arrives()


@pytest.mark.slow
def test_in_a_corridor_it_dodges_to_the_side_that_has_room():
    loop = among("[[6, 0.05], [-2, 0.05]]", speed=0.5, walls=box(-3.0, -0.3, 9.0, 1.2))
    assert loop.arrives() and max(now.pose[1] for now in loop.log) > 0.45


def test_on_a_given_path_it_only_waits():
    loop = among("[[1.5, -2.8], [1.5, 2.8]]", goal=None, speed=0.55)
    loop.send((3.0, 0.0, 0.0), Route(tuple(np.linspace(0.0, 3.0, 30) + 0j), exact=True))
    assert loop.arrives() and max(abs(now.pose[1]) for now in loop.log) < 0.05
    assert any("giving way" in now.reason for now in loop.log)


def test_it_leaves_its_final_turn_for_one_who_walks_through_the_goal():
    slow_turn = {"limits__max_angular_velocity": 0.7}
    loop = among("[[0, -2.8], [0, 2.8]]", goal=(0.0, 0.0, 3.0), speed=0.5, **slow_turn)
    assert loop.arrives() and max(abs(now.pose[0]) for now in loop.log) > 0.4


@pytest.mark.sweep(quick=3)
@pytest.mark.parametrize("limits", [{}, FAST, NIMBLE], ids=["slow", "fast", "nimble"])
@pytest.mark.parametrize(
    "route",
    ["[[7, 0], [-2, 0]]", "[[7, 0.3], [-2, -0.3]]", "[[6, 2.8], [0, -1.5]]", "[[1, 0], [4, 0]]"],
    ids=["head-on", "nearly so", "aslant", "leads and stops dead"],
)
def test_the_barrier_alone_drives_into_nobody(route, limits, monkeypatch):
    monkeypatch.setattr(Avoidance, "update", lambda *_: None)
    found = contacts(among(route, goal=(7.0, 0.0, 0.0), speed=1.2, **limits), 9.0)
    assert not found.drove_into
    assert found.touched or route != "[[7, 0], [-2, 0]]"


@pytest.mark.parametrize("ahead, meets", [(0.05, True), (-0.4, False)])
def test_one_from_the_side_counts_if_a_small_error_would_bring_them_in_front(ahead, meets):
    stop = Stop((0.0, 0.0, 0.0), 0.2, Profile(0.3, 0.7, 0.1), late=0.1)
    person = Disc(complex(ahead, 1.3), 0.22, -1.5j)
    assert stop.meets(np.array([0.3]), [person]).tolist() == [meets]


def test_teleop_drives_into_nobody():
    loop, found = among("[[7, 0], [-2, 0]]", goal=None, speed=1.2, **FAST), Contacts()
    while loop.base.time < 6.0:
        loop.pilot.on_teleop((1.0, 0.0), loop.base.time)
        loop.step()
        found.note(loop.base.disc, loop.base.world, loop.base.time)
    assert found.touched and not found.drove_into and loop.base.path_length > 0.8


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("seed", range(6))
def test_seeded_crossings(seed):
    assert untouched(crossed(seed, "turtlebot3_burger"))


@pytest.mark.slow
def test_an_endless_file_of_people_ends_in_blocked_and_not_in_contact():
    people = [v for i in range(45) for v in (1.5, -1.5 - 0.9 * i, 0.2, 0.0, 0.5)]
    loop = Loop((3.0, 0.0, 0.0), world__movers=people).reach("blocked", 75.0)
    assert "keep getting in the way" in loop.reason and loop.arrives()


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("speed, reach", [(0.3, 0.5), (0.7, 0.3), (0.5, 1.0)])
def test_the_strip_of_one_who_paces_is_driven_round(speed, reach):
    values = {"world__mover_times": [0.0, 2.0 * reach / speed], "world__movers_pace": True}
    loop = Loop(world__movers=[1.5, -reach, 0.2, 0.0, speed], world__walls=ROOM, **values)
    loop.run(5.0).send((3.0, 0.0, 0.0))
    assert loop.arrives() and loop.base.least_gap > 0.04


@pytest.mark.slow
def test_one_who_paces_in_a_corridor_is_not_touched():
    assert paced(1, "turtlebot3_burger")[1] is None


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("robot, door", list(product(("turtlebot4", "turtlebot3_burger"), (0, 1))))
def test_two_robots_that_see_only_towers_swap_places(robot, door):
    run = swapped(Swap(robot, 2, door, towers=True, seed=100))
    assert run.arrived == 2 and run.gap > 0.02


@pytest.mark.slow
def test_after_a_standoff_the_robot_backs_off_and_is_blocked_there():
    corridor = box(-2.0, -0.4, 5.0, 0.4)
    loop = among("[[4, 0], [1.5, 0]]", goal=None, walls=corridor).run(5.0)
    loop.send((4.0, 0.0, 0.0))
    nearest = loop.reach("blocked").base.pose[0]
    loop.reach("driving", 20.0).reach("blocked")
    assert loop.base.pose[0] < nearest - 0.5 and not loop.base.collisions


@pytest.mark.slow
def test_a_house_with_people_who_make_way():
    run = visited(100, "turtlebot4", OURS)
    assert run.arrived and not run.contacts.drove_into
