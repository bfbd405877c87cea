"""Read `robot.footprint` and other lists of points, which are text in Nav2's notation."""

import re
from itertools import combinations

from .._errors import WclfError

MAX_CORNERS = 64
_FARTHEST = 10.0  # m
_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"
_POINT = rf"\s*\[{_NUMBER},{_NUMBER}\]\s*"
_EXAMPLE = "[[0.2, 0.1], [0.2, -0.1], [-0.2, -0.1], [-0.2, 0.1]]"


def parse_points(text: str) -> list[complex] | None:
    """Return `[[x, y], ...]` as `x + iy`, or `None` if the text is anything else."""
    text = text.strip().replace("−", "-")
    if re.fullmatch(r"(\[\s*\])?", text):
        return []
    if not re.fullmatch(rf"\[{_POINT}(,{_POINT})*,?\s*\]", text):
        return None
    return [complex(float(x), float(y)) for x, y in re.findall(_POINT, text)]


def parse_footprint(text: str) -> tuple[complex, ...]:
    """Return the corners anticlockwise, as `x + iy`; none for an empty text or `[]`."""
    if len(text) > 100 * MAX_CORNERS:
        raise _error(f"is longer than {100 * MAX_CORNERS} characters")
    given = parse_points(text)
    if given is None:
        raise _error(f'must be a list of [x, y] pairs in metres, such as "{_EXAMPLE}"')
    if not given:
        return ()
    corners = [corner for corner, after in zip(given, given[1:] + given[:1]) if corner != after]
    if not 3 <= len(corners) <= MAX_CORNERS:
        raise _error(f"has {len(corners)} corners, but needs 3 to {MAX_CORNERS}")
    if any(max(abs(corner.real), abs(corner.imag)) > _FARTHEST for corner in corners):
        raise _error(f"has a corner over {_FARTHEST:g} m away: give them in metres")
    edges = list(zip(corners, corners[1:] + corners[:1]))
    if any(_crossing(first, second) for first, second in combinations(edges, 2)):
        raise _error("crosses itself: list the corners in order round the outline")
    area = sum(_cross(start, end) for start, end in edges)
    if abs(area) < 1e-6:
        raise _error("encloses no area")
    crossings = sum(
        (start.imag > 0.0) != (end.imag > 0.0) and _cross(start, end) * (end - start).imag > 0.0
        for start, end in edges
    )
    if crossings % 2 == 0:
        raise _error("must enclose (0, 0), the origin of the robot's frame")
    return tuple(corners if area > 0.0 else reversed(corners))


def _cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real


def _crossing(first: tuple[complex, complex], second: tuple[complex, complex]) -> bool:
    return all(
        _cross(end - start, a - start) * _cross(end - start, b - start) < 0.0
        for (start, end), (a, b) in ((first, second), (second, first))
    )


def _error(problem: str) -> WclfError:
    return WclfError(f"robot.footprint {problem}")
