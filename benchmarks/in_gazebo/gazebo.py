"""The true errors in Gazebo, with no localiser."""

from collections.abc import Iterator
from multiprocessing import Pool
from statistics import mean, median

from ..public import public_path
from ..table import Line
from .on_odometry import tour
from .scenes import SCENES, goals
from .simulator import compiled_stepper
from .trips import Trip

_GOALS = 30


def measure() -> Iterator[Line]:
    """Each scene has the same goals, and a Gazebo of its own."""
    packages = {name: public_path(name) for name in {scene.package for scene in SCENES}}
    scenes = [scene for scene in SCENES if packages[scene.package]]
    if not scenes:
        return
    with compiled_stepper() as stepper, Pool() as pool:
        if stepper:
            tasks = [(stepper, scene, packages[scene.package], goals(_GOALS)) for scene in scenes]
            for scene, result in zip(scenes, pool.starmap(tour, tasks, chunksize=1)):
                yield from _lines(scene.name, *result)


def _lines(name: str, trips: list[Trip], phantoms: int) -> Iterator[Line]:
    arrivals = sum(trip.state == "arrived" for trip in trips)
    errors = [100.0 * trip.error for trip in trips]
    yield Line(f"{name}: arrivals of {len(trips)}", arrivals, f">= {len(trips)}")
    yield Line("  trips with a contact", sum(trip.touched for trip in trips), "<= 0")
    yield Line("  true error (cm): median", median(errors), "<= 2")
    yield Line("    worst", max(errors), "<= 4")
    yield Line("  true heading error (rad): median", median(trip.yaw_error for trip in trips))
    yield Line("  things that are taken to move", phantoms, "<= 0")
    yield Line("  time in all (s)", sum(trip.time for trip in trips))
    yield Line("  turned in all (rad)", sum(trip.turned for trip in trips))
    yield Line("  change of ω for each goal (rad/s)", mean(trip.jitter for trip in trips))
