"""The messages that a replay may need, in a temporary table that gives them by topic and time."""

import sqlite3
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from .record import Record, Topic
from .topics import USED_TYPES

_LATEST = 2**63  # ns; a time that SQLite cannot hold is damage


class Spool:
    """So a file is read once, however it is laid out, and its messages stay out of the memory."""

    def __init__(self) -> None:
        self.counts: Counter[Topic] = Counter()
        """The number of messages on each topic, of any type."""
        self._database = sqlite3.connect("")  # a file without a name, which goes as it is closed
        self._database.execute("CREATE TABLE spool (file, name, type, time, data)")
        self._database.execute("CREATE INDEX by_time ON spool (file, time)")

    def close(self) -> None:
        """Delete the table."""
        self._database.close()

    def add(self, file: int, records: Iterable[Record]) -> None:
        """Take in the messages of the file with that number."""
        try:
            for topic, time, data in records:
                self.counts[topic] += 1
                if topic.type in USED_TYPES and time < _LATEST:
                    row = file, *topic, time, data
                    self._database.execute("INSERT INTO spool VALUES (?, ?, ?, ?, ?)", row)
        except sqlite3.OperationalError as error:
            raise OSError(f"cannot write to the temporary folder, TMPDIR: {error}") from None

    def records(self, file: int, topics: Collection[Topic]) -> Iterator[Record]:
        """Yield a file's messages of these topics, in the order in which they were recorded."""
        rows = self._database.execute(
            "SELECT name, type, time, data FROM spool WHERE file = ? ORDER BY time", [file]
        )
        for name, kind, time, data in rows:
            if (name, kind) in topics:
                yield Record(Topic(name, kind), time, data)
