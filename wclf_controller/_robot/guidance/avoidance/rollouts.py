"""Predict where each manoeuvre takes the robot, all at once."""

from typing import NamedTuple

import numpy as np

from ...base.limits import Limits
from ...control.pairs import RUN_UP
from ...geometry import position
from ...planning.clearance import NOISE, Neighbourhood
from ..path_source import PlannerInput
from .course import Course
from .manoeuvres import Manoeuvres

_ON_AXIS = 0.15  # rad off its heading within which the robot drives at full speed
_AT_THE_END = 0.05  # m
_FAR = 1e3  # m left for one that dodges, which brakes for no goal
_TURNED_BY = 0.75  # share of a step's change of turn rate that acts in that step: it comes quickly


class Rollouts(NamedTuple):
    """A row for each manoeuvre, and a column for each of the `times`, which count from now."""

    times: np.ndarray
    places: np.ndarray
    yaws: np.ndarray


def roll_out(
    manoeuvres: Manoeuvres, course: Course, now: PlannerInput, times: np.ndarray
) -> Rollouts:
    """Drive each as the cone would. One that leaves the course ends at the first wall."""
    dt = float(times[1])
    limits = now.limits
    count = len(manoeuvres.speeds)
    places = np.full((len(times), count), position(now.pose))
    yaws = np.full((len(times), count), now.pose[2])
    speeds, rates = np.full(count, now.speed), np.full(count, now.turn_rate)
    dodges = ~np.isnan(manoeuvres.headings)
    under_way = now.time + times[:, None] < manoeuvres.untils
    cruise = np.where(under_way, manoeuvres.speeds, limits.linear.top * manoeuvres.resumes)
    braking = limits.linear._replace(reaction=dt)
    for step, steered in enumerate(under_way[:-1] & dodges):
        toward, left = course.locate(places[step])
        left[steered] = _FAR
        errors = np.where(steered, manoeuvres.headings, np.angle(toward)) - yaws[step]
        wanted = np.minimum(cruise[step], braking.speeds(left) * (left > _AT_THE_END))
        speeds = np.minimum(speeds, left / dt)
        changes, swings = _accelerations(errors, wanted, speeds, rates, limits, dt)
        turns = (rates + _TURNED_BY * swings) * dt
        chords = (speeds + 0.5 * changes) * dt * np.exp(1j * (yaws[step] + 0.5 * turns))
        places[step + 1] = places[step] + chords
        yaws[step + 1] = yaws[step] + turns
        speeds += changes
        rates += swings
    columns = np.minimum(np.arange(len(times)), _last_free(places.T, dodges, now)[:, None])
    return Rollouts(times, *(np.take_along_axis(each.T, columns, 1) for each in (places, yaws)))


def _accelerations(
    errors: np.ndarray,
    wanted: np.ndarray,
    speeds: np.ndarray,
    rates: np.ndarray,
    limits: Limits,
    dt: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Return one step's changes of speed and turn rate. Turning has first call on the wheels."""
    errors = (errors + np.pi) % (2.0 * np.pi) - np.pi
    senses: float | np.ndarray = 1.0
    if limits.reverse:
        senses = np.where(np.abs(errors) > 0.5 * np.pi, -1.0, 1.0)
        errors = (errors + 0.5 * np.pi) % np.pi - 0.5 * np.pi
    turning = limits.angular._replace(reaction=max(limits.angular.reaction, dt))
    aimed = np.minimum(turning.speeds(np.abs(errors - 0.5 * dt * rates)), turning.top)
    swings = _within(np.sign(errors) * aimed - rates, turning.braking * dt)
    aligned = np.maximum(np.minimum(1.0 - (np.abs(errors) - _ON_AXIS) / RUN_UP, 1.0), 0.0)
    wheels_allow = limits.wheel_max - limits.half_track * np.abs(rates + swings)
    spare = np.minimum(limits.v_rate * dt, limits.wheel_rate * dt - limits.half_track * abs(swings))
    return _within(senses * np.minimum(wanted * aligned, wheels_allow) - speeds, spare), swings


def _within(values: np.ndarray, size: float | np.ndarray) -> np.ndarray:
    return np.maximum(np.minimum(values, size), -size)


def _last_free(places: np.ndarray, dodges: np.ndarray, now: PlannerInput) -> np.ndarray:
    """Return each row's last column before a wall. The course itself is the planner's business."""
    needed = now.clearance.turning + NOISE
    clearances = Neighbourhood(now.world.points, places.ravel(), needed).clearances(places)
    free = (clearances > clearances[0, 0] - 0.1 * NOISE) | ~dodges[:, None]
    return np.cumprod(free, axis=1).sum(axis=1) - 1
