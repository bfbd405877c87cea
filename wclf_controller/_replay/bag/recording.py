"""A recording: one file, or the files of a rosbag2 folder."""

import re
from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from ..._errors import WclfError
from .record import Topic
from .spool import Spool
from .storage import StorageFile, plain_message
from .topics import TRANSFORM_TYPES

_METADATA = "metadata.yaml"
_STORAGE_NAME = re.compile(r"[^\s/\"']+\.(?:db3|mcap)(?:\.zstd)?$", re.M)


class Message(NamedTuple):
    """`time` is the recorder's, in nanoseconds, and `content` has the fields of its type."""

    topic: Topic
    time: int
    content: Any


class Recording:
    """It can be read again and again, and holds no message in memory."""

    def __init__(self, path: Path, resources: ExitStack) -> None:
        """It can be read until the `resources` are closed."""
        if not path.exists():
            raise WclfError(f"there is no bag at {path}")
        if path.name == _METADATA:
            path = path.parent
        self._warnings: list[str] = []
        self._unreadable = 0
        self._files: list[StorageFile] = []
        self._spool = resources.enter_context(closing(Spool()))
        if path.is_dir():
            self._read_folder(path)
        elif path.is_file():
            self._read_file(path)
        else:
            raise WclfError(f"{path} is no bag: it is neither a file nor a folder")
        self.counts = self._spool.counts
        """The number of messages on each topic that has any."""

    @property
    def warnings(self) -> list[str]:
        """What is wrong with the files, as far as they have been read."""
        found = [
            f"{file.path.name} is cut off or damaged, and was read as far as it goes"
            for file in self._files
            if file.damaged
        ]
        if self._unreadable:
            found.append(f"{self._unreadable} message(s) cannot be read, and were left out")
        return self._warnings + found

    def messages(self, topics: Collection[Topic]) -> Iterator[Message]:
        """Yield the messages of these topics, in the order in which they were recorded."""
        unreadable = 0
        for number, file in enumerate(self._files):
            store = _typestore(file.is_ros1)
            decode = store.deserialize_ros1 if file.is_ros1 else store.deserialize_cdr
            for topic, time, data in self._spool.records(number, topics):
                try:
                    content = decode(plain_message(data), topic.type)
                except Exception:  # which one depends on the damage
                    unreadable += 1
                    self._unreadable = max(self._unreadable, unreadable)
                else:
                    yield Message(topic, time, content)

    def _read_file(self, path: Path) -> None:
        file = StorageFile(path)
        self._spool.add(len(self._files), file.records())
        self._files.append(file)

    def _read_folder(self, folder: Path) -> None:
        """Go by the files themselves: the recorder writes its list of them only as it ends."""
        names = {path.name for path in folder.iterdir() if _is_storage(path)}
        names -= {f"{name}.zstd" for name in names}  # of both, the plain one is the whole one
        if not names:
            raise WclfError(f"{folder} is no rosbag2 folder: it has no .db3 or .mcap file")
        for name in sorted(self._by_metadata(folder, names), key=_in_number_order):
            try:
                self._read_file(folder / name)
            except WclfError as error:
                self._warnings.append(f"{error}, and was left out")

    def _by_metadata(self, folder: Path, names: set[str]) -> set[str]:
        """Return those files that belong to the recording: a copy of one would count twice."""
        metadata = folder / _METADATA
        text = metadata.read_text("utf-8", "replace") if metadata.is_file() else ""
        if "rosbag2_bagfile_information" not in text:
            self._warnings.append(
                f"{folder} has no valid {_METADATA}, so the recording was probably cut off. "
                "It was read as far as it goes"
            )
        listed = {name.removesuffix(".zstd") for name in _STORAGE_NAME.findall(text)}
        own = {name for name in names if name.removesuffix(".zstd") in listed}
        if listed and len(own) == len(listed):
            for name in sorted(names - own):
                self._warnings.append(f"{name} is not listed in {_METADATA}, and was left out")
            return own
        lacking = len(listed) - len(names)
        if lacking > 0:
            self._warnings.append(f"{folder} lacks {lacking} of the files that {_METADATA} lists")
        return names


def _is_storage(path: Path) -> bool:
    hidden = path.name.startswith(".")  # such as what macOS leaves beside each file
    return path.is_file() and not hidden and bool(_STORAGE_NAME.search(path.name))


def _in_number_order(name: str) -> list[str | int]:
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


@cache
def _typestore(is_ros1: bool) -> Any:
    """The types that are read here are the same in all distributions of one ROS."""
    store = get_typestore(Stores.ROS1_NOETIC if is_ros1 else Stores.ROS2_HUMBLE)
    for name in set(TRANSFORM_TYPES) - set(store.types):
        store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", name))
    return store
