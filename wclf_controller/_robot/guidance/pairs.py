"""The unicycle's pairs. The state is `(x, y, θ)` in the goal's frame; the input is `(v, ω)`.

There is no drift, so every `L_f` is zero. docs/method.md derives the formulas.
"""

from collections.abc import Sequence
from math import atan2, cos, hypot, pi, sin

from ..._method.barrier import Barrier, all_of, any_of
from ..._method.pair import Lie, Pair, linear_rates
from ..._parameters.method import RateSettings
from ..._parameters.robot import (
    ConeSettings,
    CorridorSettings,
    GoalSettings,
    ProfileSettings,
    RobotSettings,
)
from ..._qp.problem import Vector
from ..base.limits import Limits, Profile
from ..geometry import wrap

_WIDEST = 1.0  # rad: the cone's half-angle at the goal itself, safely below π/2
_AIM = 1.75  # half-angles past an edge that recovery aims at; it then coasts to about the axis
_RUN_UP = 0.6  # rad outside the cone over which the pull toward cruise speed fades


def _demanded(profile: Profile) -> Profile:
    """Keep a row just short of the limit; on it, the QP's feasible set would be one point."""
    return profile._replace(top=0.99 * profile.top)


class DrivingPair(Pair):
    """A pair that brings the robot to within `latch` metres of the goal."""

    latch: float
    heading_weight: float

    def cruise(self, x: Vector) -> tuple[float, int]:
        """Return the speed that the cost pulls toward, and the sign it may have (0: either)."""
        return 0.0, 0


class Corridor(DrivingPair):
    """The paper's pair: `V = x² + y² + bθ²`, `h = min(δ − lat², x² + y² − 1.5²δ)`."""

    def __init__(self, corridor: CorridorSettings, goal: GoalSettings, rates: RateSettings) -> None:
        self.barrier = Barrier(all_of("corridor", "hole"), rates.active_tolerance)
        self.rates = linear_rates(rates)
        self.latch = goal.xy_tolerance
        self.heading_weight = corridor.heading_weight
        self._delta, self._rate = corridor.delta, rates.decrease

    def evaluate(self, x: Vector) -> tuple[Lie, float, Sequence[Lie]]:
        px, py, theta = x
        b, delta = self.heading_weight, self._delta
        lon, lat = px * cos(theta) + py * sin(theta), py * cos(theta) - px * sin(theta)
        r2 = px * px + py * py
        V = r2 + b * theta * theta
        pieces = (
            (delta - lat * lat, 0.0, (0.0, 2.0 * lat * lon)),
            (r2 - 1.5**2 * delta, 0.0, (2.0 * lon, 0.0)),
        )
        return (V, 0.0, (2.0 * lon, 2.0 * b * theta)), self._rate * V, pieces


class Cone(DrivingPair):
    """`V = r² + bθ²` and `h = min(φ − β, φ + β)`, where `β` is the goal's bearing.

    With reversing, `h` is the `max` of that cone and its mirror image.
    """

    def __init__(
        self, cone: ConeSettings, goal: GoalSettings, profile: ProfileSettings, limits: Limits
    ) -> None:
        ahead, behind = all_of("left", "right"), all_of("rear right", "rear left")
        self.barrier = Barrier(any_of(ahead, behind) if limits.reverse else ahead, hold_all=True)
        self.latch = 0.4 * goal.xy_tolerance
        self.heading_weight = (0.1 * self.latch) ** 2
        self._half_angle, self._flare = cone.half_angle, 0.3 * goal.xy_tolerance
        self._decrease, self._reverse = cone.decrease, limits.reverse
        self._linear, self._turn = limits.linear, _demanded(limits.angular)
        # Within the cone, allow a swing that full braking can catch. The longer reaction time
        # starts the steering early and gently, which keeps noise out of the turn rate.
        self._swing = limits.angular._replace(
            top=2.0 * limits.angular.top,
            braking=limits.angular.braking / profile.braking,
            reaction=1.5 * limits.angular.reaction,
            floor=0.0,
        )

    def _polar(self, x: Vector) -> tuple[float, float, float]:
        """Return `r`, `β` and the half-angle `φ(r)`."""
        px, py, theta = x
        r = hypot(px, py) or 1e-12
        widening = (_WIDEST - self._half_angle) * self._flare / (self._flare + r)
        return r, wrap(atan2(-py, -px) - theta), self._half_angle + widening

    def evaluate(self, x: Vector) -> tuple[Lie, float, Sequence[Lie]]:
        r, beta, phi = self._polar(x)
        b, theta = self.heading_weight, x[2]
        r_v = -cos(beta)  # ṙ = r_v·v
        beta_v = sin(beta) / r  # β̇ = beta_v·v − ω
        phi_v = r_v * (self._half_angle - phi) / (self._flare + r)
        left, right = (phi_v - beta_v, 1.0), (phi_v + beta_v, -1.0)
        pieces = [(phi - beta, 0.0, left), (phi + beta, 0.0, right)]
        if self._reverse:
            rear = wrap(beta + pi)
            pieces += [(phi - rear, 0.0, left), (phi + rear, 0.0, right)]
        W = 2.0 * r * self._decrease * self._linear.speed(r)
        return (r * r + b * theta * theta, 0.0, (2.0 * r * r_v, 2.0 * b * theta)), W, pieces

    def least_rate(self, h: float, inside: bool) -> float:
        """Brake toward an edge; from beyond one, turn on the braking profile."""
        return -self._swing.speed(h) if inside else self._turn.speed(_AIM * self._half_angle - h)

    def cruise(self, x: Vector) -> tuple[float, int]:
        r, beta, phi = self._polar(x)
        direction, off = 1, abs(beta)
        if self._reverse and off > 0.5 * pi:
            direction, off = -1, pi - off
        share = 1.0 if off <= phi else max(0.0, 1.0 - (off - phi) / _RUN_UP)
        return direction * share * self._linear.speed(r), direction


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
