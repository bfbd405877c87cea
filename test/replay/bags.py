"""Drive the simulator as an operator would, and write that as a bag."""

import json
from contextlib import ExitStack
from functools import cache
from math import cos, sin
from pathlib import Path

import numpy as np
import pytest

from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.simulation import SimulatorSettings
from wclf_controller._robot.localisation.frames import Odometry
from wclf_controller._robot.sensors.scan import Scan
from wclf_controller._simulation.base import Base

from ..helpers import burger
from ..robot.loops import box

pytest.importorskip("mcap")
pytest.importorskip("rosbags")
from rosbags import rosbag1, rosbag2, typesys  # noqa: E402

from wclf_controller._replay.bag.recording import Recording  # noqa: E402

EPOCH = 1_700_000_000
STEP = 0.05
MOVES = [(0.15, 0.0), (0.0, 1.2), (0.18, 0.0), (0.0, -1.4), (0.03, 0.0), (0.1, 0.8), (0.0, 0.0)]
ROOM = {"world__walls": box(-1.5, -1.2, 2.5, 2.0), "world__discs": [1.5, -0.6, 0.15]}
TF = "tf2_msgs/msg/TFMessage"


def operator(time):
    """Stand for a second, and then go through the moves."""
    return MOVES[int((time - 1.0) / 1.2) % len(MOVES)] if time >= 1.0 else (0.0, 0.0)


def drive(seconds=12.0, command=operator, every=2, on_base=None, **values):
    """Return (time, topic, value) for each message. A command is sent `every` few steps."""
    base = Base(typed(SimulatorSettings, burger(**ROOM | values)))
    events = []
    for step in range(round(seconds / STEP)):
        time = step * STEP
        if on_base:
            on_base(base)
        if scan := base.lidar.poll(base.time, base.pose):
            events.append((time, "scan", scan._replace(stamp=EPOCH + scan.stamp)))
        events.append((time + 0.001, "odom", Odometry(EPOCH + time, base.measure())))
        if step % every == 0 and (wanted := command(time)) is not None:
            events.append((time + 0.002, "cmd_vel", wanted))
            base.send(wanted)
        base.advance(STEP)
    return events


def blind_drive(seconds=12.0, **values):
    return drive(seconds, simulator__scan_rate=0.0, **values)


@cache
def healthy():
    return drive()


def edited(events, topic, change):
    """`change(time, value)` returns the new value of each message on a topic, or None."""
    new = [(t, name, change(t, value) if name == topic else value) for t, name, value in events]
    return [event for event in new if event[2] is not None]


def renamed(events, **names):
    return [(time, names.get(topic, topic), value) for time, topic, value in events]


def tf(*links, topic="tf_static"):
    """Each link is parent, child, (x, y, z) and a quaternion (x, y, z, w)."""
    return [(0.0, topic, list(links))]


@cache
def _store(ros1):
    store = typesys.get_typestore(typesys.Stores.ROS1_NOETIC if ros1 else typesys.Stores.ROS2_JAZZY)
    if TF not in store.types:
        store.register(
            typesys.get_types_from_msg("geometry_msgs/TransformStamped[] transforms", TF)
        )
    return store


