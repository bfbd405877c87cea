"""One pose of a route file, from its named fields."""

import re
from math import isfinite, radians, tau

from .._errors import WclfError
from .._text import UNREADABLE
from .legs import NO_HEADING, Place, quaternion_of
from .route_names import OTHER_HEADINGS, POSE_FIELDS, QUATERNION, may_be_a_heading

Record = tuple[int, dict[str, str]]
"""A line number, and the texts of one pose by the names that `field_name` gives."""

BARE = {2: ("x", "y"), 3: ("x", "y", "yaw"), 7: ("x", "y", "z", *QUATERNION)}
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?", re.I | re.A)
_DIRECTION = re.compile(r"\d|\b(pi|π|[nsew]{1,3}|left|right|up|down)\b|north|south|east|west", re.I)
_OTHER_UNIT = re.compile(r"deg|°|(centi|milli)met|inch|pixel|\b([cmk]m|ft|feet|px)\b|^in$")


def is_number(text: str) -> bool:
    """Tell whether a text is a plain decimal number."""
    return bool(_NUMBER.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-")))


def unnamed(line: int, values: list[str]) -> Record:
    """Name the values of a bare row."""
    if len(values) not in BARE:
        raise WclfError(
            f"line {line} has {len(values)} value(s), but a pose is x y, x y yaw, "
            "or x y z qx qy qz qw"
        )
    return line, dict(zip(BARE[len(values)], values))


def named(line: int, pairs: list[tuple[str, str]]) -> Record:
    """Collect the values that have names, and refuse one that is given twice."""
    fields: dict[str, str] = {}
    for name, value in pairs:
        if name in fields and name in POSE_FIELDS:
            raise WclfError(f"line {line} gives {name} twice")
        if value.strip():
            fields[name] = value.strip()
    return line, fields


def check_unit(line: int, name: str, value: str) -> None:
    """Refuse a field that gives the other fields a unit which is not ours."""
    says = name if value.lower() in ("true", "yes") else value if "unit" in name else ""
    if _OTHER_UNIT.search(says.lower()):
        raise WclfError(
            f"line {line}: '{name:.40}: {value:.40}' is not read: "
            "write metres, and radians or yaw_deg"
        )


def place_of(line: int, fields: dict[str, str]) -> Place:
    """Return the pose of a record. Other fields are ignored, unless they may change it."""

    def number(name: str) -> float:
        text = fields.get(name, "")
        if not text:
            raise WclfError(f"line {line} has no {name}")
        if not (is_number(text) and isfinite(value := float(text.replace("\N{MINUS SIGN}", "-")))):
            raise WclfError(f"line {line}: {name} is {text!r:.40}, not a finite number such as 0.5")
        return value

    x, y = number("x"), number("y")
    others = list(filter(None, map(OTHER_HEADINGS.fullmatch, fields)))
    if len(others) == 1 and not fields.keys() & {"yaw", "yaw_deg", *QUATERNION}:
        number(others[0][0])
        fields = {**fields, f"yaw{others[0][2] or ''}": fields[others[0][0]]}
    if UNREADABLE in fields.get("frame", ""):
        raise WclfError(f"line {line}: its frame's code page is unknown: save the file as UTF-8")
    if "yaw_deg" not in fields:
        for name, value in fields.items():
            check_unit(line, name, value)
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
    elif fields.keys() & QUATERNION:
        qx, qy, qz, qw = (number(name) if name in fields else 0.0 for name in QUATERNION)
        if "qw" not in fields and abs(qz) not in (0.0, 1.0):
            raise WclfError(f"line {line}: its orientation has no w: add that, or write yaw")
        quaternion = qx, qy, qz, qw
    else:
        _check_for_a_heading(line, fields)
    return Place(x, y, quaternion, fields.get("frame", ""))


def may_give_a_heading(name: str, value: str) -> bool:
    """Tell whether a field sounds like one, and holds a number or a direction."""
    may_be_theta = re.fullmatch(rf"{UNREADABLE}([ (\[]+rad.?)?", name)
    return bool((may_be_theta or may_be_a_heading(name)) and _DIRECTION.search(value))


def _check_for_a_heading(line: int, fields: dict[str, str]) -> None:
    for name, value in fields.items():
        if may_give_a_heading(name, value):
            fix = "save the file as UTF-8" if UNREADABLE in name else "write yaw or yaw_deg"
            raise WclfError(f"line {line}: '{name:.40}' is unknown, and may be a heading: {fix}")
