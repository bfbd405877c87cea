"""Every goal ends: seeded static worlds, often hopeless, with any mix of the simulator's flaws."""

from collections import Counter
from collections.abc import Iterator
from math import hypot, pi
from multiprocessing import Pool
from random import Random
from typing import Any, NamedTuple

from wclf_controller._parameters.settings import Settings, resolve, time_step
from wclf_controller._robot.localisation.frames import Goal
from wclf_controller._robot.state import HaltKind
from wclf_controller._simulation.robot_loop import exchange, pilot_and_base

from ..table import Line
from .clutter import clutter_settings
from .worlds import KINDS, world_settings

_WORLDS = 400
_LASTING = 40.0  # s of being blocked, which is longer than the wait before a robot looks again


class Ending(NamedTuple):
    """`time` runs until the goal ended, or until its lasting `blocked` or `fault` began."""

    state: str
    reason: str
    time: float
    promised: float
    collisions: int
    halt: HaltKind


def _flaws(random: Random) -> dict[str, Any]:
    """Return each flaw one time in three."""
    kinds = [
        {
            "simulator.localiser": random.choice(["amcl", "slam"]),
            "simulator.localiser_noise": random.uniform(0.0, 0.1),
        },
        {"simulator.odom_repeats": random.uniform(0.3, 0.8)},
        {"simulator.scan_mixed_returns": random.randint(1, 2)},
        {"simulator.scan_dirt": random.uniform(0.15, 1.0)},
        {"simulator.scan_noise": random.uniform(0.01, 0.03)},
        {"goal.xy_tolerance": 0.25, "goal.yaw_tolerance": 0.25},
    ]
    if random.random() < 0.3:
        slip = random.choice([1.0, random.random()])
        kinds.append({"simulator.wheel_slip": slip, "simulator.wheel_slip_after": random.random()})
    return {
        name: value for kind in kinds if random.random() < 1 / 3 for name, value in kind.items()
    }


def ending_settings(seed: int, overrides: dict[str, Any] | None = None) -> Settings:
    """Return a crowded world or one of the ten kinds; in one of four, some walls are glass."""
    random = Random(f"ending {seed}")
    robot = random.choice(["turtlebot3_burger", "turtlebot3_waffle_pi", "turtlebot4"])
    kind = random.choice(list(KINDS))
    settings = dict(clutter_settings(seed) if seed % 2 else world_settings(kind, seed, robot))
    if random.random() < 0.25:
        walls = settings["world.walls"]
        panes = 4 * random.randint(1, 4)
        settings |= {"world.glass": walls[:panes], "world.walls": walls[panes:]}
    if random.random() < 0.25:  # wherever that is
        x, y, yaw = settings["simulator.goal"]
        settings["simulator.goal"] = x + random.uniform(-1, 1), y + random.uniform(-1, 1), yaw
    return resolve(settings | _flaws(random) | (overrides or {}))


def promised_time(settings: Settings) -> float:
    """Return the manual's bound, for a base as slow as the seeded ones can be."""
    slowest = 0.6  # share of its limits that is left with the weakest wheels and most friction
    speed = min(slowest * settings["limits.max_linear_velocity"], 0.25)
    turn_rate = slowest * settings["limits.max_angular_velocity"]
    metres = 4.0 * hypot(*settings["simulator.goal"][:2]) + settings["obstacles.max_detour"]
    limit = settings["goal.time_allowance"] * (60.0 + 4.0 * pi / turn_rate + metres / speed)
    return float(limit + 3.0 * settings["obstacles.retry_time"])


def ending(settings: Settings) -> Ending:
    """Drive until the goal ends, or has stood for long, or is overdue."""
    pilot, base = pilot_and_base(settings)
    promised, under_way = promised_time(settings), 0.0
    pilot.set_goal(Goal(settings["simulator.goal"], "map" if base.localiser else ""))
    while pilot.active and base.time < under_way + _LASTING and under_way <= promised:
        exchange(pilot, base)
        if pilot.status()[0] not in ("blocked", "fault"):
            under_way = base.time
        base.advance(time_step(settings))
    return Ending(*pilot.status(), under_way, promised, base.collisions, pilot.outcome.kind)


def _seeded(seed: int) -> tuple[Ending, Settings]:
    settings = ending_settings(seed)
    return ending(settings), settings


def measure() -> Iterator[Line]:
    """Contacts are counted apart where glass or slip can hide a thing from any lidar."""
    with Pool() as pool:
        results = pool.map(_seeded, range(_WORLDS), chunksize=2)
    runs = [run for run, _ in results]
    yield Line(f"overdue, of {_WORLDS}", sum(run.time > run.promised for run in runs), "<= 0")
    yield Line("ended by the time limit", sum(run.halt is HaltKind.TIME_LIMIT for run in runs))
    yield Line("longest run (s)", max(run.time for run in runs))
    for state, count in Counter(run.state for run in runs).most_common():
        yield Line(f"runs that end {state}", count)
    gripping = [run for run, settings in results if not settings["simulator.wheel_slip"]]
    alarms = sum(run.halt is HaltKind.WHEEL_SLIP for run in gripping)
    yield Line("false slip alarms", alarms, "<= 0")
    for name, flaw in (("glass", "world.glass"), ("slip", "simulator.wheel_slip")):
        chosen = [run for run, settings in results if settings[flaw]]
        yield Line(f"runs with a contact, of {len(chosen)} with {name}", _touched(chosen))
    rest = [run for run, s in results if not (s["world.glass"] or s["simulator.wheel_slip"])]
    yield Line(f"runs with a contact, of the other {len(rest)}", _touched(rest), "<= 0")


def _touched(runs: list[Ending]) -> int:
    return sum(run.collisions > 0 for run in runs)
