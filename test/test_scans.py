"""From ranges to points and rows."""

from math import inf, nan, pi, tau

import numpy as np
import pytest

from wclf_controller._robot.base.limits import Profile
from wclf_controller._robot.base.motion import PoseHistory
from wclf_controller._robot.sensing.frames import Transform
from wclf_controller._robot.sensing.obstacles import ObstaclePoints
from wclf_controller._robot.sensing.scan import Scan, View, place
from wclf_controller._simulation.world import World

CENTRED = Transform((0.0, 0.0, 0.0))


def history(*poses):
    result = PoseHistory()
    for index, pose in enumerate(poses or [(0.0, 0.0, 0.0)]):
        result.add(0.1 * index, pose)
    return result


def one_return(beams, index, distance, fill=inf, **fields):
    ranges = np.full(beams, fill, np.float32)
    ranges[index] = distance
    return Scan(0.0, 0.0, tau / beams, ranges)._replace(**fields)


@pytest.mark.parametrize("beams", [8, 232, 360, 1084, 3600])
@pytest.mark.parametrize("fill", [inf, nan, 0.0])
@pytest.mark.parametrize("sweep", [1, -1])
def test_a_single_return_survives_any_lidar(beams, fill, sweep):
    scan = one_return(beams, beams // 4, 1.0, fill, angle_increment=sweep * tau / beams)
    assert place(scan, CENTRED, history(), None, 3.0).points == pytest.approx([sweep * 1j])


def test_a_dense_scan_keeps_the_nearest_of_each_degree():
    points = place(one_return(3600, 1234, 0.5, 2.0), CENTRED, history(), None, 3.0).points
    assert len(points) == 360 and np.abs(points).min() == pytest.approx(0.5)


@pytest.mark.parametrize(
    "scan",
    [
        one_return(360, 0, nan, 0.0),
        one_return(360, 0, 0.05, 0.05, range_min=0.12),
        one_return(360, 0, 1.0, angle_increment=0.0),
        one_return(360, 0, 1.0, angle_min=nan),
        Scan(0.0, 0.0, 0.1, np.empty(0, np.float32)),
    ],
)
def test_unusable_scans(scan):
    assert place(scan, CENTRED, history(), None, 3.0) is None


def test_only_zero_and_nan_are_silent():
    scan = one_return(4, [0, 1, 2], [0.0, nan, 9.0])
    assert place(scan, CENTRED, history(), None, 3.0).silent == pytest.approx([0.0, pi / 2])


def test_open_space_is_usable_and_minus_inf_is_something_very_near():
    assert len(place(one_return(360, 0, inf), CENTRED, history(), None, 3.0).points) == 0
    near = place(one_return(360, 0, -inf, range_min=0.12), CENTRED, history(), None, 3.0)
    assert near.points == pytest.approx([0.12])


@pytest.mark.parametrize("upside_down, point", [(False, -1.04), (True, 0.96)])
def test_the_mount_places_the_points(upside_down, point):
    mount = Transform((-0.04, 0.0, pi / 2), 0.0, upside_down)
    assert place(one_return(360, 90, 1.0), mount, history(), None, 3.0).points == pytest.approx(
        [point]
    )


def test_each_beam_is_placed_with_the_pose_of_its_own_time():
    turning = history((0.0, 0.0, 3.0), (0.0, 0.0, 3.2 - tau), (1.0, 0.0, 3.4 - tau))
    scan = one_return(360, 180, 1.0, time_increment=0.1 / 360)
    assert place(scan, CENTRED, turning, 0.2, 3.0).points == pytest.approx(
        [np.exp((3.1 + pi) * 1j)]
    )


def view(*points, origin=0j, half_width=pi, silent=()):
    return View(np.array(points, complex), np.array(silent), origin, 0.0, half_width)


def test_a_point_outlives_a_dropout_but_not_a_real_absence():
    known = ObstaclePoints()
    known.update(view(1.0), 0.16)
    counts = [known.update(view(), 0.16) or len(known.points) for _ in range(5)]
    assert counts == [1, 1, 1, 0, 0]


@pytest.mark.parametrize(
    "later",
    [view(2.0, origin=0.9), view(origin=0.75, silent=[0.0]), view(origin=1.5, half_width=1.5)],
)
def test_a_point_in_the_blind_zone_or_out_of_view_has_not_gone(later):
    known = ObstaclePoints()
    known.update(view(1.0), 0.16)
    for _ in range(100):
        known.update(later, 0.16)
    assert list(known.points).count(1.0) == 1


@pytest.mark.parametrize("range_min, left", [(0.0, 0), (0.12, 1)])
def test_beams_through_a_blind_point_clear_it_unless_they_begin_beyond_it(range_min, left):
    known = ObstaclePoints()
    known.update(view(0.1), 0.16)
    for _ in range(5):
        known.update(view(*np.exp(1j * np.radians(np.arange(-9, 10)))), 0.16, range_min)
    assert list(known.points).count(0.1) == left


def test_two_rows_stand_exactly_for_the_rows_of_all_points():
    random, braking, known = np.random.default_rng(0), Profile(5.0, 0.6, 0.2), ObstaclePoints()
    for _ in range(30):
        known.points = random.uniform(0.2, 2.0, 50) * np.exp(1j * random.uniform(0, tau, 50))
        (_, ahead, _), (_, behind, _) = known.rows((0.0, 0.0, 0.7), 0.15, braking, reverse=True)
        closing = np.cos(np.angle(known.points) - 0.7)
        for v in (-ahead, behind):
            slack = braking.speeds(np.abs(known.points) - 0.15) - v * closing
            assert slack.min() == pytest.approx(0.0, abs=1e-6)


def test_the_world_measures_true_geometry():
    world = World([2.0, 0.0, 0.5], [-1.0, 1.0, 1.0, 1.0])
    assert world.cast(0j, np.array([0.0, pi / 2, pi])) == pytest.approx([1.5, 1.0, inf])
    assert [world.distance(p) for p in (0.5j, 2.0, -4 + 5j)] == pytest.approx([0.5, -0.5, 5.0])
