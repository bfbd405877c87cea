"""Seeded bases that do not obey, each driven to a series of goals with the Burger's file."""

from collections.abc import Iterator
from math import cos, hypot, pi, sin
from random import Random
from typing import Any, NamedTuple

import numpy as np

from wclf_controller._parameters.files import load
from wclf_controller._robot.geometry import STOP, Pose, compose, relative
from wclf_controller._robot.pilot import Pilot
from wclf_controller._simulation.base import Base
from wclf_controller._simulation.robot_loop import drive, exchange, pilot_and_base

from .goals import limit_excess, turn_drive_turn

IDEAL = {
    "simulator.delay": 0.0,
    "simulator.lag": 0.0,
    "simulator.left_wheel_gain": 1.0,
    "simulator.right_wheel_gain": 1.0,
    "simulator.wheel_dead_band": 0.0,
    "obstacles.source": "off",
}
"""Takes the flaws out of a shipped robot's base, except for noise and command steps."""


class Arrival(NamedTuple):
    """Errors are those of the true pose, 2 s after the goal ended."""

    state: str
    reason: str
    xy_error: float
    yaw_error: float
    time_ratio: float
    limit_excess: float

    @property
    def good(self) -> bool:
        """Whether it says `arrived`, and is right."""
        return self.state == "arrived" and self.xy_error <= 0.02 and self.yaw_error <= 0.03


def seeded_flaws(seed: int) -> dict[str, Any]:
    """Return one kind of flaw for even seeds, and two, three or all four for odd ones."""
    random = Random(f"plant {seed}")
    band = random.choice(["simulator.wheel_dead_band", "simulator.wheel_friction"])
    kinds = [
        {"simulator.lag": random.uniform(0.0, 0.5)},
        {"simulator.delay": random.uniform(0.0, 0.3)},
        {f"simulator.{side}_wheel_gain": random.uniform(0.8, 1.2) for side in ("left", "right")},
        {band: random.uniform(0.0, 0.04)},
    ]
    chosen = random.sample(kinds, random.randint(2, 4)) if seed % 2 else [kinds[seed // 2 % 4]]
    return {name: value for kind in chosen for name, value in kind.items()}


def seeded_offsets(seed: int, count: int) -> list[Pose]:
    """Return goals 0.5 to 3 m away, each as seen from the one before."""
    random = Random(f"goals {seed}")
    polar = [(random.uniform(0.5, 3.0), random.uniform(-pi, pi)) for _ in range(count)]
    return [(r * cos(angle), r * sin(angle), random.uniform(-pi, pi)) for r, angle in polar]


def visit(pilot: Pilot, base: Base, offsets: list[Pose]) -> Iterator[Arrival]:
    """Drive to each goal in turn."""
    dt, settings = base.settings.run.step or 0.05, pilot.settings
    for offset in offsets:
        goal = compose(base.pose, offset)
        start = base.time
        last = STOP
        excess = 0.0
        for _ in drive(pilot, base, goal):
            command = pilot.base_model.command
            if pilot.active:
                excess = max(excess, limit_excess(settings, command, last, dt))
            last = command
        ratio, (state, reason) = (
            (base.time - start) / turn_drive_turn(offset, settings),
            pilot.status(),
        )
        pilot.cancel()
        for _ in range(round(2.0 / dt)):
            base.advance(dt)
            exchange(pilot, base)
        base.advance(dt)
        x, y, yaw = relative(goal, base.pose)
        yield Arrival(state, reason, hypot(x, y), abs(yaw), ratio, excess)


def burger_on(flaws: dict[str, Any], seed: int = 0) -> tuple[Pilot, Base]:
    """Return a fresh pilot with the Burger's file, and a base with only these flaws."""
    run = {"simulator.seed": seed, "simulator.duration": 120.0}
    return pilot_and_base(load("turtlebot3_burger", overrides=IDEAL | run | flaws))


def tour(seed: int, count: int = 10, flaws: dict[str, Any] | None = None) -> list[Arrival]:
    """Drive a fresh controller to `count` goals, on the seeded base or on one with `flaws`."""
    pilot, base = burger_on(seeded_flaws(seed) if flaws is None else flaws, seed)
    return list(visit(pilot, base, seeded_offsets(seed, count)))


def roughness(seed: int) -> tuple[float, float]:
    """Return the total variation of v and ω per metre, from 0.5 to 4.5 m of a straight 5 m."""
    gains = {"simulator.left_wheel_gain": 0.97, "simulator.right_wheel_gain": 1.03}
    pilot, base = burger_on(gains | {"simulator.delay": 0.05, "simulator.yaw_noise": 0.001}, seed)
    commands = [
        pilot.base_model.command
        for _ in drive(pilot, base, (5.0, 0.0, 0.0))
        if 0.5 < base.pose[0] < 4.5
    ]
    v, w = np.abs(np.diff(commands, axis=0)).sum(axis=0) / 4.0
    return float(v), float(w)
