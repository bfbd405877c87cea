"""Seeded goals in free space, and what happens on the way to each."""

from dataclasses import replace
from math import atan2, cos, hypot, pi, sin, sqrt
from random import Random
from typing import Any, NamedTuple

from wclf_controller._method.law import make_law
from wclf_controller._parameters.files import load
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._parameters.settings import resolve, time_step
from wclf_controller._robot.base.base_model import nominal_response
from wclf_controller._robot.base.limits import Limits
from wclf_controller._robot.control.approach import Approach
from wclf_controller._robot.geometry import STOP, Command, Pose, relative, wrap
from wclf_controller._robot.pilot import Pilot
from wclf_controller._simulation.robot_loop import drive, pilot_and_base


class Trip(NamedTuple):
    """Errors are those of the true pose. `solver_gap` is a share of the input's range."""

    distance: float
    arrived: bool
    xy_error: float
    yaw_error: float
    time: float
    time_ratio: float
    path_ratio: float
    limit_excess: float
    cone_steps: int
    strict_steps: int
    solver_gap: float


def seeded_goal(seed: int) -> Pose:
    """Return a goal 0.03 to 10 m from the origin; three in ten are exactly abeam or behind."""
    random = Random(seed)
    near = (0.03, 0.1)
    middle = (0.1, 4.0)
    far = (4.0, 10.0)
    r = random.uniform(*random.choices([near, middle, far], [15, 70, 15])[0])
    bearing, yaw = random.uniform(-pi, pi), random.uniform(-pi, pi)
    special = {0: (0.0, r), 1: (0.0, -r), 2: (-r, 0.0)}
    x, y = special.get(seed % 10, (r * cos(bearing), r * sin(bearing)))
    return x, y, yaw


def turn_drive_turn(goal: Pose, settings: RobotSettings) -> float:
    """Return the time of three trapezoids at the limits, from rest at the origin."""

    def leg(length: float, top: float, rate: float) -> float:
        return length / top + top / rate if length > top * top / rate else 2 * sqrt(length / rate)

    limits = Limits(settings.limits, settings.profile, nominal_response(settings))
    bearing = atan2(goal[1], goal[0])
    turning = limits.angular.top, min(limits.w_rate, limits.wheel_rate / limits.half_track)
    straight = leg(hypot(*goal[:2]), limits.linear.top, min(limits.v_rate, limits.wheel_rate))
    return leg(abs(bearing), *turning) + straight + leg(abs(wrap(goal[2] - bearing)), *turning)


def limit_excess(s: RobotSettings, command: Command, last: Command, dt: float) -> float:
    """Return by how much a command breaks its worst limit, worked out from the settings alone."""
    (v, w) = command
    dv = command[0] - last[0]
    dw = command[1] - last[1]
    half = s.body.wheel_separation / 2
    used = {
        "linear_velocity": abs(v),
        "angular_velocity": abs(w),
        "wheel_velocity": abs(v) + half * abs(w),
        "linear_acceleration": abs(dv) / dt,
        "angular_acceleration": abs(dw) / dt,
        "wheel_acceleration": (abs(dv) + half * abs(dw)) / dt,
    }
    excess = [used[name] - most for name in used if (most := getattr(s.limits, f"max_{name}"))]
    return float(max(0.0, 0.0 if s.limits.allow_reverse else -v, *excess))


def shadow_with_exact_solver(pilot: Pilot) -> list[float]:
    """Have DAQP answer each of the pilot's steps too; the list fills with the differences."""
    law, exact = pilot.steering.law, make_law(replace(pilot.settings.law, solver="daqp"))
    limits = pilot.base_model.limits
    original = law.step
    gaps = [0.0]
    ranges = limits.v_max * (2 if limits.reverse else 1), 2 * limits.w_max

    def both(*arguments: Any) -> Any:
        step = original(*arguments)
        gaps.extend(abs(a - b) / r for a, b, r in zip(step.u, exact.step(*arguments).u, ranges))
        return step

    law.step = both
    return gaps


def trip(
    seed: int,
    overrides: dict[str, Any] | None = None,
    robot: str = "turtlebot3_burger",
    approach: type[Approach] = Approach,
) -> Trip:
    """Drive to one seeded goal on the plant that the robot's file describes."""
    goal = seeded_goal(seed)
    chosen = {"simulator.goal": goal, "simulator.seed": seed, "obstacles.source": "off"}
    s = resolve({**load(robot), **chosen, **(overrides or {})})
    pilot, base = pilot_and_base(s)
    pilot.goal_tracker.approach = approach(pilot.settings, pilot.base_model, pilot.steering)
    gaps = shadow_with_exact_solver(pilot)
    last = STOP
    excess = 0.0
    verdicts = []
    for _ in drive(pilot, base):
        now = pilot.snapshot()
        if now.goal_active:
            excess = max(excess, limit_excess(pilot.settings, now.command, last, time_step(s)))
        last = now.command
        if now.step and now.step.mode == "decrease":
            verdicts.append(now.step.verdict)
    time = base.time
    base.advance(1.0)  # whatever is still on its way to the wheels counts
    x, y, yaw = relative(goal, base.pose)
    distance = hypot(*goal[:2])
    return Trip(
        distance, pilot.status()[0] == "arrived", hypot(x, y), abs(yaw), time,
        time / turn_drive_turn(goal, pilot.settings), base.path_length / distance, excess,
        len(verdicts), verdicts.count("strict"), max(gaps),
    )  # fmt: skip
