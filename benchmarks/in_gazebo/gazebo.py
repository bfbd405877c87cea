"""The true errors in Gazebo: on odometry alone, and with AMCL beside Nav2's MPPI."""

from collections.abc import Iterator
from importlib.util import find_spec
from multiprocessing import Pool
from pathlib import Path
from statistics import mean, median

from ament_index_python import get_packages_with_prefixes

from ..public import public_path
from ..table import Line
from .on_odometry import tour
from .scenes import NAV2_WAFFLE, SCENES, goals
from .simulator import compiled_stepper
from .trips import Trip

_GOALS = 30
_GOALS_WITH_AMCL = 10
_DRIVERS = {"ours": None, "MPPI at 25 cm": 0.25, "MPPI at 5 cm": 0.05}


def measure() -> Iterator[Line]:
    """The second part needs an idle machine."""
    with compiled_stepper() as stepper:
        if stepper:
            yield from _on_odometry(stepper)
            yield from _with_amcl(stepper)


def _on_odometry(stepper: Path) -> Iterator[Line]:
    packages = {name: public_path(name) for name in {scene.package for scene in SCENES}}
    scenes = [scene for scene in SCENES if packages[scene.package]]
    tasks = [(stepper, scene, packages[scene.package], goals(_GOALS)) for scene in scenes]
    with Pool() as pool:
        results = pool.starmap(tour, tasks, chunksize=1)
    for scene, (trips, phantoms) in zip(scenes, results):
        yield from _lines(scene.name, trips, judged=True)
        errors = [100.0 * trip.error for trip in trips]
        yield Line("  true error (cm): median", median(errors), "<= 2")
        yield Line("    worst", max(errors), "<= 4")
        yield Line("  things that are taken to move", phantoms, "<= 0")


def _with_amcl(stepper: Path) -> Iterator[Line]:
    if not (find_spec("nav2_msgs") and "nav2_bringup" in get_packages_with_prefixes()):
        print("  skipped, for want of Nav2: the comparison with MPPI", flush=True)
        return
    if not (package := public_path(NAV2_WAFFLE.package)):
        return
    from .with_amcl import tours

    runs = tours(stepper, package, goals(_GOALS_WITH_AMCL), list(_DRIVERS.values()))
    all_trips = []
    for name, (trips, pace) in zip(_DRIVERS, runs):
        all_trips.append(trips)
        yield from _lines(f"with AMCL, {name}", trips, judged=name == "ours")
        yield Line("  true error (cm): median", 100.0 * median(trip.error for trip in trips))
        yield Line("    worst", 100.0 * max(trip.error for trip in trips))
        yield Line("  Gazebo's share of real time", pace, ">= 0.95")

    ours, loose, tight = all_trips
    for what, field, total, theirs, target in (
        ("time, ours / MPPI's at 25 cm", "time", sum, loose, "<= 1"),
        ("median error, ours / MPPI's at 5 cm", "error", median, tight, "<= 0.5"),
        ("turning, likewise", "turned", sum, tight, "<= 1.1"),
        ("change of ω, likewise", "jitter", sum, tight, "<= 2"),
    ):
        own, other = (total(getattr(trip, field) for trip in trips) for trips in (ours, theirs))
        yield Line(what, own / other, target)


def _lines(name: str, trips: list[Trip], judged: bool) -> Iterator[Line]:
    arrivals = sum(trip.state == "arrived" for trip in trips)
    yield Line(f"{name}: arrivals of {len(trips)}", arrivals, f">= {len(trips)}" * judged)
    yield Line("  trips with a contact", sum(trip.touched for trip in trips), "<= 0" * judged)
    yield Line("  time in all (s)", sum(trip.time for trip in trips))
    yield Line("  turned in all (rad)", sum(trip.turned for trip in trips))
    yield Line("  change of ω for each goal (rad/s)", mean(trip.jitter for trip in trips))
    yield Line("  true heading error (rad): median", median(trip.yaw_error for trip in trips))
