"""Read an MCAP file from its start with `mcap`, which takes no index and no summary."""

from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import IO

from mcap.data_stream import ReadDataStream
from mcap.opcode import Opcode
from mcap.records import Channel, Chunk, McapRecord, Message, Schema
from mcap.stream_reader import StreamReader, breakup_chunk

from ..record import DamageError, Record, Topic
from .compression import decompressed

MAGIC = b"\x89MCAP0\r\n"


def records(path: Path) -> Iterator[Record]:
    """Yield the messages in the order of the file."""
    types: dict[int, str] = {}
    topics: dict[int, Topic] = {}
    with path.open("rb") as file:
        for part in _parts(file):
            if isinstance(part, Schema):
                types[part.id] = part.name
            elif isinstance(part, Channel):
                topics[part.id] = Topic(part.topic, types.get(part.schema_id, ""))
            elif isinstance(part, Message):
                yield Record(topics[part.channel_id], part.log_time, part.data)


def _parts(file: IO[bytes]) -> Iterator[McapRecord]:
    """The reader would drop all of a damaged chunk, which may be half a minute."""
    start = 0
    is_whole = True
    try:
        for part in StreamReader(file, emit_chunks=True).records:
            start = file.tell()
            if not isinstance(part, Chunk):
                yield part
                continue
            try:
                yield from breakup_chunk(part, validate_crc=True)
            except Exception:
                is_whole = False
                yield from _remains(part)
    except Exception:
        file.seek(start)
        rest = ReadDataStream(file)
        if rest.read1() == Opcode.CHUNK and rest.read8():  # a record's kind and length
            yield from _remains(Chunk.read(rest))
        raise
    if not is_whole:
        raise DamageError


def _remains(chunk: Chunk) -> Iterator[McapRecord]:
    with suppress(Exception):
        plain = decompressed(BytesIO(chunk.data), chunk.compression)
        yield from StreamReader(plain, skip_magic=True).records
