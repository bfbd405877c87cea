"""The tracker on real scans. The truth is found with hindsight, which the tracker does not have."""

from collections.abc import Iterator
from contextlib import ExitStack
from multiprocessing import Pool
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import load
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._parameters.settings import Settings
from wclf_controller._replay.bag.recording import Recording
from wclf_controller._replay.bag.topics import Names, choose_topics
from wclf_controller._replay.inputs import Input, Inputs
from wclf_controller._replay.survey import Survey
from wclf_controller._robot.localisation.frames import Odometry, Transform
from wclf_controller._robot.messages import read_scan
from wclf_controller._robot.pilot import Pilot
from wclf_controller._robot.sensors.scan import Scan
from wclf_controller._robot.sensors.view import View

from ..public import public_path
from ..table import Line
from .catalogue import BURGER, LEGS, NEATO, NEATO_VALUES, NOBODY_ABOUT, TURTLEBOT4, Bag, unpacked

_RANGE = 4.0  # m within which a walker has to be tracked
_BACKGROUND = 70  # percentile of a direction's ranges that counts as the room
_IN_FRONT = 0.3  # m before the room from which a return is somebody's
_PERSON = 0.65  # m from one such return within which the others are the same person's
_LEAST_RETURNS = 3
_HIT = 0.5  # m from a sighting within which a track has to be
_ON_IT = 0.3  # m from a track within which the returns are what it is taken from
_SAME = 0.08  # m between two returns from one place
_BEFORE_AND_AFTER = 1.0, 3.0  # s from a track's beginning, and from now
_CELL = 0.05  # m
_SEEN_THROUGH = 0.1  # share of the scans that may look through a thing that stands


class Frame(NamedTuple):
    """One scan, and for each track its place and when it began."""

    time: float
    view: View
    tracks: list[tuple[complex, float]]


class Tally(NamedTuple):
    """`phantoms` counts scans, and `cells` those that all returns fill: sharp walls fill few."""

    scans: int
    phantoms: int
    sightings: int
    hits: int
    cells: int


def _frames(
    inputs: list[tuple[float, Input]], settings: Settings, mount: Transform | None
) -> list[Frame]:
    pilot = Pilot(typed(RobotSettings, settings), (lambda *_: mount) if mount else None)
    frames = []
    births: dict[object, float] = {}
    for time, value in inputs:
        if isinstance(value, Scan):
            pilot.on_scan(value, time)
        elif isinstance(value, Odometry):
            pilot.on_odometry(value, time)
            pilot.update()
            if sweep := pilot.mapper.new_sweep:
                tracks = pilot.mapper.sorter.tracker.tracks.items()
                found = [(track.centre, births.setdefault(name, time)) for name, track in tracks]
                frames.append(Frame(time, View(sweep, sweep.limits), found))
    return frames


def _is_phantom(place: complex, born: float, now: Frame, frames: list[Frame]) -> bool:
    """Tell whether the returns there are from something that stood before, meanwhile and after."""
    points = now.view.sweep.points
    points = points[np.abs(points - place) < _ON_IT]
    near, far = _BEFORE_AND_AFTER
    for start, end in (born - far, born - near), (now.time + near, now.time + far):
        sweeps = [frame.view.sweep for frame in frames if start < frame.time < end]
        again = [
            np.abs(s.points[:, None] - points).min(axis=0, initial=1.0) < _SAME for s in sweeps
        ]
        if not (sweeps and len(points)) or np.mean(again) < 0.5:
            return False
    passed = []
    for _, view, _ in (frame for frame in frames if born - far < frame.time < now.time + far):
        sectors, distances = view.locate(points)
        passed.append(np.mean(view.nearest[sectors] > distances + _SAME) > 0.5)
    return bool(np.mean(passed) < _SEEN_THROUGH)


