"""Progress on standard error, and checks on output files before any work is done."""

import os
import sys
from pathlib import Path
from time import monotonic

from .._errors import WclfError


class ProgressLine:
    """One line that rewrites itself on a terminal; elsewhere, a line a second or a stage."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._stage = ""
        self._text = ""
        self._shown = 0.0

    def show(self, stage: str, detail: str) -> None:
        """Show where the work stands."""
        text = f"{stage}  {detail}"
        due = stage != self._stage or monotonic() - self._shown > (0.1 if self._live else 1.0)
        if due and text != self._text:
            self._stage = stage
            self._text = text
            self._shown = monotonic()
            self._write(f"\r\033[K{text}" if self._live else f"{text}\n")

    def clear(self) -> None:
        """Make room for the result."""
        self._write("\r\033[K" if self._live else "")

    def _write(self, text: str) -> None:
        try:
            print(text, end="", file=sys.stderr, flush=True)
        except OSError:  # a lost terminal must not keep a goal from being cancelled
            self._live = False


def check_output(path: Path | None, *others: Path | None) -> None:
    """Refuse a path that cannot be written, or that would overwrite one of `others`."""
    if path is None:
        return
    if path.is_dir() or not path.parent.is_dir():
        cause = "it is a directory" if path.is_dir() else f"there is no directory {path.parent}"
        raise WclfError(f"cannot write {path}: {cause}")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise WclfError(f"cannot write {path}: permission denied")
    if path.resolve() in [other.resolve() for other in others if other]:
        raise WclfError(f"{path} is used twice in this command, and would be overwritten")


def check_plot(path: Path | None, *others: Path | None, of_run: bool = False) -> None:
    """The same for a plot, whose name also has to give a format. A run's may be a GIF."""
    check_output(path, *others)
    if path is not None and not (of_run and path.suffix.lower() == ".gif"):
        from .._plots.style import check_format  # matplotlib is slow to import

        check_format(path)
