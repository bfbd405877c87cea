"""Standing obstacles in closed loop: planning, the obstacle map, and being blocked."""

from math import pi

import numpy as np
import pytest

from benchmarks.among_obstacles.worlds import drive_world
from wclf_controller._maps import OccupancyMap
from wclf_controller._robot.geometry import STOP
from wclf_controller._robot.guidance.navigator import Navigator
from wclf_controller._robot.localisation.frames import Odometry, Transform
from wclf_controller._simulation.robot_loop import simulate_robot
from wclf_controller._simulation.world import World

from ..helpers import burger
from .loops import Loop, box

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
AHEAD = (2.0, 0.0, 0.0)
ROOM = box(-1.0, -1.5, 3.0, 1.5)
SHUT, OPEN = [*ROOM, 1, -1.5, 1, 1.5], [*ROOM, 1, -1.5, 1, 0.3, 1, 0.9, 1, 1.5]
MAZE = [*box(-1, -1, 5, 3), 1, -1, 1, 2, 3, 3, 3, 0, 1, 2, 2.2, 2, 3, 0, 1.8, 0]


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("robot", ["turtlebot3_burger", "turtlebot4"])
@pytest.mark.parametrize(
    "kind",
    ["scattered", "on_the_line", "doorway", "by_a_wall", "corner", "table_legs", "dead_end"],
)
def test_arrives_without_collision(robot, kind):
    runs = [drive_world(kind, seed, robot) for seed in range(2)]
    assert [(run.state, run.collisions) for run in runs] == [("arrived", 0)] * 2


def test_a_free_line_is_driven_as_if_there_were_no_lidar():
    seeing, blind = (Loop(AHEAD, world__walls=ROOM, obstacles__source=s) for s in ("auto", "off"))
    assert seeing.arrives() and blind.arrives()
    assert [now.command for now in seeing.log] == [now.command for now in blind.log]


def test_a_sheet_that_the_lidar_has_come_into_line_with_is_kept():
    lidar = {"simulator__scan_beams": 360, "simulator__scan_field_of_view": 2.0 * pi}
    loop = Loop(robot="jackal", world__walls=[*box(-3, -3, 3, 3), 0.356, 0.4, 0.356, 1.5], **lidar)
    for step in range(11):
        loop.base.pose = (0.03 * step, 0.0, 0.008)
        loop.run(0.2)
    assert np.abs(loop.run(1.0).log[-1].obstacles - complex(0.356, 0.4)).min() < 0.04


def test_scans_are_not_overdue_in_a_simulation_at_quarter_speed():
    loop = Loop(AHEAD, world__walls=ROOM)
    pilot, base, states = loop.pilot, loop.base, []
    for step in range(80):
        now = 4.0 * base.time
        if step < 60 and (scan := base.lidar.poll(base.time, base.pose)):
            pilot.on_scan(scan, now)
        base.send(pilot.on_odometry(Odometry(base.time, base.measure()), now) or STOP)
        base.advance(0.05)
        states.append(loop.state)
    assert set(states[:60]) == {"driving"} and "no scan for over" in loop.reason


def test_without_scans_the_collision_is_counted():
    values = {"world__discs": [1.0, 0.0, 0.2], "obstacles__source": "off"}
    run = simulate_robot(burger(simulator__goal=AHEAD, **values))
    assert run.outcome == "fault" and "1 collision" in run.reason


@pytest.mark.sweep(quick=3)
@pytest.mark.parametrize("wall", [0.25, 1.0])
@pytest.mark.parametrize(
    "values",
    [{}, {"simulator__delay": 0.3, "simulator__lag": 0.5}, {"simulator__scan_rate": 2.0}],
    ids=str,
)
def test_the_rows_alone_stop_the_robot_short_of_a_wall(values, wall, monkeypatch):
    monkeypatch.setattr(Navigator, "update", lambda *_: None)
    loop = Loop(AHEAD, world__walls=[wall, -5.0, wall, 5.0], **values)
    assert loop.finish() == "stalled" and 0.02 < loop.base.least_gap < 0.09
    assert "obstacles leave no room" in loop.reason and "wheels" not in loop.reason


def test_a_rod_that_appears_short_of_the_rest_pose_stops_a_slow_base_at_once():
    values = {"simulator__delay": 0.5, "simulator__lag": 0.7, "obstacles__blind_range": 0.0}
    loop = Loop((4.0, 0.0, 0.0), **values).run(6.0)
    loop.change_world(World([loop.base.pose[0] + 0.2, loop.base.pose[1], 0.01]))
    assert abs(loop.run(0.5).log[-1].command[0]) < 1e-9


