"""The rows of a route that was typed as a table, or saved by a spreadsheet."""

import csv
import re
from collections.abc import Iterator

from .._errors import WclfError
from .route_fields import Record, field_name, is_number, named, unnamed

# A cell whose formula has failed starts with `#` too. As a comment, it would drop a stop unnoticed.
_FAILED_CELL = r'(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|ERROR)!)"?([,;\t]|\s*$)'
_COMMENT_LINE = re.compile(rf'[ \t"]*(%|#(?!{_FAILED_CELL}))')
_TRAILING_COMMENT = re.compile(rf"\s#(?!{_FAILED_CELL}).*")


def csv_records(text: str) -> Iterator[Record]:
    """Yield each row. A header may name the columns, below a title or inside a comment."""
    names: list[str] | None = None
    delimiter = ""
    width = 0
    title = 0
    for line, row in enumerate(text.split("\n"), 1):
        comment = _COMMENT_LINE.match(row)
        row = row.lstrip(" \t#%") if comment else _TRAILING_COMMENT.sub("", row)
        if not row.strip(' \t,;"') or re.fullmatch(r"sep=.\s*", row) or (comment and width):
            continue
        mark = delimiter or _delimiter(row)
        cells = _cells(line, row, mark)
        if not width and {"x", "y"} <= set(headings := [field_name(cell) for cell in cells]):
            if not comment or len(cells) <= 3 or mark != " ":
                names, delimiter = headings, "" if comment else mark
            continue
        if comment:
            continue
        if not (width or names) and (title or not all(map(is_number, cells))):
            title = title or line
            continue
        if any(re.fullmatch(r"(grand |sub)?(totals?|sum):?", cell, re.I) for cell in cells):
            raise WclfError(f"line {line} is a total, not a pose: delete it, or rename the pose")
        delimiter, width = mark, width or len(cells)
        if names is None:
            yield unnamed(line, cells)
        elif len(cells) > len(names):
            raise WclfError(f"line {line} has {len(cells)} values for {len(names)} columns")
        else:
            yield named(line, list(zip(names, cells)))
    if title and not names:
        raise WclfError(f"line {title} is neither a pose nor a header with the columns x and y")


def _delimiter(row: str) -> str:
    """Commas that stand only inside blank-separated numbers are decimal ones."""
    words = row.split()
    if (
        len(words) > 1
        and ";" not in row
        and all(is_number(w.replace(",", ".", 1)) and w[-1] != "," and w[0] != "," for w in words)
    ):
        return " "
    return next((mark for mark in ";,\t" if mark in row.strip()), " ")


def _cells(line: int, row: str, delimiter: str) -> list[str]:
    row = " ".join(row.split()) if delimiter == " " else row
    try:
        cells = next(csv.reader([row], delimiter=delimiter, skipinitialspace=True, strict=False))
    except csv.Error as error:
        raise WclfError(f"line {line} cannot be read: {error}") from None
    while cells and not cells[-1].strip():
        cells.pop()
    return [cell.strip().replace(",", ".") for cell in cells]
