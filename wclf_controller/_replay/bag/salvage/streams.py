"""Read from files, and from compressed parts of them, that may end anywhere."""

import bz2
import sys
from collections.abc import Callable
from io import BytesIO
from struct import calcsize, unpack
from typing import IO, Any

import lz4.frame

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

LARGEST_RECORD = 2**28  # bytes; a greater length is damage
_OPENERS: dict[str, Callable[..., Any]] = {
    "bz2": bz2.open,
    "lz4": lz4.frame.open,
    "zstd": zstd.open,
}


def read_exactly(stream: IO[bytes], size: int) -> bytes:
    """Return that many bytes, or raise `EOFError`."""
    data = stream.read(min(size, LARGEST_RECORD))
    if len(data) != size:
        raise EOFError
    return data


def read_numbers(stream: IO[bytes], layout: str) -> tuple[int, ...]:
    """Return little-endian numbers, laid out as for `struct`."""
    return unpack(f"<{layout}", read_exactly(stream, calcsize(f"<{layout}")))


def read_sized(stream: IO[bytes]) -> bytes:
    """Return the bytes that follow their own count."""
    return read_exactly(stream, *read_numbers(stream, "I"))


def decompressed(stream: IO[bytes], method: str) -> IO[bytes]:
    """Return a stream of the plain data, which ends or raises where the compressed one does."""
    return _OPENERS[method](stream)


def compressed_chunk(stream: IO[bytes], size: int, method: str) -> IO[bytes]:
    """Likewise for the next `size` bytes. A writer that never came back to the size left 0."""
    return decompressed(BytesIO(stream.read(min(size or LARGEST_RECORD, LARGEST_RECORD))), method)
