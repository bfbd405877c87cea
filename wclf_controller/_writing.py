"""The one way in which a command writes a file: whole, or not at all."""

import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from ._errors import WclfError

SIGNATURE = "Made by wclf"
"""Stands in the metadata of a plot, by which a later command knows its own work."""


def write_file(path: Path, content: bytes) -> None:
    """Write a draft beside the file, and then swap the two. A link to the file stays a link."""
    try:
        if path.exists() and not path.is_file():  # a pipe or a device, which has nothing to lose
            path.write_bytes(content)
            return
        target = Path(os.path.realpath(path))
        with TemporaryDirectory(prefix=".wclf-", dir=target.parent) as folder:
            with (draft := Path(folder, "draft")).open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise WclfError(f"cannot write {path}: {error.strerror}") from None
