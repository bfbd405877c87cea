"""The even-numbered worlds of the BARN challenge, in our kinematic simulation."""

from collections.abc import Iterator
from math import hypot
from multiprocessing import Pool
from pathlib import Path
from statistics import mean
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from wclf_controller._parameters.files import load
from wclf_controller._robot.pilot import Pilot
from wclf_controller._simulation.base import Base
from wclf_controller._simulation.robot_loop import drive, pilot_and_base
from wclf_controller._simulation.world import World

from ..public import public_path
from ..table import Line

FOLDER = "the-barn-challenge/jackal_helper/worlds/BARN"
_START, _GOAL = (-2.25, 3.0, 1.57), (-2.25, 13.0, 1.57)


class Attempt(NamedTuple):
    """`succeeded` is the challenge's: within 1 m of the goal in 100 s, untouched."""

    succeeded: bool
    score: float
    state: str
    collisions: int


def barn_world(folder: Path, index: int) -> tuple[Pilot, Base]:
    """Return the Jackal at the start of one world."""
    discs: list[float] = []
    for model in ElementTree.parse(folder / f"world_{index}.world").findall("world/model"):
        if radius := model.findtext("link/collision/geometry/cylinder/radius"):
            discs += [*map(float, model.findtext("pose", "").split()[:2]), float(radius)]
    task = {"simulator.start": _START, "simulator.goal": _GOAL, "simulator.duration": 100.0}
    return pilot_and_base(load("jackal", overrides=task | {"simulator.seed": index}), World(discs))


def attempt(folder: Path, index: int) -> Attempt:
    """Score as the challenge does: `T / clip(time, 2T, 8T)`, with `T` its own path at 2 m/s."""
    cells = np.load(folder / "path_files" / f"path_{index}.npy")
    path = np.vstack([_START[:2], 0.15 * cells + (-4.575, 5.075), _GOAL[:2]])
    optimal = np.linalg.norm(np.diff(path, axis=0), axis=1).sum() / 2.0
    pilot, base = barn_world(folder, index)
    began = reached = None
    for _ in drive(pilot, base):
        x, y, _ = base.pose
        if began is None and hypot(x - _START[0], y - _START[1]) >= 0.1:
            began = base.time
        if reached is None and hypot(x - _GOAL[0], y - _GOAL[1]) <= 1.0:
            reached = base.time
    if began is None or reached is None or base.collisions:
        return Attempt(False, 0.0, pilot.status()[0], base.collisions)
    score = optimal / np.clip(reached - began, 2.0 * optimal, 8.0 * optimal)
    return Attempt(True, float(score), pilot.status()[0], 0)


def measure() -> Iterator[Line]:
    """The odd-numbered worlds are left alone, for an independent check."""
    if not (folder := public_path(FOLDER)):
        return
    with Pool() as pool:
        runs = pool.starmap(attempt, [(folder, index) for index in range(0, 300, 2)], chunksize=2)
    yield Line("share of 150 worlds that succeeds", mean(r.succeeded for r in runs), ">= 0.97")
    yield Line("share that goes on to arrive", mean(r.state == "arrived" for r in runs), ">= 0.97")
    yield Line("collisions", sum(r.collisions for r in runs), "<= 0")
    yield Line("mean score, of at most 0.5", mean(r.score for r in runs), ">= 0.47")
