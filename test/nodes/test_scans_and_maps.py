"""The map, the plan and the grid, and what the node learns and warns about."""

from math import nan, pi, tau

import numpy as np
import pytest
from nav_msgs.msg import OccupancyGrid, Path
from rcl_interfaces.srv import GetParameters
from sensor_msgs.msg import LaserScan
from std_srvs.srv import Trigger

from wclf_controller._maps import OccupancyMap
from wclf_controller._nodes.messages import map_message, read_map, scan_message, stamp_at
from wclf_controller._nodes.runtime.node import LATCHED
from wclf_controller._robot.sensors.scan import Scan

from ..helpers import parameter_file
from .test_closed_loop import simulate


def occupied(grids):
    if not grids:
        return np.empty(0, complex)
    grid = read_map(grids[-1])
    rows, columns = np.nonzero(grid.occupied)
    return complex(*grid.origin[:2]) + grid.resolution * (columns + 1j * rows + 0.5 + 0.5j)


def wall():
    return map_message(OccupancyMap(np.full((20, 2), 100), 0.05, (1.0, -0.5, 0.0)), "odom")


def test_a_published_map_is_planned_round_and_outlives_bad_ones(probe):
    publisher = probe.node.create_publisher(OccupancyGrid, "map", LATCHED)
    publisher.publish(wall())
    plans = probe.listen(Path, "wclf_controller/plan")
    grids = probe.listen(OccupancyGrid, "wclf_controller/grid")

    def swerve():
        return max((abs(pose.pose.position.y) for pose in plans[-1].poses), default=0.0)

    controller = probe.drive()
    probe.until(lambda: grids and plans and plans[-1].poses)
    probe.until(lambda: swerve() > 0.6 and len(occupied(grids)))
    assert np.abs(occupied(grids).real - 1.05).max() < 0.05 and len(plans[-1].poses) <= 100

    for field, value, cause in (
        ("width", 3, "40 cells, not 3 x 20"),
        ("height", 2**31, "over the limit"),
        ("resolution", nan, "resolution is nan"),
    ):
        bad = wall()
        setattr(bad.info, field, value)
        publisher.publish(bad)
        probe.until(lambda c=cause: c in controller.log)
    grids.clear()
    probe.until(lambda: grids)
    assert len(occupied(grids)) == 40 and controller.log.count("the old one stays") == 3
    assert probe.set(obstacles__use_map=False).successful
    probe.until(lambda: swerve() < 0.01 and not len(occupied(grids)))
    publisher.publish(wall())
    assert probe.set(obstacles__use_map=True).successful
    probe.until(lambda: swerve() > 0.6)


@pytest.mark.slow
def test_a_first_map_that_is_refused_stops_the_robot_until_a_good_one_comes(probe):
    publisher, bad = probe.node.create_publisher(OccupancyGrid, "map", LATCHED), wall()
    bad.info.width = 3
    probe.drive()
    publisher.publish(bad)
    assert "the map is refused" in probe.reach("fault")["reason"]
    publisher.publish(wall())
    probe.reach("driving")


@pytest.mark.slow
def test_the_simulators_map_leads_a_blind_robot_while_it_learns_its_base(probe, tmp_path):
    (tmp_path / "map.pgm").write_bytes(b"P5 1 1 255 \x70")  # occupied by this file's threshold only
    (tmp_path / "map.yaml").write_text(
        "image: map.pgm\nresolution: 0.4\norigin: [0.6, -0.2, 0]\n"
        "occupied_thresh: 0.5\nfree_thresh: 0.2"
    )
    lines = "world.map: map.yaml", "obstacles.source: 'off'", "obstacles.use_map: true"
    world = parameter_file(tmp_path / "world.yaml", *lines)
    truth = simulate(probe, "turtlebot3_burger", world, simulator__left_wheel_gain=0.85)
    probe.until(lambda: "using a map" in probe.processes[-1].log)
    assert float(probe.status["left_wheel_gain"]) == 1.0
    probe.send_goal((1.6, 0.0, 2.0))
    status = probe.reach("arrived")
    assert truth()["collisions"] == 0
    assert float(status["left_wheel_gain"]) == pytest.approx(0.85, abs=0.05)
    assert 0.05 < float(status["delay"]) + float(status["lag"]) < 0.3


def test_clear_forgets_what_was_seen_and_a_lidars_clock_is_named_once(probe):
    publisher, stamps, wall_at = probe.node.create_publisher(LaserScan, "scan", 1), [0], [2.0]

    def publish():
        scan = Scan(0.0, -pi, tau / 360, np.full(360, wall_at[0], np.float32), 0.1, 8.0)
        publisher.publish(scan_message(scan, stamp_at(stamps[-1] + 100 * 10**9)))

    probe.edit = lambda m: stamps.append(m.header.stamp.sec * 10**9 + m.header.stamp.nanosec)
    probe.act_as_base()
    probe.node.create_timer(0.1, publish)
    grids = probe.listen(OccupancyGrid, "wclf_controller/grid")
    controller = probe.start()
    probe.until(lambda: (occupied(grids).imag > 1.5).any())
    wall_at[0] = 1.0  # it hides the first one
    probe.until(lambda: "100 s ahead of the odometry" in controller.log)
    probe.spin(1.2)
    assert (occupied(grids).imag > 1.5).any()
    assert probe.call(Trigger, "wclf_controller/clear").success
    probe.until(lambda: len(occupied(grids)) and occupied(grids).imag.max() < 1.1)
    assert controller.log.count("ahead of the odometry") == 1


def test_a_bad_footprint_is_refused_and_the_old_one_stays(probe):
    probe.drive()
    good = "[[0.2, 0.1], [0.2, -0.1], [-0.2, -0.1], [-0.2, 0.1]]"
    assert probe.set(robot__footprint=good).successful
    for bad in ("[[0.2, 0.1], [0.2, -0.1]]", "[[0.2, 0.1], [0.2, nan], [0, 0]]", "round"):
        result = probe.set(robot__footprint=bad)
        assert not result.successful and "robot.footprint" in result.reason
    answer = probe.call(GetParameters, "wclf_controller/get_parameters", names=["robot.footprint"])
    assert answer.values[0].string_value == good and probe.moving()
