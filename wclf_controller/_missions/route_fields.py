"""One pose of a route file, from its named fields."""

import re
from difflib import get_close_matches
from math import isfinite, radians, tau

from .._errors import WclfError
from .._text import UNREADABLE
from .legs import NO_HEADING, Place, quaternion_of

Record = tuple[int, dict[str, str]]
"""A line number, and the texts of one pose by the names that `field_name` gives."""

_HEADINGS = ("yaw", "theta", "heading", "angle", "th")
_IN_DOUBT = "?"  # the name of a heading whose unit, or whose θ, may be in an unknown code page
_QUATERNION = ("qx", "qy", "qz", "qw")
_UNNAMED = {2: ("x", "y"), 3: ("x", "y", "yaw"), 7: ("x", "y", "z", *_QUATERNION)}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.I | re.A)
_SILENT = {"pose", "position", "pos", "header", "field", "m", "meters", "metres", "rad", "radians"}


def field_name(text: str) -> str:
    """Return the plain name for a heading such as `X (m)`, `yaw_deg` or `pose.orientation.w`."""
    words = re.findall(r"[a-z0-9]+", text.lower().replace("°", " deg").replace("θ", "theta"))
    words = [re.sub(r"^degrees?$", "deg", word) for word in words if word not in _SILENT]
    if words[:1] == ["orientation"]:
        words = (
            [f"q{words[1]}"] if words[1:] in (["x"], ["y"], ["z"], ["w"]) else words[1:] or ["yaw"]
        )
    if words and words[0] in _HEADINGS:
        words[0] = "yaw"
    may_be_theta = not words and text.count(UNREADABLE) == 1
    if may_be_theta or (words[:1] in (["yaw"], ["deg"]) and UNREADABLE in text):
        return _IN_DOUBT
    return "frame" if words == ["frame", "id"] else "_".join(words)


def is_number(text: str) -> bool:
    """Tell whether a text is a plain decimal number."""
    return bool(_NUMBER.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-")))


def unnamed(line: int, values: list[str]) -> Record:
    """Name the values of a bare row."""
    if len(values) not in _UNNAMED:
        raise WclfError(
            f"line {line} has {len(values)} value(s), but a pose is x y, x y yaw, "
            "or x y z qx qy qz qw"
        )
    return line, dict(zip(_UNNAMED[len(values)], values))


def named(line: int, pairs: list[tuple[str, str]]) -> Record:
    """Collect the values that have names, and refuse one that is given twice."""
    fields: dict[str, str] = {}
    for name, value in pairs:
        if name in fields and name in ("x", "y", "yaw", "yaw_deg", *_QUATERNION):
            raise WclfError(f"line {line} gives {name} twice")
        if value.strip():
            fields[name] = value.strip()
    return line, fields


def place_of(line: int, fields: dict[str, str]) -> Place:
    """Return the pose of a record. Other fields, such as a name, are ignored."""

    def number(name: str) -> float:
        text = fields.get(name, "")
        if not text:
            raise WclfError(f"line {line} has no {name}")
        if not (is_number(text) and isfinite(value := float(text.replace("\N{MINUS SIGN}", "-")))):
            raise WclfError(f"line {line}: {name} is {text!r:.40}, not a finite number such as 0.5")
        return value

    if is_number(fields.get(_IN_DOUBT, "")) or UNREADABLE in fields.get("frame", ""):
        raise WclfError(
            f"line {line}: the name of its heading or frame is in an unknown code page: "
            "save the file as UTF-8"
        )
    x = number("x")
    y = number("y")
    quaternion = NO_HEADING
    if "yaw" in fields:
        if abs(number("yaw")) > tau + 0.01:
            raise WclfError(
                f"line {line}: yaw is {fields['yaw']}, over a full turn in radians: "
                "for degrees, name it yaw_deg"
            )
        quaternion = quaternion_of(number("yaw"))
    elif "yaw_deg" in fields:
        quaternion = quaternion_of(radians(number("yaw_deg")))
    elif fields.keys() & _QUATERNION:
        qx, qy, qz, qw = (number(name) if name in fields else 0.0 for name in _QUATERNION)
        quaternion = qx, qy, qz, qw
    else:
        for name in fields:
            if get_close_matches(name[:20], (*_HEADINGS[:4], "yaw_deg"), cutoff=0.65):
                raise WclfError(f"line {line}: '{name:.40}' is unknown: write yaw or yaw_deg")
    return Place(x, y, quaternion, fields.get("frame", ""))
