"""The Burger's file, untouched, on bases that do not obey."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from multiprocessing import Pool
from pathlib import Path
from statistics import median

from ..public import public_path
from ..table import Line
from .plants import Arrival, burger_on, roughness, seeded_offsets, tour, visit

_WORST = {
    "simulator.lag": 0.5,
    "simulator.delay": 0.3,
    "simulator.left_wheel_gain": 0.8,
    "simulator.right_wheel_gain": 1.2,
    "simulator.wheel_friction": 0.04,
}


def mujoco_tour(folder: Path, seed: int, count: int = 10) -> list[Arrival]:
    """Drive a fresh controller to `count` goals on the vendor's model."""
    from .vendor_burger import MujocoBurger

    pilot, base = burger_on({})
    return list(visit(pilot, MujocoBurger(base.settings, folder), seeded_offsets(seed, count)))


def _lines(
    name: str, tours: list[list[Arrival]], share: str = "", time: str = ""
) -> Iterator[Line]:
    runs = [run for runs in tours for run in runs]
    false = sum(run.state == "arrived" and not run.good for run in runs)
    yield Line(f"{name}: false arrivals in {len(runs)} goals", false, "<= 0")
    yield Line("  share within 2 cm and 0.03 rad", sum(r.good for r in runs) / len(runs), share)
    yield Line("  median time / turn-drive-turn", median(r.time_ratio for r in runs), time)
    first = [runs[0] for runs in tours]
    yield Line("  first goals: share within tolerance", sum(r.good for r in first) / len(first))
    yield Line("  first goals: median time ratio", median(r.time_ratio for r in first))
    yield Line("  worst excess over a limit", max(r.limit_excess for r in runs), "<= 1e-8")


def measure() -> Iterator[Line]:
    """Each tour is a fresh controller and ten goals."""
    with Pool() as pool:
        tours = pool.map(tour, range(100))
        yield from _lines("100 seeded bases", tours, ">= 0.99", "<= 1.25")
        yield from _lines("those with mixed flaws", tours[1::2])
        yield from _lines(
            "all flaws at their worst", pool.map(partial(tour, flaws=_WORST), range(5))
        )
        yield from _lines("ideal", pool.map(partial(tour, flaws={}), range(10)), ">= 1", "<= 1.05")
        v, w = map(max, zip(*pool.map(roughness, range(10))))
        yield Line("wheels 3% off: total variation of v, worst run (m/s per m)", v, "<= 0.05")
        yield Line("  of the turn rate (rad/s per m)", w, "<= 0.5")
        folder = public_path("robotis_mujoco_menagerie/robotis_tb3")
        if folder and not find_spec("mujoco"):
            print("  skipped: MuJoCo is not installed; it is the extra called mujoco")
        elif folder:
            tours = pool.map(partial(mujoco_tour, folder), range(5))
            yield from _lines("MuJoCo Burger", tours, ">= 1", "<= 2.2")
