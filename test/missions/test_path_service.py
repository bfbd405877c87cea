"""Paths for others, from a real second process."""

import os
from time import monotonic, sleep

import numpy as np
import pytest

from wclf_controller import WclfError
from wclf_controller._maps import OccupancyMap
from wclf_controller._missions.legs import Place, along
from wclf_controller._missions.path_service import FindPath, PathService, SmoothPath
from wclf_controller._missions.worker import Worker
from wclf_controller._robot.localisation.frames import Goal, Transform
from wclf_controller._robot.planning.path import lengths_along

from ..robot.loops import Loop

MAP_IN_ODOM = Transform((-1.0, -1.0, 0.0))


def rooms():
    """8 × 4 m: two rooms with a door at the top, and a closed one at the right."""
    cells = np.zeros((80, 160), int)
    cells[[0, -1]] = cells[:, [0, -1]] = cells[:60, 60] = cells[:, 120] = 100
    cells[30:50, 20:40] = 100
    return OccupancyMap(cells, 0.05)


def at(x, y, frame="map"):
    return Goal((x, y, 0.5), frame)


class Client(Loop):
    def __init__(self):
        known = {("odom", "map"): MAP_IN_ODOM}
        super().__init__(lookup=lambda *frames: known.get(frames), obstacles__use_map=True)
        self.pilot.set_map(rooms(), "map")
        self.service, self.answers = PathService(self.pilot, lambda: None), []

    def wait(self, count=1):
        end = monotonic() + 30.0
        while len(self.answers) < count:
            assert monotonic() < end
            sleep(0.005)
            self.step()
            self.service.update()
        answers, self.answers[:] = list(self.answers), []
        assert len(answers) == count
        return answers

    def ask(self, request):
        self.service.ask(request, self.answers.append)
        return self.wait()[0]


@pytest.fixture(scope="module")
def client():
    client = Client()
    yield client
    client.service.close()


def points(answer):
    return np.array(answer.poses)[:, :2] @ (1.0, 1j)


def test_a_path_leads_from_the_robot_through_the_door_in_the_goals_frame(client):
    answer = client.ask(FindPath([at(4.5, 1.0)]))
    curve = points(answer)
    assert (answer.failure, answer.frame) == (None, "map")
    assert abs(curve[0] - (1 + 1j)) < 0.01 and answer.poses[-1] == pytest.approx((4.5, 1.0, 0.5))
    assert 3.15 < curve.imag.max() < 3.6 and np.abs(np.diff(curve)).max() < 0.051


def test_a_path_passes_each_pose_whatever_its_frame(client):
    answer = client.ask(FindPath([at(0.5, 3.5), at(1.0, 0.0, "base_link")], start=at(4.5, 1.0)))
    assert answer.frame == "odom"
    for place in 3.5, -0.5 + 2.5j, 1.0:
        assert np.abs(points(answer) - place).min() < 0.01


@pytest.mark.parametrize(
    "request_, failure",
    [
        (FindPath([]), "no poses"),
        (FindPath([at(1.5, 2.0)]), "goal occupied"),
        (FindPath([at(1.0, 1.0)], start=at(3.0, 1.0)), "start occupied"),
        (FindPath([at(7.0, 2.0)]), "no path"),
        (FindPath([at(12.0, 2.0)]), "goal outside the map"),
        (FindPath([at(5000.0, 2.0)]), "refused"),
        (FindPath([at(1.0, 1.0, "moon")]), "no transform"),
        (SmoothPath(along([Place(2.5, 1), Place(4, 1)], "map", "", True), True), "collision"),
    ],
)
def test_a_failure_names_its_cause(client, request_, failure):
    answer = client.ask(request_)
    assert (answer.failure, answer.poses) == (failure, ()) and answer.reason


def test_a_path_of_no_length_is_no_error(client):
    one_pose = SmoothPath(along([Place(4.0, 1.0)], "map", "", True), True)
    for request in FindPath([at(4.0, 1.0)], start=at(4.0, 1.0)), one_pose:
        assert np.abs(points(client.ask(request)) - (4 + 1j)).max() < 0.01


def test_smoothing_irons_out_a_staircase_and_keeps_its_ends(client):
    stairs = [Place(3.6 + 0.05 * (i // 2), 0.6 + 0.05 * ((i + 1) // 2)) for i in range(61)]
    curve = points(client.ask(SmoothPath(along(stairs, "map", "", True), True)))
    assert curve[[0, -1]] == pytest.approx([3.6 + 0.6j, 5.1 + 2.1j])
    assert lengths_along(curve)[-1] < 1.01 * abs(curve[-1] - curve[0])


def test_each_of_many_requests_gets_one_answer_and_the_goal_goes_on():
    client, undisturbed = Client(), Client()
    for loop in client, undisturbed:
        loop.send((4.5, 1.0, 0.0), frame="map")
    ask = client.service.ask
    tickets = [ask(FindPath([at(4.5, 1.0)]), client.answers.append) for _ in range(17)]
    for _ in range(2):
        client.service.cancel(tickets[3])
    assert [answer.failure for answer in client.wait(17)] == ["fault", "cancelled", *[None] * 15]
    assert undisturbed.run(client.base.time).base.pose == client.base.pose != (0.0, 0.0, 0.0)
    ask(FindPath([at(4.5, 1.0)]), client.answers.append)
    for loop in client, undisturbed:
        loop.service.close()
    ask(FindPath([at(4.5, 1.0)]), client.answers.append)
    assert [answer.reason for answer in client.wait(2)] == ["the controller was shut down"] * 2


def test_a_worker_that_dies_fails_its_call_and_comes_back():
    worker = Worker()
    with pytest.raises(WclfError, match="planning process has ended"):
        worker.submit(os._exit, 1).result(30.0)
    assert worker.submit(abs, -2).result(30.0) == 2
    worker.close()
