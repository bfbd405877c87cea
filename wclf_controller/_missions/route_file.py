"""Read a route: a YAML or CSV file of poses. docs/files.md lists the layouts."""

import re
from cmath import phase
from itertools import islice
from pathlib import Path

from .._errors import WclfError
from .._robot.geometry import Pose
from .._robot.guidance.path_source import MAX_ROUTE_POINTS
from .._text import read_text
from .legs import NO_HEADING, Place, along, common_frame, quaternion_of, stops
from .route_csv import csv_records
from .route_fields import place_of
from .route_yaml import yaml_records

_MOST_BYTES = 4 * 2**20
_LOOKS_LIKE_YAML = re.compile(r"""\s*(- |-$|---|[\[{]|["']?\w+["']?:(\s|$))""", re.M)


def read_route(path: Path, exact: bool) -> tuple[list[Pose], str]:
    """Return the poses of a path, or else of stops, and the frame that the file names."""
    text = read_text(path.expanduser(), _MOST_BYTES, any_code_page=True)
    content = re.sub(r"(?m)^[ \t]*[#%].*", "", text).lstrip()
    is_yaml = path.suffix.lower() in (".yaml", ".yml", ".json") or _LOOKS_LIKE_YAML.match(content)
    try:
        records = yaml_records(text) if is_yaml else csv_records(text)
        places = [place_of(*record) for record in islice(records, MAX_ROUTE_POINTS + 1)]
        if len(places) > MAX_ROUTE_POINTS:
            raise WclfError(f"it has more than the limit of {MAX_ROUTE_POINTS:,} poses")
        frame = common_frame(places)
        legs = [along(places, frame, "", True)] if exact else stops(_headed(places), "")
    except WclfError as error:
        raise WclfError(f"{path}: {error}") from None
    passed = [(point.real, point.imag, 0.0) for point in legs[0].route.points]
    return passed + [leg.goal.pose for leg in legs if leg.goal.pose], frame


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
