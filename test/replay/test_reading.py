"""Formats, topics, transforms, and files that are cut off or no bags at all."""

import errno
import shutil
import sqlite3
from contextlib import closing
from math import pi, sqrt
from pathlib import Path

import pytest

from wclf_controller._errors import WclfError
from wclf_controller._replay.bag.record import Topic
from wclf_controller._replay.bag.topics import Names, choose_topics

from .bags import blind_drive, drive, healthy, read, renamed, storage_file, tf, write

KINDS = [("sqlite3", ""), ("mcap", ""), ("ros1", "")]
COMPRESSED = [("ros1", "BZ2"), ("ros1", "LZ4"), ("mcap", "STORAGE"), ("sqlite3", "FILE")]
TYPES = {
    "o": "nav_msgs/msg/Odometry",
    "c": "geometry_msgs/msg/Twist",
    "s": "sensor_msgs/msg/LaserScan",
}


@pytest.mark.sweep(quick=3)
@pytest.mark.parametrize("kind, compression", [*KINDS, *COMPRESSED, ("mcap", "MESSAGE")])
def test_every_format_gives_the_same_report(replay, kind, compression):
    events = drive(3.0)
    bag = write("other", events, kind, compression, stamped=True)
    expected = replay(events)
    assert replay(bag) == expected
    assert replay(storage_file(bag)) == expected and expected["warnings"] == []


@pytest.mark.sweep(quick=4)
@pytest.mark.parametrize("padding", [0, 8192], ids=["cut", "then zeros"])
@pytest.mark.parametrize("kind, compression", KINDS + COMPRESSED)
def test_a_bag_that_is_cut_off_is_read_as_far_as_it_goes(tmp_path, kind, compression, padding):
    bag = write(tmp_path / "bag", healthy(), kind, compression)
    whole, _ = read(bag)
    file = storage_file(bag)
    cut = file.read_bytes()[: int(0.8 * file.stat().st_size)] + bytes(padding)
    file.write_bytes(cut)
    messages, warnings = read(bag)
    least = 0.3 if "STORAGE" in compression or "FILE" in compression else 0.65  # in large blocks
    assert least * len(whole) < len(messages) < len(whole) and messages == whole[: len(messages)]
    assert "cut off" in warnings[0] and file.read_bytes() == cut


def test_a_power_loss_gives_a_report_and_a_warning(replay):
    bag = write("bag", blind_drive())
    (bag / "metadata.yaml").unlink()
    file = storage_file(bag)
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    result = replay(bag)
    assert result.code == 0 and 5.0 < result["duration"] < 7.0
    assert "warning: " in result.err and "cut off" in result.err


def test_scans_that_overflow_a_page_of_the_database_are_salvaged_whole(replay):
    bag = write("bag", drive(3.0, simulator__scan_beams=3000), "sqlite3")
    expected = replay(bag)
    file = storage_file(bag)
    data = bytearray(file.read_bytes())
    data[28:32] = (10**6).to_bytes(4, "big")  # the header's count of pages
    file.write_bytes(data)
    result = replay(bag)
    assert result["warnings"] and result["findings"] == expected["findings"]


def test_messages_in_the_write_ahead_log_count(tmp_path):
    file = storage_file(write(tmp_path / "bag", blind_drive(2.0), "sqlite3"))
    whole, _ = read(file)
    with closing(sqlite3.connect(file)) as database:
        database.execute("PRAGMA journal_mode=WAL")
        columns = "topic_id, timestamp + 5000000000, data"
        database.execute(f"INSERT INTO messages SELECT NULL, {columns} FROM messages")
        database.commit()
        shutil.copytree(file.parent, tmp_path / "at the power loss")
    assert len(read(tmp_path / "at the power loss")[0]) == 2 * len(whole)


def test_split_files_are_read_in_the_order_of_their_numbers(tmp_path):
    events, folder = blind_drive(3.0), tmp_path / "50% #1?"
    folder.mkdir()
    for second, number in enumerate((2, 9, 10)):
        part = [event for event in events if int(event[0]) == second]
        bag = write(tmp_path / str(number), part, "sqlite3")
        storage_file(bag).rename(folder / f"part_{number}.db3")
    (folder / "part_11.db3").touch()
    messages, warnings = read(folder)
    assert messages == read(write(tmp_path / "whole", events))[0]
    assert "part_11.db3 is empty" in warnings[-1]


