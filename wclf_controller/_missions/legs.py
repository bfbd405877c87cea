"""From the poses that users and planners send to what the pilot takes, or to a refusal."""

from cmath import phase
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._errors import WclfError
from .._robot.geometry import planar_pose
from .._robot.guidance.path_source import MAX_ROUTE_POINTS, Route, route_problem
from .._robot.localisation.frames import Goal

HEADING_STRETCH = 0.2  # m over which a path's last direction is taken, to span a grid's steps
NO_HEADING = (0.0, 0.0, 0.0, 0.0)


class Place(NamedTuple):
    """A pose as it was sent, unchecked. The quaternion is `(x, y, z, w)`."""

    x: float
    y: float
    quaternion: tuple[float, float, float, float] = NO_HEADING
    frame: str = ""


class Leg(NamedTuple):
    """One drive, which ends at rest."""

    goal: Goal
    route: Route = Route()
    stretch: float | None = None
    """The metres of path from which the heading was taken, if none was given."""


def check_count(count: int) -> None:
    """Refuse no poses, or too many. Call this before reading them."""
    if not count:
        raise WclfError("it holds no pose")
    if count > MAX_ROUTE_POINTS:
        raise WclfError(f"it has {count:,} poses, more than the limit of {MAX_ROUTE_POINTS:,}")


def common_frame(places: Sequence[Place], frame: str = "") -> str:
    """Return the one frame that the places, and their list, name."""
    frames = {name.lstrip("/") for name in (frame, *(place.frame for place in places))} - {""}
    if len(frames) > 1:
        first, second, *_ = sorted(frames)
        raise WclfError(f"its poses must share one frame, but are in '{first}' and '{second}'")
    return frames.pop() if frames else ""


def stops(places: Sequence[Place], label: str) -> list[Leg]:
    """Return one leg to each place."""
    check_count(len(places))
    return [Leg(goal_at(place, f"pose {index}", label)) for index, place in enumerate(places)]


def along(places: Sequence[Place], frame: str, label: str, exact: bool) -> Leg:
    """Return the leg along a path if `exact`, and else through poses.

    Only the last orientation counts. If that is all zero, the heading is the last direction.
    """
    check_count(len(places))
    chain = np.array([complex(place.x, place.y) for place in places])
    route = Route(tuple(chain[:-1].tolist()), exact)
    with np.errstate(over="ignore"):
        problem = route_problem(route, chain[-1])
    if problem:
        raise WclfError(problem)
    end, stretch = places[-1]._replace(frame=common_frame(places, frame)), None
    if end.quaternion == NO_HEADING:
        steps = chain[-1] - chain[::-1]
        far = np.abs(steps) >= HEADING_STRETCH
        step = steps[far.argmax() if far.any() else np.abs(steps).argmax()]
        end, stretch = end._replace(quaternion=quaternion_of(phase(step))), float(abs(step))
    return Leg(goal_at(end, f"pose {len(places) - 1}", label), route, stretch)


def quaternion_of(yaw: float) -> tuple[float, float, float, float]:
    """Return the quaternion for a heading."""
    return 0.0, 0.0, float(np.sin(0.5 * yaw)), float(np.cos(0.5 * yaw))


def goal_at(place: Place, name: str, label: str = "") -> Goal:
    """Return the goal for a place, or refuse it by its `name`."""
    pose = planar_pose(place.x, place.y, *place.quaternion)
    if pose is None:
        raise WclfError(f"{name} holds NaN, inf or a zero quaternion, or is too far away")
    return Goal(pose, place.frame, label)