@pytest.mark.slow
def test_in_a_maze_v_only_rises_with_a_new_path_and_runs_repeat_exactly():
    loop, twin = (Loop((4.0, 0.0, 0.0), world__walls=MAZE) for _ in range(2))
    paths, rises, falls = [None, None], 0, 0
    while loop.state in ("waiting", "driving"):
        paths.append(loop.pilot.goal_tracker.selector.source.path)
        loop.step()
        steps = [now.step for now in loop.log[-2:]]
        if paths[-1] is paths[-2] and [s and s.mode for s in steps] == ["decrease"] * 2:
            change = steps[1].V ** 0.5 - steps[0].V ** 0.5
            rises, falls = rises + (change > 0.004), falls + (change < 0.0)  # 1 mm of noise
    assert rises == 0 and falls > 500
    assert loop.arrives() and twin.arrives() and twin.base.pose == loop.base.pose


@pytest.mark.slow
def test_the_obstacle_map_survives_drift():
    drift = {"simulator__odom_distance_drift": 0.04, "simulator__odom_yaw_drift": 0.02}
    loop = Loop(world__walls=MAZE, **drift)
    for goal in ((4.0, 0.5, 0.0), (0.0, 0.5, 0.0)):
        loop.send(goal)
        assert loop.finish(150.0) == "arrived" and loop.base.collisions == 0


def test_inside_the_margin_the_robot_turns_and_drives_away():
    values = {"obstacles__blind_range": 0.0, "world__walls": [0.125, -2.0, 0.125, 2.0]}
    assert Loop((-1.0, 0.2, 0.0), **values).arrives()
    assert Loop((-0.1, 1.0, 0.0), simulator__start=(0.0, 0.0, pi / 2), **values).arrives()


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("driver", ["lds01", "ideal"])
@pytest.mark.parametrize(
    "before, after, reason",
    [
        (World([2.0, 0.0, 0.03]), World(), "goal is inside an obstacle"),
        (World([], SHUT), World([], OPEN), "no way round"),
    ],
    ids=["goal freed", "door opened"],
)
def test_blocked_waits_and_goes_on_when_a_path_opens(before, after, reason, driver):
    loop = Loop(AHEAD, simulator__scan_driver=driver)
    loop.change_world(before)
    assert reason in loop.reach("blocked").reason and loop.log[-1].command == STOP
    driven = loop.run(1.0).base.path_length
    assert loop.run(10.0).state == "blocked" and loop.base.path_length - driven < 0.001
    loop.change_world(after)
    assert loop.arrives()


@pytest.mark.slow
@pytest.mark.parametrize("retry_time, state", [(5.0, "arrived"), (0.0, "blocked")])
def test_a_door_that_opens_out_of_sight_is_found_by_looking_again(retry_time, state):
    walls = box(1.4, -0.6, 2.6, 0.6)
    loop = Loop(AHEAD, world__walls=walls, obstacles__retry_time=retry_time).reach("blocked", 90.0)
    here, sides = complex(*loop.base.pose[:2]), np.reshape(walls, (4, 4))
    farthest = np.abs(sides @ [0.5, 0.5j, 0.5, 0.5j] - here).argmax()
    loop.change_world(World([], np.delete(sides, farthest, axis=0).ravel()))
    assert loop.finish(50.0) == state


@pytest.mark.slow
def test_looking_again_stays_within_max_detour():
    """The robot starts at its nearest approach, so nothing renews the allowance."""
    values = {"obstacles__retry_time": 2.0, "obstacles__max_detour": 6.0}
    walls, start = box(1.6, -0.4, 2.4, 0.4), (1.43, 0.0, 0.0)
    loop = Loop(AHEAD, world__walls=walls, simulator__start=start, **values).run(80.0)
    assert loop.state == "blocked" and 4.0 < loop.base.path_length < 6.0 + 0.5


@pytest.mark.parametrize("budget, state", [(0.0, "blocked"), (1.0, "blocked"), (4.0, "arrived")])
def test_max_detour_bounds_the_path(budget, state):
    loop = Loop(AHEAD, world__walls=[1.0, -1.8, 1.0, 1.8], obstacles__max_detour=budget)
    assert loop.run(60.0, lambda: loop.state in ("blocked", "arrived")).state == state


def test_with_no_path_the_robot_drives_up_to_the_obstacle():
    loop = Loop(AHEAD, world__walls=[1.6, -2.0, 1.6, 2.0], obstacles__max_detour=0.0)
    assert 0.4 < loop.reach("blocked").base.least_gap < 0.7


