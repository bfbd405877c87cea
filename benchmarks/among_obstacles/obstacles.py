"""Ten kinds of seeded world for two robots, and what a dense scan costs."""

from collections.abc import Iterator
from multiprocessing import Pool
from statistics import median
from time import perf_counter

from wclf_controller._robot.localisation.frames import Goal, Odometry
from wclf_controller._simulation.robot_loop import drive, pilot_and_base

from ..table import Line
from .worlds import KINDS, drive_world, world_settings

_SEEDS = {"turtlebot3_burger": 70, "turtlebot4": 20}  # for each kind of world
_MUST_ARRIVE = {kind: 1 for kind in KINDS if kind != "shut_in"}


def _sweep(robot: str) -> Iterator[Line]:
    seeds = range(_SEEDS[robot])
    with Pool() as pool:
        results = {
            kind: pool.starmap(drive_world, [(kind, seed, robot) for seed in seeds])
            for kind in KINDS
        }
        off = {"obstacles.source": "off"}
        blind = pool.starmap(drive_world, [("clear_line", seed, robot, off) for seed in seeds])
    runs = [run for group in results.values() for run in group]
    yield Line(
        f"{robot}: collisions in {len(runs)} worlds", sum(r.collisions for r in runs), "<= 0"
    )
    yield Line("  least gap to an obstacle (m)", min(r.least_gap for r in runs))
    yield Line("  slip alarms", sum(r.slipped for r in runs), "<= 0")
    unended = sum(r.state not in ("arrived", "blocked", "stalled") for r in runs)
    yield Line("  runs that end neither arrived, blocked nor stalled", unended, "<= 0")
    yield Line("  longest run (s)", max(r.time for r in runs))
    for kind, group in results.items():
        share = sum(r.state == "arrived" for r in group) / len(group)
        target = f">= {_MUST_ARRIVE[kind]}" if kind in _MUST_ARRIVE else ""
        yield Line(f"  share that arrives: {kind} ({len(group)})", share, target)
    slowdown = max(a.time / b.time for a, b in zip(results["clear_line"], blind))
    yield Line("  time on a clear line / with obstacles off, worst run", slowdown, "<= 1.02")


def _scan_step_times(kind: str) -> list[float]:
    """Replay one run with both lidars, timing only the steps that take in a new scan."""
    settings = world_settings(kind, 1, "turtlebot3_burger")
    leader, base = pilot_and_base(settings)
    contenders = []
    for beams in (360, 3600):
        pilot, twin = pilot_and_base({**settings, "simulator.scan_beams": beams})
        pilot.set_goal(Goal(settings["simulator.goal"]))
        contenders.append((pilot, twin.lidar, []))
    for step, _ in enumerate(drive(leader, base)):
        scans = [lidar.poll(base.time, base.pose) for _, lidar, _ in contenders]
        # Whichever goes first finds the caches cold, so they take turns.
        for (pilot, _, times), scan in list(zip(contenders, scans))[:: 1 if step // 4 % 2 else -1]:
            start = perf_counter()
            if scan:
                pilot.on_scan(scan, base.time)
            if pilot.on_odometry(Odometry(base.time, base.pose), base.time) and scan:
                times.append(perf_counter() - start)
            pilot.update()
    return [median(times) for *_, times in contenders]


def measure() -> Iterator[Line]:
    """Scans come at 5 Hz, with 1 cm of noise and 2% of the beams dropped."""
    for kind in ("clear_line", "doorway"):
        sparse, dense = _scan_step_times(kind)
        yield Line(f"{kind}: median step with a new scan of 360 beams (µs)", 1e6 * sparse)
        yield Line("  with 3,600 beams / with 360", dense / sparse, "<= 2")
    for robot in _SEEDS:
        yield from _sweep(robot)
