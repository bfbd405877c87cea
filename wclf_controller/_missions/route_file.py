"""Read a route: a YAML or CSV file of poses. docs/files.md lists the layouts."""

import re
from cmath import phase
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from .._errors import WclfError
from .._robot.geometry import Pose
from .._robot.guidance.path_source import MAX_ROUTE_POINTS
from .._text import read_text
from .legs import NO_HEADING, Place, along, common_frame, quaternion_of, stops
from .route_csv import csv_records
from .route_fields import Record, place_of
from .route_names import POSE_FIELDS, gives_the_order
from .route_yaml import yaml_records

_MOST_BYTES = 4 * 2**20
_LOOKS_LIKE_YAML = re.compile(r"""\s*(- |-$|---|[\[{]|["']?\w+["']?:(\s|$))""", re.M)


class RouteFile(NamedTuple):
    """`unread` names the other fields of the poses whose heading had to be chosen."""

    poses: list[Pose]
    frame: str
    unread: list[str]


def read_route(path: Path, exact: bool) -> RouteFile:
    """Read the poses of a path, or else of stops."""
    text = read_text(path.expanduser(), _MOST_BYTES, any_code_page=True)
    content = re.sub(r"(?m)^[ \t]*[#%].*", "", text).lstrip()
    is_yaml = path.suffix.lower() in (".yaml", ".yml", ".json") or _LOOKS_LIKE_YAML.match(content)
    try:
        most = MAX_ROUTE_POINTS + 1
        records = list(islice(yaml_records(text), most)) if is_yaml else csv_records(text, most)
        if len(records) == most:
            raise WclfError(f"it has more than the limit of {MAX_ROUTE_POINTS:,} poses")
        places = [place_of(*record) for record in records]
        _check_order(records)
        frame = common_frame(places)
        legs = [along(places, frame, "", True)] if exact else stops(_headed(places), "")
    except WclfError as error:
        raise WclfError(f"{path}: {error}") from None
    passed = [(point.real, point.imag, 0.0) for point in legs[0].route.points]
    unread = {
        name: None
        for (_, fields), place in list(zip(records, places))[-1 if exact else 0 :]
        for name in fields
        if place.quaternion == NO_HEADING and name not in (*POSE_FIELDS, "frame")
    }
    return RouteFile(passed + [leg.goal.pose for leg in legs if leg.goal.pose], frame, list(unread))


def _check_order(records: list[Record]) -> None:
    """The stops are visited as they are written, so a column of ranks has to agree."""
    for (_, before), (line, fields) in pairwise(records):
        for name in filter(gives_the_order, before.keys() & fields.keys()):
            ranks = before[name], fields[name]
            if all(rank.isdecimal() for rank in ranks) and float(ranks[1]) < float(ranks[0]):
                raise WclfError(f"line {line} is out of the order in '{name:.40}': sort the poses")


def _headed(places: list[Place]) -> list[Place]:
    """A stop without a heading faces the way that the robot came; the first faces the next."""
    points = [complex(place.x, place.y) for place in places]
    step = next((point - points[0] for point in points if point != points[0]), 0j)
    headed = []
    for before, point, place in zip(points[:1] + points, points, places):
        step = point - before or step
        if place.quaternion == NO_HEADING:
            if not step:
                raise WclfError("its only place has no heading: add a yaw")
            place = place._replace(quaternion=quaternion_of(phase(step)))
        headed.append(place)
    return headed
