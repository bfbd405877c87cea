"""One file of a recording, in any of the three formats, whole or cut off."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import NamedTemporaryFile

from ..._errors import WclfError
from .formats import mcap, ros1, sqlite
from .formats.compression import ZSTD_MAGIC, decompressed
from .record import Record

_READERS = {ros1.MAGIC: ros1.records, mcap.MAGIC: mcap.records, sqlite.MAGIC: sqlite.records}


class StorageFile:
    """The file is never changed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.is_ros1 = False
        self.damaged = False
        """Both are known once the records have been read."""

    def records(self) -> Iterator[Record]:
        """Yield all messages that can be read, in any order."""
        with self._unpacked() as plain:
            magic = next((magic for magic in _READERS if _starts_with(plain, magic)), None)
            if magic is None:
                problem = "is no MCAP, SQLite or ROS 1 bag" if plain.stat().st_size else "is empty"
                raise WclfError(f"{self.path} {problem}")
            self.is_ros1 = magic == ros1.MAGIC
            with self._noting_damage():
                yield from _READERS[magic](plain)

    @contextmanager
    def _unpacked(self) -> Iterator[Path]:
        """Undo rosbag2's compression of a whole file, if it has any."""
        if not _starts_with(self.path, ZSTD_MAGIC):
            yield self.path
            return
        with NamedTemporaryFile() as plain:
            with self.path.open("rb") as source, self._noting_damage():
                shutil.copyfileobj(decompressed(source, "zstd"), plain)
            plain.flush()
            yield Path(plain.name)

    @contextmanager
    def _noting_damage(self) -> Iterator[None]:
        """Damage makes the libraries raise exceptions of many kinds. A full disk is none."""
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError) and error.errno:
                raise
            self.damaged = True


def plain_message(data: bytes) -> bytes:
    """Undo rosbag2's compression of a single message, if it has any."""
    return decompressed(BytesIO(data), "zstd").read() if data.startswith(ZSTD_MAGIC) else data


def _starts_with(path: Path, magic: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(len(magic)) == magic