def test_a_door_that_opens_under_way_shortens_the_path():
    screen = [2.3, -0.5, 2.3, 0.8]  # keeps the straight line blocked
    walls = [*screen, 1.5, -4.0, 1.5, 2.5]
    loop = Loop((3.0, 0.0, 0.0), world__walls=walls, simulator__scan_driver="ideal").run(2.0)
    before = loop.log[-1].distance_left
    loop.change_world(World([], [*screen, 1.5, -4.0, 1.5, 0.4, 1.5, 1.2, 1.5, 2.5]))
    assert loop.run(4.0).log[-1].distance_left < before - 2.0


def test_a_gap_that_is_too_narrow_is_not_planned_through():
    loop = Loop(AHEAD, world__walls=[*ROOM, 1, -1.5, 1, -0.125, 1, 0.125, 1, 1.5])
    assert loop.reach("blocked").base.least_gap > 0.04


def test_a_goal_a_kilometre_away_is_planned_near_by():
    loop = Loop((1000.0, 0.0, 0.0), world__walls=[1.0, -1.0, 1.0, 1.0]).run(20.0)
    assert loop.state == "driving" and loop.base.pose[0] > 2.0 and loop.base.collisions == 0
    assert max(len(now.path) for now in loop.log) < 500
    assert loop.log[-1].distance_left == pytest.approx(1000.0 - loop.base.pose[0], abs=0.5)


def test_clear_forgets_what_was_seen():
    loop = Loop(world__walls=ROOM).run(1.0)
    assert len(loop.pilot.snapshot().obstacles) > 100
    loop.pilot.clear()
    assert len(loop.pilot.snapshot().obstacles) == 0


def test_the_newest_scan_still_guards_the_robot_after_clear(monkeypatch):
    monkeypatch.setattr(Navigator, "update", lambda *_: None)
    loop = Loop(AHEAD, world__walls=[0.5, -2.0, 0.5, 2.0], simulator__scan_rate=2.0).run(4.0)
    for _ in range(40):
        loop.pilot.clear()
        loop.step()
    assert loop.base.least_gap > 0.03


def test_a_goal_that_keeps_moving_a_little_does_not_jerk_the_robot_off_its_path():
    loop = Loop(AHEAD, world__walls=[0.8, -1.0, 0.8, 1.5]).run(2.0)
    for index in range(4):
        loop.send((2.0 + 0.05 * index, 0.0, 0.0))
        loop.run(0.5)
    assert max(abs(now.command[1]) for now in loop.log[40:]) < 0.3


@pytest.mark.parametrize(
    "walls, state", [([1, -1, 1, 1], "arrived"), (box(-0.6, -0.6, 0.6, 0.6), "blocked")]
)
def test_a_goal_that_is_sent_again_and_again_with_tiny_changes_still_ends(walls, state):
    loop = Loop(world__walls=walls)
    while loop.state != state and loop.base.time < 40.0:
        loop.send((2.0 + 1e-4 * (len(loop.log) % 4), 0.0, 0.0))
        loop.run(0.1, lambda: loop.state == "arrived")
    assert loop.state == state


def keep_out():
    """A square from (0.8, −0.4) to (1.2, 0.4), in a frame that lies 10 m to the left."""
    cells = np.zeros((40, 40), np.int8)
    cells[12:28, 16:24] = 100
    return OccupancyMap(cells, 0.05, (0.0, -11.0, 0.0))


@pytest.mark.parametrize("use_map", [True, False])
def test_a_keep_out_area_is_driven_round_although_the_lidar_sees_nothing(use_map):
    def lookup(parent, child):
        return Transform((0.0, 10.0, 0.0)) if child == "map" else None

    loop = Loop(AHEAD, lookup=lookup, obstacles__use_map=use_map)
    loop.pilot.set_map(keep_out(), "map")
    assert loop.arrives()
    assert (max(abs(now.pose[1]) for now in loop.log) > 0.5) == use_map


def test_a_map_that_cannot_be_placed_stops_the_robot():
    loop = Loop(AHEAD, obstacles__use_map=True)
    loop.pilot.set_map(keep_out(), "map")
    assert loop.run(1.0).state == "fault" and "'map'" in loop.reason


def test_a_plan_may_fail_after_its_goal_has_shifted():
    loop = Loop((2.0, 0.0, 0.0), world__walls=box(-0.5, -0.5, 0.5, 0.5))
    for step in range(100):
        loop.send((2.0, 0.1 * (step % 2), 0.0))
        loop.step()
    assert loop.state == "blocked"
