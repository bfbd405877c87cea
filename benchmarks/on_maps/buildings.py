"""Goals in other rooms of real buildings, with drift and a localiser, and without a map."""

from collections.abc import Iterator
from multiprocessing import Pool
from statistics import median

from ..public import public_path
from ..table import Line
from .floor_plans import DRIFT, Result, run, tasks

# `intel` and `freiburg-079` are left alone, for an independent check.
BUILDINGS = "csail", "seattle", "belgioioso"
_GOALS = 40  # in each
_FURTHER = "aces", "edmonton", "fhw", "freiburg-101", "orebro"  # no planner was developed on these
_FURTHER_GOALS = 24
_DETOUR = 2.5  # m by which the shortest path exceeds the line, at least
_LONGEST = 20.0  # m of that path


def _group(names: tuple[str, ...], goals: int, target: str) -> Iterator[Line]:
    results: list[Result] = []
    with Pool() as pool:
        for name in names:
            if not (path := public_path(f"ple/data/carmen/{name}-corrected.log.gz")):
                return
            chosen = tasks(path, goals, _DETOUR, _LONGEST)
            jobs = [(path, task, seed, DRIFT) for seed, task in enumerate(chosen)]
            done = pool.starmap(run, jobs, chunksize=1)
            results += done
            yield Line(f"{name}: arrivals of {len(done)}", sum(r.state == "arrived" for r in done))
    arrived = [result for result in results if result.state == "arrived"]
    yield Line(f"share of {len(results)} that arrives", len(arrived) / len(results), target)
    yield Line("collisions", sum(result.collisions for result in results), "<= 0")
    yield Line("slip alarms", sum(result.slipped for result in results), "<= 0")
    yield Line("median time / shortest path at top speed", median(r.time_ratio for r in arrived))


def measure() -> Iterator[Line]:
    """Count the arrivals in each group of buildings."""
    yield from _group(BUILDINGS, _GOALS, ">= 0.97")
    yield from _group(_FURTHER, _FURTHER_GOALS, "")
