"""Runs as CSV: `t`, the states, the inputs, `V`, `h`, `mode`."""

import csv
from collections.abc import Iterable
from io import StringIO
from math import nan
from pathlib import Path
from typing import TextIO

import numpy as np

from .._errors import WclfError
from .._text import decode, read_text
from .robot_loop import ROBOT_COLUMNS
from .run import Run, Sample, add_sample, samples

MAX_BYTES = 256 * 1024 * 1024
_HEAD = 2**20  # bytes that are enough to tell a recording
_TAIL = ["V", "h", "mode"]


class RunWriter:
    """Writes the header at once, and then one row at a time.

    A recording's times have the nine decimals of a ROS stamp, which tells it from a simulation.
    """

    def __init__(self, file: TextIO, names: Iterable[str], recording: bool) -> None:
        self._time_format = ".9f" if recording else ".12g"
        self._writer = csv.writer(file, lineterminator="\n")
        self._writer.writerow(["t", *names, *_TAIL])

    def write(self, sample: Sample, mode: str) -> None:
        """Add one row."""
        self._writer.writerow([format(sample[0], self._time_format), *sample[1:], mode])


def run_text(run: Run) -> str:
    """Return the file of a simulated run."""
    writer = RunWriter(file := StringIO(), run.names, recording=False)
    for sample, mode in zip(samples(run), run.modes):
        writer.write(sample, mode)
    return file.getvalue()


def is_recording(path: Path) -> bool:
    """Tell a run file that no simulation wrote, whose times would go from `0` in equal steps."""
    with path.open("rb") as file:
        lines = decode(file.read(_HEAD), "replace").split("\n")[:-1]
    try:
        first, delimiter, _ = _find_header(path, lines)
    except WclfError:
        return False
    cells = [row[0] for line in lines[first + 1 :] if (row := _cells(line, delimiter))]
    try:
        steps = np.diff([_number(cell, delimiter, "") for cell in cells])
    except WclfError:
        return True
    return cells[:1] != ["0"] or not np.allclose(steps, steps[:1], rtol=1e-6, atol=0.0)


def read_run(path: Path) -> Run:
    """Read a run, also one that a spreadsheet saved again.

    The file does not say where the states end. Beyond a robot's columns, the last one is
    taken for the input, which affects only the panel that it is drawn in.
    """
    lines = read_text(path, MAX_BYTES).split("\n")
    first, delimiter, header = _find_header(path, lines)
    names = tuple(header[1:-3])
    run = Run(names, 3 if names == ROBOT_COLUMNS else len(names) - 1)
    for number, line in enumerate(lines[first + 1 :], first + 2):
        cells = _cells(line, delimiter)
        if not cells or cells == header:
            continue
        if len(cells) != len(header):
            if number == len(lines) and len(cells) < len(header) and run.modes:
                break  # a recording that was cut off in mid-line
            raise WclfError(f"{path}:{number}: {len(cells)} values under {len(header)} columns")
        values = (_number(cell, delimiter, f"{path}:{number}") for cell in cells[:-1])
        add_sample(run, tuple(values), cells[-1])
    if not run.modes:
        raise WclfError(f"{path} has a header but no rows")
    return run


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _find_header(path: Path, lines: list[str]) -> tuple[int, str, list[str]]:
    for index, line in enumerate(lines[:20]):
        for delimiter in ",;\t":
            cells = _cells(line, delimiter)
            ends = [cell.lower() for cell in cells[:1] + cells[-3:]]
            if len(cells) >= 6 and ends == ["t", "v", "h", "mode"]:
                return index, delimiter, cells
    raise WclfError(f"{path} is no run: its columns must be t, the states, the inputs, V, h, mode")


def _number(cell: str, delimiter: str, place: str) -> float:
    text = cell.replace("−", "-")
    try:
        return float(text if delimiter == "," else text.replace(",", ".")) if text else nan
    except ValueError:
        raise WclfError(f"{place}: {cell!r:.40} is not a number") from None
