"""Collect the rows of rosbag2's database from its leaf pages (sqlite.org/fileformat.html).

SQLite refuses a file that is too short, and the pages that lead to the leaves may be lost.
Rows are only ever appended, so the leaves lie in the order of their messages.
"""

from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from itertools import count
from struct import error as StructError
from struct import unpack_from
from typing import IO, Any

from ..record import Record, Topic
from .streams import LARGEST_RECORD, read_exactly

MAGIC = b"SQLite format 3\0"
_TABLE_LEAF = 13
_INTEGER_SIZES = 0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0  # bytes, for the serial types below 12
_ONE = 9  # the serial type that stands for the number 1


def records(file: IO[bytes]) -> Iterator[Record]:
    """Yield the messages, until the end or an exception."""
    topics: dict[int, Topic] = {}
    for key, row in _rows(file):
        match row:
            case [0, str(name), str(kind), "cdr", *_]:
                topics[key] = Topic(name, kind)
    newest = 0
    for key, row in _rows(file):
        match row:
            case [0, int(topic), int(time), bytes(data)] if key > newest and topic in topics:
                newest = key
                yield Record(topics[topic], time, data)


def _rows(file: IO[bytes]) -> Iterator[tuple[int, list[Any]]]:
    """Yield the key and the values of each whole row, of any table but the schema's."""
    file.seek(len(MAGIC))
    stated = int.from_bytes(read_exactly(file, 2), "big")
    size = 2**16 if stated == 1 else stated
    for number in count(2):
        page = _page(file, number, size)
        if not page:
            return
        if page[0] == _TABLE_LEAF:
            with suppress(EOFError, StructError, UnicodeDecodeError):
                (cells,) = unpack_from(">H", page, 3)
                for offset in unpack_from(f">{cells}H", page, 8):
                    yield _row(file, BytesIO(page[offset:]), size)


def _page(file: IO[bytes], number: int, size: int) -> bytes:
    file.seek((number - 1) * size)
    return file.read(size)


def _row(file: IO[bytes], cell: IO[bytes], page_size: int) -> tuple[int, list[Any]]:
    """What does not fit into a cell goes on in a chain of overflow pages."""
    size = _varint(cell)
    key = _varint(cell)
    payload = bytearray(read_exactly(cell, _size_in_cell(size, page_size)))
    link = cell.read(4)
    while len(payload) < min(size, LARGEST_RECORD):
        number = int.from_bytes(link, "big")
        page = _page(file, number, page_size) if number else b""
        if len(page) < page_size:
            raise EOFError
        link = page[:4]
        payload += page[4:]
    return key, _values(BytesIO(payload[:size]))


def _size_in_cell(size: int, page_size: int) -> int:
    """The numbers are those of the format."""
    most = page_size - 35
    least = (page_size - 12) * 32 // 255 - 23
    if size <= most:
        return size
    fitting = least + (size - least) % (page_size - 4)
    return fitting if fitting <= most else least


def _values(payload: IO[bytes]) -> list[Any]:
    """Return integers, texts and blobs. NULL counts as 0."""
    header_size = _varint(payload)
    serial_types = []
    while payload.tell() < header_size:
        serial_types.append(_varint(payload))
    values: list[Any] = []
    for serial in serial_types:
        if serial < len(_INTEGER_SIZES):
            data = read_exactly(payload, _INTEGER_SIZES[serial])
            values.append(1 if serial == _ONE else int.from_bytes(data, "big", signed=True))
        else:
            data = read_exactly(payload, (serial - len(_INTEGER_SIZES)) // 2)
            values.append(data.decode() if serial % 2 else data)
    return values


def _varint(stream: IO[bytes]) -> int:
    value = 0
    for _ in range(8):
        (byte,) = read_exactly(stream, 1)
        value = value << 7 | byte & 0x7F
        if byte < 0x80:
            return value
    return value << 8 | read_exactly(stream, 1)[0]
