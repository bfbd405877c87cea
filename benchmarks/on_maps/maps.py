"""Public maps that the robot is not given, with goals behind walls."""

from collections.abc import Iterator
from multiprocessing import Pool
from statistics import median

from ..public import public_path
from ..table import Line
from .floor_plans import DRIFT, Result, run, tasks

MAPS = {
    "turtlebot3": "turtlebot3/turtlebot3_navigation2/map/map.yaml",
    "house": "aws-robomaker-small-house-world/maps/turtlebot3_waffle_pi/map.yaml",
    "depot": "turtlebot4/turtlebot4_navigation/maps/depot.yaml",
}
_GOALS = 36


def _lines(name: str, results: list[Result], targets: bool) -> Iterator[Line]:
    ratios = [result.time_ratio for result in results if result.state == "arrived"]
    share = len(ratios) / len(results)
    yield Line(f"{name}: share of {len(results)} that arrives", share, ">= 0.97" * targets)
    yield Line("  collisions", sum(result.collisions for result in results), "<= 0")
    yield Line("  slip alarms", sum(result.slipped for result in results), "<= 0")
    yield Line("  median time / shortest path at top speed", median(ratios), "<= 1.35" * targets)


def measure() -> Iterator[Line]:
    """A map with no goal at 2.5 m of detour gets those at 0.25 m, and is kept apart."""
    jobs, results = [], []
    with Pool() as pool:
        for name, relative in MAPS.items():
            if not (path := public_path(relative)):
                continue
            found = tasks(path, _GOALS, 2.5)
            chosen = found or tasks(path, _GOALS, 0.25)
            own = [(path, task, seed) for seed, task in enumerate(chosen)]
            done = pool.starmap(run, own, chunksize=1)
            yield from _lines(name if found else f"{name}, 0.25 m of detour", done, False)
            if found:
                jobs, results = jobs + own, results + done
        if results:
            yield from _lines("all goals at 2.5 m of detour", results, True)
            drifting = pool.starmap(run, [(*job, DRIFT) for job in jobs[::2]], chunksize=1)
            yield from _lines("with drifting odometry and a localiser", drifting, False)
