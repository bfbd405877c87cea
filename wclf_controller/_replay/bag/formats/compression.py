"""Unpack data as a stream, which gives all whole blocks of data that is cut off."""

import bz2
import sys
from collections.abc import Callable
from typing import IO, Any

import lz4.frame

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
_OPENERS: dict[str, Callable[..., Any]] = {
    "bz2": bz2.open,
    "lz4": lz4.frame.open,
    "zstd": zstd.open,
}


def decompressed(stream: IO[bytes], method: str) -> IO[bytes]:
    """Return a stream of the plain data, which ends or raises where the compressed one does."""
    return _OPENERS[method](stream) if method else stream
