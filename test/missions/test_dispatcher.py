"""Every mission gets exactly one result, with its cause."""

from math import nan, pi
from random import Random

import numpy as np
import pytest

from wclf_controller import WclfError
from wclf_controller._missions.dispatcher import Dispatcher
from wclf_controller._missions.legs import Place, along, quaternion_of, stops
from wclf_controller._missions.mission import Mission
from wclf_controller._parameters.nodes import TimeoutSettings
from wclf_controller._robot.geometry import STOP
from wclf_controller._robot.localisation.frames import Transform

from ..robot.loops import Loop, box


class Errands(Loop):
    def __init__(self, lookup=None, **values):
        super().__init__(lookup=lookup, **values)
        self.results, self.sent = [], []
        timeout = TimeoutSettings(blocked_timeout=3.0, fault_timeout=4.0)
        self.dispatcher = Dispatcher(self.pilot, timeout, self.sent.append, lookup)

    def step(self):
        super().step()
        self.dispatcher.update(self.base.time)

    def start(self, legs, **options):
        self.dispatcher.start(Mission(legs, self.results.append, **options))
        return self

    def result(self):
        (result,) = self.run(120.0, lambda: self.dispatcher.mission is None).run(1.0).results
        assert not self.pilot.active and self.log[-1].command == STOP
        return result


def to(*points, frame=""):
    return stops([Place(x, y, quaternion_of(0.0), frame) for x, y in points], "")


def path(*points):
    return [along([Place(x, y) for x, y in points], "", "", exact=True)]


def test_progress_is_in_the_goals_frame_and_ends_in_arrival():
    loop = Errands(lambda _, child: Transform((-5.0, 0.0, 0.0)) if child == "map" else None)
    assert loop.start(to((6.0, 0.0), frame="map")).dispatcher.progress() is None
    now = loop.run(2.0).dispatcher.progress()
    assert now.frame == "map" and now.pose[0] == pytest.approx(5.0 + loop.base.pose[0], abs=0.02)
    assert now.distance_left == pytest.approx(6.0 - now.pose[0], abs=0.05)
    assert now.time == pytest.approx(2.0, abs=0.1) and 2.0 < now.time_left < 4.0
    assert loop.result() == ("arrived", "", {})


@pytest.mark.parametrize(
    "order, text, stops_at_once",
    [
        (lambda d: d.cancel(), "cancelled: on request", True),
        (lambda d: d.close(), "shutdown: the controller was shut down", True),
        (lambda d: d.go(*to((2.0, 0.0))), "replaced: another goal was sent", False),
        (lambda d: d.refuse("it holds no pose"), "replaced: another goal was sent", True),
        (lambda d: d.teleop((0.1, 0.0), 1.0), "replaced: teleop took over", False),
    ],
)
def test_another_request_ends_a_mission(order, text, stops_at_once):
    loop = Errands().start(to((1.0, 0.0), (2.0, 0.0))).run(1.0)
    order(loop.dispatcher)
    assert (STOP in loop.sent) == stops_at_once
    assert [result.text for result in loop.run(2.0).results] == [text]


def test_after_shutdown_nothing_moves_the_robot():
    loop = Errands().run(0.5)
    loop.dispatcher.close()
    loop.dispatcher.go(*to((1.0, 0.0)))
    loop.dispatcher.teleop((0.2, 0.0), 0.5)
    assert loop.start(to((1.0, 0.0))).result().ending == "shutdown" and not loop.base.path_length


def test_an_unknown_frame_is_named():
    result = Errands(lambda *_: None).start(to((1.0, 0.0), frame="moon")).result()
    assert result.ending == "no transform" and "'moon'" in result.reason


def test_a_short_fault_is_waited_out_and_a_long_one_is_not():
    loop = Errands().start(to((3.0, 0.0)))
    for _ in range(2):
        loop.on_pose = lambda pose: None
        loop.run(3.0).on_pose = lambda pose: pose
        assert loop.run(1.0).results == []
    loop.on_pose = lambda pose: None
    assert loop.result().text.startswith("fault: the odometry holds NaN")


@pytest.mark.parametrize("driven", [0.0, 1.0], ids=["from the start", "under way"])
def test_silent_odometry_ends_a_mission_unless_a_simulation_is_paused(driven):
    loop = Errands().start(to((3.0, 0.0))).run(driven)
    for tick in range(2000):
        now, paused = loop.base.time + 0.1 * tick, tick < 1000
        loop.pilot.tick(now, paused)
        loop.dispatcher.update(now, paused)
        if loop.results:
            break
    assert loop.results[0].ending == "fault" and 1035 <= tick <= 1041


@pytest.mark.parametrize("pace, seconds", [(0.2, 3.0), (1.0, 3.0), (4.0, 12.0)])
def test_a_time_out_has_to_pass_in_simulated_and_in_real_time(pace, seconds):
    loop = Errands(world__discs=[0.7, 0.0, 0.1])
    update = loop.dispatcher.update
    loop.dispatcher.update = lambda time: update(start + (time - start) / pace)
    loop.pilot.clock.is_silent = lambda now, timeout: False  # the loop's arrivals ignore the pace
    start = loop.base.time
    loop.start(path((0.0, 0.0), (2.0, 0.0))).run(30.0, lambda: loop.state == "blocked")
    blocked = loop.base.time
    loop.run(30.0, lambda: loop.results)
    assert loop.base.time - blocked == pytest.approx(seconds, abs=0.3)


