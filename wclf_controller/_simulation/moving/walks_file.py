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
_COLUMNS = {4: (0, 1, 2, 3), 8: (0, 1, 2, 4)}
"""For each width of a row, where the frame, the person, x and y stand."""
_LAYOUTS = "frame, person, x, y; or frame, person, x, z, y and three velocities"


def read_walks(path: Path, frame_rate: float, skip: float) -> list[Walk]:
    """Return each person's walk. Time 0 is `skip` seconds after the file's first frame."""
    people: dict[float, dict[float, complex]] = {}
    titled = False
    for line, text in enumerate(read_text(path, MAX_BYTES, any_code_page=True).split("\n"), 1):
        cells = _cells(text)
        if not cells:
            continue
        if not (people or titled) and not any(re.match(r"[-+.\d]", cell) for cell in cells):
            titled = True
            continue
        frame, person, x, y = _numbers(cells, f"{path}:{line}")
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
    """Where semicolons or blanks alone part the cells, a comma is a decimal one."""
    text = text.partition("#")[0].replace('"', "")
    cells = text.replace(";", " ").split()
    if len(cells) in _COLUMNS and not any(cell.endswith(",") for cell in cells):
        return [cell.replace(",", ".") for cell in cells]
    return text.replace(";", " ").replace(",", " ").split()


def _numbers(cells: list[str], where: str) -> list[float]:
    if len(cells) not in _COLUMNS:
        raise WclfError(f"{where}: a row has {len(cells)} values, but needs {_LAYOUTS}")
    try:
        values = [float(cells[column]) for column in _COLUMNS[len(cells)]]
    except ValueError:
        raise WclfError(f"{where}: a value is not a number; a row has {_LAYOUTS}") from None
    if not all(map(isfinite, values)) or max(map(abs, values[2:])) > FAR:
        raise WclfError(f"{where}: a value is NaN or inf, or a place is over {FAR:g} m away")
    return values
