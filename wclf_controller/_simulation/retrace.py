"""Go through a run's poses again, for what its CSV file lacks: the people and the tracks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._parameters.fields import FAR
from .._parameters.settings import Settings
from .._robot.localisation.frames import Odometry
from .._robot.obstacles.constraints import Disc
from .moving.bodies import Discs
from .robot_loop import pilot_and_base
from .run import Run

_FASTEST = 1e3  # m/s; a stored run may hold any number


class Moment(NamedTuple):
    """The moving things as they are and as a lidar sees them, and what the tracker makes of it."""

    bodies: Discs
    seen: Discs
    tracks: list[Disc]


def retrace(run: Run, settings: Settings, with_tracks: bool) -> Iterator[Moment]:
    """Yield a moment for each row. The tracks come from simulating the lidar at these poses."""
    pilot, base = pilot_and_base(settings)
    world, radius = base.world, base.disc.radius
    times = np.fmax.accumulate(np.nan_to_num(run.t, posinf=0.0).clip(0.0))
    states = np.nan_to_num(run.x).clip(-FAR, FAR)
    speeds = np.nan_to_num(run.u[:, 0]).clip(-_FASTEST, _FASTEST)
    for time, (x, y, yaw), speed in zip(times.tolist(), states.tolist(), speeds.tolist()):
        world.advance(time, Disc(complex(x, y), radius, speed * np.exp(1j * yaw)))
        if with_tracks:
            if scan := base.lidar.poll(time, (x, y, yaw)):
                pilot.on_scan(scan, time)
            pilot.on_odometry(Odometry(time, (x, y, yaw)), time)
            pilot.update()
        tracks = pilot.obstacle_map.moving_discs(pilot.clock.time)
        yield Moment(world.bodies(time), world.seen(time), tracks)
