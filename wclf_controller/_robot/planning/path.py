"""A smooth curve to the goal, and the robot's place along it."""

from cmath import rect
from math import atan2, cos, hypot, sin

import numpy as np

from ..base.limits import Limits
from ..geometry import Pose, clip, position, wrap
from .reference import Reference

_SEARCH = 0.15  # m ahead in which the nearest point is sought, so that a loop is never skipped
_STEEPEST = 1.0  # rad at which a robot that is off the path heads back to it
_CUSP = 1.0  # rad between two pieces beyond which the path doubles back rather than bends
_RESERVE = 0.75  # share of the limits that bends may use; the rest is for corrections
_SLOWEST = 0.15  # share of the top speed in the sharpest bend; the cone slows the robot further
_ABOUT_AS_NEAR = 0.3  # m; lets a loop be joined at its start although its end is nearer
_LEAST_RADIUS = 0.3  # share of a bend's radius; at its centre, the rate along it has a pole


def lengths_along(points: np.ndarray) -> np.ndarray:
    """Return the length of the curve up to each point."""
    return np.append(0.0, np.cumsum(np.abs(np.diff(points))))


class Path:
    """`points` are evenly spaced, in the room; `beyond` metres follow the last."""

    def __init__(self, points: np.ndarray, limits: Limits, beyond: float = 0.0) -> None:
        self.points = points
        self.beyond = beyond
        self.lengths = lengths_along(points)
        self.index = 0
        """The point that the robot is at. It never moves back."""
        self.spacing = float(self.lengths[-1]) / (len(points) - 1) + 1e-9
        headings = np.unwrap(np.angle(np.diff(points)))
        turns = np.concatenate([[0.0], np.diff(headings), [0.0]])
        bends = np.where(np.abs(turns) < _CUSP, turns, 0.0)
        self._headings = np.append(headings, headings[-1]) - 0.5 * bends
        self._curvatures = bends / self.spacing
        self._speeds = self._speed_limits(turns / self.spacing, limits)

    @property
    def ahead(self) -> np.ndarray:
        """The points from the robot's on."""
        return self.points[self.index :]

    @property
    def left(self) -> float:
        """The metres to the last point."""
        return float(self.lengths[-1] - self.lengths[self.index])

    def move(self, old: Pose, new: Pose) -> None:
        """Move rigidly with a pose, such as a goal that the localisation has corrected."""
        turn = wrap(new[2] - old[2])
        self.points = position(new) + (self.points - position(old)) * rect(1.0, turn)
        self._headings = self._headings + turn

    def join(self, place: complex) -> None:
        """Begin at the first stretch that comes about as near to `place` as any."""
        distances = np.abs(self.points - place)
        self.index = int((distances <= distances.min() + _ABOUT_AS_NEAR).argmax())
        rising = np.diff(distances[self.index :], append=np.inf) > 0.0
        self.index += int(rising.argmax())

    def advance(self, place: complex, travel: float) -> None:
        """Go on to the point nearest to `place`, which may have come `travel` metres."""
        window = self.ahead[: 2 + int((_SEARCH + travel) / self.spacing)]
        self.index += int(np.abs(window - place).argmin())

    def reference(self, pose: Pose, look_ahead: float, travel: float) -> Reference:
        """Advance to the nearest point, and return the reference from `pose`.

        With `s` metres left along the path, `e` metres to its left, a curvature `κ` and the
        robot heading `δ` off its tangent: `D = √(s² + e²)`, `ṡ = −v·cos δ / (1 − κe)` and
        `ė = v·sin δ`. The direction is the tangent's, less `atan(e / look_ahead)`.
        """
        here = position(pose)
        self.advance(here, travel)
        index = self.index
        heading = float(self._headings[index])
        offset = (here - complex(self.points[index])) * rect(1.0, -heading)
        place = self.lengths[index] + offset.real  # steps from point to point would shake the turn
        curvature = float(np.interp(place, self.lengths, self._curvatures))
        aside, left = offset.imag, self.left - offset.real + self.beyond
        delta = pose[2] - heading - curvature * clip(offset.real, -self.spacing, self.spacing)
        advance = cos(delta) / max(1.0 - curvature * aside, _LEAST_RADIUS)
        approach = atan2(aside, look_ahead)
        closing = look_ahead / (look_ahead**2 + aside**2) if abs(approach) < _STEEPEST else 0.0
        bend = curvature * advance - closing * sin(delta)
        distance = hypot(left, aside) or 1e-12
        return Reference(
            distance=distance,
            bearing=wrap(-delta - clip(approach, -_STEEPEST, _STEEPEST)),
            distance_slope=(aside * sin(delta) - left * advance) / distance,
            bearing_slope=bend,
            heading=0.0,
            bend=bend,
            speed_limit=float(self._speeds[index]),
        )

    def _speed_limits(self, curvatures: np.ndarray, limits: Limits) -> np.ndarray:
        """Keep `ω = κv` and `ω̇ = κ'v²` within the limits, and brake in time for each bend."""
        sharpness = np.abs(curvatures) + 1e-6
        change = np.abs(np.gradient(curvatures)) / self.spacing + 1e-6
        speeds = np.minimum(
            _RESERVE * limits.angular.top / sharpness,
            np.sqrt(_RESERVE * limits.angular.braking / change),
        )
        speeds = np.clip(speeds, max(_SLOWEST * limits.linear.top, limits.linear.floor), 1e3)
        # v(s)² ≤ v(s')² + 2a·(s' − s) for every later s'.
        run_up = 2.0 * _RESERVE * min(limits.linear.braking, 1e3) * self.lengths
        squares = np.minimum.accumulate((speeds**2 + run_up)[::-1])[::-1] - run_up
        return np.sqrt(np.maximum(squares, 0.0))