def _sightings(frames: list[Frame]) -> Iterator[tuple[complex, Frame]]:
    """Yield where people are, for a lidar that stands: in front of it, and before the room."""
    ranges = np.minimum([frame.view.ranges for frame in frames], 1e3)
    room = np.percentile(ranges, _BACKGROUND, axis=0)
    room = np.min([room, np.roll(room, 1), np.roll(room, -1)], axis=0)
    for frame in frames:
        points = frame.view.sweep.points
        sectors, distances = frame.view.locate(points)
        before = distances < np.minimum(room[sectors] - _IN_FRONT, _RANGE)
        points = points[before & (points.real > _IN_FRONT)]
        while len(points):
            same = np.abs(points - points[0]) < _PERSON
            if same.sum() >= _LEAST_RETURNS:
                yield complex(points[same].mean()), frame
            points = points[~same]


def _tally(bag: Bag, clone: Path, settings: Settings) -> Tally:
    with ExitStack() as resources:
        recording = Recording(resources.enter_context(unpacked(bag, clone)), resources)
        inputs: list[tuple[float, Input]] = []
        mount = None
        if bag in LEGS:  # these hold only scans
            for message in recording.messages(recording.counts):
                scan = read_scan(message.content)
                inputs += [(scan.stamp, scan), (scan.stamp, Odometry(scan.stamp + 0.05, (0, 0, 0)))]
        else:
            topics = choose_topics(recording.counts, Names())
            source = Inputs(recording, topics)
            inputs = list(source.read(lambda _: None))
            survey = Survey(typed(RobotSettings, settings), source.start)
            survey.take(inputs)
            mount = survey.find_mount(recording, topics)
    frames = _frames(inputs, settings, mount)
    empty = any(name in bag.path for name in NOBODY_ABOUT)
    phantoms = sum(
        any(empty or _is_phantom(*track, frame, frames) for track in frame.tracks)
        for frame in frames
    )
    hits = [
        any(abs(place - person) < _HIT for place, _ in frame.tracks)
        for person, frame in (_sightings(frames) if bag in LEGS else ())
    ]
    points = np.concatenate([[], *(frame.view.sweep.points for frame in frames)])
    cells = len(np.unique(np.round(points / _CELL)))
    return Tally(len(frames), phantoms, len(hits), sum(hits), cells)


def _total(bags: list[Bag], clone: Path, settings: Settings) -> Tally:
    with Pool() as pool:
        tallies = pool.starmap(_tally, [(bag, clone, settings) for bag in bags], 1)
    return Tally(*map(sum, zip(*tallies)))


def measure() -> Iterator[Line]:
    """Each robot has the values that `wclf replay` finds for its lidar."""
    standing = {"obstacles.scan_stamp": "start", "obstacles.scan_order": "first_first"}
    late = NEATO_VALUES | {"obstacles.scan_delay": 0.35}
    totals = []
    for name, bags, settings in (
        ("a lidar that stands", LEGS, load("turtlebot3_burger", overrides=standing)),
        ("Burger", BURGER, load("turtlebot3_burger")),
        ("Neato", NEATO, load("turtlebot3_burger", overrides=late)),
        ("TurtleBot 4", TURTLEBOT4, load("turtlebot4")),
    ):
        if clone := public_path(bags[0].clone):
            total = _total(bags, clone, settings)
            unmatched = _total(bags, clone, {**settings, "robot.match_scans": False})
            totals.append((total, unmatched))
            yield Line(
                f"{name}: share of {total.scans} scans with a phantom", total.phantoms / total.scans
            )
            yield Line("  without matching", unmatched.phantoms / unmatched.scans)
            yield Line("  cells that the scans fill / without it", total.cells / unmatched.cells)
            if total.sightings:
                share = total.hits / total.sightings
                yield Line(
                    f"  share of {total.sightings} sightings that is tracked", share, ">= 0.9"
                )
    if totals:
        total, unmatched = (Tally(*map(sum, zip(*each))) for each in zip(*totals))
        yield Line(f"all {total.scans} scans: phantoms", total.phantoms / total.scans, "<= 0.01")
        yield Line("  more than without matching", total.phantoms - unmatched.phantoms, "<= 0")
        yield Line("  cells / without matching", total.cells / unmatched.cells, "<= 1")
