"""From ranges to points, and from points to the store of evidence."""

from math import inf, nan, pi, tau

import numpy as np
import pytest

from wclf_controller._parameters.robot import LidarSettings
from wclf_controller._robot.base.footprint import Footprint
from wclf_controller._robot.localisation.frames import Transform
from wclf_controller._robot.localisation.pose_history import PoseHistory
from wclf_controller._robot.sensors.scan import Scan, place
from wclf_controller._robot.sensors.scan_reader import ScanReader
from wclf_controller._robot.world import evidence
from wclf_controller._robot.world.travel import Travel

CENTRED = Transform((0.0, 0.0, 0.0))


def sweep(scan, *poses, mount=CENTRED, age=None):
    history = PoseHistory()
    for index, pose in enumerate(poses or [(0.0, 0.0, 0.0)]):
        history.add(0.1 * index, pose)
    return place(scan, LidarSettings(), mount, Footprint(0.05), 0.02, history, age)


def one_return(beams, index, distance, fill=inf, **fields):
    ranges = np.full(beams, fill, np.float32)
    ranges[index] = distance
    return Scan(0.0, 0.0, tau / beams, ranges)._replace(**fields)


@pytest.mark.parametrize("beams", [8, 232, 360, 1084, 3600])
@pytest.mark.parametrize("fill", [inf, nan, 0.0])
@pytest.mark.parametrize("sense", [1, -1])
def test_a_single_return_survives_any_lidar(beams, fill, sense):
    scan = one_return(beams, beams // 4, 1.0, fill, angle_increment=sense * tau / beams)
    assert sweep(scan).points == pytest.approx([sense * 1j])


def test_a_dense_scan_keeps_the_nearest_of_each_degree():
    points = sweep(one_return(3600, 1234, 0.5, 2.0)).points
    assert len(points) == 360 and np.abs(points).min() == pytest.approx(0.5)


@pytest.mark.parametrize("distance", [0.1, 3.5, -1.0])
def test_a_range_outside_the_limits_is_no_return(distance):
    assert len(sweep(one_return(360, 0, distance, range_min=0.12, range_max=3.5)).points) == 0


@pytest.mark.parametrize("range_min, points", [(0.12, [0.12]), (0.06, [])])
def test_minus_inf_is_something_very_near_unless_that_is_the_robot(range_min, points):
    assert sweep(one_return(360, 0, -inf, range_min=range_min)).points == pytest.approx(points)


@pytest.mark.parametrize("upside_down, point", [(False, -1.04), (True, 0.96)])
def test_the_mount_places_the_points(upside_down, point):
    mount = Transform((-0.04, 0.0, pi / 2), 0.0, upside_down)
    assert sweep(one_return(360, 90, 1.0), mount=mount).points == pytest.approx([point])


def test_each_beam_is_placed_with_the_pose_of_its_own_time():
    turning = (0.0, 0.0, 3.0), (0.0, 0.0, 3.2 - tau), (1.0, 0.0, 3.4 - tau)
    scan = one_return(360, 180, 1.0, time_increment=0.1 / 360)
    assert sweep(scan, *turning, age=0.2).points == pytest.approx([np.exp((3.1 + pi) * 1j)])


def remember(known, scan, pose, time):
    reading = ScanReader().read(scan, sweep(scan, pose), 1.0, LidarSettings(), 6.0)
    travel = Travel()
    travel.time = time
    known.add("", reading, reading.weights > 0.0, travel)
    return known.believed("")["place"]


def scans_survived(later, pose=(0.0, 0.0, 0.0), sightings=6):
    """See a rod ahead, and count the later scans at 5 Hz that it outlives, up to 100."""
    known = evidence.Evidence()
    for count in range(-sightings, 0):
        remember(known, one_return(360, 0, 0.5), (0, 0, 0), 0.2 * count)
    for count in range(100):
        if not (np.abs(remember(known, later, pose, 0.2 * count) - 0.5) < 1e-6).any():
            return count
    return 100


def test_beams_through_a_point_clear_it_soon_and_empty_ones_later():
    assert scans_survived(one_return(360, 0, 2.0, 2.0)) == 2
    assert 9 <= scans_survived(one_return(360, 0, inf)) <= 10


@pytest.mark.parametrize("mark", [0.0, nan])
def test_failed_beams_erase_only_what_has_not_been_seen_well(mark):
    assert scans_survived(one_return(360, 0, mark, mark)) == 100
    assert 9 <= scans_survived(one_return(360, 0, mark, mark), sightings=2) <= 10


def test_a_lone_return_counts_once_it_recurs():
    assert scans_survived(one_return(360, 0, inf), sightings=1) == 0


@pytest.mark.parametrize(
    "later, pose",
    [
        (one_return(360, 0, 0.0, 0.0), (0.4, 0.0, 0.0)),
        (one_return(360, 0, 0.3, 0.3), (0.0, 0.0, 0.0)),
        (one_return(180, 0, 2.0, 2.0, angle_min=-pi / 2, angle_increment=pi / 180), (1.0, 0, 0)),
        (one_return(360, 0, 2.0, 2.0, range_min=0.12), (0.4, 0.0, 0.0)),
        (one_return(360, 0, inf), (-5.0, 0.0, 0.0)),
    ],
    ids=["blind zone", "hidden", "out of view", "below range_min", "out of reach"],
)
def test_a_point_that_cannot_be_seen_has_not_gone(later, pose):
    assert scans_survived(later, pose) == 100


def test_beams_through_a_point_in_the_blind_zone_clear_it():
    assert scans_survived(one_return(360, 0, 2.0, 2.0), (0.4, 0.0, 0.0)) < 5


def test_the_store_is_bounded_and_keeps_what_is_near(monkeypatch):
    monkeypatch.setattr(evidence, "MAX_POINTS", 1000)
    known = evidence.Evidence()
    for x in range(0, 50, 5):
        points = remember(known, one_return(360, 0, 2.0, 2.0), (x, 0.0, 0.0), x)
    assert len(points) == 1000 and points.real.min() > 30.0
