"""Progress on standard error."""

import sys
from time import monotonic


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
