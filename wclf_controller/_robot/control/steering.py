"""The one QP: a pair's rows, the base's limits and the obstacle rows."""

from cmath import phase
from math import ceil, copysign, cos, hypot, inf

import numpy as np

from ..._method.law import Step, Verdict, make_law
from ..._method.pair import Pair
from ..._parameters.robot import RobotSettings
from ..._qp.problem import Problem, Row, Vector
from ..base.base_model import BaseModel
from ..base.footprint import footprint_of
from ..base.limits import Profile
from ..geometry import STOP, Pose, clip, compose, position, to_frame
from ..obstacles.constraints import BRAKING_SHARE, Disc, ObstacleConstraints
from ..obstacles.obstacle_map import ObstacleMap
from ..obstacles.stopping import STOPPING_SHARE, Stop
from ..stopwatch import Stopwatch

_PREDICTION_ERROR = 0.12  # share of the way to the rest pose by which that may be off
_NOTICING = 0.4  # s from something coming into range until it has a row
_CRAWL = 0.015  # m/s below which a robot counts as held
_SLOW_TURN = 0.15  # rad/s, likewise
_CREEP = 0.05  # m/s that dirt on the lidar always leaves to the robot
_CENTRE_MOVED = 0.001  # m that are worth a new outline
_MOST_ROWS = 8  # in one step, which bounds its time


