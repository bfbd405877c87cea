"""Goals in other rooms of real buildings, with drift and a localiser, and without a map."""

from collections.abc import Iterator
from multiprocessing import Pool
from statistics import median

from ..public import public_path
from ..table import Line
from .floor_plans import DRIFT, run, tasks

BUILDINGS = "csail", "seattle", "belgioioso"
_GOALS = 40  # in each
_DETOUR = 2.5  # m by which the shortest path exceeds the line, at least
_LONGEST = 20.0  # m of that path


def measure() -> Iterator[Line]:
    """Count the arrivals. `intel` and `freiburg-079` are left alone, for an independent check."""
    results = []
    with Pool() as pool:
        for name in BUILDINGS:
            if not (path := public_path(f"ple/data/carmen/{name}-corrected.log.gz")):
                return
            chosen = tasks(path, _GOALS, _DETOUR, _LONGEST)
            jobs = [(path, task, seed, DRIFT) for seed, task in enumerate(chosen)]
            done = pool.starmap(run, jobs, chunksize=1)
            results += done
            yield Line(f"{name}: arrivals of {len(done)}", sum(r.state == "arrived" for r in done))
    arrived = [result for result in results if result.state == "arrived"]
    yield Line(f"share of {len(results)} that arrives", len(arrived) / len(results), ">= 0.97")
    yield Line("collisions", sum(result.collisions for result in results), "<= 0")
    yield Line("slip alarms", sum(result.slipped for result in results), "<= 0")
    yield Line("median time / shortest path at top speed", median(r.time_ratio for r in arrived))
