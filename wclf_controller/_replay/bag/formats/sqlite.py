"""Read the tables `topics` and `messages` of rosbag2's database with `sqlite3`."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..record import DamageError, Record, Topic

MAGIC = b"SQLite format 3\0"
_PAGE_COUNT = 28  # its place in the file's header; where it is 0, the file's size counts
_TABLE_LEAF = b"\x0d"  # the first byte of a page that holds rows


def records(path: Path) -> Iterator[Record]:
    """Yield the messages in the order of the file. SQLite writes only to a copy."""
    with TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        if Path(f"{path}-wal").is_file():  # in rosbag2's resilient mode, it has the last messages
            shutil.copyfile(f"{path}-wal", f"{copy}-wal")
            path = shutil.copyfile(path, copy)
            with suppress(sqlite3.Error), closing(sqlite3.connect(copy)) as database:
                database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as whole:
            if _is_sound(whole, path.stat().st_size):
                rows = whole.execute("SELECT id, name, type FROM topics")
                topics = {key: Topic(name, kind) for key, name, kind in rows}
                for key, *values in whole.execute("SELECT topic_id, timestamp, data FROM messages"):
                    yield Record(topics[key], *values)
                return
        yield from _salvaged(copy if path == copy else shutil.copyfile(path, copy))
    raise DamageError


def _is_sound(database: sqlite3.Connection, file_size: int) -> bool:
    """SQLite's own check passes a last page that is cut, and fills it with zeros."""
    with suppress(sqlite3.DatabaseError):
        (page_size,) = database.execute("PRAGMA page_size").fetchone()
        (verdict,) = database.execute("PRAGMA quick_check(1)").fetchone()
        return verdict == "ok" and file_size % page_size == 0
    return False


def _salvaged(copy: Path) -> Iterator[Record]:
    rows = _rows_of_leaves(copy)
    topics = {key: Topic(name, kind) for key, name, kind, encoding in rows if encoding == "cdr"}
    newest = 0  # rows are only appended, so a lower key is on a page that is no longer in use
    for key, topic, time, data in _rows_of_leaves(copy):
        if key > newest and topic in topics and (type(time), type(data)) == (int, bytes):
            newest = key
            yield Record(topics[topic], time, data)


def _rows_of_leaves(copy: Path) -> Iterator[tuple[Any, ...]]:
    """Yield the first four values of each whole row, of any table.

    The pages that lead to the rows lie up to megabytes after them, and are lost with the file's
    end. So each page of rows is in turn declared to be the whole table `messages`.
    """
    with copy.open("r+b", buffering=0) as file, closing(sqlite3.connect(copy)) as database:
        file.seek(_PAGE_COUNT)
        file.write(bytes(4))
        database.execute("PRAGMA writable_schema = ON")
        (size,) = database.execute("PRAGMA page_size").fetchone()
        pages = copy.stat().st_size // size
        file.truncate(pages * size)
        for page in range(2, pages + 1):
            file.seek((page - 1) * size)
            if file.read(1) != _TABLE_LEAF:
                continue
            database.execute("UPDATE sqlite_master SET rootpage=? WHERE name='messages'", [page])
            database.execute("PRAGMA writable_schema = RESET")
            database.execute("PRAGMA writable_schema = ON")
            with suppress(sqlite3.DatabaseError):
                keys = database.execute("SELECT id FROM messages NOT INDEXED").fetchall()
                for key in keys if (0,) not in keys else ():  # 0: the page ends in zeros
                    yield from database.execute("SELECT * FROM messages WHERE id = ?", key)
