"""The unicycle's pairs. The state is `(x, y, θ)` in the goal's frame; the input is `(v, ω)`.

There is no drift, so every `L_f` is zero. docs/method.md derives the formulas.
"""

from abc import abstractmethod
from collections.abc import Sequence
from math import asin, cos, pi, sin

from ..._method.barrier import Barrier, all_of, any_of
from ..._method.pair import Lie, Pair, linear_rates
from ..._parameters.method import RateSettings
from ..._parameters.robot import (
    CORRIDOR_HOLE,
    ConeSettings,
    CorridorSettings,
    GoalSettings,
    ProfileSettings,
    RobotSettings,
)
from ..._qp.problem import Vector
from ..base.limits import Limits, Profile
from ..geometry import STOP, Command, clip, wrap
from ..planning.reference import Reference, along_line

_WIDEST = 1.0  # rad: the cone's half-angle at the goal itself, safely below π/2
_RECOVERY_AIM = 1.75  # half-angles past an edge; the turn then coasts to about the axis
RUN_UP = 0.6  # rad outside the cone over which the pull toward cruise speed fades
_DEMANDED = 0.99  # share of a limit; on it, the QP's feasible set would be one point
_STOP_RADIUS = 0.4  # share of the position tolerance; the rest is left for the final turn
_WIDENING = 0.3  # share of that tolerance at which the cone has widened halfway
_HEADING_LENGTH = 0.1  # stop radii for each radian in `V`: too little to matter on the drive
_GENTLY = 1.5  # times the reaction time, which steers early and keeps noise out of the turn rate
_AHEAD, _BEHIND = all_of("left", "right"), all_of("rear right", "rear left")
_CONES = {
    False: Barrier(_AHEAD, hold_all=True),
    True: Barrier(any_of(_AHEAD, _BEHIND), hold_all=True),
}
"""The barrier without and with reversing."""


def _demanded(profile: Profile) -> Profile:
    return profile._replace(top=_DEMANDED * profile.top)


class DrivingPair(Pair):
    """A pair that brings the robot to within `stop_radius` metres of the goal."""

    stop_radius: float
    heading_weight: float

    def preference(self, x: Vector, speed: float) -> tuple[Command, int]:
        """Return the motion that the cost pulls toward, and the speed's sign (0: either)."""
        return STOP, 0

    @abstractmethod
    def safe_bearings(self, x: Vector) -> list[tuple[float, float]]:
        """Return the headings that lie in `C` here: each range's middle and half-width.

        The middle is measured from the robot's heading.
        """


class Corridor(DrivingPair):
    """The paper's pair: `V = x² + y² + bθ²`, `h = min(δ − lat², x² + y² − 1.5²δ)`."""

    def __init__(self, corridor: CorridorSettings, goal: GoalSettings, rates: RateSettings) -> None:
        self.barrier = Barrier(all_of("corridor", "hole"), rates.active_tolerance)
        self.rates = linear_rates(rates)
        self.stop_radius = goal.xy_tolerance
        self.heading_weight = corridor.heading_weight
        self._delta = corridor.delta
        self._rate = rates.decrease

    def evaluate(self, x: Vector) -> tuple[Lie, float, Sequence[Lie]]:
        px, py, theta = x
        b, delta = self.heading_weight, self._delta
        lon, lat = px * cos(theta) + py * sin(theta), py * cos(theta) - px * sin(theta)
        r2 = px * px + py * py
        V = r2 + b * theta * theta
        pieces = (
            (delta - lat * lat, 0.0, (0.0, 2.0 * lat * lon)),
            (r2 - CORRIDOR_HOLE**2 * delta, 0.0, (2.0 * lon, 0.0)),
        )
        return (V, 0.0, (2.0 * lon, 2.0 * b * theta)), self._rate * V, pieces

    def safe_bearings(self, x: Vector) -> list[tuple[float, float]]:
        distance, bearing = along_line(x)[:2]
        if distance**2 < CORRIDOR_HOLE**2 * self._delta:
            return []
        return [(bearing + axis, asin(self._delta**0.5 / distance)) for axis in (0.0, pi)]


