"""A depth camera and further lidars, in closed loop."""

from math import pi

import numpy as np
import pytest

from benchmarks.among_obstacles.low_boxes import CAMERA, among_boxes
from wclf_controller import RobotController, WclfError
from wclf_controller._parameters.files import load
from wclf_controller._robot.behaviour import Spin, Straight
from wclf_controller._robot.localisation.frames import Odometry, Transform
from wclf_controller._robot.sensors.mount import find_mount
from wclf_controller._robot.sensors.scan import Scan
from wclf_controller._simulation.world import World

from .loops import Loop, box

ROOM = box(-4.0, -3.0, 4.0, 3.0)
LOW_BOX = [1.5, 0.0, 0.3, 0.4, 0.0, 0.0, 0.08]
TABLE_TOP = [2.0, 0.0, 0.6, 0.8, 0.0, 0.7, 0.74]
FRAMES = pytest.mark.parametrize("frame", ["", "base_footprint"], ids=["optical", "base"])
WALLS = pytest.mark.parametrize("walls", [[], ROOM], ids=["hall", "room"])


def with_camera(boxes, frame="", walls=(), **values):
    loop = Loop(
        robot="turtlebot4", world__boxes=boxes, world__walls=list(walls), **CAMERA, **values
    )
    loop.base.camera.base_frame = frame
    return loop


def known(loop, boxes):
    """Count the remembered points on the first of the boxes."""
    offsets = loop.log[-1].obstacles - complex(*boxes[:2])
    return (
        (abs(offsets.real) < boxes[2] / 2 + 0.1) & (abs(offsets.imag) < boxes[3] / 2 + 0.1)
    ).sum()


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("seed", range(2000, 2008))
def test_the_robot_goes_round_boxes_that_its_lidar_misses(seed):
    run = among_boxes(seed)
    assert (run.state, run.collisions) == ("arrived", 0)
    assert among_boxes(seed, camera=False).collisions


@FRAMES
@pytest.mark.parametrize("pitch", [0.0, 0.35])
def test_the_floor_and_a_lintel_do_not_count(frame, pitch):
    loop = with_camera([2.5, 0.0, 0.2, 2.0, 0.0, 1.1, 1.5], frame, simulator__camera_pitch=pitch)
    loop.send((3.0, 0.0, 0.0))
    assert loop.arrives() and not any(len(now.obstacles) for now in loop.log)


def test_a_table_top_counts_unless_the_robot_is_known_to_be_lower():
    assert known(with_camera(TABLE_TOP).run(1.0), TABLE_TOP) > 20
    assert known(with_camera(TABLE_TOP, obstacles__max_height=0.4).run(1.0), TABLE_TOP) == 0


@pytest.mark.sweep(quick=3)
@FRAMES
@WALLS
@pytest.mark.parametrize("boxes", [LOW_BOX, TABLE_TOP], ids=["box", "table"])
def test_what_has_left_the_view_is_remembered(frame, walls, boxes):
    loop = with_camera(boxes, frame, walls, simulator__robot_height=0.9)
    loop.pilot.behave(Straight(3.0, 0.2))
    assert loop.finish() == "stalled" and "in the way" in loop.reason
    before = known(loop, boxes)
    for angle in 0.5, 2.0, -2.5:
        loop.run(3.0).pilot.behave(Spin(angle))
        assert loop.finish() == "arrived"
    loop.run(3.0).pilot.behave(Straight(1.0, 0.2))
    assert loop.finish() == "stalled" and loop.base.least_gap > 0.02
    assert known(loop, boxes) > 0.5 * before


@FRAMES
@WALLS
@pytest.mark.parametrize("boxes", [LOW_BOX, TABLE_TOP], ids=["box", "table"])
def test_what_is_taken_away_in_view_is_forgotten(frame, walls, boxes):
    loop = with_camera(boxes, frame, walls).run(1.0)
    assert known(loop, boxes) > 10
    loop.change_world(World(walls=walls))
    loop.run(3.0)
    if not walls and (frame or boxes is TABLE_TOP):  # no ray returns from behind it
        assert known(loop, boxes) > 10
        loop.pilot.clear(dark_too=True)
    assert known(loop.run(0.5), boxes) <= (5 if frame and not walls else 0)


def test_a_covered_camera_forgets_nothing():
    loop = with_camera(LOW_BOX).run(1.0)
    before = known(loop, LOW_BOX)
    loop.change_world(World(discs=[0.05, 0.0, 0.1]))
    assert known(loop.run(4.0), LOW_BOX) >= 0.9 * before


