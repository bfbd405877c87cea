"""The goal state machine, fed by hand."""

from math import hypot, inf, isfinite, nan, pi
from random import Random

import numpy as np
import pytest

from benchmarks.free_space.goals import limit_excess
from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._parameters.settings import resolve
from wclf_controller._qp.problem import Status
from wclf_controller._robot.geometry import STOP, planar_pose
from wclf_controller._robot.localisation.frames import Goal, Odometry, Transform
from wclf_controller._robot.pilot import STOP_REPEATS, Pilot
from wclf_controller._robot.sensors.scan import Scan

from ..helpers import burger

ORIGIN = (0.0, 0.0, 0.0)
STATES = {"waiting", "idle", "driving", "aligning", "arrived", "blocked", "stalled", "fault"}


class Feed:
    """Gives a pilot poses at 20 Hz, whatever it commands."""

    def __init__(self, goal=None, frame="", lookup=None, **values):
        values = {"odom_jump": 0.0, **values}  # these poses are put wherever a test needs them
        self.pilot, self.time = Pilot(typed(RobotSettings, burger(**values)), lookup), 100.0
        if goal:
            self.pilot.set_goal(Goal(goal, frame))

    def __call__(self, pose=ORIGIN, count=1):
        for _ in range(count):
            self.time += 0.05
            command = self.pilot.on_odometry(Odometry(self.time, pose), self.time)
        return command

    @property
    def state(self):
        return self.pilot.status()[0]

    @property
    def reason(self):
        return self.pilot.status()[1]


def test_with_no_goal_nothing_is_ever_sent():
    feed = Feed()
    assert feed.state == "waiting"
    assert (feed(count=5), feed.pilot.tick(feed.time), feed.state) == (None, None, "idle")
    assert (feed.pilot.tick(feed.time + 9), feed.pilot.cancel()) == (None, None)


def test_arrival_is_followed_by_a_few_zeros_and_then_silence():
    feed = Feed((0.015, 0.0, 0.02))
    assert (feed(), feed.state) == (STOP, "aligning")
    feed(count=10)
    assert feed.state == "arrived"
    sent = [feed.pilot.tick(feed.time) for _ in range(20)]
    assert sent == [STOP] * STOP_REPEATS + [None] * (20 - STOP_REPEATS)
    assert feed((1.0, 0.0, 0.0)) is None


def test_silent_odometry_stops_the_robot_until_it_returns():
    feed = Feed((1.0, 0.0, 0.0))
    assert feed(count=10) == (0.21, 0.0)
    assert feed.pilot.tick(feed.time + 0.49) is None
    assert (feed.pilot.tick(feed.time + 0.51), feed.state) == (STOP, "fault")
    assert [feed.pilot.tick(feed.time + wait) for wait in range(1, 50)] == [STOP] * 49
    feed.time += 60.0
    assert (feed(), feed.state) == (pytest.approx((0.21, 0.0)), "driving")


def test_yaw_wraps_round_pi():
    feed = Feed((0.0, 0.0, -3.13), goal__yaw_tolerance=0.005)
    v, w = feed((0.0, 0.0, 3.13))
    assert (
        v == 0.0 and w > 0.0 and feed.pilot.snapshot().yaw_error == pytest.approx(-0.0232, abs=1e-4)
    )


def test_hovering_at_the_tolerance_does_not_flip_but_a_push_restarts_the_approach():
    feed, states = Feed((0.0, 0.0, 2.0)), set()
    for x in (-0.019, -0.021) * 20:
        feed((x, 0.0, 0.0))
        states.add(feed.state)
    assert states == {"aligning"}
    assert feed((-0.3, 0.0, 0.0), 20)[0] > 0.0 and feed.state == "driving"


def test_arrival_is_never_reported_outside_the_tolerance():
    feed = Feed(ORIGIN)
    feed()
    feed((-0.03, 0.0, 0.0), 20)
    assert feed.state == "driving"


@pytest.mark.parametrize("goal", [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 2.0)])
def test_blocked_wheels_end_in_stalled(goal):
    feed = Feed(goal)
    assert feed(count=30) != STOP
    assert (feed(count=40), feed.state, feed.pilot.snapshot().command) == (None, "stalled", STOP)


