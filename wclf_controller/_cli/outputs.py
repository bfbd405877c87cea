"""Refuse an output file before any work is done, if it cannot be written or must not be lost."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from .._errors import WclfError
from .._simulation.csv_file import is_recording
from .._writing import SIGNATURE

_BAGS = {".mcap", ".db3", ".bag"}
_LARGEST_OWN = 16 * 2**20  # bytes of a file that is searched for the signature


def input_files(files: Iterable[Path], settings: Mapping[str, Any]) -> list[Path]:
    """Return the parameter files, and each file that they lead to."""
    found = [*files, *(Path(settings[n]) for n in ("world.map", "world.walks") if settings[n])]
    if settings["world.map"]:
        from .._map_file import image_of

        with suppress(WclfError):  # a command that needs the map says what is wrong with it
            found.append(image_of(Path(settings["world.map"])))
    return found


def check_output(path: Path | None, *others: Path | None) -> None:
    """The `others` are the command's inputs and its further outputs."""
    if path is None:
        return
    try:
        if cause := _obstacle(path):
            raise WclfError(f"cannot write {path}: {cause}")
        if any(other and _are_one(path, other) for other in others):
            raise WclfError(f"{path} is used twice in this command, and would be overwritten")
        if path.is_file() and (_is_part_of_a_bag(path.resolve()) or is_recording(path)):
            raise WclfError(f"{path} is a recording, and is never overwritten: name another file")
    except OSError as error:
        raise WclfError(f"cannot write {path}: {error.strerror}") from None


def check_plot(path: Path | None, *others: Path | None, of_run: bool = False) -> None:
    """The same for a plot, whose name also has to give a format. A run's may be a GIF."""
    check_output(path, *others)
    if path is not None and not (of_run and path.suffix.lower() == ".gif"):
        from .._plots.style import check_format  # matplotlib is slow to import

        check_format(path)


def check_own(path: Path, option: str, signature: str = SIGNATURE) -> None:
    """A name that the user did not type may replace only what `wclf` has made."""
    if path.is_file():
        with path.open("rb") as file:
            if signature.encode() not in file.read(_LARGEST_OWN):
                raise WclfError(
                    f"{path} would be overwritten, and does not bear wclf's signature: "
                    f"move it away, or name the output with {option}"
                )


def _obstacle(path: Path) -> str:
    with suppress(FileNotFoundError):
        path.stat()  # which raises for a loop of links, or for a name that is too long
    folder = path.resolve().parent
    if path.is_dir():
        return "it is a directory"
    if path.exists() and not os.access(path, os.W_OK):
        return "permission denied"
    if path.exists() and not path.is_file():
        return ""
    if not folder.is_dir():
        return f"there is no directory {folder if path.is_symlink() else path.parent}"
    return "" if os.access(folder, os.W_OK) else f"its directory {folder} is not writable"


def _are_one(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def _is_part_of_a_bag(path: Path) -> bool:
    files = path.parent.iterdir() if path.name == "metadata.yaml" else [path]
    return any(file.with_name(file.name.removesuffix(".zstd")).suffix in _BAGS for file in files)
