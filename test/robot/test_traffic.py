"""Things that move."""

from math import pi

import pytest

from benchmarks.among_obstacles.crossing import crossed, paced, untouched
from benchmarks.among_obstacles.worlds import world_settings
from wclf_controller._simulation.robot_loop import drive, pilot_and_base

from .loops import Loop, box

ROOM = box(-3.0, -3.0, 5.0, 3.0)


@pytest.mark.parametrize("walls", [[], ROOM])
@pytest.mark.parametrize("velocity", [0.15j, 0.5j, -0.3 + 0.3j])
def test_a_velocity_is_estimated_while_the_robot_turns(velocity, walls):
    loop = Loop(world__movers=[1.8, -0.6, 0.2, velocity.real, velocity.imag], world__walls=walls)
    loop.on_command = lambda command: (0.0, 1.0)
    found = [now.tracks for now in loop.run(3.0).log[30:] if now.tracks]
    assert len(found) > 20
    for ((_, radius, estimate),) in found:
        assert abs(estimate - velocity) < 0.08 and radius == pytest.approx(0.2, abs=0.04)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("robot", ["turtlebot3_burger", "turtlebot4"])
@pytest.mark.parametrize("kind", ["scattered", "table_legs", "doorway"])
def test_standing_things_do_not_seem_to_move(kind, robot):
    pilot, base = pilot_and_base(world_settings(kind, 1, robot, {"simulator.start": (0, 0, pi)}))
    assert {pilot.snapshot().tracks for _ in drive(pilot, base)} == {()}


def test_the_robot_lets_a_person_cross_and_goes_on():
    loop = Loop((3.0, 0.0, 0.0), world__movers=[1.5, -2.8, 0.2, 0.0, 0.4], world__walls=ROOM)
    assert loop.arrives() and loop.base.least_gap > 0.05
    waiting = [now for now in loop.log if "giving way" in now.reason]
    assert min(now.command[0] for now in waiting) < 0.05


def test_a_person_who_passes_well_behind_costs_no_time():
    busy, quiet = (
        Loop((3.0, 0.0, 0.0), world__movers=movers, world__walls=ROOM)
        for movers in ([0.5, -2.5, 0.2, 0.0, 0.25], [])
    )
    assert busy.arrives() and quiet.arrives() and busy.base.time <= 1.02 * quiet.base.time


def test_the_robot_steps_out_of_the_lane_of_one_who_comes_head_on():
    assert Loop((4.0, 0.0, 0.0), world__movers=[4.5, 0.05, 0.2, -0.3, 0.0]).arrives()


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("seed", range(6))
def test_seeded_crossings(seed):
    assert untouched(crossed(seed, "turtlebot3_burger"))


@pytest.mark.slow
def test_an_endless_file_of_people_ends_in_blocked_and_not_in_contact():
    """The file lasts 80 s, because a try at going round it starts the wait anew."""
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
