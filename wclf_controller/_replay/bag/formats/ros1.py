"""Read a ROS 1 bag with `rosbags`. The format is at wiki.ros.org/Bags/Format/2.0."""

from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

from rosbags.rosbag1.reader import Header, Reader, RecordType, normalize, read_bytes, read_uint32
from rosbags.typesys.msg import normalize_msgtype

from ..record import Record, Topic
from .compression import decompressed

MAGIC = b"#ROSBAG V2.0\n"


def records(path: Path) -> Iterator[Record]:
    """Yield the messages. The `Reader` needs the index, which is written last."""
    reader = Reader(path)
    try:
        reader.open()
    except Exception:
        with path.open("rb") as file:
            file.seek(len(MAGIC))
            yield from _unindexed(file, {})
        raise
    try:
        for connection, time, data in reader.messages():
            yield Record(Topic(connection.topic, connection.msgtype), time, data)
    finally:
        reader.close()


def _unindexed(stream: Any, topics: dict[int, Topic]) -> Iterator[Record]:
    """Go from one record to the next, through a file or a compressed chunk."""
    while stream.peek(1):
        header = Header.read(stream)
        kind = header.get_uint8("op")
        if kind == RecordType.CONNECTION:
            message_type = normalize_msgtype(Header.read(stream).get_string("type"))
            name = normalize(header.get_string("topic"))
            topics[header.get_uint32("conn")] = Topic(name, message_type)
            continue
        size = read_uint32(stream)
        if kind == RecordType.MSGDATA:
            topic = topics[header.get_uint32("conn")]
            yield Record(topic, header.get_time("time"), read_bytes(stream, size))
        elif kind != RecordType.CHUNK:
            read_bytes(stream, size)
        elif (method := header.get_string("compression")) != "none":  # else its records follow
            packed = BytesIO(stream.read(size)) if size else stream  # an unfinished one has 0
            yield from _unindexed(decompressed(packed, method), topics)
