"""`wclf replay` on public recordings of real robots."""

from collections.abc import Iterator
from math import sqrt
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import load
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._parameters.settings import Settings
from wclf_controller._replay.bag.topics import Names
from wclf_controller._replay.report import Report
from wclf_controller._replay.run import replay

from ..public import public_path
from ..table import Line
from .catalogue import BURGER, NEATO, NEATO_VALUES, TROUBLE, TURTLEBOT4, Bag, unpacked

_ENOUGH_HORIZONS = 10  # for a bag's own ratio of errors


class Replayed(NamedTuple):
    """`seconds` is how long the replay took, without starting Python."""

    bag: Bag
    report: Report
    seconds: float

    @property
    def false_halts(self) -> int:
        """The halts that begin in a healthy stretch."""
        stretches = [(start, end) for name, start, end, _ in TROUBLE if name in self.bag.path]
        times = (halt.time for halt in self.report.halts)
        return sum(not any(start <= time <= end for start, end in stretches) for time in times)


def _replayed(bag: Bag, clone: Path, settings: Settings) -> Replayed:
    with unpacked(bag, clone) as path:
        start = perf_counter()
        report = replay(path, typed(RobotSettings, settings), Names(), lambda *_: None)
        return Replayed(bag, report, perf_counter() - start)


def _prediction_lines(reports: list[Report]) -> Iterator[Line]:
    scored = [(report.horizons, *report.errors) for report in reports if report.errors]
    if not scored:
        return
    total = sum(count for count, *_ in scored)

    def pooled(model: int, part: str) -> float:
        return sqrt(sum(row[0] * getattr(row[1 + model], part) ** 2 for row in scored) / total)

    for part, unit in ("position", "mm"), ("heading", "mrad"):
        yield Line(f"  rms error in {part} ({unit}): learned", 1e3 * pooled(0, part))
        yield Line("    of a base that obeys at once", 1e3 * pooled(1, part))
    ratio = pooled(0, "pose") / pooled(1, "pose")
    yield Line(f"  pose error, learned / instant, over {total} half-seconds", ratio, "<= 0.5")
    ratios = [
        ours.pose / theirs.pose for count, ours, theirs in scored if count >= _ENOUGH_HORIZONS
    ]
    yield Line(f"    median of {len(ratios)} bags", median(ratios))
    yield Line("    bags above 0.5", sum(ratio > 0.5 for ratio in ratios))
    yield Line("    worst bag", max(ratios))


def _robot_lines(name: str, runs: list[Replayed]) -> Iterator[Line]:
    reports = [run.report for run in runs]
    duration = sum(report.duration for report in reports)
    yield Line(f"{name}: seconds in {len(runs)} bags", duration)
    yield Line("  halts in healthy stretches", sum(run.false_halts for run in runs), "<= 0")
    yield Line("  halts in trouble", sum(len(run.report.halts) - run.false_halts for run in runs))
    yield from _prediction_lines(reports)
    responses = [report.response for report in reports]
    answers = [delay + (it["lag"] or 0.0) for it in responses if (delay := it["delay"]) is not None]
    name = "obstacles.scan_delay"
    scan_delays = [report.parameters[name] for report in reports if name in report.parameters]
    for what, values in ("learned delay + lag", answers), (name, scan_delays):
        if values:
            yield Line(f"  {what} (s), in {len(values)} bags: least", min(values))
            yield Line("    greatest", max(values))
    yield Line("  times real time", duration / sum(run.seconds for run in runs))


def measure() -> Iterator[Line]:
    """One bag after the other, on one core."""
    all_runs: list[Replayed] = []
    for name, bags, settings in (
        ("Burger", BURGER, load("turtlebot3_burger")),
        ("Neato", NEATO, load("turtlebot3_burger", overrides=NEATO_VALUES)),
        ("TurtleBot 4", TURTLEBOT4, load("turtlebot4")),
    ):
        if clone := public_path(bags[0].clone):
            runs = [_replayed(bag, clone, settings) for bag in bags]
            all_runs += runs
            yield from _robot_lines(name, runs)
    if all_runs:
        speed = sum(run.report.duration for run in all_runs) / sum(run.seconds for run in all_runs)
        yield Line(f"all {len(all_runs)} bags: times real time", speed, ">= 20")
        yield Line("  the slowest", min(run.report.duration / run.seconds for run in all_runs))
        yield from _prediction_lines([run.report for run in all_runs])
