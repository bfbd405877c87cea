"""Record a node's run in the CSV format of `wclf simulate`."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import TextIO

from ..._errors import WclfError
from ..._simulation.csv_file import RunWriter
from ..._simulation.run import Sample
from ..runtime.node import WclfNode


def _create(path: Path) -> TextIO:
    """Open a new file, numbering the name so that no earlier recording is lost."""
    names = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in count(1))
    while True:
        with suppress(FileExistsError):
            return next(names).open("x", encoding="utf-8", newline="")


class Recorder:
    """A full disk ends the recording, never the control."""

    def __init__(self, node: WclfNode, names: Iterable[str]) -> None:
        self._logger = node.get_logger()
        self._file: TextIO | None = None
        if path := node.settings["record_file"]:
            try:
                self._file = _create(Path(path).expanduser())
            except (OSError, RuntimeError, ValueError) as error:
                raise WclfError(f"record_file {path} cannot be written: {error}") from None
            self._writer = RunWriter(self._file, names, recording=True)
            self._logger.info(f"recording to {self._file.name}")

    @property
    def on(self) -> bool:
        """Whether rows are wanted."""
        return self._file is not None

    def write(self, sample: Sample, mode: str) -> None:
        """Add one row."""
        self._attempt(lambda file: self._writer.write(sample, mode))

    def flush(self) -> None:
        """Put the rows so far on disk."""
        self._attempt(lambda file: file.flush())

    def _attempt(self, action: Callable[[TextIO], None]) -> None:
        try:
            if self._file:
                action(self._file)
        except OSError as error:
            self._file = None
            self._logger.error(f"recording stopped: {error}")
