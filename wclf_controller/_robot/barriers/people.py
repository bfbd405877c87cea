"""The barrier against things that move: the robot can always stop before it drives into one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.limits import Profile
from ..geometry import Disc, Pose, position, to_frame
from .barrier import NO_ROWS, Barrier, Rows, Situation

_SURPRISE = 0.3  # m/s by which somebody may differ from the velocity that is estimated
_STOPPING_SHARE = 0.85  # of planned braking; the rest lets the wheels steer meanwhile
_SPEEDING_UP = 1.5  # times that braking; the acceleration limit has no reserve
_AT_ONCE = 1e9  # m/s² that stand in for no limit
_SHARES = np.linspace(1.0, 0.1, 10)  # of the speed, which are tried in turn
_MOMENTS = np.linspace(0.0, 1.0, 12)[:, None]  # shares of the time that a stop takes


class People(Barrier):
    """Bounds the speed in each sense in which the robot may drive."""

    hindrance = "things that move"

    def rows(self, now: Situation) -> Rows:
        people = [track.disc(now.time) for track in now.world.expected if track.velocity]
        if not people:
            return NO_ROWS
        limits, response = now.base.limits, now.base.response
        braking = now.braking._replace(braking=_STOPPING_SHARE * limits.linear.braking)
        radius = now.footprint.outer + now.settings.obstacles.margin
        stop = Stop(now.rest, radius, braking, response.delay + response.lag)
        senses = (1.0, -1.0) if limits.reverse else (1.0,)
        return np.array(
            [
                (sense, 0.0, stop.bound(now.base.motion[0], sense, now.dt, people))
                for sense in senses
            ]
        )


class Stop(NamedTuple):
    """How a robot of some `radius` stops, from a rest pose that it reaches in `late` seconds."""

    pose: Pose
    radius: float
    braking: Profile
    late: float

    def meets(self, speeds: np.ndarray, people: Sequence[Disc]) -> np.ndarray:
        """Tell for each speed, all of one sign, whether someone can be hit before the robot stands.

        With `x(t)` the robot's place as it brakes, that is whether

            h = min over t of |p + ṗ·t − x(t)| − radii − surprise·t

        is negative, counting only those who may then be in front of it, and come nearer.
        """
        _, deceleration, reaction, _ = self.braking
        centres, radii, velocities = np.array(people).T
        sense, sizes = np.sign(speeds[0]), np.abs(speeds)[:, None, None]
        times = _MOMENTS * (reaction + sizes / deceleration)
        braked = np.maximum(times - reaction, 0.0)
        driven = sizes * times - 0.5 * min(deceleration, _AT_ONCE) * braked**2
        times = times + self.late
        offsets = sense * to_frame(self.pose, centres + velocities * times) - driven
        within = np.abs(offsets) < self.radius + radii.real + _SURPRISE * times
        closing = np.diff(np.abs(offsets), axis=1, prepend=np.inf) < 0.0
        in_front = offsets.real > -_SURPRISE * times
        return (within & closing & in_front).any(axis=(1, 2))

    def bound(self, speed: float, sense: float, dt: float, people: Sequence[Disc]) -> float:
        """Return the bound on the next speed in one `sense`, infinite if all in reach are safe.

        It asks for no harder braking than was planned with, and standing still meets it.
        """
        top, deceleration, _, _ = self.braking
        fastest = min(sense * speed + _SPEEDING_UP * deceleration * dt, top)
        people = self._in_reach(fastest, people)
        if fastest <= 0.0 or not people:
            return np.inf
        speeds = fastest * _SHARES
        unsafe = self.meets(sense * speeds, people)
        least = max(sense * speed - deceleration * dt, 0.0)
        return float(speeds[~unsafe].max(initial=least)) if unsafe[0] else np.inf

    def _in_reach(self, speed: float, people: Sequence[Disc]) -> list[Disc]:
        """Return those who could be met at all during a stop from this speed."""
        here = position(self.pose)
        duration = self.braking.reaction + speed / self.braking.braking + self.late
        reach = self.radius + (speed + _SURPRISE) * duration
        return [
            person
            for person in people
            if abs(person.centre - here) - person.radius < reach + abs(person.velocity) * duration
        ]
