"""Turn on the spot, so that other beams look along the way ahead."""

from cmath import rect
from math import inf, pi

import numpy as np

from ...geometry import Pose, position, to_frame, wrap
from ...planning.reference import Reference, standing
from ...stopwatch import Stopwatch
from ...world.world import World
from ..path_source import PlannerInput
from .recovery import Lead, Plight, Recovery
from .sweeps import room_to_drive, room_to_turn

_LEAST_TURN = 0.7  # rad; well above the turn that the dirt filter needs
_TURNS = 0.4, 0.75 * pi  # rad that are worth a turn, and that it has at most
_SETTLING = 1.0  # s on top of a turn, for some scans
_PERSISTS = 0.15  # s in which the next scan may still show the way
_FACING = 0.3  # rad off its way within which the robot should be seeing it
_BEHIND = 0.1  # m before an obstacle from which the unseen is not just its shadow
_WORTH = 1.0  # m of the way that a look has to show
_NEW_PLACE = 0.3  # m from the last look at which another is due


class LookAside(Recovery):
    """That shows what a dead sector hides. And dirt turns along with the robot, unlike a thing."""

    def __init__(self) -> None:
        self._place = complex(inf)
        self._heading = self._way = 0.0  # of the turn's end, and of the way
        self._until = -inf
        self._for_dirt = self._under_way = False
        self._unseen = Stopwatch()
        self._checked: World | None = None

    def update(self, plight: Plight) -> bool:
        now, wanted = plight.now, plight.wanted
        margin, here = now.settings.margin, position(now.pose)
        # It has to stop while it still has room to turn.
        braking = 2.0 * now.limits.linear.distance(abs(now.speed))
        near = now.clearance.turning - now.footprint.inner + braking
        if self._under_way:
            shown = _seen_length(now, self._way) > min(near + _WORTH, wanted.distance)
            self._under_way = now.time < self._until and (self._for_dirt or not shown)
            return self._under_way
        if now.world is self._checked:
            return False
        self._checked = now.world
        way, drives = now.pose[2] + wanted.bearing, wanted.speed_limit and not plight.final_turn
        facing = bool(drives) and abs(wanted.bearing) < _FACING
        hidden = facing and _seen_length(now, way) < min(near, wanted.distance)
        self._unseen.update(hidden, now.time)
        self._for_dirt = plight.blocked and now.world.suspects_dirt
        due = self._for_dirt or self._unseen.elapsed(now.time) > _PERSISTS
        if due and abs(here - self._place) > _NEW_PLACE:
            points = to_frame(now.pose, np.append(now.world.points, now.world.unseen))
            rooms = np.minimum(room_to_turn(points, now.footprint, margin), _TURNS[1])
            turn = _LEAST_TURN if self._for_dirt else rooms.max()
            if rooms.max() > _TURNS[0]:
                self._heading = now.pose[2] + (turn if rooms[0] >= rooms[1] else -turn)
                self._place, self._way = here, way
                self._under_way = True
                self._until = now.time + turn / now.limits.angular.top + _SETTLING
        return self._under_way

    def lead(self, pose: Pose, wanted: Reference, world: World) -> Lead | None:
        if not self._under_way:
            return None
        turn = float(np.clip(wrap(self._heading - pose[2]), -1.5, 1.5))  # so never the rear cone
        return Lead(standing(wanted.distance)._replace(bearing=turn), "turning to look")


def _seen_length(now: PlannerInput, way: float) -> float:
    """Return the metres that have been seen in a direction; infinite if an obstacle ends them."""

    def room(points: np.ndarray) -> float:
        local = (points - position(now.pose)) * rect(1.0, -way)
        return float(room_to_drive(local, now.footprint, now.settings.margin, 1.0))

    seen = room(now.world.unseen)
    if seen < inf and seen < min(room(now.world.points), room(now.world.fleeting)) - _BEHIND:
        return seen
    return inf
