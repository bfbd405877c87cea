"""300 seeded goals on the Burger's plant, for this controller and for the graceful law."""

from collections.abc import Iterator
from functools import partial
from multiprocessing import Pool
from statistics import median
from typing import Any

from ..table import Line
from .goals import Trip, trip
from .graceful import Graceful, GracefulDocking

_GOALS = 300
_DEAD_BAND = {"simulator.linear_dead_band": 0.04, "simulator.angular_dead_band": 0.1}
_KNOWN = {"limits.min_linear_velocity": 0.04, "limits.min_angular_velocity": 0.1}


def _sweep(**options: Any) -> list[Trip]:
    with Pool() as pool:
        return pool.map(partial(trip, **options), range(_GOALS), chunksize=10)


def _arrivals(trips: list[Trip]) -> int:
    return sum(t.arrived and t.xy_error <= 0.02 and t.yaw_error <= 0.03 for t in trips)


def _median(trips: list[Trip], field: str) -> float:
    return median(getattr(t, field) for t in trips if t.arrived and 0.1 <= t.distance <= 4.0)


def measure() -> Iterator[Line]:
    """Medians are over the goals 0.1 to 4 m away that were reached."""
    ours, every = _sweep(), f">= {_GOALS}"
    yield Line("arrivals within 0.02 m and 0.03 rad", _arrivals(ours), every)
    yield Line("worst position error (m)", max(t.xy_error for t in ours))
    yield Line("worst heading error (rad)", max(t.yaw_error for t in ours))
    yield Line("median time / turn-drive-turn", _median(ours, "time_ratio"), "<= 1.10")
    yield Line("median time (s)", _median(ours, "time"))
    yield Line("median path / straight line", _median(ours, "path_ratio"))
    strict = sum(t.strict_steps for t in ours) / sum(t.cone_steps for t in ours)
    yield Line("share of steps in the cone with the strict QP", strict, ">= 0.99")

    late = _sweep(overrides={"simulator.delay": 0.2})
    yield Line("arrivals with 200 ms delay, robot.delay left at 50 ms", _arrivals(late), every)
    yield Line("worst excess over a limit", max(t.limit_excess for t in ours + late), "<= 1e-8")
    yield Line(
        "OSQP against DAQP, share of range", max(t.solver_gap for t in ours + late), "<= 1e-4"
    )
    for name, overrides in (("set", _DEAD_BAND | _KNOWN), ("unset", _DEAD_BAND)):
        arrivals = _arrivals(_sweep(overrides=overrides))
        yield Line(
            f"arrivals with a dead band, its parameters {name}", arrivals, every * (name == "set")
        )

    times = []
    for law in (Graceful, GracefulDocking):
        trips, name = _sweep(approach=law), f"graceful, slowdown {law.slowdown} m:"
        times.append(_median(trips, "time"))
        yield Line(f"{name} arrivals", _arrivals(trips))
        yield Line(f"{name} median time / turn-drive-turn", _median(trips, "time_ratio"))
        yield Line(f"{name} median time (s)", times[-1])
        yield Line(f"{name} median path / straight line", _median(trips, "path_ratio"))
    yield Line("median time / the better graceful's", _median(ours, "time") / min(times), "<= 0.85")
