"""What a recovery is given, and what it gives back. None steers: it only chooses the reference."""

from typing import NamedTuple

from ...geometry import Pose
from ...planning.reference import Reference
from ...world.world import World
from ..path_source import PathSource, PlannerInput


class Plight(NamedTuple):
    """How the goal stands without any recovery."""

    now: PlannerInput
    source: PathSource
    wanted: Reference
    """On the `final_turn`, its bearing is the turn that is left."""
    final_turn: bool
    blocked: bool


class Lead(NamedTuple):
    """A reference, and what the status says of it."""

    reference: Reference
    activity: str
    blocked: str = ""


class Recovery:
    """Lives for one goal. It leads the robot for a while, or changes what is planned on."""

    def update(self, plight: Plight) -> bool:
        """Decide, once the command is out. Tell whether it is under way."""
        return False

    def lead(self, pose: Pose, wanted: Reference, world: World) -> Lead | None:
        """Return what the robot follows in this step, in place of the `wanted` reference."""
        return None
