"""What the columns and keys of a route file mean."""

import re
from difflib import get_close_matches
from functools import lru_cache

QUATERNION = ("qx", "qy", "qz", "qw")
POSE_FIELDS = ("x", "y", "yaw", "yaw_deg", *QUATERNION)
_HEADINGS = ("yaw", "theta", "heading", "angle", "th")
OTHER_HEADINGS = re.compile(r"(phi|psi|rz|rotation)(_deg)?")
"""These count only in a pose that has just one heading, since they may be roll or pitch."""
_SILENT = {"pose", "position", "pos", "header", "field", "m", "meters", "metres", "rad", "radians"}
_SIGNS = str.maketrans(dict.fromkeys("°º˚", " deg") | {"θ": "theta", "φ": "phi", "ψ": "psi"})
_TURN = re.compile(
    r"yaw|theta|th|head|hdg|ang|angle|dir|direction|bearing|azimuth|course|fac(e|ing)|ori|rot"
    r"|rotation|phi|psi|alpha|gamma|euler|rpy|deg|rad(ians)?|[aqw]|[aor][zw]|q\d"
    r"|(yaw|heading|orient|quat)\w*"
)
_NO_TURN = re.compile(r"tol(erance)?|vel(ocity)?|speed|rate")


@lru_cache(maxsize=256)
def field_name(text: str) -> str:
    """Return the plain name for one such as `X (m)`, `yaw_deg` or `pose.orientation.w`."""
    plain = re.sub(r"(?<=\w)\s+in\s+(?=\w)", " ", text.lower().translate(_SIGNS))
    words = re.findall(r"[a-z0-9]+", plain)
    words = [re.sub(r"^degrees?$", "deg", word) for word in words if word not in _SILENT]
    if words[:1] == ["orientation"]:
        words = (
            [f"q{words[1]}"] if words[1:] in (["x"], ["y"], ["z"], ["w"]) else words[1:] or ["yaw"]
        )
    if words and words[0] in _HEADINGS:
        words[0] = "yaw"
    if not words or (words[0] == "yaw" and re.search(r"[^\0-\x7f\s]", plain)):
        return text.strip()  # a word of another script may be the unit
    return "frame" if words == ["frame", "id"] else "_".join(words)


@lru_cache(maxsize=256)
def may_be_a_heading(name: str) -> bool:
    """Tell whether a field that is not read sounds like a heading, or like a misspelt one."""
    words = re.findall(r"[a-z0-9]+", name.lower())
    if any(map(_NO_TURN.fullmatch, words)):
        return False
    near = get_close_matches(name[:20], (*_HEADINGS[:4], "yaw_deg"), cutoff=0.65)
    return bool(near) or any(map(_TURN.fullmatch, words))


def is_read(name: str) -> bool:
    """Tell whether a field belongs to the pose."""
    return name in (*POSE_FIELDS, "z", "frame") or bool(OTHER_HEADINGS.fullmatch(name))


def gives_the_order(name: str) -> bool:
    """Tell whether a field says in which order to visit the stops."""
    return bool(re.fullmatch(r"((stop|visit|route|waypoint)s?_)?(order|sequence)|visit", name))