def test_a_walker_leaves_no_trail():
    loop = with_camera([], walls=ROOM, world__walkers=["[[1.5, -2], [1.5, 2.5]]"]).run(7.0)
    assert known(loop, [1.5, 0.0, 1.0, 2.0]) == 0


def test_a_silent_camera_stops_the_robot_until_it_returns():
    loop = with_camera([])
    loop.send((3.0, 0.0, 0.0))
    camera = loop.run(2.0).base.camera
    loop.base.camera = None
    assert loop.run(0.8).reason == "nothing on camera/points for over 0.7 s"
    assert loop.state == "fault" and loop.log[-1].command == (0.0, 0.0)
    loop.base.camera = camera
    assert loop.arrives()


@pytest.mark.parametrize(
    "frame, pose, viewpoint",
    [
        ("", (0.0, 0.0, 0.0), False),
        ("base_link", (0.0, 0.0, 0.0), False),
        ("odom", (-1.0, -2.0, 0.0), False),
        ("/map", (4.0, -2.0, 0.0), False),
        ("camera", (0.1, 0.0, 0.0), True),
    ],
)
def test_only_a_sensors_own_frame_tells_where_it_looks_from(frame, pose, viewpoint):
    tree = {
        ("odom", "map"): Transform((5.0, 0.0, 0.0)),
        ("base_footprint", "base_link"): Transform((0.0, 0.0, 0.0), height=0.01),
        ("base_footprint", "camera"): Transform((0.1, 0.0, 0.0), height=0.2),
    }
    mount, seen_from = find_mount(frame, Odometry(0.0, (1.0, 2.0, 0.0)), lambda *f: tree.get(f))
    assert mount.pose == pytest.approx(pose) and seen_from == (mount if viewpoint else None)


def test_a_cloud_that_tf_cannot_place_stops_the_robot():
    loop = with_camera([], "elsewhere")
    loop.send((3.0, 0.0, 0.0))
    assert "no transform from its frame 'elsewhere'" in loop.run(1.0).reason
    assert loop.base.path_length == 0.0


class RearLidar(Loop):
    """The main lidar looks ahead. A second one, in the base's frame, sees the `low` world."""

    def __init__(self, low):
        super().__init__(simulator__scan_field_of_view=pi, simulator__scan_driver="ideal",
                         obstacles__extra_scans=["rear"])  # fmt: skip
        self.low = low

    def step(self):
        x, y, yaw = self.base.pose
        ranges = self.low.cast(complex(x, y), yaw + 1.5 + 0.01 * np.arange(330), reach=4.0)
        scan = Scan(self.base.time, 1.5, 0.01, ranges.astype(np.float32), 0.05, 4.0, 0, "base_link")
        self.pilot.on_sensor("rear", scan, self.base.time)
        super().step()


def test_a_second_lidar_lets_the_robot_back_up_to_what_only_it_sees():
    loop = RearLidar(World(discs=[-0.6, 0.0, 0.1])).run(0.5)
    loop.pilot.behave(Straight(-0.6, 0.1))
    assert loop.finish() == "stalled" and "in the way" in loop.reason
    assert loop.base.pose[0] == pytest.approx(-0.5 + 0.105 + 0.04, abs=0.02)
    loop.low = World(walls=box(-2.0, -2.0, 2.0, 2.0))
    assert known(loop.run(1.0), [-0.6, 0.0, 0.2, 0.2]) == 0


@pytest.mark.parametrize(
    "values, words",
    [
        ({"obstacles.point_clouds": ["a b"]}, "not the name of a topic"),
        ({"obstacles.point_clouds": ["a"], "obstacles.extra_scans": ["a"]}, "twice"),
        ({"obstacles.min_height": 2.0}, "must be below"),
        ({"world.boxes": [1.0, 2.0]}, "7 numbers a box"),
        ({"world.boxes": [0, 0, 1, 1, 0, 0.5, 0.2]}, "box 1 of world.boxes has a side of 0"),
    ],
)
def test_bad_settings_are_refused(values, words):
    with pytest.raises(WclfError, match=words):
        load("turtlebot4", overrides=values)


def test_the_loop_without_ros_refuses_sensors_that_it_cannot_be_given():
    with pytest.raises(WclfError, match="only the node can read camera/points"):
        RobotController("turtlebot4", CAMERA)
