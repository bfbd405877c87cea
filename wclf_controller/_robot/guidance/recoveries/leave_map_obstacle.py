"""Leave an obstacle of the map by the shortest way."""

from ...geometry import Pose
from ...planning.reference import Reference, standing, toward
from ...world.world import World
from .recovery import Lead, Recovery

_TRAPPED = "the robot stands inside an obstacle or an unknown area of the map, far from its edge"


class LeaveMapObstacle(Recovery):
    """A localiser's error can put the robot there."""

    def lead(self, pose: Pose, wanted: Reference, world: World) -> Lead | None:
        if world.trapped:
            return Lead(standing(wanted.distance), "", _TRAPPED)
        if world.exit is None:
            return None
        return Lead(toward(world.exit, pose, wanted.distance), "leaving an obstacle of the map")
