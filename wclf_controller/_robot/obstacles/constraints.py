"""The obstacle rows: a barrier for each point, which keeps it clear of the footprint."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from ..._qp.problem import Row, Vector
from ..base.footprint import Footprint
from ..base.limits import Profile
from ..geometry import Command, Pose, to_frame

BRAKING_SHARE = 0.7  # of planned braking; turning brings new points ahead, which needs a reserve
_TOLERANCE = 1e-6  # m/s by which a row may be exceeded


class Disc(NamedTuple):
    """A round obstacle in the odometry frame, and its velocity."""

    centre: complex
    radius: float
    velocity: complex = 0j


class ObstacleConstraints:
    """The rows `ḣ ≥ −α(h)` at one pose, for `h = gap − margin` of every point.

    A point at `q` in the robot's frame moves there as `q̇ = (−v + ω·q_y, −ω·q_x)`. With the
    outline's outward normal `n`, `ḣ = n·q̇`. So

        n_x·v + (n_y·q_x − n_x·q_y)·ω ≤ α(h)        in m/s,

    where `α(h)` is the speed from which the robot stops within `h`. The right side is never
    below 0: standing still meets all rows, and within the margin the robot may move away.
    A disc counts as if it stood, since whoever walks away may stop at once.

    The pose is one of rest, at the end of an arc of `coasting = (L, θ)` metres and radians. A
    motion of another curvature bends that arc, and so moves the pose sideways at `(L·ω − θ·v)/2`.
    That, times `n_y`, is added to the left side.
    """

    def __init__(
        self,
        pose: Pose,
        points: np.ndarray,
        discs: Sequence[Disc],
        footprint: Footprint,
        margin: float,
        braking: Profile,
        coasting: Command,
    ) -> None:
        centres, radii, _ = np.array(discs, complex).reshape(-1, 3).T
        local = to_frame(pose, np.append(centres, points))
        gaps, normals = footprint.gaps(local)
        gaps[: len(discs)] -= radii.real
        bounds = braking.speeds(np.maximum(gaps - margin, 1e-12))
        turning = (normals * local.conj()).imag if len(footprint.corners) else 0.0 * gaps
        length, turn = coasting
        per_v = normals.real - 0.5 * turn * normals.imag
        per_w = turning + 0.5 * length * normals.imag
        self._coefficients = np.array([per_v, per_w]).T
        self._bounds = bounds

    def restated(self, gains: np.ndarray) -> "ObstacleConstraints":
        """Return the same rows as bounds on `u`, for the motion `gains·u`."""
        other = copy(self)
        other._coefficients = self._coefficients @ gains
        return other

    def most_violated(self, motion: Vector) -> Row | None:
        """Return the row that `(v, ω)` breaks by the greatest factor, if it breaks any."""
        factors = (self._coefficients @ motion) / (self._bounds + _TOLERANCE)
        worst = int(factors.argmax())
        if factors[worst] <= 1.0:
            return None
        per_v, per_w = self._coefficients[worst].tolist()
        bound = float(self._bounds[worst])
        return Row((-per_v, -per_w), -bound if bound > 0.1 * _TOLERANCE else 0.0)
