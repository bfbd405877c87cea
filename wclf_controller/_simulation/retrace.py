"""Go through a run again, for what its CSV file lacks: the people, and what the robot knew."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from .._parameters.fields import FAR
from .._parameters.settings import Settings
from .._robot.geometry import STOP, Command, Disc, Pose
from .._robot.localisation.frames import Goal, Odometry
from .._robot.pilot import Pilot
from .._robot.snapshot import Snapshot
from .._robot.state import State
from .base import Base
from .moving.bodies import Discs
from .robot_loop import feed_sensors, pilot_and_base
from .run import Run

_FASTEST = 1e3  # m/s or rad/s; a stored run may hold any number
_MOST_ROWS = 20_000  # that the controller goes through, which bounds the time
_MOST_POINTS = 20_000  # of the obstacle map in one belief, which bounds the memory


class Belief(NamedTuple):
    """What the controller knows and means to do, and the returns of its newest scan."""

    snapshot: Snapshot
    scan: np.ndarray

    @classmethod
    def of(cls, pilot: Pilot) -> "Belief":
        """Return that of a pilot, as it is now."""
        sweep = pilot.mapper.lidar.sweep
        snapshot = pilot.snapshot()
        thinned = snapshot.obstacles[:: 1 + len(snapshot.obstacles) // _MOST_POINTS].copy()
        return cls(
            snapshot._replace(obstacles=thinned), sweep.points if sweep else np.empty(0, complex)
        )


class Moment(NamedTuple):
    """The moving things as they are and as a lidar sees them, and the belief if it was wanted."""

    bodies: Discs
    seen: Discs
    belief: Belief | None


def retrace(run: Run, settings: Settings, belief_rows: Collection[int]) -> Iterator[Moment]:
    """Yield a moment for each row.

    For the beliefs, the sensors are simulated at the run's poses, and a new controller follows
    along while the run's own commands drive. It takes those poses as true.
    """
    pilot, base = pilot_and_base({**settings, "simulator.localiser": "none"})
    world, radius = base.world, base.disc.radius
    times = np.fmax.accumulate(np.nan_to_num(run.t, posinf=0.0).clip(0.0)).tolist()
    states = np.nan_to_num(run.x).clip(-FAR, FAR).tolist()
    commands = np.nan_to_num(run.u).clip(-_FASTEST, _FASTEST).tolist()
    follows = bool(belief_rows) and len(times) <= _MOST_ROWS
    in_force = STOP
    for row, (time, (x, y, yaw), (speed, turn_rate)) in enumerate(zip(times, states, commands)):
        world.advance(time, Disc(complex(x, y), radius, speed * np.exp(1j * yaw)))
        if follows:
            _follow(pilot, base, time, (x, y, yaw), in_force)
        in_force = speed, turn_rate
        belief = Belief.of(pilot) if follows and row in belief_rows else None
        yield Moment(world.bodies(time), world.seen(time), belief)


def _follow(pilot: Pilot, base: Base, time: float, pose: Pose, command: Command) -> None:
    """A stored run may go on where this controller would have given up, so it tries again."""
    if not pilot.active and pilot.outcome.state is not State.ARRIVED:
        x, y, yaw = base.settings.run.task.goal
        pilot.set_goal(Goal((x, y, yaw)))
    base.time = time
    base.pose = pose
    feed_sensors(pilot, base)
    pilot.on_odometry(Odometry(time, pose), time, command)
    pilot.update()