class Steering:
    """Of hundreds of obstacle rows, few bind. Each that an answer breaks is added, until none is.

    The result is that of the QP with all rows. If it takes too many, the robot brakes.
    """

    def __init__(self, settings: RobotSettings, base_model: BaseModel) -> None:
        self._base_model = base_model
        self._constraints: ObstacleConstraints | None = None
        self._safety_rows: list[Row] = []  # those that always apply, and outrank the pair's
        self._time = 0.0
        self._limited_at = -inf
        self._held = Stopwatch()
        self.configure(settings)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings, all or none of them."""
        self.law = make_law(settings.law)
        self._settings = settings
        self._body = footprint_of(settings.body)
        self._centre = 0j
        self.footprint = self._body
        """The outline as seen from the turning centre."""

    @property
    def held_for(self) -> float:
        """Seconds for which the obstacle rows have kept the robot from moving."""
        return max(0.0, self._held.elapsed(self._time))

    def limited_within(self, seconds: float) -> bool:
        """Tell whether an obstacle row has changed an answer that recently."""
        return self._time - self._limited_at <= seconds

    def prepare(self, time: float, dt: float, pose: Pose, obstacle_map: ObstacleMap) -> Pose:
        """Set up the safety rows for the measured `pose`, and return the rest pose."""
        base_model = self._base_model
        self._time = time
        centre, remaining = base_model.centre_pose(pose), base_model.remaining()
        rest = compose(centre, remaining)
        if abs(base_model.response.centre - self._centre) > _CENTRE_MOVED:
            self._centre = base_model.response.centre
            self.footprint = self._body.about(self._centre)
        self._constraints = None
        self._safety_rows = self._within_sight(obstacle_map.sight, remaining, dt)
        self._safety_rows += self._within_sight(
            obstacle_map.lidar.ignored_ahead, remaining, dt, _CREEP
        )
        if obstacle_map.static.exit is not None:  # the map's points are off, so forbid going deeper
            bearing = phase(to_frame(pose, obstacle_map.static.exit))
            self._safety_rows.append(Row((cos(bearing), 0.0), 0.0))
        points, discs = obstacle_map.solid, obstacle_map.moving_discs(time, with_suspects=True)
        self._safety_rows += self._stopping(rest, [disc for disc in discs if disc.velocity], dt)
        if len(points) or discs:
            braking, pending = self._braking(dt), hypot(remaining[0], remaining[1])
            swing = self._lever * abs(remaining[2])
            margin = self._settings.obstacles.margin + _PREDICTION_ERROR * (pending + swing)
            travel = max(braking.distance(self._fastest(dt)), pending)
            points = points[
                np.abs(points - position(rest)) < self.footprint.outer + margin + travel
            ]
            if len(points) or discs:
                self._constraints = ObstacleConstraints(
                    rest, points, discs, self.footprint, margin, braking, base_model.coasting
                )
            if self._runs_over(centre, remaining, points):
                self._safety_rows.append(Row((-copysign(1.0, remaining[0]), 0.0), 0.0))
        return rest

    def bound_reversing(self, free: float, dt: float) -> None:
        """Add a safety row for this step: stop within `free` metres behind the rest pose."""
        if free < inf:
            self._safety_rows.append(Row((1.0, 0.0), -self._braking(dt).speeds(max(free, 1e-9))))

    def solve(self, pair: Pair, x: Vector, problem: Problem, in_commands: bool = False) -> Step:
        """Return the law's answer under all safety rows, as a motion or `in_commands`."""
        constraints, rows = self._constraints, list(self._safety_rows)
        if in_commands:
            gains = self._base_model.response.gains()
            rows = [row._replace(coefficients=(row.coefficients @ gains).tolist()) for row in rows]
            constraints = constraints and constraints.restated(gains)
        if constraints and (row := constraints.most_violated(_within(problem, problem.target))):
            rows.append(row)
        step = self.law.step(pair, x, problem, rows)
        while step.verdict is not Verdict.OBSTACLE_GAVE_WAY and len(rows) <= _MOST_ROWS:
            row = constraints.most_violated(step.u) if constraints else None
            if row is None or row in rows:
                break
            rows.append(row)
            step = self.law.step(pair, x, problem, rows)
        else:  # brake: standing still meets every row
            u = self.law.hard(problem._replace(target=STOP), []) or _within(problem, STOP)
            step = step._replace(u=u, verdict=Verdict.OBSTACLE_GAVE_WAY)
        self._note(
            step,
            limited=len(rows) > len(self._safety_rows) or any(map(_nearly_shut, self._safety_rows)),
        )
        return step

    @property
    def _lever(self) -> float:
        """The metres that the outline moves for each radian of a turn; a disc's does not."""
        return self.footprint.outer if len(self.footprint.corners) else 0.0

    def _braking(self, dt: float) -> Profile:
        """Return the profile `α(h)` of the obstacle rows, for the weakest point of the outline."""
        limits = self._base_model.limits
        braking = limits.linear.braking
        if self._lever:
            braking = min(braking, limits.angular.braking * self._lever)
        reaction = max(limits.linear.reaction, 2.0 * dt) + self._base_model.unforeseen_delay
        return Profile(limits.linear.top, BRAKING_SHARE * braking, reaction)

    def _stopping(self, rest: Pose, people: list[Disc], dt: float) -> list[Row]:
        """Return rows that let the robot stop before it drives into anyone who moves."""
        if not people:
            return []
        base_model = self._base_model
        limits, response = base_model.limits, base_model.response
        braking = self._braking(dt)._replace(braking=STOPPING_SHARE * limits.linear.braking)
        radius = self.footprint.outer + self._settings.obstacles.margin
        stop = Stop(rest, radius, braking, response.delay + response.lag)
        senses = (1.0, -1.0) if limits.reverse else (1.0,)
        rows = (stop.row(base_model.motion[0], sense, dt, people) for sense in senses)
        return [row for row in rows if row]

    def _within_sight(
        self, sight: float, remaining: Pose, dt: float, least: float = 0.0
    ) -> list[Row]:
        """Return rows that let the robot stop for whatever shows up `sight` metres away."""
        if sight == inf:
            return []
        braking = self._braking(dt)
        reach = self.footprint.outer + self._settings.obstacles.margin + abs(remaining[0])
        reaction = braking.reaction + _NOTICING + self._settings.lidar.delay
        speed = braking._replace(reaction=reaction).speeds(max(sight - reach, 1e-9))
        return [Row((sign, 0.0), -max(speed, least)) for sign in (1.0, -1.0) if speed < braking.top]

    def _fastest(self, dt: float) -> float:
        """Return the greatest speed in m/s that any part of the outline can have after `dt`."""
        limits, (v, w) = self._base_model.limits, self._base_model.motion
        turn_rate = min(abs(w) + limits.w_rate * dt, limits.w_max)
        return min(abs(v) + limits.v_rate * dt, limits.v_max) + self._lever * turn_rate

    def _note(self, step: Step, limited: bool) -> None:
        limits = self._base_model.limits
        slow = abs(step.u[0]) < max(_CRAWL, limits.linear.floor)
        held = limited and slow and abs(step.u[1]) < max(_SLOW_TURN, limits.angular.floor)
        self._held.update(held, self._time)
        if limited:
            self._limited_at = self._time

    def _runs_over(self, centre: Pose, remaining: Pose, points: np.ndarray) -> bool:
        """Tell whether a point lies between here and the rest pose, where the rows miss it."""
        count = ceil(hypot(remaining[0], remaining[1]) / self.footprint.inner - 0.5)
        for index in range(1, count + 1):
            x, y, yaw = (value * index / count for value in remaining)
            if self.footprint.contains(to_frame(compose(centre, (x, y, yaw)), points)).any():
                return True
        return False


def _within(problem: Problem, motion: Vector) -> Vector:
    return list(map(clip, motion, problem.lower, problem.upper))


def _nearly_shut(row: Row) -> bool:
    return row.lower > -_CRAWL
