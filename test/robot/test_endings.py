"""Every goal ends, or stays blocked, within the time that the manual states."""

from itertools import groupby

import pytest

from benchmarks.among_obstacles.endings import ending, ending_settings
from wclf_controller._robot.guidance.path_source import Route
from wclf_controller._simulation.world import World

from .loops import Loop, box

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
HURRIED = {"obstacles.max_detour": 5.0, "obstacles.retry_time": 5.0, "goal.time_allowance": 0.2}
"""Keeps the hopeless runs short, and makes the limit bind."""


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("seed", range(16))
def test_in_any_static_world_with_any_flaws(seed):
    run = ending(ending_settings(seed, HURRIED))
    assert run.state in ("arrived", "stalled", "fault", "blocked") and run.time <= run.promised


def treadmill(**values):
    """The wheels spin in an empty hall, so only the localiser knows: the goal keeps receding."""
    loop = Loop(simulator__wheel_slip=1.0, simulator__localiser="amcl", **values)
    loop.send((1.0, 0.0, 0.0), frame="map")
    return loop


def test_a_goal_that_nothing_else_ends_is_given_up_at_the_stated_time():
    loop = treadmill(obstacles__max_detour=2.0, goal__time_allowance=0.25)
    assert loop.finish() == "stalled" and "goal.time_allowance" in loop.reason
    assert loop.base.time == pytest.approx(0.25 * (60.0 + 4.8 + 6.0 / 0.21), rel=0.05)


def test_sending_the_path_again_does_not_put_that_off():
    loop = treadmill(obstacles__max_detour=2.0, goal__time_allowance=0.25)
    while loop.pilot.active and loop.base.time < 40.0:
        loop.send((1.0, 0.0, 0.0), Route((1e-4j * len(loop.log),), exact=True), "map")
        loop.run(1.0)
    assert loop.state == "stalled" and loop.base.time < 30.0


@pytest.mark.slow
def test_a_long_wait_is_not_counted():
    values = {"obstacles__max_detour": 0.0, "goal__time_allowance": 0.3}
    loop = Loop((1.5, 0.0, 0.0), world__discs=[0.7, 0.0, 0.1], **values).reach("blocked")
    loop.run(40.0).change_world(World())
    assert loop.arrives()


@pytest.mark.slow
def test_a_blocked_robot_looks_again_three_times_and_then_stays():
    values = {"world__walls": box(1.7, -0.3, 2.3, 0.3), "obstacles__retry_time": 3.0}
    loop = Loop((2.0, 0.0, 0.0), "turtlebot4", simulator__start=(0.8, 0.0, 0.0), **values)
    states = [state for state, _ in groupby(now.state for now in loop.run(110.0).log)]
    assert states.count("blocked") <= 4 and {now.state for now in loop.log[-300:]} == {"blocked"}
