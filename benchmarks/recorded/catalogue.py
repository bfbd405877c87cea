"""The public recordings, and the stretches in which their robots were in trouble."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple


class Bag(NamedTuple):
    """A file in a clone's history."""

    clone: str
    commit: str
    path: str


@contextmanager
def unpacked(bag: Bag, clone: Path) -> Iterator[Path]:
    """Take the bag out of its clone, into a temporary file."""
    with TemporaryDirectory() as folder:
        path = Path(folder, Path(bag.path).name)
        command = ["git", "-C", str(clone), "show", f"{bag.commit}:{bag.path}"]
        path.write_bytes(subprocess.check_output(command))
        yield path


def _burgers(commit: str, folder: str, day: str, times: str) -> list[Bag]:
    names = (f"rosbag2_{day}-{time}" for time in times.split())
    return [Bag("SESASR-LAB", commit, f"{folder}/{name}/{name}_0.db3") for name in names]


def _neatos(commit: str, folder: str, names: str) -> list[Bag]:
    return [Bag("warmup_project_2017", commit, f"{folder}/{name}.bag") for name in names.split()]


# fmt: off
BURGER = [
    *_burgers("ff701b5", "lab03_pkg/recordings", "2025_11_06",
              "16_53_28 17_00_32 17_25_46 17_30_33"),
    *_burgers("f9cbe28", "lab04_pkg/data", "2025_11_25", "14_27_38 15_11_34"),
    *_burgers("ff701b5", "lab05_pkg/LAB_ROSBAGS", "2025_12_16",
              "15_05_19 15_31_16 15_36_14 15_38_38 15_44_12 15_45_49 15_47_28 15_49_11 15_50_16 "
              "15_51_21"),
    *_burgers("3e43cf2", "lab05_pkg/read_data", "2026_01_08",
              "18_21_25 18_29_31 18_32_15 18_47_39"),
]
NEATO = [
    *_neatos("c5550e1", "bags",
             "drive_square_bag_2017-01-29-18-30-40 finite_state_bag_2017-02-06-00-10-00 "
             "person_follower_bag_2017-02-04-15-10-28 wall_follow_2017-01-29-20-38-37"),
    *_neatos("a3fb758", "bags",
             "person_following_2017-02-02-16-37-51 wall_following_2017-01-29-16-32-14"),
    *_neatos("40c3538", "warmup_project/bags",
             "drive_square_demo obstacle_avoider_demo person_follower_demo "
             "teleop_2017-01-25-22-44-37 test_drive"),
    *_neatos("ff2b5af", "warmup_project/bags",
             "wall_follower_demo laserBags/laser1_2017-01-30-16-28-58 "
             "laserBags/laserChair_2017-01-30-16-30-30 laserBags/laserSpin_2017-01-30-16-31-54 "
             "laserBags/laserSpin2_2017-01-30-16-36-41 laserBags/personWalk_2017-01-30-16-37-45"),
]
# fmt: on
TURTLEBOT4 = [Bag("mte544_lab2", "76e504e", f"point{n}/point{n}_0.db3") for n in (1, 2)]
_POSITIVE = "training_scans_res=0.33/positive_not_extracted/positive_"
LEGS = [
    Bag("leg_tracker", "e6cbb2b", f"rosbags/{name}.bag")
    for name in ("demos/demo_stationary_simple_environment", *(_POSITIVE + n for n in "1234567"))
]
"""People who walk before a lidar that stands."""

NOBODY_ABOUT = ("wall_follow", "drive_square", "obstacle_avoider", "test_drive", "teleop")
NOBODY_ABOUT += ("laser1", "laserSpin", "point")
"""Parts of the names of bags in which any track counts as a phantom. Model-labelled, from the
names and from plots of all scans."""

NEATO_VALUES: dict[str, Any] = {
    "limits.max_linear_velocity": 0.3,
    "limits.max_angular_velocity": 2.42,
    "limits.max_wheel_velocity": 0.3,
    "limits.allow_reverse": True,
    "robot.wheel_separation": 0.248,
    "robot.radius": 0.17,
    "obstacles.blind_range": 0.2,
    "obstacles.scan_stamp": "start",
    "obstacles.scan_order": "first_first",
}
"""On top of the Burger's file: what an owner knows before a replay. The mount is in tf."""

TROUBLE = [
    ("16_53_28", 1.0, 2.0, "no message reaches the recorder for 0.8 s"),
    ("16_53_28", 35.0, 46.0, "lifted: its IMU tilts by up to 14°"),
    ("17_00_32", 27.0, 36.0, "lifted: its IMU tilts by up to 18°"),
    ("17_30_33", 9.0, 22.0, "odometry is missing for up to 2.9 s, and scans for 10 s"),
    ("17_30_33", 22.0, 29.0, "lifted: its IMU tilts by up to 24°"),
    ("17_30_33", 29.0, 36.0, "two more gaps"),
    ("15_51_21", 23.0, 27.0, "stuck at an obstacle: the scans stay as they are, the wheels turn"),
    ("point1_0", 5.0, 6.0, "no message reaches the recorder for 0.6 s"),
    ("person_follower_demo", 0.0, 36.0, "two drivers publish poses that are 1.1 km apart"),
]
"""Part of a bag's name, from and to in seconds, and the evidence. Model-labelled, from the plots
and the raw messages round each halt. All else counts as healthy."""
