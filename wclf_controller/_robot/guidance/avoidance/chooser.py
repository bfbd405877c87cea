"""Choose a motion against all the things that move, and the walls, at once."""

from cmath import phase
from math import cos, exp, inf

import numpy as np

from ...geometry import Pose, position, wrap
from ...planning.reference import Reference
from ...tracking.track import Track, predicted
from ..path_source import PlannerInput
from .course import Course
from .manoeuvres import GOING_ON, KEPT, Manoeuvre, Manoeuvres, candidates
from .risk import risks
from .rollouts import Rollouts, roll_out
from .standoff import Standoff, crowding, gap_to

_HORIZON = 5.0  # s
_LEAST_REACH = 1.4  # m that a slow robot looks ahead, for up to twice as long
_STEPS = 16
_NEAR = 1.0  # m between the robot's reach and somebody's way, beyond which they do not matter
_MOST_PEOPLE = 12  # the nearest, which bounds the time
_IN_THE_WAY = 0.5  # m from somebody within which the robot may be held up by them
_MEMORY = 0.35  # s over which the risks are averaged
_THERE = 0.1  # m from the goal
_FINISHING = 2.0  # s from getting there to arrival, on top of the final turn

# Costs, in seconds:
_HARMLESS = 0.15  # a risk below which the robot simply goes on
_CHANGE = 0.2  # for leaving the last choice
_SWING = 0.6  # more, for a velocity that differs from it by the top speed
_DOUBT = 0.1  # share of both on top, for each second of risk: the noise grows with it
_RETURN = 0.5  # share of all that which going on has to pay
_LEFT = 0.2  # for passing on the left, so that two who meet choose the same


class Avoidance:
    """Rolls out simple manoeuvres, and takes the one with the least time left plus risk.

    The choice only gives the cone its axis and its cruise speed. It has no say in safety.
    """

    def __init__(self) -> None:
        self.choice: Manoeuvre | None = None
        """`None` while the robot goes on as it would with nobody about."""
        self._crowded = False
        self._risks: tuple[float, np.ndarray] | None = None  # when they were last averaged
        self._standoff = Standoff()
        self._judged_at = inf

    @property
    def yielding(self) -> bool:
        """Whether somebody may be the reason why the robot gets no nearer."""
        return self.choice is not None or self._crowded

    def update(self, now: PlannerInput, ahead: np.ndarray, may_dodge: bool) -> None:
        """Choose anew if the tracks have changed. `ahead` is as for a `Course`."""
        if now.world.tracked_at == self._judged_at:
            return
        self._judged_at = now.world.tracked_at
        here, top = position(now.pose), now.limits.linear.top
        horizon = min(max(_HORIZON, _LEAST_REACH / top), 2.0 * _HORIZON)
        times = np.linspace(0.0, horizon, _STEPS + 1)
        people = _near([track.moved_to(now.time) for track in now.world.expected], here, top, times)
        self._crowded = gap_to(people, now) < _IN_THE_WAY
        if people:
            self._choose(now, Course(ahead, here, top * horizon + _NEAR), people, times, may_dodge)
        else:
            self.choice = None

    def _choose(
        self,
        now: PlannerInput,
        course: Course,
        people: list[Track],
        times: np.ndarray,
        may_dodge: bool,
    ) -> None:
        here, top = position(now.pose), now.limits.linear.top
        there = not course.beyond and abs(course.end - here) < _THERE
        backs_off = self._standoff.update(now, people if may_dodge and not there else [])
        if backs_off:
            course = Course(np.empty(0), here, 0.0)
        direction = phase(course.locate(np.array([here]))[0][0])
        last = self.choice if self.choice and self.choice.until > now.time else None
        last = last if last and (may_dodge if last.dodges else not there) else None
        manoeuvres = candidates(direction, top, now.time, float(times[-1]), last)
        rollouts = roll_out(manoeuvres, course, now, times)
        time_left = _time_left(rollouts, course, now)
        newest = risks(rollouts, people, now, time_left + _finishing(now))
        risk = self._averaged(newest, now.time, bool(last))
        costs = crowding(rollouts, people, now) if backs_off else time_left
        costs = costs + risk + _reluctance(manoeuvres, direction, risk[KEPT])
        allowed = np.where(np.isnan(manoeuvres.headings), not (there or backs_off), may_dodge)
        allowed[GOING_ON] = not backs_off
        allowed[KEPT] &= bool(last)
        best = int(np.where(allowed, costs, inf).argmin())
        if not backs_off and max(risk[GOING_ON], newest[GOING_ON]) < _HARMLESS:
            best = GOING_ON
        risk[KEPT] = risk[best]
        self.choice = None if best == GOING_ON else manoeuvres.pick(best)

    def _averaged(self, newest: np.ndarray, time: float, has_last: bool) -> np.ndarray:
        """Return the risks of late: one scan's noise must not swing the robot to the other side."""
        then, old = self._risks or (-inf, newest)
        risk = newest + (old - newest) * exp((then - time) / _MEMORY)
        if not has_last:
            risk[KEPT] = risk[GOING_ON]
        self._risks = time, risk
        return risk


def following(choice: Manoeuvre, reference: Reference, pose: Pose) -> Reference:
    """Return the reference for a choice, in place of the one that leads to the goal."""
    if not choice.dodges:
        return reference._replace(speed_limit=min(reference.speed_limit, choice.speed))
    bearing = wrap(choice.heading - pose[2])
    distance = max(reference.distance, _NEAR)
    return Reference(distance, bearing, -cos(bearing), 0.0, 0.0, speed_limit=choice.speed)


def _near(tracks: list[Track], here: complex, top: float, times: np.ndarray) -> list[Track]:
    """Return the tracks that the robot could come near, those first that come nearest soonest."""
    if not tracks:
        return []
    distances = np.abs(predicted(tracks, times) - here) - [[each.radius] for each in tracks]
    near = (distances - top * times).min(axis=1) < _NEAR
    order = distances[:, : len(times) // 2].min(axis=1).argsort()
    return [tracks[index] for index in order[near[order]][:_MOST_PEOPLE]]


def _time_left(rollouts: Rollouts, course: Course, now: PlannerInput) -> np.ndarray:
    """Return the seconds from now until each rollout, continued, is at the end of the course."""
    toward, left = course.locate(rollouts.places[:, -1])
    turns = np.abs(np.angle(toward * np.exp(-1j * rollouts.yaws[:, -1]))) * (left > _THERE)
    under_way = (np.abs(rollouts.places - course.end) > _THERE) | (course.beyond > 0.0)
    driven = (under_way * rollouts.times).max(axis=1)
    return driven + left / now.limits.linear.top + turns / now.limits.angular.top


def _finishing(now: PlannerInput) -> float:
    return _FINISHING + abs(wrap(now.goal[2] - now.pose[2])) / now.limits.angular.top


def _reluctance(manoeuvres: Manoeuvres, direction: float, risk: float) -> np.ndarray:
    """Return what it costs to change from the last choice, which has this `risk`."""
    turns = np.nan_to_num(manoeuvres.headings - direction)
    velocities = manoeuvres.speeds / manoeuvres.speeds[GOING_ON] * np.exp(1j * turns)
    costs = (_CHANGE + _SWING * np.abs(velocities - velocities[KEPT])) * (1.0 + _DOUBT * risk)
    costs += _LEFT * (np.sin(turns) > 0.0)
    costs[GOING_ON] *= _RETURN * (manoeuvres.untils[KEPT] < inf)
    costs[KEPT] = 0.0
    return costs