def test_a_stray_copy_in_the_folder_is_left_out(tmp_path):
    bag = write(tmp_path / "bag", blind_drive(1.0))
    whole, _ = read(bag)
    shutil.copy(storage_file(bag), bag / "bag (1).mcap")
    assert read(bag) == (whole, ["bag (1).mcap is not listed in metadata.yaml, and was left out"])


def test_a_full_disk_is_not_called_damage(wclf, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    bag = write("bag", blind_drive(1.0), "sqlite3", "FILE")
    monkeypatch.setattr(shutil, "copyfileobj", full)
    code, _, err = wclf("replay", bag, "--robot", "turtlebot3_burger")
    assert code == 2 and "No space left" in err and "damaged" not in err


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda path: None, "there is no bag"),
        (Path.mkdir, "no rosbag2 folder"),
        (Path.touch, "is empty"),
        (lambda path: path.write_text("odom: 1"), "is no MCAP, SQLite or ROS 1 bag"),
        (lambda path: path.write_bytes(b"\x89MCAP0\r\n" + b"\xff" * 99), "no message at all"),
        (lambda path: write(path, [(0.0, "cmd_vel", (0.1, 0.0))]), "no odometry"),
    ],
)
def test_what_cannot_be_replayed_gets_a_clear_error(wclf, make, cause):
    make(Path("bag"))
    code, out, err = wclf("replay", "bag", "--robot", "turtlebot3_burger")
    assert (code, out) == (2, "") and cause in err


def chosen(present, **names):
    topics = [Topic(name[1:], TYPES[name[0]]) for name in present.split()]
    return " ".join(topic.name for topic in choose_topics(topics, Names(**names)).inputs)


@pytest.mark.parametrize(
    "present, names, expected",
    [
        ("o/a/wheels c/a/go s/a/laser", {}, "/a/wheels /a/go /a/laser"),
        ("o/ekf o/odom c/cmd_vel_nav c/cmd_vel s/scan s/old", {}, "/odom /cmd_vel /scan"),
        ("o/drive/odom c/cmd_vel s/front/scan", {}, "/drive/odom /cmd_vel /front/scan"),
        ("o/a/odom o/b/odom c/a/cmd_vel c/b/cmd_vel s/b/scan", {"odometry": "a/odom"},
         "/a/odom /a/cmd_vel"),
        ("o/a/odom o/b/odom s/a/scan s/b/scan", {"scans": "/b/scan"}, "/b/odom /b/scan"),
        ("o/odom s/left s/right", {"scans": "none"}, "/odom"),
    ],
)  # fmt: skip
def test_topics_are_found_by_type_namespace_and_name(present, names, expected):
    assert chosen(present, **names) == expected


@pytest.mark.parametrize(
    "present, names, hint",
    [
        ("o/a/odom o/b/odom", {}, "/a/odom, /b/odom with --odom"),
        ("o/odom s/left s/right", {}, "/left, /right with --scan"),
        ("o/odom c/go", {"commands": "/odom"}, "of that type are: /go"),
    ],
)
def test_a_topic_in_doubt_is_asked_for(present, names, hint):
    with pytest.raises(WclfError, match=hint):
        chosen(present, **names)


def test_the_mount_comes_from_the_tf_of_the_robots_own_namespace(replay):
    quarter = 0.0, 0.0, sqrt(0.5), sqrt(0.5)
    own = tf(
        ("base_footprint", "base_link", (0.0, 0.0, 0.1), quarter),
        ("base_link", "/base_scan", (0.05, 0.0, 0.1), (0.0, 0.0, 0.0, 1.0)),
        topic="a/tf_static",
    )
    other = tf(("base_footprint", "base_scan", (0.3, 0.0, 0.0), quarter), topic="b/tf_static")
    events = renamed(drive(1.0), odom="a/odom", scan="a/scan", cmd_vel="a/cmd_vel")
    parameters = replay(other + own + events)["parameters"]
    mount = [parameters[f"obstacles.sensor_{name}"] for name in ("x", "y", "yaw")]
    assert mount == pytest.approx([0.0, 0.05, 0.5 * pi], abs=1e-3)
