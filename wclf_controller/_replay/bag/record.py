"""What all formats store."""

from typing import NamedTuple


class Topic(NamedTuple):
    """The `type` is written as in ROS 2, such as `nav_msgs/msg/Odometry`."""

    name: str
    type: str


class Record(NamedTuple):
    """One serialised message, and the `time` in nanoseconds at which the recorder got it."""

    topic: Topic
    time: int
    data: bytes


class DamageError(Exception):
    """A file has been read as far as it goes, and is not whole."""