class _Messages:
    def __init__(self, ros1, stamped):
        self.ros1, self.stamped = ros1, stamped

    def new(self, name, *fields):
        return _store(self.ros1).types[name.replace("/", "/msg/")](*fields)

    def geometry(self, name, *fields):
        return self.new(f"geometry_msgs/{name}", *fields)

    def header(self, stamp, frame):
        time = self.new("builtin_interfaces/Time", *divmod(round(stamp * 1e9), 10**9))
        return self.new("std_msgs/Header", *[0] * self.ros1, time, frame)

    def twist(self, speed, turn_rate):
        vectors = self.geometry("Vector3", speed, 0, 0), self.geometry("Vector3", 0, 0, turn_rate)
        return self.geometry("Twist", *vectors)

    def odometry(self, odometry):
        x, y, yaw = odometry.pose
        turn = self.geometry("Quaternion", 0, 0, sin(0.5 * yaw), cos(0.5 * yaw))
        pose = self.geometry("Pose", self.geometry("Point", x, y, 0), turn)
        return self.new(
            "nav_msgs/Odometry",
            self.header(odometry.stamp, odometry.frame),
            odometry.child_frame,
            self.geometry("PoseWithCovariance", pose, np.zeros(36)),
            self.geometry("TwistWithCovariance", self.twist(0, 0), np.zeros(36)),
        )

    def scan(self, scan):
        last = scan.angle_min + scan.angle_increment * (len(scan.ranges) - 1)
        angles = scan.angle_min, last, scan.angle_increment
        numbers = scan.time_increment, scan.scan_time, scan.range_min, scan.range_max
        arrays = scan.ranges.astype(np.float32), np.empty(0, np.float32)
        header = self.header(scan.stamp, scan.frame)
        return self.new("sensor_msgs/LaserScan", header, *angles, *numbers, *arrays)

    def link(self, parent, child, shift, turn):
        parts = self.geometry("Vector3", *shift), self.geometry("Quaternion", *turn)
        transform = self.geometry("Transform", *parts)
        return self.geometry("TransformStamped", self.header(EPOCH, parent), child, transform)

    def of(self, time, value):
        if isinstance(value, Odometry):
            return self.odometry(value)
        if isinstance(value, Scan):
            return self.scan(value)
        if isinstance(value, list):
            return self.new("tf2_msgs/TFMessage", [self.link(*link) for link in value])
        if isinstance(value, float):
            return self.new("rosgraph_msgs/Clock", self.header(value, "").stamp)
        if self.stamped:
            return self.geometry("TwistStamped", self.header(EPOCH + time, ""), self.twist(*value))
        return self.twist(*value)


def _writer(path, kind, compression):
    if kind == "ros1":
        writer = rosbag1.Writer(path)
        writer.chunk_threshold = 2**15
        if compression:
            writer.set_compression(writer.CompressionFormat[compression])
        return writer
    writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[kind.upper()])
    if compression:
        writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    return writer


def write(path, events, kind="mcap", compression="", stamped=False):
    """Write a rosbag2 folder of that kind, or with "ros1" a file, and return its path."""
    ros1 = kind == "ros1"
    path = Path(f"{path}.bag" if ros1 else path)
    store, messages, connections = _store(ros1), _Messages(ros1, stamped), {}
    serialize = store.serialize_ros1 if ros1 else store.serialize_cdr
    with _writer(path, kind, compression) as writer:
        for time, topic, value in sorted(events, key=lambda event: event[0]):
            message = messages.of(time, value)
            name = message.__msgtype__
            if topic not in connections:
                connections[topic] = writer.add_connection(f"/{topic}", name, typestore=store)
            nanoseconds = EPOCH * 10**9 + round(1e9 * time)
            writer.write(connections[topic], nanoseconds, serialize(message, name))
    return path


def storage_file(bag):
    return bag if bag.is_file() else next(p for p in bag.iterdir() if p.name != "metadata.yaml")


def read(path):
    with ExitStack() as resources:
        recording = Recording(path, resources)
        messages = recording.messages(list(recording.counts))
        return [(it.topic.name, it.time) for it in messages], recording.warnings


class Result(dict):
    """The JSON of a replay, with its exit code and its standard error."""

    def __init__(self, code, out, err):
        assert code != 2, err
        super().__init__(json.loads(out))
        self.code, self.err = code, err

    def says(self, status, words):
        return any(it["status"] == status and words in it["text"] for it in self["findings"])

    def halt_times(self, words):
        return [halt["time"] for halt in self["halts"] if words in halt["reason"]]

    @property
    def changes(self):
        return [it["text"] for it in self["findings"] if it["status"] == "change"]