@pytest.mark.parametrize("upset", ["fault", "the same goal"])
def test_the_stall_timer_outlasts_brief_upsets(upset):
    feed = Feed((1.0, 0.0, 0.0))
    for _ in range(12):
        if feed(count=10) in (None, STOP):
            break
        feed(None) if upset == "fault" else feed.pilot.set_goal(Goal((1.0, 0.0, 0.0)))
    assert feed.state == "stalled"


def test_a_goal_in_a_sensors_frame_does_not_travel_with_the_robot():
    mounts = {("base_footprint", "camera"): Transform((0.1, 0.0, 0.0))}
    feed = Feed((1.0, 0.0, 0.0), "camera", lambda *frames: mounts.get(frames))
    feed()
    feed((0.5, 0.0, 0.0))
    assert feed.pilot.snapshot().goal == (1.1, 0.0, 0.0)


def test_a_robot_that_moves_away_is_stopped_too():
    feed = Feed((1.0, 0.0, 0.0))
    for step in range(130):
        feed((-0.01 * step, 0.0, 0.0))
    assert feed.state == "fault" and "runs backward" in feed.reason


@pytest.mark.parametrize(
    "stamp",
    [lambda k: 0.0, lambda k: 5.0, lambda k: -k, lambda k: 1e7 * k, lambda k: 0.05 * (k % 7)],
    ids=["zero", "repeating", "backwards", "months apart", "jumping back"],
)
def test_odd_stamps_carry_on_within_limits(stamp):
    pilot, last = Pilot(typed(RobotSettings, burger())), STOP
    pilot.set_goal(Goal((1.0, 0.0, 0.0)))
    for k in range(20):
        command = pilot.on_odometry(Odometry(stamp(k), ORIGIN), 0.05 * k)
        assert limit_excess(pilot.settings, command, last, 0.05) < 1e-9
        last = command
    assert last == (0.21, 0.0)


@pytest.mark.parametrize(
    "fields",
    [
        (nan, 0, 0, 0, 0, 1),
        (0, inf, 0, 0, 0, 1),
        (0, 0, 0, 0, 0, 0),
        (0, 0, 0, 0, nan, 1),
        (1e300, 0, 0, 0, 0, 1),
    ],
)
def test_invalid_poses_are_recognised(fields):
    assert planar_pose(*fields) is None


def test_an_unnormalised_quaternion_is_normalised():
    assert planar_pose(1, 2, 0, 0, 7, 7) == pytest.approx((1, 2, pi / 2))


def test_a_failing_solver_stops_the_robot_and_says_so(monkeypatch):
    monkeypatch.setattr("wclf_controller._method.law.solve_with_soft_row", lambda *_: None)
    feed = Feed((0.0, 1.0, 0.0))
    assert feed(count=5) != STOP
    feed.pilot.steering.law.backend = lambda size, *_: (Status.SOLVED, [nan] * size)
    assert (feed(), feed.state) == (STOP, "fault") and "solver" in feed.reason


@pytest.mark.parametrize("frame", ["base_link", "base_footprint", "/base_link"])
def test_a_goal_in_the_robots_frame_is_fixed_where_the_robot_stood(frame):
    feed = Feed((1.0, 0.0, 0.0), frame)
    feed((2.0, 0.0, pi / 2))
    feed((2.0, 0.1, pi / 2))
    assert feed.pilot.snapshot().goal == pytest.approx((2.0, 1.0, pi / 2))


def test_without_tf_another_frame_is_refused_by_name():
    feed = Feed((1.0, 0.0, 0.0), "map")
    assert (feed(), feed.state, feed.pilot.active) == (STOP, "fault", False)
    assert "'map'" in feed.reason and "'odom'" in feed.reason


def test_a_transformed_goal_follows_corrections_and_stops_when_they_go_stale():
    known = {("odom", "map"): Transform((1.0, 0.0, 0.0), 100.0)}
    feed = Feed((1.0, 0.0, 0.0), "map", lambda *frames: known.get(frames))
    assert feed() != STOP and feed.pilot.snapshot().goal == (2.0, 0.0, 0.0)
    assert (feed(count=25), feed.state) == (STOP, "fault") and "stale" in feed.reason
    known["odom", "map"] = Transform((0.0, 0.0, pi / 2), 5e6)  # on another clock, but new
    assert feed() != STOP and feed.pilot.snapshot().goal == pytest.approx((0.0, 1.0, pi / 2))


