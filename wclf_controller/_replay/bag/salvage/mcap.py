"""Walk through an MCAP file from its start. The format is specified at mcap.dev."""

from collections.abc import Iterator
from io import BytesIO
from typing import IO

from ..record import Record, Topic
from .streams import compressed_chunk, read_exactly, read_numbers, read_sized

MAGIC = b"\x89MCAP0\r\n"
_SCHEMA = 3
_CHANNEL = 4
_MESSAGE = 5
_CHUNK = 6


def records(file: IO[bytes]) -> Iterator[Record]:
    """Yield the messages, until the end or an exception."""
    file.seek(len(MAGIC))
    types: dict[int, str] = {}
    topics: dict[int, Topic] = {}
    for opcode, body in _parts(file):
        if opcode == _SCHEMA:
            (schema,) = read_numbers(body, "H")
            types[schema] = read_sized(body).decode()
        elif opcode == _CHANNEL:
            channel, schema = read_numbers(body, "HH")
            topics[channel] = Topic(read_sized(body).decode(), types.get(schema, ""))
        elif opcode == _MESSAGE:
            channel, _, time, _ = read_numbers(body, "HIQQ")
            yield Record(topics[channel], time, body.read())


def _parts(stream: IO[bytes]) -> Iterator[tuple[int, IO[bytes]]]:
    """Yield each record's opcode and body, and for a chunk those of the records in it."""
    while (opcode := stream.read(1)) not in (b"", b"\0"):
        (size,) = read_numbers(stream, "Q")
        if opcode[0] != _CHUNK:
            yield opcode[0], BytesIO(read_exactly(stream, size))
            continue
        read_numbers(stream, "QQQI")  # its first and last time, its plain size and a checksum
        method = read_sized(stream).decode()
        (size,) = read_numbers(stream, "Q")
        if method:  # without one, its records simply follow
            yield from _parts(compressed_chunk(stream, size, method))
