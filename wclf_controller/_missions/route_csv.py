"""The rows of a route that was typed as a table, or saved by a spreadsheet.

The header, or else the first row, fixes the delimiter. A row that could be laid under the header
in two ways is refused.
"""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from .._errors import WclfError
from .route_fields import BARE, Record, is_number, named, unnamed
from .route_names import field_name, is_read, may_be_a_heading

_DELIMITERS = ";,\t "
_WIDEST = 1000  # columns of a header
# A cell whose formula has failed starts with `#` too. As a comment, it would drop a stop unnoticed.
_HASH = r'#(?!(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|ERROR)!)"?([,;\t]|\s*$))'
_COMMENT = re.compile(rf"\s*(%|{_HASH})")
_REMARK = re.compile(rf"(^|\s){_HASH}")
_UNIT = re.compile(r" (in )?(\(|\[|([cm]?m|met(er|re)s|rad(ians)?|deg(rees?)?|°)(?!\S))", re.I)
_DEGREES = re.compile(r"\b(y|yaw|theta|heading|angle)s?[\W_]{1,4}(is |are )?(in )?(deg|°)", re.I)
_LENGTHS = re.compile(r"\b[xy][\W_]{1,4}(in )?[cm]m\b", re.I)
_ASIDES = re.compile(r"^.*: | - .*| \((?!in |.{0,40}deg)\w+ [\w ]+\)$")  # in a comment
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum):?", re.IGNORECASE)

Lines = Iterator[tuple[int, str]]


class _Header(NamedTuple):
    """One inside a comment has no delimiter, as it need not use that of the rows."""

    line: int = 0
    names: tuple[str, ...] = ()
    delimiter: str = ""
    may_be_prose: bool = False


class _Row(NamedTuple):
    line: int
    cells: list[str]


def csv_records(text: str, most: int) -> list[Record]:
    """Return up to `most` rows. A header may name the columns, below a title or in a comment."""
    lines: Lines = (
        (number, line)
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(' \t,;"') and not re.fullmatch(r"sep=.\s*", line)
    )
    header, delimiter, lines = _up_to_the_first_row(lines)
    rows = list(islice(_rows(lines, delimiter, header.names), most))
    names = _columns(header, delimiter, rows) if rows else ()
    for line, cells in rows:
        if any(map(_TOTAL.fullmatch, cells)):
            raise WclfError(f"line {line} is a total, not a pose: delete it, or rename the pose")
        if names and any(cells[len(names) :]):
            raise WclfError(f"line {line} has {len(cells)} values for {len(names)} columns")
    if names:
        return [named(line, list(zip(names, cells))) for line, cells in rows]
    records = [unnamed(line, _trimmed(cells)) for line, cells in rows]
    turns = any(fields.get("yaw", "").strip("0.") for _, fields in records)
    if unit := _LENGTHS.search(text) or (turns and _DEGREES.search(text)):
        raise WclfError(f"a comment says '{unit[0]}': write metres, and a header with yaw_deg")
    return records


def _up_to_the_first_row(lines: Lines) -> tuple[_Header, str, Lines]:
    """Return the header, the delimiter, and the lines from that row on."""
    header, title = _Header(), 0
    for number, line in lines:
        comment = _is_a_comment(number, line, _DELIMITERS, header.names)
        if found := _header_in(number, line, comment):
            header = header if comment and header.delimiter else found
        elif not comment and (header.names or not title):
            if delimiter := header.delimiter or _delimiter_of(number, line, header.names):
                return header, delimiter, chain([(number, line)], lines)
            if header.names:
                raise WclfError(f"line {number} has no numbers under the x and y of the header")
            title = number
    if title and not header.names:
        raise WclfError(f"line {title} is neither a pose nor a header with the columns x and y")
    return header, "", lines


def _header_in(number: int, line: str, comment: bool) -> _Header | None:
    if not {"x", "y"} <= set(line.lower()):
        return None
    line = _ASIDES.sub("", line.lstrip(" \t#%")) if comment else line.partition(" # ")[0]
    words = _UNIT.sub(r"_\2", " ".join((re.sub('[,;"]', " ", line) if comment else line).split()))
    for delimiter in _DELIMITERS:
        cells = _trimmed(_cells(number, words if delimiter == " " else line, delimiter))
        names = tuple(map(field_name, cells[:_WIDEST]))
        if {"x", "y"} <= set(names):
            prose = delimiter == " " and ("and" in names or (comment and len(names) > 3))
            return _Header(number, names, "" if comment else delimiter, prose)
    return None


