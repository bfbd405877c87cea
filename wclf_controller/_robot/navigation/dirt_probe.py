"""A turn on the spot, which shows whether the thing that blocks the robot is dirt on the lidar."""

from math import inf

from ..geometry import Pose, position, wrap
from ..planning.reference import Reference, standing

_TURN = 0.7  # rad; well above the turn that the dirt filter needs
_DURATION = 2.0  # s for that turn, and a few scans after it
_NEW_PLACE = 0.5  # m from the last probe at which another is due


class DirtProbe:
    """Dirt turns along with the robot, and a real thing does not."""

    def __init__(self) -> None:
        self._place = complex(inf)
        self._heading = 0.0
        self._until = -inf

    def request(self, pose: Pose, time: float) -> None:
        """Begin the turn, unless there has been one in this place."""
        if abs(position(pose) - self._place) > _NEW_PLACE:
            self._place = position(pose)
            self._heading = pose[2] + _TURN
            self._until = time + _DURATION

    def reference(self, pose: Pose, time: float, distance: float) -> Reference | None:
        """Return the reference of the turn while it lasts."""
        if time >= self._until:
            return None
        return standing(distance)._replace(bearing=wrap(self._heading - pose[2]))
