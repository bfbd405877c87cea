"""Obstacles in closed loop: a quick part of the benchmark's worlds, and single behaviours."""

from math import inf, nan

import numpy as np
import pytest

from benchmarks.worlds import outing
from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._robot.geometry import STOP
from wclf_controller._robot.pilot import Pilot
from wclf_controller._robot.sensing.frames import Goal, Odometry
from wclf_controller._robot.sensing.scan import Scan
from wclf_controller._simulation.robot_loop import drive, pilot_and_base, simulate_robot
from wclf_controller._simulation.world import World

from .helpers import burger

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
ROBOTS = pytest.mark.parametrize("robot", ["turtlebot3_burger", "turtlebot4"])
AHEAD = {"simulator__goal": (2.0, 0.0, 0.0)}


@ROBOTS
@pytest.mark.parametrize("kind", ["scattered", "on_the_line", "doorway", "by_a_wall", "corner"])
def test_arrives_without_collision(robot, kind):
    runs = [outing(kind, seed, robot) for seed in range(3)]
    assert [(run.state, run.collisions) for run in runs] == [("arrived", 0)] * 3


@ROBOTS
@pytest.mark.parametrize("kind", ["table_legs", "wall", "dead_end", "shut_in"])
def test_hard_worlds_end_in_bounded_time_without_collision(robot, kind):
    for run in (outing(kind, seed, robot) for seed in range(2)):
        assert run.collisions == 0 and run.state in ("arrived", "blocked", "stalled")


def test_a_clear_line_costs_no_time():
    on, off = (
        outing("clear_line", 1, "turtlebot4", {"obstacles.source": s}) for s in ("auto", "off")
    )
    assert on.time <= 1.02 * off.time


def test_without_scans_the_collision_is_counted():
    run = simulate_robot(burger(**AHEAD, world__discs=[1.0, 0.0, 0.2], obstacles__source="off"))
    assert run.outcome == "fault" and "1 collision" in run.reason


@pytest.mark.parametrize("values", [{}, {"simulator__delay": 0.2}, {"simulator__scan_rate": 2.0}])
def test_the_rows_alone_stop_the_robot_short_of_a_wall(values):
    settings = burger(**AHEAD, world__walls=[1.0, -5.0, 1.0, 5.0], **values)
    pilot, base = pilot_and_base(settings)
    pilot.avoidance.steer = lambda *_: None
    for _ in drive(pilot, base):
        pass
    assert pilot.status()[0] == "stalled" and 0.02 < base.least_gap < 0.09


def test_one_side_is_chosen_and_kept():
    run = simulate_robot(burger(simulator__goal=(3.0, 0.0, 0.0), world__discs=[1.5, 0.0, 0.4]))
    assert run.ok and min(run.x[:, 1].max(), -run.x[:, 1].min()) < 0.02


def test_inside_the_margin_the_robot_turns_and_drives_away():
    values = {"obstacles__blind_range": 0.0, "world__walls": [0.125, -2.0, 0.125, 2.0]}
    assert simulate_robot(burger(simulator__goal=(-1.0, 0.2, 0.0), **values)).outcome == "arrived"


@pytest.mark.parametrize(
    "before, after, reason",
    [
        (World([2.0, 0.0, 0.03]), World(), "goal is inside an obstacle"),
        (World([], [1.0, -9.0, 1.0, 9.0]), World(), "no way round"),
        (
            World([], [1.0, -9.0, 1.0, 9.0]),
            World([], [1, -9, 1, 0.3, 1, 0.9, 1, 9]),
            "no way round",
        ),
    ],
    ids=["goal freed", "wall gone", "door opened"],
)
def test_blocked_waits_and_goes_on_when_the_way_clears(before, after, reason):
    settings = burger(**AHEAD)
    (pilot, base), waited = pilot_and_base(settings), 0
    base.world = base.lidar.world = before
    for _ in drive(pilot, base):
        if pilot.status()[0] == "blocked" and base.world is before:
            assert pilot.command == STOP and reason in pilot.status()[1]
            waited += 1
            if waited == 10:
                base.world = base.lidar.world = after
    assert (waited, pilot.status()[0], base.collisions) == (10, "arrived", 0)


@pytest.mark.parametrize("seed", range(4))
def test_in_a_closed_room_it_waits_instead_of_pacing_and_finds_the_opened_door(seed):
    room = [-1, -1.5, 3, -1.5, 3, -1.5, 3, 1.5, 3, 1.5, -1, 1.5, -1, 1.5, -1, -1.5]
    settings = burger(**AHEAD, world__walls=[*room, 1, -1.5, 1, 1.5], simulator__seed=seed)
    (pilot, base), paced = pilot_and_base(settings), None
    for _ in drive(pilot, base):
        if pilot.status()[0] == "blocked" and paced is None:
            paced = base.path_length
            base.world = base.lidar.world = World([], [*room, 1, -1.5, 1, 0.3, 1, 0.9, 1, 1.5])
    assert paced < 1.0 and (pilot.status()[0], base.collisions) == ("arrived", 0)


def commands(source, fill, stamp=lambda time: time, until=inf):
    """Eight seconds of commands at a fixed pose, with scans at 5 Hz up to `until`."""
    pilot, result = (
        Pilot(typed(RobotSettings, burger(obstacles__source=source, goal__stall_timeout=60))),
        [],
    )
    pilot.set_goal(Goal((2.0, 0.0, 0.0)))
    for step in range(160):
        time = 50.0 + 0.05 * step
        if step % 4 == 0 and 0.05 * step < until:
            ranges = np.full(360, fill, np.float32)
            pilot.avoidance.on_scan(Scan(stamp(time), 0.0, np.radians(1.0), ranges), time)
        result.append(pilot.on_odometry(Odometry(time, (0.0, 0.0, 0.0)), time))
    return result, pilot.status()


@pytest.mark.parametrize(
    "arguments, reason",
    [
        (("auto", inf, lambda t: t, 0.5), "no scan for over"),
        (("required", inf, lambda t: t, -1.0), "no scan yet"),
        (("auto", nan), "no usable beam"),
        (("auto", 0.0), "no usable beam"),
        (("auto", inf, lambda t: t - 1.5), "behind the odometry"),
        (("auto", inf, lambda t: min(t, 51.0)), "behind the odometry"),  # a frozen driver
        (("auto", inf, lambda t: 1e6 + 0.5 * t), "behind the odometry"),  # a growing backlog
    ],
)
def test_bad_scans_stop_the_robot(arguments, reason):
    sent, status = commands(*arguments)
    assert sent[-1] == STOP and status[0] == "fault" and reason in status[1]


@pytest.mark.parametrize(
    "arguments",
    [
        ("required", inf),
        ("auto", inf, lambda t: t, -1.0),
        ("off", nan),
        ("auto", inf, lambda t: t + 1e7),
        ("auto", inf, lambda t: 0.0),
        ("auto", inf, lambda t: t if t < 53.0 else t - 1e4),
    ],
    ids=["open space", "no lidar", "off", "another clock", "no stamps", "clock set"],
)
def test_these_scans_let_it_drive(arguments):
    assert commands(*arguments)[0][-1] == (0.22, 0.0)
