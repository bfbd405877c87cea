"""Given paths, and poses to pass through."""

from math import nan, pi

import numpy as np
import pytest

from wclf_controller._robot.geometry import STOP
from wclf_controller._robot.guidance.path_source import MAX_ROUTE_POINTS, Route
from wclf_controller._robot.localisation.frames import Transform
from wclf_controller._robot.planning.smoother import resampled
from wclf_controller._simulation.world import World

from .loops import Loop, box

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
TURN = np.linspace(0.0, 2.0 * pi, 120)


def staircase(points):
    even = resampled(np.array(points, complex), 0.02)
    return 0.05 * np.round(even / 0.05)


PATHS = {
    "corner": [0, 1.0, 1 + 1j],
    "staircase with repeats": staircase([0, 1 + 0.3j, 1.5 + 1.5j]),
    "a loop that crosses itself": [0, 1.5, 1.5 + 0.7j, 0.8 + 0.7j, 0.8 - 0.7j],
    "an end at the start": 0.5j - 0.5j * np.exp(1j * TURN),
    "a figure of eight": np.sin(TURN) + 0.5j * np.sin(2.0 * TURN),
}


def follow(loop, points, exact=True, frame=""):
    *before, end = map(complex, points)
    return loop.send((end.real, end.imag, 0.0), Route(tuple(before), exact), frame)


def trail(loop):
    return np.array([complex(*now.pose[:2]) for now in loop.log])


def apart(points, others):
    return np.abs(points[:, None] - others).min(axis=1).max()


def slowest_under_way(loop):
    return min(now.command[0] for now in loop.log[30:] if now.distance_left > 0.2)


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("name", PATHS)
def test_all_of_a_path_is_followed_without_stopping(name):
    loop, path = Loop(), resampled(np.array(PATHS[name], complex), 0.005)
    follow(loop, PATHS[name])
    assert loop.arrives()
    assert apart(trail(loop), path) < 0.06 and apart(path, trail(loop)) < 0.07
    assert slowest_under_way(loop) > 0.05


def test_a_path_that_doubles_back_is_followed_to_its_tip():
    loop = Loop()
    follow(loop, [0, 1.0, 0.2])
    assert loop.arrives() and trail(loop).real.max() > 0.85


@pytest.mark.parametrize("path", [[0.5 + 0.5j], [1.0, 1.0, 1.0], [0.0, 0.0], [0.5j, 2 + 0.5j]])
def test_odd_paths_end_at_their_last_point(path):
    loop = Loop()
    follow(loop, path)
    assert loop.arrives()


def test_a_new_path_every_second_causes_no_jerk():
    loop, end = Loop(simulator__start=(0.0, 0.0, 0.3)), 3.0 + 1.0j
    while loop.state in ("waiting", "driving", "aligning"):
        follow(loop, [*staircase([complex(*loop.base.pose[:2]), end]), end])
        loop.run(1.0, lambda: loop.state == "arrived")
    commands = np.array([now.command for now in loop.log[20:] if now.distance_left > 0.3])
    assert loop.arrives() and commands[:, 0].min() > 0.18
    assert np.abs(np.diff(commands[:, 1])).max() < 0.12


def test_the_robot_waits_on_the_path_for_what_stands_on_it():
    walls = box(-1.0, -1.5, 3.0, 1.5)
    loop = Loop(world__discs=[1.0, 0.05, 0.1], world__walls=walls)
    follow(loop, [0, 2.0])
    assert "stands on the path" in loop.reach("blocked").reason
    assert loop.run(10.0).state == "blocked" and loop.log[-1].command == STOP
    loop.change_world(World([], walls))
    assert loop.arrives() and np.abs(trail(loop).imag).max() < 0.05


def test_a_path_that_grazes_the_margin_is_followed_just_beside():
    loop = Loop(world__discs=[1.0, 0.24, 0.1])
    follow(loop, [0, 2.0])
    assert loop.arrives() and np.abs(trail(loop).imag).max() < 0.07


def test_a_path_in_the_map_follows_the_localisation():
    def lookup(parent, child):
        shift = 0.1 * (loop.base.time > 3.0)
        return Transform((0.0, shift, 0.0), loop.base.time + 1e-3) if child == "map" else None

    loop = Loop(lookup=lookup)
    follow(loop, [0, 2.0, 2 + 1j], frame="map")
    assert loop.finish() == "arrived"
    assert apart(np.array([1.5 + 0.1j, 2 + 1.1j]), trail(loop)) < 0.02


@pytest.mark.parametrize("discs", [[], [0.5, 0.05, 0.1, 1.6, 1.0, 0.15]])
def test_poses_are_passed_in_order_without_stopping(discs):
    loop, places = Loop(world__discs=discs), [1.0, 1 + 1j, 2.2 + 1j, 2.2]
    follow(loop, places, exact=False)
    assert loop.arrives() and slowest_under_way(loop) > 0.03
    distances = np.abs(trail(loop) - np.array(places)[:, None])
    assert distances.min(axis=1).max() < 0.1 and (np.diff(distances.argmin(axis=1)) > 0).all()
    assert list(dict.fromkeys(now.poses_left for now in loop.log)) == [3, 2, 1, 0]


def test_a_route_whose_later_leg_is_shut_is_blocked_rather_than_stalled():
    loop = Loop(world__walls=[2.2, -2.0, 2.2, 2.0], obstacles__max_detour=1.0)
    follow(loop, [1 + 0.5j, 2.8], exact=False)
    assert loop.reach("blocked", 20.0).run(6.0).state == "blocked"


@pytest.mark.slow
def test_a_long_round_of_poses_ends_where_it_began():
    loop, places = Loop(), [2.0, 2 + 2j, 4 + 2j, 4 + 4j, 4j, 0.0]
    follow(loop, places, exact=False)
    assert loop.arrives(120.0) and apart(np.array(places), trail(loop)) < 0.1


@pytest.mark.parametrize(
    "points, cause",
    [
        ([0, complex(nan, 0), 1], "point 1 holds NaN"),
        ([0.0] * (MAX_ROUTE_POINTS + 2), "more than the limit of 20,000"),
        ([0, 1e300, 1], "longer than the limit"),
    ],
    ids=["NaN", "many", "long"],
)
def test_a_bad_path_is_refused_and_the_robot_stops(points, cause):
    loop = Loop((1.0, 0.0, 0.0)).run(1.0)
    assert follow(loop, points) == STOP
    assert (loop.state, loop.pilot.active) == ("fault", False) and cause in loop.reason


def test_a_blocked_robot_stays_put_and_blocked_while_the_path_is_sent_again():
    loop = Loop(world__discs=[1.0, 0.05, 0.1])
    follow(loop, [0, 2.0])
    start = len(loop.reach("blocked").log)
    for _ in range(5):
        follow(loop, [complex(*loop.base.measure()[:2]), 2.0])
        loop.run(1.0)
    assert {(now.state, now.command) for now in loop.log[start:]} == {("blocked", STOP)}
