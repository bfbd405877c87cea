"""Walk through a ROS 1 bag from its start. The format is at wiki.ros.org/Bags/Format/2.0."""

from collections.abc import Iterator
from io import BytesIO
from typing import IO

from ..record import Record, Topic
from .streams import compressed_chunk, read_exactly, read_numbers, read_sized

MAGIC = b"#ROSBAG V2.0\n"
_MESSAGE = b"\x02"
_CHUNK = b"\x05"
_CONNECTION = b"\x07"


def records(file: IO[bytes]) -> Iterator[Record]:
    """Yield the messages, until the end or an exception."""
    file.seek(len(MAGIC))
    topics: dict[bytes, Topic] = {}
    for header, data in _parts(file):
        if header[b"op"] == _CONNECTION:
            kind = _fields(data)[b"type"].decode().replace("/", "/msg/")
            topics[header[b"conn"]] = Topic(header[b"topic"].decode(), kind)
        elif header[b"op"] == _MESSAGE:
            seconds, nanoseconds = read_numbers(BytesIO(header[b"time"]), "II")
            yield Record(topics[header[b"conn"]], seconds * 10**9 + nanoseconds, data)


def _parts(stream: IO[bytes]) -> Iterator[tuple[dict[bytes, bytes], bytes]]:
    """Yield each record's header and data, and for a chunk those of the records in it."""
    while header_size := int.from_bytes(stream.read(4), "little"):
        header = _fields(read_exactly(stream, header_size))
        (size,) = read_numbers(stream, "I")
        if header[b"op"] != _CHUNK:
            yield header, read_exactly(stream, size)
        elif header[b"compression"] != b"none":  # without any, its records simply follow
            yield from _parts(compressed_chunk(stream, size, header[b"compression"].decode()))


def _fields(data: bytes) -> dict[bytes, bytes]:
    stream = BytesIO(data)
    fields = {}
    while stream.tell() < len(data):
        name, _, value = read_sized(stream).partition(b"=")
        fields[name] = value
    return fields
