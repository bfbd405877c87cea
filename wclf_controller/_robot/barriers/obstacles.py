"""The barrier against obstacles, which keeps each point and each disc clear of the footprint."""

from math import ceil, copysign, hypot

import numpy as np

from ..geometry import Command, compose, to_frame
from .barrier import NO_ROWS, Barrier, Rows, Situation


class Obstacles(Barrier):
    """A disc counts as if it stood, since whoever walks away may stop at once."""

    hindrance = "obstacles"

    def rows(self, now: Situation) -> Rows:
        world = now.world
        points = np.append(now.near(world.points), now.near(world.fleeting))
        if not (len(points) or world.expected):
            return NO_ROWS
        centres = [track.at(now.time) for track in world.expected]
        radii = np.append([track.radius for track in world.expected], np.zeros(len(points)))
        rows = clearance_rows(now, np.append(centres, points), radii, now.base.coasting)
        if _runs_over(now, points):
            return np.vstack([rows, (copysign(1.0, now.remaining[0]), 0.0, 0.0)])
        return rows


def clearance_rows(
    now: Situation, centres: np.ndarray, radii: np.ndarray | float, coasting: Command
) -> Rows:
    """Return a row for `h = gap − margin` of each disc, which may be a point.

    A point at `q` in the robot's frame moves there as `q̇ = (−v + ω·q_y, −ω·q_x)`. With the
    outline's outward normal `n`, `ḣ = n·q̇`. So

        n_x·v + (n_y·q_x − n_x·q_y)·ω ≤ α(h)        in m/s.

    The right side is never below 0, so within the margin the robot may still move away.

    The rest pose ends an arc of `coasting = (L, θ)` metres and radians. A motion of another
    curvature bends that arc, and so moves the pose sideways at `(L·ω − θ·v)/2`. That, times
    `n_y`, is added to the left side.
    """
    local = to_frame(now.rest, centres)
    gaps, normals = now.footprint.gaps(local)
    bounds = now.braking.speeds(np.maximum(gaps - radii - now.margin, 1e-12))
    turning = (normals * local.conj()).imag if len(now.footprint.corners) else 0.0 * gaps
    length, turn = coasting
    per_v = normals.real - 0.5 * turn * normals.imag
    return np.array([per_v, turning + 0.5 * length * normals.imag, bounds]).T


def _runs_over(now: Situation, points: np.ndarray) -> bool:
    """Tell whether a point lies between here and the rest pose, where the rows miss it."""
    count = ceil(hypot(*now.remaining[:2]) / now.footprint.inner - 0.5)
    for index in range(1, count + 1):
        x, y, yaw = (value * index / count for value in now.remaining)
        if now.footprint.contains(to_frame(compose(now.pose, (x, y, yaw)), points)).any():
            return True
    return False