class Cone(DrivingPair):
    """`V = D² + bθ²` and `h = min(φ − β, φ + β)`, for the `D` and `β` of a `Reference`.

    With reversing, `h` is the `max` of that cone and its mirror image. A plain pose stands
    for the reference along the straight line.
    """

    def __init__(
        self, cone: ConeSettings, goal: GoalSettings, profile: ProfileSettings, limits: Limits
    ) -> None:
        self.barrier = _CONES[limits.reverse]
        self.stop_radius = _STOP_RADIUS * goal.xy_tolerance
        self.heading_weight = (_HEADING_LENGTH * self.stop_radius) ** 2
        self._cone = cone
        self._limits = limits
        self._widening_range = _WIDENING * goal.xy_tolerance
        self._turn = _demanded(limits.angular)
        # Within the cone, allow a swing that full braking can catch.
        self._swing = limits.angular._replace(
            top=2.0 * limits.angular.top,
            braking=limits.angular.braking / profile.braking,
            reaction=_GENTLY * limits.angular.reaction,
            floor=0.0,
        )

    def _half_angle(self, distance: float) -> float:
        """Return `φ = φ₀ + (1 − φ₀)·w / (w + D)` in radians: the bearing is noisy near the goal."""
        narrowest, reach = self._cone.half_angle, self._widening_range
        return narrowest + (_WIDEST - narrowest) * reach / (reach + distance)

    def _speed(self, reference: Reference) -> float:
        return min(self._limits.linear.speed(reference.distance), reference.speed_limit)

    def evaluate(self, x: Vector) -> tuple[Lie, float, Sequence[Lie]]:
        reference = _as_reference(x)
        D, beta, D_v, beta_v, theta, _, _ = reference  # Ḋ = D_v·v and β̇ = beta_v·v − ω
        b, phi = self.heading_weight, self._half_angle(D)
        phi_v = D_v * (self._cone.half_angle - phi) / (self._widening_range + D)
        left, right = (phi_v - beta_v, 1.0), (phi_v + beta_v, -1.0)
        pieces = [(phi - beta, 0.0, left), (phi + beta, 0.0, right)]
        if self._limits.reverse:
            rear = wrap(beta + pi)
            pieces += [(phi - rear, 0.0, left), (phi + rear, 0.0, right)]
        W = 2.0 * D * self._cone.decrease * self._speed(reference)
        return (D * D + b * theta * theta, 0.0, (2.0 * D * D_v, 2.0 * b * theta)), W, pieces

    def least_rate(self, h: float, inside: bool) -> float:
        """Brake toward an edge; from beyond one, turn on the braking profile."""
        if inside:
            return -self._swing.speed(h)
        return self._turn.speed(_RECOVERY_AIM * self._cone.half_angle - h)

    def preference(self, x: Vector, speed: float) -> tuple[Command, int]:
        """Prefer the speed of the braking profile, and `ω = bend·speed + pull·β` in rad/s."""
        reference, direction = _as_reference(x), 1
        off_axis = reference.bearing
        if self._limits.reverse and abs(off_axis) > 0.5 * pi:
            direction, off_axis = -1, wrap(off_axis + pi)
        outside = abs(off_axis) - self._half_angle(reference.distance)
        cruise = clip(1.0 - outside / RUN_UP, 0.0, 1.0) * self._speed(reference)
        w = 0.0
        if self._cone.pull:
            w = reference.bend * speed + self._cone.pull * off_axis
            w = clip(w, -self._limits.angular.top, self._limits.angular.top)
            cruise = min(cruise, self._limits.speed_while_turning(w, direction))
        return (direction * cruise, w), direction

    def safe_bearings(self, x: Vector) -> list[tuple[float, float]]:
        reference = _as_reference(x)
        axes = (0.0, pi) if self._limits.reverse else (0.0,)
        return [(reference.bearing + axis, self._half_angle(reference.distance)) for axis in axes]


def _as_reference(x: Vector) -> Reference:
    return x if isinstance(x, Reference) else along_line(x)


class Heading(Pair):
    """The final turn in place: `V = θ²`, no barrier, and `W` on the braking profile."""

    def __init__(self, limits: Limits) -> None:
        self._turn = _demanded(limits.angular)

    def evaluate(self, x: Vector) -> tuple[Lie, float, Sequence[Lie]]:
        theta = x[2]
        W = 2.0 * abs(theta) * self._turn.speed(abs(theta))
        return (theta * theta, 0.0, (0.0, 2.0 * theta)), W, ()


def driving_pair(s: RobotSettings, limits: Limits) -> DrivingPair:
    """Return the pair that the settings choose."""
    if s.pair == "cone":
        return Cone(s.cone, s.goal, s.profile, limits)
    return Corridor(s.corridor, s.goal, s.rates)