def test_held_wheels_end_all_waypoints():
    loop = Errands().start(to((1.0, 0.0), (2.0, 0.0)))
    loop.on_command = lambda command: STOP
    result = loop.result()
    assert result.ending == "stalled" and list(result.missed) == [0]


def test_a_new_path_each_second_does_not_restart_the_time_out():
    loop = Errands(world__discs=[0.7, 0.0, 0.1])
    for _ in range(12):
        loop.start(path(loop.base.pose[:2], (2.0, 0.0))).run(1.0)
    texts = {result.text for result in loop.results}
    assert "blocked: something stands on the path, for over 3 s" in texts


def test_a_goal_from_a_topic_waits_for_ever():
    loop = Errands(world__discs=[0.5, 0.0, 0.1])
    loop.dispatcher.go(*path((0.0, 0.0), (2.0, 0.0)))
    assert loop.run(10.0).state == "blocked"


def test_a_new_mission_each_second_neither_stops_nor_jerks_the_robot():
    loop = Errands()
    while not loop.results or loop.results[-1].ending == "replaced":
        xs = np.linspace(loop.base.pose[0], 2.0, 40)
        loop.start(path(*((0.05 * round(x / 0.05), 0.05 * round(x / 0.2)) for x in xs))).run(1.0)
        assert loop.base.time < 30.0
    commands = np.array([now.command for now in loop.log[30:] if now.distance_left > 0.3])
    assert commands[:, 0].min() > 0.18 and np.abs(np.diff(commands[:, 1])).max() < 0.15
    assert loop.results[-1].ending == "arrived" and loop.base.pose[2] == pytest.approx(
        0.25, abs=0.25
    )


def test_a_path_of_one_point_without_orientation_keeps_the_heading():
    loop = Errands(simulator__start=(0.0, 0.0, 2.0)).run(0.2).start(path((0.0, 0.0)))
    assert loop.result().ending == "arrived" and loop.base.pose[2] == pytest.approx(2.0, abs=0.04)


def test_waypoints_loop_from_the_first_one_asked_for():
    loop, seen = Errands().start(to((0.2, 0.0), (0.4, 0.0)), first=1, loops=1), []
    while mission := loop.dispatcher.mission:
        seen += [mission.index] * (seen[-1:] != [mission.index])
        loop.step()
    assert seen == [1, 0, 1] and loop.result().ending == "arrived"


@pytest.mark.parametrize("second, ending", [((0.3, 0.0), "arrived"), ((3.0, 1.0), "blocked")])
def test_a_waypoint_without_a_path_is_skipped_and_named(second, ending):
    loop = Errands(world__walls=box(-0.7, -0.7, 0.7, 0.7)).start(to((3.0, 0.0), second))
    result = loop.result()
    assert result.ending == ending and result.missed[0][0] == "blocked" and "way" in result.text


def test_any_series_of_requests_gives_each_mission_one_result():
    random, loop, counts = Random(0), Errands(), []

    def start(d):
        counts.append(results := [])
        d.start(Mission(to((loop.base.pose[0] + random.choice([0.0, 0.1]), 0.0)), results.append))

    orders = [start, start, Dispatcher.cancel, lambda d: d.refuse("x"), lambda d: d.go(*to((0, 0)))]
    for _ in range(100):
        random.choice([*orders, lambda d: d.teleop(STOP, loop.base.time)])(loop.dispatcher)
        loop.run(random.choice([0.0, 0.1, 1.5]))
    loop.dispatcher.close()
    assert {len(results) for results in counts} == {1}
    assert {"arrived", "cancelled", "replaced"} <= {result.ending for (result,) in counts}


def test_the_end_heading_is_the_last_orientation_or_else_the_last_direction():
    places = [Place(0, 0), Place(1, 0), Place(1, 1), Place(1, 1)]
    assert along(places, "/map", "", True).goal[:2] == (pytest.approx((1, 1, pi / 2)), "map")
    places.append(Place(1, 1, quaternion_of(-1.0)))
    assert along(places, "", "", True).goal.pose[2] == pytest.approx(-1.0)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "places, cause",
    [
        ([], "no pose"),
        ([Place(0, 0), Place(nan, 0), Place(1, 0)], "point 1 holds NaN"),
        ([Place(0, 0, (nan, 0, 0, 1))], "pose 0 holds NaN"),
        ([Place(-1e308, 0), Place(1e308, 0)], "longer than the limit"),
        ([Place(0, 0)] * 20_001, "limit of 20,000"),
        ([Place(0, 0, frame="map"), Place(1, 0, frame="odom")], "'map' and 'odom'"),
    ],
)
def test_a_bad_path_is_refused_with_the_cause(places, cause):
    with pytest.raises(WclfError, match=cause):
        along(places, "", "", True)
