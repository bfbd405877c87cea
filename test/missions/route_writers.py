"""Seeded route files whose true poses are known, as people and programs write them."""

import csv
import io
import json
from math import cos, degrees, radians, sin
from random import Random
from typing import NamedTuple

import yaml

LABELS = ["door", "#1", "Shelf #2", "a, b", "hall; left", 'the "big" one', "7", "Küche", "50% full"]
LABELS += ["path", "route", "m", "frame", "two\nlines", "台所", "Shelf 2", '12" rack', "it's"]
KNOWN = {
    "x": ["x", "X", "x [m]", "X (m)", "position.x", "pos_x", "x in m"],
    "rad": ["yaw", "Theta", "heading (rad)", "yaw [rad]", "θ", "angle", "yaw in radians"],
    "deg": ["yaw_deg", "yaw [deg]", "Heading (°)", "theta (degrees)", "yaw deg", "yaw in degrees"],
}
ODD = {
    "x": ["x coord", "pos x", "goal x"],
    "rad": ["rz", "phi", "psi", "φ", "rotation", "a", "robot heading", "bearing", "rad", "yaww"],
    "deg": ["yaw (grad)", "yaw (º)", "yaw (度)", "deg", "direction", "yawDeg", "azimuth (°)"],
}


class Written(NamedTuple):
    data: bytes
    poses: list
    must_open: bool
    name: str


def _poses(random):
    """Headings in degrees may be so small that they would pass for radians."""
    most = random.choice([6, 180])
    xs = random.sample(range(-40, 40), random.randint(2, 5))
    return [(x / 4, random.randint(-9, 9), radians(random.randint(-most, most))) for x in xs]


def _names(random, odd):
    unit = random.choice(["rad", "deg"])
    x, yaw = (random.choice((ODD if odd == kind else KNOWN)[kind]) for kind in ("x", unit))
    return x, x.replace("x", "y").replace("X", "Y"), yaw, unit


def _saved(random, text):
    encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    fits = text.encode("cp1252", "replace").decode("cp1252") == text
    text = text.replace("\n", random.choice(["\n", "\r\n"]))
    return text.encode(encoding if fits else encoding.replace("cp1252", "utf-8"))


def table(seed):
    random = Random(f"table {seed}")
    poses, odd = _poses(random), random.choice([None, None, "x", "rad", "deg"])
    x, y, yaw, unit = _names(random, odd)
    delimiter, point = random.choice(",;\t "), random.choice("..,")
    place = random.choice(["top", "top", "top", "comment", "none"])
    labels = [random.choice(LABELS) for _ in poses]
    quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])

    def numbers(values):
        return [f"{value:.7g}".replace(".", point) for value in values]

    angles = [degrees(pose[2]) if unit == "deg" and place != "none" else pose[2] for pose in poses]
    columns = [(x, numbers(p[0] for p in poses)), (y, numbers(p[1] for p in poses))]
    columns.append((yaw, numbers(angles)))
    if place != "none":
        for extra in ("name", labels), ("speed", numbers(0.5 for _ in poses)):
            if random.random() < 0.5:
                columns.insert(random.randint(0, len(columns)), extra)
        if random.random() < 0.2:
            random.shuffle(columns)

    def line(cells):
        file = io.StringIO()
        csv.writer(file, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerow(cells)
        return file.getvalue()[:-1]

    names, rows = [name for name, _ in columns], list(map(line, zip(*(c for _, c in columns))))
    typed = delimiter.join(names) if random.random() < 0.7 else line(names)
    head = {"top": [typed], "comment": [f"# {typed}"], "none": []}[place]
    if place == "top" and random.random() < 0.2:
        head.insert(0, random.choice(["Night round", "Route 1; rev. 2", "x and y are in the map"]))
    # Without quotes, a `#` at the start of a line begins a comment.
    awkward = any(row.startswith("#") for row in rows) or (place == "comment" and "\n" in rows[0])
    if random.random() < 0.3:
        rows[0] += random.choice(["  # start, slowly", ' # the 12" gap', " #1"]) * (
            names[-1] != "name" and "\n" not in rows[0] and quoting == csv.QUOTE_MINIMAL
        )
    if random.random() < 0.3:
        rows.insert(random.randint(0, len(rows)), random.choice(["", "# later", '# say, "hi']))
    text = "\n".join(head + rows) + random.choice(["", "\n"])
    return Written(_saved(random, text), poses, not (odd or awkward), "route.csv")


def document(seed):
    random = Random(f"document {seed}")
    poses, odd = _poses(random), random.choice([None, None, "rad", "deg", "other"])
    _, _, yaw, unit = _names(random, odd)
    form = random.choice(["row", "fields", "message"])
    other = random.choice(["quat", "zw", "rpy", "euler", "order", "unit"]) * (odd == "other")

    def stop(x, y, angle):
        z, w = sin(angle / 2), cos(angle / 2)
        return {
            "quat": {"x": x, "y": y, "quat_x": 0, "quat_y": 0, "quat_z": z, "quat_w": w},
            "zw": {"x": x, "y": y, "z": z, "w": w},
            "rpy": {"pose": [x, y, 0], "rpy": [0, 0, angle]},
            "euler": {"position": {"x": x, "y": y}, "orientation": {"z": angle}},
            "unit": [x, y, degrees(angle)],
            "row": [x, y, angle],
            "fields": {"x": x, "y": y, yaw: degrees(angle) if unit == "deg" else angle},
            "message": {"pose": {"position": {"x": x, "y": y}, "orientation": {"z": z, "w": w}}},
        }[form if other in ("", "order") else other]

    content = [stop(*pose) for pose in poses]
    labels = random.sample(LABELS, len(poses))
    if other == "order" or random.random() < 0.5:
        content = dict(zip(labels, content))
    if other in ("order", "unit") or random.random() < 0.5:
        content = {random.choice(["poses", "waypoints", "goals"]): content}
        content |= random.choice([{}, {"name": "round", "loop": True}, {"tags": ["x1", "x2"]}])
    if other == "order":
        content[random.choice(["order", "visit", "plan"])] = labels[::-1]
        poses = poses[::-1]
    if other == "unit":
        content |= random.choice([{"units": "deg"}, {"degrees": True}, {"units": {"yaw": "deg"}}])
    flow = random.choice([None, False])
    text = yaml.safe_dump(content, sort_keys=False, default_flow_style=flow, allow_unicode=True)
    text = json.dumps(content, ensure_ascii=False) if random.random() < 0.2 else text
    return Written(_saved(random, text), poses, not odd, "route.yaml")
