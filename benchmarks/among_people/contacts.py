"""Judge a drive among moving things by the truth: who touched, and who drove into whom."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np

from wclf_controller._parameters.simulation import ROBOT_STEP
from wclf_controller._robot.geometry import Disc
from wclf_controller._robot.guidance.path_source import Route
from wclf_controller._robot.pilot import Pilot
from wclf_controller._simulation.base import Base
from wclf_controller._simulation.moving.bodies import Discs
from wclf_controller._simulation.robot_loop import drive
from wclf_controller._simulation.world import World

from .orca import Orca

OURS, BLIND, ORCA = DRIVERS = "ours", "blind", "ORCA"
_DRIVING_IN = 0.05  # m/s of the robot's own speed toward what it touches


def sensing(driver: str) -> dict[str, str]:
    """Return the parameter that gives a driver its lidar, or switches that off."""
    return {"obstacles.source": "auto" if driver == OURS else "off"}


@dataclass
class Contacts:
    """A person is touched at the body or at a leg."""

    touched: bool = False
    drove_into: bool = False
    """Whether the robot was moving toward somebody as a contact began."""
    least_gap: float = inf
    _touching: bool = field(default=False, repr=False)

    def note(self, robot: Disc, world: World, time: float) -> None:
        """Take in one instant."""
        centres, _, radii = Discs.joined([world.bodies(time), world.seen(time)])
        offsets = centres - robot.centre
        gaps = np.abs(offsets) - radii - robot.radius
        gap = float(gaps.min(initial=inf))
        if gap <= 0.0 and not self._touching:
            offset = offsets[gaps.argmin()]
            self.touched = True
            self.drove_into |= bool((robot.velocity / offset).real * abs(offset) > _DRIVING_IN)
        self._touching = gap <= 0.0
        self.least_gap = min(self.least_gap, gap)


class Drive(NamedTuple):
    """`time` is from the goal to its end."""

    arrived: bool
    time: float
    contacts: Contacts


def driven(
    pilot: Pilot, base: Base, judged: World, driver: str, doors: Sequence[complex] = ()
) -> Drive:
    """Drive to the settings' goal, and judge by what is in `judged`.

    Those drivers that cannot find their own way are told to pass the `doors`.
    """
    start, contacts, task = base.time, Contacts(), base.settings.run.task
    orca = Orca(base, [*doors, complex(*task.goal[:2])], reciprocal=False)
    route = Route(tuple(doors)) if driver == BLIND else None
    for _ in _steps(orca, base) if driver == ORCA else drive(pilot, base, route=route):
        contacts.note(base.disc, judged, base.time)
    arrived = orca.arrived if driver == ORCA else pilot.status()[0] == "arrived"
    return Drive(arrived, base.time - start, contacts)


def _steps(orca: Orca, base: Base) -> Iterator[None]:
    end = base.time + (base.settings.run.task.duration or 0.0)
    while base.time < end and not orca.arrived:
        orca.step()
        yield
        base.advance(ROBOT_STEP)
