"""Read recorded walks: one row for each person and frame, as the ETH and UCY data have them."""

import csv
import re
from collections.abc import Iterator
from math import isfinite
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from ..._errors import WclfError
from ..._parameters.fields import FAR
from ..._text import read_text
from .timed_walkers import Walk

MAX_BYTES = 8 * 2**20
_MOST_ABOVE = 100  # lines before the first row, among which the header is sought
_UNNAMED = {4: ["frame", "person", "x", "y"], 8: ["frame", "person", "x", "z", "y", *"vvv"]}
"""The columns of a file without a header, by the width of its rows."""
_IN_WORDS = "frame, person, x, y; or frame, person, x, z, y and three velocities"
_HEADINGS = r"frame.*", r"(person|ped|agent|track).*|id", r"(pos.?)?x(.m)?", r"(pos.?)?y(.m)?"
_OTHER_UNIT = re.compile(r"(?!px$)((pos.?)?[xy][\W_]*|\W*)([cmk]m|ft|px|pixels?)\W*", re.I)
_NUMBER = re.compile(r"[-+(]?[.,]?\d\S*")
_QUOTED = r'"[^"]*"'
_BEFORE_A_COMMENT = re.compile(rf"(?:{_QUOTED}|[^#]|#(?=[A-Z/0]+[!?]|N/A))*")
"""A spreadsheet's error, such as `#REF!`, is a value."""
_PARTING_COMMA = re.compile(r"(?<!\d),|,(?!\d)|,\d*[.,]|\.\d*,")


class _Header(NamedTuple):
    """`columns` says where the frame, the person, x and y stand among the `names`."""

    names: list[str]
    columns: list[int | None]
    is_comment: bool


def read_walks(path: Path, frame_rate: float, skip: float) -> list[Walk]:
    """Return each person's walk. Time 0 is `skip` seconds after the file's first frame."""
    people: dict[float, dict[float, complex]] = {}
    marks: set[str] = set()
    for where, cells in _rows(path):
        marks |= set("".join(cells)) & set(".,")
        if len(marks) > 1:
            raise WclfError(
                f"{where}: the numbers have both points and commas: save them without the "
                "separator of thousands"
            )
        frame, person, x, y = (_number(cell, where) for cell in cells)
        if not all(map(isfinite, (frame, person, x, y))) or max(abs(x), abs(y)) > FAR:
            raise WclfError(f"{where}: a value is NaN or inf, or a place is over {FAR:g} m away")
        if people.setdefault(person, {}).setdefault(frame, complex(x, y)) != complex(x, y):
            raise WclfError(f"{where}: person {person:g} is at two places in frame {frame:g}")
    first = min(map(min, people.values()), default=0.0)
    walks = []
    for places in people.values():
        if len(frames := sorted(places)) > 1:
            times = (np.array(frames) - first) / frame_rate - skip
            walks.append(Walk(times, np.array([places[frame] for frame in frames])))
    if not walks:
        raise WclfError(f"{path} has nobody who is seen in two frames")
    return walks


def _rows(path: Path) -> Iterator[tuple[str, list[str]]]:
    """Yield each row's place in the file, and its frame, person, x and y."""
    text = normalize("NFKC", read_text(path, MAX_BYTES, any_code_page=True)).replace("−", "-")
    above: list[_Header] = []  # titles, comments and headers
    header = None
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        where = f"{path}:{number}"
        code = _BEFORE_A_COMMENT.findall(line)[0] if "#" in line else line
        cells = _cells(code, where)
        if header is None and not _is_data(cells, above):
            names = cells if any(cells) else _cells(line.rpartition(":")[2].lstrip("# "), where)
            above = [*above[-_MOST_ABOVE:], _as_header(names, where, is_comment=not any(cells))]
        elif any(cells):
            header = header or _header_of(cells, above, where)
            yield where, _picked(cells, header, where)


def _cells(line: str, where: str) -> list[str]:
    """Where anything else parts the cells, a comma is a decimal one."""
    line = re.sub(r" ?[(\[]m[)\]]", "", line)
    bare = re.sub(_QUOTED, "", line)
    has_commas = _PARTING_COMMA.search(bare)
    for delimiter, parts in (";", True), ("\t", ",\t" not in bare), (",", has_commas):
        if parts and bare.count(delimiter) >= 3:
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise WclfError(f"{where}: {error}") from None
            return [cell.strip(" \t;") for cell in cells]
    return re.findall(r'[^\s;",]+' if has_commas else r'[^\s;"]+', line)


def _is_data(cells: list[str], above: list[_Header]) -> bool:
    """A first row with one bad value is no title."""
    is_number = [bool(_NUMBER.fullmatch(cell)) for cell in cells if cell]
    numbers = sum(is_number)
    is_named = any(None not in it.columns and len(it.names) == len(cells) for it in above)
    return numbers >= 2 and (is_named or is_number[0] or 2 * numbers > len(is_number))


def _as_header(names: list[str], where: str, is_comment: bool = False) -> _Header:
    """Of several names that fit, such as `agent_type` and `agent_id`, the plainest counts."""
    columns: list[int | None] = []
    for heading in _HEADINGS:
        fitting = [name for name in names if re.fullmatch(heading, name, re.I)]
        fitting.sort(key=lambda name: len(re.sub(r"(?i).?id$", "", name)))
        columns.append(names.index(fitting[0]) if fitting else None)
    if not is_comment and None in columns[:2] and None not in columns[2:]:
        raise WclfError(f"{where}: the header has to name the columns frame, person, x and y")
    if not is_comment and (unit := next(filter(_OTHER_UNIT.fullmatch, names), None)):
        raise WclfError(f"{where}: '{unit}' is another unit: give x and y in metres")
    return _Header(names, columns, is_comment)


def _header_of(row: list[str], above: list[_Header], where: str) -> _Header:
    """Return the last header that names all four columns, or else the usual order."""
    for header in reversed(above):
        if None not in header.columns and (len(header.names) == len(row) or not header.is_comment):
            return header
    width = sum(map(bool, row))
    if width not in _UNNAMED:
        raise WclfError(f"{where}: a row has {width} values, but needs {_IN_WORDS}")
    usual = _as_header(_UNNAMED[width], where)
    for names, columns, is_comment in above:
        differs = any(a not in (None, b) for a, b in zip(columns, usual.columns))
        if differs and len(names) == width and not is_comment:
            raise WclfError(f"{where}: the header has to name the columns frame, person, x and y")
    return usual


def _picked(cells: list[str], header: _Header, where: str) -> list[str]:
    """Empty cells beyond the header's width are padding."""
    if len(cells) != len(header.names):
        cells = list(filter(None, cells))
        if not all(header.names):
            header = _as_header(list(filter(None, header.names)), where)
    if len(cells) != len(header.names):
        raise WclfError(f"{where}: a row has {len(cells)} values, but needs {len(header.names)}")
    return [cells[column] for column in header.columns if column is not None]


def _number(cell: str, where: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        raise WclfError(f"{where}: a value is not a number: {cell!r:.40}") from None
