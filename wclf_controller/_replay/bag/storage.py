"""One file of a recording, in any of the three formats, whole or cut off."""

import shutil
import sqlite3
from bisect import insort
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, closing, suppress
from functools import cached_property
from io import BytesIO
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any, NamedTuple

from rosbags import rosbag1, rosbag2

from ..._errors import WclfError
from .record import Record, Topic
from .salvage import mcap, ros1, sqlite
from .salvage.streams import decompressed

_ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
_DISORDER = 50  # messages by which a recorder with several threads may write one too late


class _Format(NamedTuple):
    magic: bytes
    suffix: str
    reader: Callable[[Path], Any]
    salvage: Callable[[IO[bytes]], Iterator[Record]]


_ROS_1 = _Format(ros1.MAGIC, ".bag", rosbag1.Reader, ros1.records)
_FORMATS = (
    _ROS_1,
    _Format(mcap.MAGIC, ".mcap", rosbag2.Reader, mcap.records),
    _Format(sqlite.MAGIC, ".db3", rosbag2.Reader, sqlite.records),
)


class StorageFile:
    """`rosbags` reads it as far as it can, and the rest is salvaged. The file is never changed.

    Damage makes the readers raise exceptions of many kinds, and so all of them are caught.
    """

    def __init__(self, path: Path, resources: ExitStack) -> None:
        """It can be read until the `resources` are closed."""
        self.name = path.name
        self.damaged = False
        self._resources = resources
        folder = Path(resources.enter_context(TemporaryDirectory()))
        plain = self._unpacked(path, folder) if _starts_with(path, _ZSTD_MAGIC) else path
        formats = [each for each in _FORMATS if _starts_with(plain, each.magic)]
        if not formats:
            problem = "is no MCAP, SQLite or ROS 1 bag" if plain.stat().st_size else "is empty"
            raise WclfError(f"{path} {problem}")
        self._format = formats[0]
        self.is_ros1 = self._format is _ROS_1
        # `rosbags` goes by the suffix, and makes a URI of the name without escaping it.
        self._path = folder / f"storage{self._format.suffix}"
        if Path(f"{plain}-wal").is_file():
            self._merge_journal(plain)
        else:
            self._path.symlink_to(plain.resolve())

    def counts(self) -> Counter[Topic]:
        """Return the number of messages on each topic."""
        counts: Counter[Topic] = Counter()
        try:
            for connection in self._reader.connections:
                counts[Topic(connection.topic, connection.msgtype)] += connection.msgcount
        except Exception:
            return Counter(record.topic for record in self._salvaged())
        return counts

    def records(self, topics: Collection[Topic]) -> Iterator[Record]:
        """Yield the messages of these topics, in the order in which they were recorded."""
        newest = -1
        try:
            for record in self._indexed(topics):
                newest = record.time
                yield record
        except Exception:
            yield from (r for r in self._salvaged() if r.topic in topics and r.time > newest)

    @cached_property
    def _reader(self) -> Any:
        return self._resources.enter_context(self._format.reader(self._path))

    def _indexed(self, topics: Collection[Topic]) -> Iterator[Record]:
        reader = self._reader
        wanted = [each for each in reader.connections if (each.topic, each.msgtype) in topics]
        for connection, time, data in reader.messages(wanted) if wanted else ():
            yield Record(Topic(connection.topic, connection.msgtype), time, data)

    def _salvaged(self) -> Iterator[Record]:
        self.damaged = True
        waiting: list[Record] = []
        with self._path.open("rb") as file, suppress(Exception):
            for record in self._format.salvage(file):
                insort(waiting, record, key=attrgetter("time"))
                if len(waiting) > _DISORDER:
                    yield waiting.pop(0)
        yield from waiting

    def _unpacked(self, path: Path, folder: Path) -> Path:
        """Undo rosbag2's compression of a whole file."""
        plain = folder / "unpacked"
        with path.open("rb") as source, plain.open("wb") as target:
            try:
                shutil.copyfileobj(decompressed(source, "zstd"), target)
            except OSError:
                raise
            except Exception:
                self.damaged = True
        return plain

    def _merge_journal(self, database: Path) -> None:
        """In rosbag2's resilient mode, the last messages are still in the write-ahead log."""
        shutil.copyfile(database, self._path)
        shutil.copyfile(f"{database}-wal", f"{self._path}-wal")
        with suppress(sqlite3.Error), closing(sqlite3.connect(self._path)) as connection:
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def plain_message(data: bytes) -> bytes:
    """Undo rosbag2's compression of a single message, if it has any."""
    if data[: len(_ZSTD_MAGIC)] != _ZSTD_MAGIC:
        return data
    return decompressed(BytesIO(data), "zstd").read()


def _starts_with(path: Path, magic: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(len(magic)) == magic
