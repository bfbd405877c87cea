"""Read recorded walks: one row for each person and frame, as the ETH and UCY data have them."""

import re
from math import isfinite
from pathlib import Path

import numpy as np

from ..._errors import WclfError
from ..._parameters.fields import FAR
from ..._text import read_text
from .timed_walkers import Walk

MAX_BYTES = 8 * 2**20
_LAYOUTS: dict[int, tuple[int, ...]] = {4: (0, 1, 2, 3), 8: (0, 1, 2, 4)}
"""For each width of a row without a header, where the frame, the person, x and y stand."""
_IN_WORDS = "frame, person, x, y; or frame, person, x, z, y and three velocities"
_HEADINGS = r"frame.*", r"(person|ped|agent|track).*|id", r"(pos_?)?x(_m)?", r"(pos_?)?y(_m)?"


def read_walks(path: Path, frame_rate: float, skip: float) -> list[Walk]:
    """Return each person's walk. Time 0 is `skip` seconds after the file's first frame."""
    people: dict[float, dict[float, complex]] = {}
    layouts = _LAYOUTS
    for line, text in enumerate(read_text(path, MAX_BYTES, any_code_page=True).split("\n"), 1):
        cells = _cells(text)
        if not cells:
            continue
        if not people and not re.match(r"[-+.\d]", cells[0]):  # a title, or a header
            layouts = _named(cells, f"{path}:{line}") or layouts
            continue
        frame, person, x, y = _numbers(cells, layouts, f"{path}:{line}")
        if people.setdefault(person, {}).setdefault(frame, complex(x, y)) != complex(x, y):
            raise WclfError(f"{path}:{line}: person {person:g} is at two places in frame {frame:g}")
    first = min(map(min, people.values()), default=0.0)
    walks = []
    for places in people.values():
        if len(frames := sorted(places)) > 1:
            times = (np.array(frames) - first) / frame_rate - skip
            walks.append(Walk(times, np.array([places[frame] for frame in frames])))
    if not walks:
        raise WclfError(f"{path} has nobody who is seen in two frames")
    return walks


def _cells(text: str) -> list[str]:
    """Where semicolons or blanks part the cells, a comma is a decimal one."""
    text = re.sub(r'#.*|"|\s*[(\[]m[)\]]', "", text).replace(";", " ")
    cells = text.split()
    if len(cells) > 3 and not any(cell[0] == "," or cell[-1] == "," for cell in cells):
        return [cell.replace(",", ".") for cell in cells]
    return text.replace(",", " ").split()


def _named(cells: list[str], where: str) -> dict[int, tuple[int, ...]]:
    """Return the one layout that a header gives, or none for a line that names no x and y."""
    found = [
        [index for index, cell in enumerate(cells) if re.fullmatch(heading, cell, re.IGNORECASE)]
        for heading in _HEADINGS
    ]
    if not (found[2] and found[3]):
        return {}
    if not all(found):
        raise WclfError(f"{where}: the header has to name the columns frame, person, x and y")
    return {len(cells): tuple(columns[0] for columns in found)}


def _numbers(cells: list[str], layouts: dict[int, tuple[int, ...]], where: str) -> list[float]:
    if len(cells) not in layouts:
        wanted = _IN_WORDS if layouts is _LAYOUTS else f"the header's {min(layouts)}"
        raise WclfError(f"{where}: a row has {len(cells)} values, but needs {wanted}")
    try:
        values = [float(cells[column]) for column in layouts[len(cells)]]
    except ValueError:
        raise WclfError(f"{where}: a value is not a number") from None
    if not all(map(isfinite, values)) or max(map(abs, values[2:])) > FAR:
        raise WclfError(f"{where}: a value is NaN or inf, or a place is over {FAR:g} m away")
    return values
