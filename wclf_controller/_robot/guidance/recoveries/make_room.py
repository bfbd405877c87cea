"""Drive to where the body can make the turn that it needs, past obstacles and the unseen alike."""

from cmath import rect
from math import cos, inf, pi, tau
from typing import NamedTuple

import numpy as np

from ...base.limits import Profile
from ...geometry import Pose, clip, from_frame, position, to_frame, wrap
from ...planning.reference import Reference, standing
from ...world.world import World
from ..navigator import Navigator
from ..path_source import PlannerInput
from .recovery import Lead, Plight, Recovery
from .sweeps import room_to_drive, room_to_turn

_PERIOD = 0.09  # s between two decisions
_SHORT = 0.12  # rad that may be lacking, because the robot is then within the cone
_AIM = 1.0  # m along the wanted direction to the place that the robot has to face
_SHARES = np.linspace(-1.0, 1.0, 9)  # of the room to turn, for the turn before the drive
_LENGTHS = np.geomspace(0.03, 2.5, 30)  # m of that drive
_CELL = 0.04  # m; one point of each such square will do
_SPARE = 0.01  # m of room beyond the margin at the drive's end
_GAIN = 0.05  # rad of room that a drive has to win, if it does not win all
_FORWARD = 1.4  # rad; a bearing up to this is reached by the front cone
# Costs, in metres of driving:
_LACKING = 4.0  # for each radian of room that still lacks
_TURNING = 0.25  # for each radian of turning
_CHANGE = 0.5  # for each metre from the last choice


class _Move(NamedTuple):
    """A `turn` to a heading and a straight drive to a place; or, with no `sense`, only the turn."""

    heading: float
    sense: float
    place: complex


class MakeRoom(Recovery):
    """A robot with a blind rear so drives on until it has seen where its tail will go.

    Nor does it back into the unseen: it turns round, and so looks first.
    """

    def __init__(self) -> None:
        self._move: _Move | None = None
        self._decided_at = -inf
        self._turns_round = False
        self._beyond = 0.0  # the metres to the goal when the move began
        self._profile = Profile(0.0, 1.0, 1.0)

    def update(self, plight: Plight) -> bool:
        now = plight.now
        if now.time - self._decided_at > _PERIOD:
            self._decided_at, self._profile = now.time, now.limits.linear
            self._beyond = self._beyond if self._move else plight.wanted.distance
            self._move = self._choose(plight)
        return self._move is not None

    def lead(self, pose: Pose, wanted: Reference, world: World) -> Lead | None:
        if self._move is None:
            return None
        heading, sense, place = self._move
        turn = clip(wrap(heading - pose[2]), -_FORWARD, _FORWARD)
        if not sense:
            return Lead(standing(self._beyond)._replace(bearing=turn), "turning round to look")
        left = abs(place - position(pose))
        bearing = wrap(turn + pi * (sense < 0.0))
        speed = self._profile.speed(left + _SPARE)
        reference = Reference(self._beyond + left, bearing, -cos(bearing), 0.0, 0.0, 0.0, speed)
        return Lead(reference, "making room to turn")

    def _choose(self, plight: Plight) -> _Move | None:
        now, bearing = plight.now, plight.wanted.bearing
        if not (len(now.footprint.corners) or now.limits.reverse) or not plight.wanted.speed_limit:
            return None
        behind = now.limits.reverse and abs(bearing) > 0.5 * pi and not plight.final_turn
        self._turns_round &= abs(bearing) > _SHORT
        self._turns_round |= behind and not _has_seen_behind(plight)
        offset = pi * (behind and not self._turns_round)  # from the way to the heading
        needed = wrap(bearing - offset)
        short = 0.0 if self._move or plight.final_turn or now.held_for else _SHORT
        if abs(needed) <= short:
            return None
        world, margin = now.world, now.settings.margin
        unseen = to_frame(now.pose, world.unseen)
        points = np.append(to_frame(now.pose, world.points), unseen)
        points = points[np.abs(points) < _LENGTHS[-1] + now.clearance.turning]
        rooms = room_to_turn(points, now.footprint, margin)
        side = int(needed < 0.0)
        if rooms[side] >= abs(needed) - short:
            return _Move(now.pose[2] + needed, 0.0, 0j) if behind and self._turns_round else None
        given = not isinstance(plight.source, Navigator)
        if given and room_to_turn(unseen, now.footprint, margin)[side] >= abs(needed):
            return None  # on a given path, the robot waits for obstacles to go
        well_ahead = unseen[unseen.real > now.footprint.outline.real.max() + 2.0 * margin]
        points = points[~np.isin(points, well_ahead)]  # that comes into view on the way
        aim = rect(1e3 if plight.final_turn else clip(plight.wanted.distance, 0.3, _AIM), bearing)
        return self._best(now, points, rooms, aim, offset)

    def _best(
        self, now: PlannerInput, points: np.ndarray, rooms: np.ndarray, aim: complex, offset: float
    ) -> _Move | None:
        """Try turns and drives, in the robot's frame. The tables have an axis for each of them."""
        margin = now.settings.margin
        points = points[np.unique(np.round(points / _CELL), return_index=True)[1]]
        turns = np.unique(_SHARES * np.minimum(rooms, _FORWARD)[(_SHARES < 0.0) * 1])
        turned = points * np.exp(-1j * turns)[:, None]
        best, least = None, inf
        for sense in (1.0, -1.0) if now.limits.reverse else (1.0,):
            free = room_to_drive(turned, now.footprint, margin, sense)
            rows, columns = np.nonzero(_LENGTHS < free[:, None])
            turn, length = turns[rows], sense * _LENGTHS[columns]
            there = room_to_turn(turned[rows] - length[:, None], now.footprint, margin + _SPARE)
            places = length * np.exp(1j * turn)
            to_the_left = (np.angle(aim - places) - offset - turn) % tau
            left_to_turn = np.array([to_the_left, tau - to_the_left])
            lacking = np.maximum(left_to_turn - there, 0.0)
            gains = there + [turn, -turn] > rooms[:, None] + _GAIN
            costs = np.where(
                gains | (lacking == 0.0), _LACKING * lacking + _TURNING * left_to_turn, inf
            ).min(axis=0)
            costs += np.abs(length) + _TURNING * np.abs(turn)
            places = from_frame(now.pose, places)
            if self._move and self._move.sense:
                costs += _CHANGE * np.abs(places - self._move.place)
            if len(costs) and costs[index := costs.argmin()] < least:
                best = _Move(now.pose[2] + float(turn[index]), sense, complex(places[index]))
                least = costs[index]
        return best


def _has_seen_behind(plight: Plight) -> bool:
    """Tell whether the way behind has been seen up to an obstacle, or to a goal and round it."""
    now, wanted = plight.now, plight.wanted
    x, y, yaw = now.pose
    backward = x, y, yaw + wanted.bearing + pi
    unseen, points = (to_frame(backward, each) for each in (now.world.unseen, now.world.points))
    seen, free = (
        room_to_drive(each, now.footprint, now.settings.margin, -1.0) for each in (unseen, points)
    )
    final = wrap(now.goal[2] - backward[2])
    rooms = room_to_turn(unseen + wanted.distance, now.footprint, now.settings.margin)
    can_end = rooms[int(final < 0.0)] >= abs(final) or free < wanted.distance
    return bool(seen >= min(wanted.distance, free) and can_end)
