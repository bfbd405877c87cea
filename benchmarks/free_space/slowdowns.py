"""A safety field between the controller and the base, against a wheel that really is held."""

from collections.abc import Iterator
from dataclasses import replace
from math import hypot, inf
from multiprocessing import Pool
from random import Random
from statistics import median
from typing import NamedTuple

from wclf_controller._parameters.files import load
from wclf_controller._robot.geometry import STOP, Command, Pose, clip, compose, relative
from wclf_controller._robot.localisation.frames import Goal, Odometry
from wclf_controller._robot.pilot import Pilot
from wclf_controller._simulation.base import Base
from wclf_controller._simulation.robot_loop import feed_sensors, pilot_and_base

from ..table import Line
from .plants import seeded_offsets

ROBOTS = "turtlebot3_burger", "turtlebot3_waffle", "turtlebot3_waffle_pi", "turtlebot4", "jackal"
_KINDS = "scale", "cap along the arc", "cap each", "cap the speed"
_GOALS = 3  # at least; more follow until the slowdown is over, and then one more
_LATEST = 25.0  # s after which a slowdown or a held wheel begins


class Field(NamedTuple):
    """Scales the commands, or caps them at a `share` of the top speeds."""

    kind: str
    share: float
    begins: float
    ends: float

    def passed(self, command: Command, base: Base) -> Command:
        """Return what reaches the base."""
        if not self.begins <= base.time < self.ends:
            return command
        v, w = command
        limits = base.settings.limits
        fastest = self.share * limits.max_linear_velocity
        quickest = inf if self.kind == "cap the speed" else self.share * limits.max_angular_velocity
        if self.kind in ("cap each", "cap the speed"):
            return clip(v, -fastest, fastest), clip(w, -quickest, quickest)
        factor = self.share if self.kind == "scale" else fastest / max(abs(v), fastest)
        return factor * v, factor * w


class Tour(NamedTuple):
    """`gain` is the learned one as the slowdown ends, and `last_gain` that after the tour."""

    goals: int
    good: int
    faults: int
    collisions: int
    gain: float
    last_gain: float
    reason: str


def seeded_field(seed: int) -> Field:
    """One in five is there from the start, before anything is known of the base."""
    random = Random(f"field {seed}")
    begins = max(0.0, random.uniform(-0.25 * _LATEST, _LATEST))
    kind, share = random.choice(_KINDS), random.uniform(0.2, 0.9)
    return Field(kind, share, begins, begins + random.uniform(1.0, 20.0))


def _scene(seed: int) -> tuple[Pilot, Base, list[Pose]]:
    """Every other scene has a lidar, and a disc on each long leg."""
    robot = ROBOTS[seed % len(ROBOTS)]
    stretch = 3.0 if robot == "jackal" else 0.7
    goals, discs = [(0.0, 0.0, 0.0)], []
    for x, y, yaw in seeded_offsets(seed, 40):
        goals.append(compose(goals[-1], (stretch * x, stretch * y, yaw)))
    for before, after in zip(goals, goals[1:8]):
        x, y = 0.5 * (before[0] + after[0]), 0.5 * (before[1] + after[1])
        if all(hypot(x - goal[0], y - goal[1]) > 0.8 * stretch**0.5 for goal in goals):
            discs += [x, y, 0.15]
    world = {"world.discs": discs} if seed % 2 and discs else {"obstacles.source": "off"}
    return *pilot_and_base(load(robot, overrides={"simulator.seed": seed} | world)), goals[1:]


def _exchange(pilot: Pilot, base: Base, field: Field) -> None:
    feed_sensors(pilot, base)
    command = pilot.on_odometry(Odometry(base.time, base.measure()), base.time)
    base.send(field.passed(command or STOP, base))
    pilot.update()
    base.advance(base.settings.run.step or 0.05)


def tour(seed: int, field: Field | None = None) -> Tour:
    """Drive a fresh controller from goal to goal, through one slowdown."""
    pilot, base, goals = _scene(seed)
    field = field or seeded_field(seed)
    tolerances = pilot.settings.goal
    good = faults = 0
    gain, reason = 1.0, ""
    for count, goal in enumerate(goals, 1):
        is_last = count >= _GOALS and base.time > field.ends
        pilot.set_goal(Goal(goal))
        while pilot.active and not (pilot.status()[0] == "blocked" and base.time > 600.0):
            _exchange(pilot, base, field)
            faults += pilot.status()[0] == "fault" and base.time > 0.5
            gain = pilot.base_model.estimate.speed_gain if base.time < field.ends else gain
        state, why = pilot.status()
        for _ in range(10):
            _exchange(pilot, base, field)
        x, y, yaw = relative(goal, base.pose)
        within = hypot(x, y) <= tolerances.xy_tolerance and abs(yaw) <= tolerances.yaw_tolerance
        good += state == "arrived" and within
        reason = reason if state == "arrived" and within else f"{base.time:.1f} s {state}: {why}"
        if is_last:
            break
    last_gain = pilot.base_model.estimate.speed_gain
    return Tour(count, good, faults, base.collisions, gain, last_gain, reason)


def held_wheel(seed: int) -> tuple[float, bool]:
    """Return how soon a goal fails, and whether for a wheel. Half are held in a slowdown."""
    pilot, base, goals = _scene(2 * seed)
    held_at = Random(f"wheel {seed}").uniform(3.0, _LATEST)
    field = Field("scale", 1.0 if seed % 2 else 0.5, held_at - 1.0, inf)
    held = replace(base.motors.flaws, **{"left_gain" if seed % 4 < 2 else "right_gain": 0.0})
    for goal in goals:
        pilot.set_goal(Goal(goal))
        while pilot.active:
            base.motors.flaws = held if base.time >= held_at else base.motors.flaws
            _exchange(pilot, base, field)
        if pilot.status()[0] != "arrived":
            return base.time - held_at, "wheel" in pilot.status()[1]
    return inf, False


def measure() -> Iterator[Line]:
    """The shipped robots take turns."""
    with Pool() as pool:
        tours = pool.map(tour, range(1000), 10)
        times, named = zip(*pool.map(held_wheel, range(200)))
    goals = sum(each.goals for each in tours)
    missed = goals - sum(each.good for each in tours)
    yield Line(f"{len(tours)} slowdowns: of {goals} goals, missed", missed, "<= 0")
    yield Line("  tours with a fault", sum(each.faults > 0 for each in tours), "<= 0")
    yield Line("  collisions", sum(each.collisions for each in tours), "<= 0")
    known = [each for seed, each in enumerate(tours) if seeded_field(seed).begins > 5.0]
    yield Line("  least gain learned in one that begins after 5 s", min(t.gain for t in known))
    yield Line("  least gain one goal after any", min(each.last_gain for each in tours))
    yield Line(f"{len(times)} held wheels: do not stop the robot", times.count(inf), "<= 0")
    yield Line("  stop it for a reason that names no wheel", named.count(False))
    yield Line("  median time to the stop (s)", median(times))
    yield Line("  longest", max(times))
