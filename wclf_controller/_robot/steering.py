"""The one QP: a pair's rows, the base's limits and the obstacle rows."""

from math import ceil, hypot, inf

import numpy as np

from .._method.law import Step, Verdict, make_law
from .._method.pair import Pair
from .._parameters.robot import RobotSettings
from .._qp.problem import Problem, Row, Vector
from .base.chassis import Chassis
from .base.footprint import footprint_of
from .base.limits import clip
from .geometry import Pose, compose, position, to_frame
from .sensing.clearance import Clearance, Disc

_BRAKING_SHARE = 0.7  # of planned braking; turning brings new points ahead, which needs a reserve
_MOST_ROWS = 8


class Steering:
    """Of hundreds of obstacle rows, few bind. Each that an answer breaks is added, until none is.

    The result is that of the QP with all rows.
    """

    def __init__(self, settings: RobotSettings, chassis: Chassis) -> None:
        self._chassis = chassis
        self._clearance: Clearance | None = None
        self._time = 0.0
        self._limited_at, self._held_since = -inf, inf
        self.configure(settings)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings, all or none of them."""
        self.law = make_law(settings.law)
        self._body, self._margin = footprint_of(settings.body), settings.obstacles.margin
        self._centre, self.footprint = 0j, self._body
        """The outline as seen from the turning centre."""

    @property
    def held_for(self) -> float:
        """Seconds for which the obstacle rows have kept the robot from moving."""
        return max(0.0, self._time - self._held_since)

    def limited_within(self, seconds: float) -> bool:
        """Tell whether an obstacle row has changed an answer that recently."""
        return self._time - self._limited_at <= seconds

    def prepare(
        self, time: float, dt: float, pose: Pose, points: np.ndarray, discs: list[Disc]
    ) -> Pose:
        """Set up the obstacle rows for the measured `pose`, and return the rest pose."""
        chassis, self._time = self._chassis, time
        centre, remaining = chassis.centre_pose(pose), chassis.remaining()
        rest, self._clearance = compose(centre, remaining), None
        if abs(chassis.response.centre - self._centre) > 0.001:
            self._centre = chassis.response.centre
            self.footprint = self._body.about(self._centre)
        if not (len(points) or discs):
            return rest
        limits, footprint = chassis.limits, self.footprint
        braking = limits.linear
        if len(footprint.corners):
            corner_braking = limits.angular.braking * footprint.outer
            braking = braking._replace(braking=min(braking.braking, corner_braking))
        braking = braking._replace(
            braking=_BRAKING_SHARE * braking.braking,
            reaction=max(braking.reaction, 2.0 * dt) + chassis.unforeseen_delay,
        )
        fastest = min(abs(chassis.motion[0]) + limits.v_rate * dt, limits.v_max)
        if len(footprint.corners):
            fastest += footprint.outer * min(
                abs(chassis.motion[1]) + limits.w_rate * dt, limits.w_max
            )
        pending = hypot(remaining[0], remaining[1])
        reach = footprint.outer + self._margin + max(braking.distance(fastest), pending)
        points = points[np.abs(points - position(rest)) < reach]
        if len(points) or discs:
            self._clearance = Clearance(rest, points, discs, footprint, self._margin, braking)
            if self._runs_over(centre, remaining, points):
                self._clearance.forbid(1.0 if remaining[0] >= 0.0 else -1.0)
        return rest

    def solve(self, pair: Pair, x: Vector, problem: Problem, in_commands: bool = False) -> Step:
        """Return the law's answer under all obstacle rows, as a motion or `in_commands`."""
        rows = list[Row]()
        if self._clearance and in_commands:
            self._clearance.restate(self._chassis.response.gains())
        clearance, guess = self._clearance, list(map(clip, problem.target, *problem[2:4]))
        if clearance and (row := clearance.most_violated(guess)):
            rows.append(row)
        step = self.law.step(pair, x, problem, rows)
        while clearance and (row := clearance.most_violated(step.u)):
            if row in rows or step.verdict is Verdict.OBSTACLE_GAVE_WAY:
                break
            rows.append(row)
            if len(rows) > _MOST_ROWS:  # brake: standing still meets every row
                brake = list(map(clip, (0.0, 0.0), problem.lower, problem.upper))
                u = self.law.hard(problem._replace(target=brake), []) or brake
                step = step._replace(u=u, verdict=Verdict.OBSTACLE_GAVE_WAY)
                break
            step = self.law.step(pair, x, problem, rows)
        self._note(step, bool(rows))
        return step

    def _note(self, step: Step, limited: bool) -> None:
        limits = self._chassis.limits
        slow = abs(step.u[0]) < max(0.015, limits.linear.floor)
        held = limited and slow and abs(step.u[1]) < max(0.15, limits.angular.floor)
        self._limited_at = self._time if limited else self._limited_at
        self._held_since = min(self._held_since, self._time) if held else inf

    def _runs_over(self, centre: Pose, remaining: Pose, points: np.ndarray) -> bool:
        """Tell whether a point lies between here and the rest pose, where the rows miss it."""
        count = ceil(hypot(remaining[0], remaining[1]) / self.footprint.inner - 0.5)
        for index in range(1, count + 1):
            x, y, yaw = (value * index / count for value in remaining)
            if self.footprint.contains(to_frame(compose(centre, (x, y, yaw)), points)).any():
                return True
        return False