@pytest.mark.parametrize("stamp, moves", [(0.0, True), (50.0, False)], ids=["static", "old"])
def test_a_transform_that_never_changes(stamp, moves):
    feed = Feed(
        (1.0, 0.0, 0.0),
        "map",
        lambda parent, _: Transform(ORIGIN, stamp) if parent == "odom" else None,
    )
    assert [feed() != STOP for _ in range(30)] == [moves] * 30


def test_a_frame_that_tf_never_learns_is_refused():
    feed = Feed((1.0, 0.0, 0.0), "mpa", lambda *_: None)
    assert (feed(), feed.pilot.active) == (STOP, True)
    feed(count=50)
    assert not feed.pilot.active and "refused" in feed.reason and "'mpa'" in feed.reason


def random_change(random):
    return random.choice([
        {"limits.max_linear_velocity": random.uniform(0.02, 0.5)},
        {"limits.max_angular_velocity": random.uniform(0.1, 3.0)},
        {"limits.max_wheel_velocity": random.choice([0.0, 0.05, 0.3])},
        {"limits.max_wheel_acceleration": random.choice([0.0, 0.1, 0.9])},
        {"limits.max_linear_acceleration": random.choice([0.0, 0.1, 1.0])},
        {"limits.allow_reverse": random.random() < 0.5},
        {"profile.braking": random.choice([0.05, 0.9, 1.0])},
        {"law": random.choice(["switching", "switching", "relaxed", "wclf"])},
        {"goal.xy_tolerance": random.choice([0.001, 0.02, 1.0])},
        {"obstacles.source": random.choice(["auto", "off", "off", "required"])},
    ])  # fmt: skip


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("seed", range(12))
def test_any_order_of_events_gives_only_safe_commands(seed):
    """The test keeps its own account of whether there is a goal and whether the data is good."""
    random, values = Random(seed), burger(odom_jump=0.15 * (seed % 4 == 0))
    pilot = Pilot(typed(RobotSettings, values))
    now = stamp = 0.0
    goal, odometry_at, scan_at, last, moved = False, -inf, None, STOP, 0

    def pose():
        size = random.choice([0.0, 0.01, 1.0, 1.0, 1e6])
        return random.uniform(-size, size), random.uniform(-size, size), random.uniform(-pi, pi)

    for _ in range(2500):
        now += random.choices([0.0, 0.001, 0.02, 0.8], [10, 20, 69, 1])[0]
        kinds = ["odometry", "tick", "scan", "goal", "cancel", "change", "bad odometry", "bad goal"]
        event, command = random.choices(kinds, [60, 15, 12, 4, 1, 3, 2, 1])[0], None
        if event == "odometry":
            stamp = random.choice([stamp + 0.05] * 8 + [stamp, 0.0, stamp - 3.0, 1e9])
            active, odometry_at = pilot.active, now
            command = pilot.on_odometry(Odometry(stamp, pose()), now)
            assert (command is not None) == active
        elif event == "bad odometry":
            command, odometry_at = pilot.on_odometry(Odometry(stamp, None), now), -inf
        elif event == "scan":
            fill = random.choice([inf, inf, inf, 2.0, 0.12, 0.0, nan, -inf, -1.0])
            ranges = np.full(random.choice([0, 1, 90, 360, 360, 360]), fill, np.float32)
            pilot.on_scan(Scan(stamp, 0.0, random.choice([0.0175, -0.0175]), ranges), now)
            scan_at = None if values["obstacles.source"] == "off" else now
        elif event == "tick":
            command = pilot.tick(now)
        elif event == "change":
            values = resolve({**values, **random_change(random)})
            pilot.configure(typed(RobotSettings, values))
            scan_at = None if values["obstacles.source"] == "off" else scan_at
        else:
            goal = event == "goal"
            new = Goal(pose() if goal else None, random.choice(["", "odom", "base_link", "map"]))
            command = pilot.cancel() if event == "cancel" else pilot.set_goal(new)

        assert pilot.status()[0] in STATES
        before, last = last, command or last
        fresh = now - odometry_at <= 0.5 and (scan_at is None or now - scan_at <= 0.7)
        if not goal or (not fresh and "odometry" in event or not fresh and event == "tick"):
            assert last == STOP
        if command not in (None, STOP):
            moved += 1
            assert event == "odometry" and isfinite(hypot(*command))
            lowered = limit_excess(pilot.settings, before, before, 1.0)  # and is being braked to
            assert limit_excess(pilot.settings, command, command, 1.0) < lowered + 1e-5
    assert moved > (20 if seed % 4 else 0)
