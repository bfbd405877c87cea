"""Spins and straight drives on the seeded bases that do not obey."""

from collections.abc import Iterator
from math import hypot, pi
from multiprocessing import Pool
from random import Random
from typing import NamedTuple

from wclf_controller._parameters.simulation import ROBOT_STEP
from wclf_controller._robot.behaviour import Order, Spin, Straight
from wclf_controller._robot.geometry import compose, relative, wrap
from wclf_controller._robot.pilot import Pilot
from wclf_controller._simulation.base import Base
from wclf_controller._simulation.robot_loop import exchange

from ..table import Line
from .plants import burger_on, seeded_flaws

_BASES = 100
_KINDS = "spin", "backup", "drive_on_heading"
_SPEEDS = 0.025, 0.05, 0.1, 0.15  # m/s; from BasicNavigator's default to that of Nav2's trees
_LONGEST = 60.0  # s
_AFTERWARD = 2.0  # s


class Outcome(NamedTuple):
    """The `error` is that of the true pose, 2 s after the end: radians, or else metres."""

    kind: str
    first: bool
    state: str
    reason: str
    error: float


def carry_out(pilot: Pilot, base: Base, order: Order) -> tuple[str, str, float]:
    """Return the state and the reason at the end, and the true error."""
    start, turned = base.pose, 0.0
    end = base.time + _LONGEST
    pilot.behave(order)
    while base.time < end:
        yaw = base.pose[2]
        exchange(pilot, base)
        base.advance(ROBOT_STEP)
        turned += wrap(base.pose[2] - yaw)
        if not pilot.active:
            end = min(end, base.time + _AFTERWARD)
    state, reason = pilot.status()
    if isinstance(order, Spin):
        return state, reason, abs(turned - order.angle)
    x, y, _ = relative(compose(start, (order.distance, 0.0, 0.0)), base.pose)
    return state, reason, hypot(x, y)


def _order(kind: str, random: Random) -> Order:
    if kind == "spin":
        return Spin(random.choice((-1, 1)) * random.uniform(0.2, 4.0 * pi))
    sense = -1.0 if kind == "backup" else 1.0
    return Straight(sense * random.uniform(0.1, 0.8), random.choice(_SPEEDS))


def series(seed: int) -> list[Outcome]:
    """Give a fresh controller each kind twice, in a random order. Its lidar is on."""
    random = Random(f"behaviours {seed}")
    pilot, base = burger_on(seeded_flaws(seed) | {"obstacles.source": "auto"}, seed)
    kinds = random.sample(2 * _KINDS, 2 * len(_KINDS))
    return [
        Outcome(kind, not index, *carry_out(pilot, base, _order(kind, random)))
        for index, kind in enumerate(kinds)
    ]


def measure() -> Iterator[Line]:
    """The bases are those of the `bases` benchmark."""
    with Pool() as pool:
        outcomes = [outcome for each in pool.map(series, range(_BASES)) for outcome in each]
    for kind in _KINDS:
        runs = [run for run in outcomes if run.kind == kind]
        done = [run.error for run in runs if run.state == "arrived"]
        unit, bound = ("rad", 0.03) if kind == "spin" else ("m", 0.02)
        yield Line(f"{kind}: share of {len(runs)} that succeed", len(done) / len(runs), ">= 0.99")
        yield Line("  runs that are the first of a fresh controller", sum(r.first for r in runs))
        yield Line(f"  worst error of a success ({unit})", max(done), f"<= {bound}")