def _delimiter_of(number: int, line: str, names: tuple[str, ...]) -> str:
    """Of those that give a place, prefer one that fits the header, and then the most numbers."""
    ranks = {"": (False, 1)}
    for delimiter in _DELIMITERS if names else ";, ":
        cells = _trimmed(_values(_cells(number, line, delimiter), delimiter, names))
        place = [cell for name, cell in zip(names, cells) if name in ("x", "y")]
        if all(map(is_number, cells)) or sum(map(is_number, place)) > 1:
            ranks[delimiter] = 1 < len(cells) <= len(names), sum(map(is_number, cells))
    return max(ranks, key=ranks.__getitem__)


def _rows(lines: Lines, delimiter: str, names: tuple[str, ...]) -> Iterator[_Row]:
    width = len(names)
    for number, line in lines:
        if not _is_a_comment(number, line, delimiter, names):
            cells = _cells(number, line, delimiter, lines)
            if delimiter == " " and len(cells) < width == line.count("\t") + 1:
                cells = _cells(number, line, "\t")  # a cell between two tabs is empty
            yield (row := _Row(number, _values(cells, delimiter, names)))
            width = width or len(row.cells)


def _is_a_comment(number: int, line: str, delimiters: str, names: tuple[str, ...]) -> bool:
    """A spreadsheet leaves a stop that is called `#1` unquoted, and may quote a comment."""
    if names[:1] in (("name",), ("label",)) and re.match(r'#\d+[,;\t ]+"?[-\d]', line):
        raise WclfError(f"line {number} may be a stop or a comment: quote its name, or write '# '")
    if not _COMMENT.match(line.lstrip(' \t"')):
        return False
    for delimiter in delimiters if line.lstrip().startswith('"') else "":
        cells = _trimmed(_cells(number, line, delimiter))
        first_is_a_name = not is_read(names[0]) if names else len(cells) not in BARE
        if first_is_a_name and any(is_number(cell.replace(",", ".")) for cell in cells[1:]):
            return False
    return True


def _cells(number: int, line: str, delimiter: str, more: Lines | None = None) -> list[str]:
    """A quoted cell may run on over `more` lines."""
    line = " ".join(line.split()) if delimiter == " " else line
    try:
        cells = next(csv.reader([f"{line}\n"], delimiter=delimiter, skipinitialspace=True))
        if more and cells[-1].endswith("\n") and not any(map(_REMARK.search, cells[:-1])):
            rest = (f"{text}\n" for _, text in chain([(number, line)], more))
            cells = next(csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise WclfError(f"line {number} cannot be read, so check its quotes: {error}") from None
    return [cell.strip() for cell in cells]


def _values(cells: list[str], delimiter: str, names: tuple[str, ...]) -> list[str]:
    """Cut off a remark, and turn decimal commas into points. A name may hold a `#`."""
    for column, cell in enumerate(cells):
        if "#" in cell and (remark := _REMARK.search(cell)):
            later = [is_read(name) or may_be_a_heading(name) for name in names[column:]]
            kept = cell[: remark.start()].strip()
            is_a_name = any(later) and not later[0] and not is_number(kept.replace(",", "."))
            if not is_a_name or (delimiter == " " and cell == "#"):
                cells = [*cells[:column], kept] if kept else cells[:column]
                break
    comma = r"(?<=\d),(?=\d)" if delimiter.isspace() else ","
    return [re.sub(comma, ".", cell) if "," in cell else cell for cell in cells]


def _columns(header: _Header, delimiter: str, rows: list[_Row]) -> tuple[str, ...]:
    """Blanks may part the words of one name, and tabs may pad. Either shifts the columns."""
    names, width = header.names, max(len(row.cells) for row in rows)
    by_words = delimiter.isspace() or header.may_be_prose
    only_padding = delimiter == "\t" and not header.may_be_prose
    may_be_shifted = any(
        is_number(cell) and not (is_read(name) or (only_padding and (name or not column)))
        for row in rows
        for column, (name, cell) in enumerate(zip(names, row.cells))
    )
    if header.may_be_prose and width in BARE and (may_be_shifted or width > len(names)):
        read = tuple(name for name in dict.fromkeys(names) if is_read(name) and name != "frame")
        if 2 * len(read) < len(names) or read[:width] == BARE[width][: len(read)]:
            return ()
        if read[:2] == ("x", "y") and len(read) == width:
            return read
    elif width >= len(names) or not (may_be_shifted and by_words):
        return names
    raise WclfError(
        f"line {header.line} has {len(names)} names or words, and the rows up to {width} values: "
        "give each column one name, with commas between them"
    )


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((column + 1 for column, cell in enumerate(cells) if cell), default=0)]
