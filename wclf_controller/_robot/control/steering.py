"""The one QP: a pair's rows, the base's limits and the rows of the safety barriers."""

from math import hypot, inf

import numpy as np

from ..._method.law import Step, Verdict, make_law
from ..._method.pair import Pair
from ..._parameters.robot import RobotSettings
from ..._qp.problem import Problem, Row, Vector
from ..barriers import BARRIERS
from ..barriers.barrier import Barrier, Rows, Situation
from ..base.base_model import BaseModel
from ..base.footprint import footprint_of
from ..base.learning.slowdown import LEAST_DROP
from ..base.limits import BRAKING_SHARE, Profile
from ..geometry import STOP, Pose, clip, compose
from ..stopwatch import Stopwatch
from ..world.world import World

_PREDICTION_ERROR = 0.12  # share of the way to the rest pose by which that may be off
_CRAWL = 0.015  # m/s below which a robot counts as held
_SLOW_TURN = 0.15  # rad/s, likewise
_CENTRE_MOVED = 0.001  # m that are worth a new outline
_MOST_ROWS = 8  # in one step, which bounds its time
_TOLERANCE = 1e-6  # m/s by which a row may be exceeded


class Steering:
    """Of hundreds of safety rows, few bind. Each that an answer breaks is added, until none is.

    The result is that of the QP with all rows. If it takes too many, the robot brakes.
    """

    def __init__(self, settings: RobotSettings, base_model: BaseModel) -> None:
        self.hindrance = ""
        """What has last changed an answer, in a barrier's words."""
        self._base_model = base_model
        self._rows: list[tuple[Barrier, Rows]] = []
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
        """Seconds for which the safety rows have kept the robot from moving."""
        return max(0.0, self._held.elapsed(self._time))

    def limited_within(self, seconds: float) -> bool:
        """Tell whether a safety row has changed an answer that recently."""
        return self._time - self._limited_at <= seconds

    def prepare(self, time: float, dt: float, pose: Pose, world: World) -> Pose:
        """Set up the safety rows for the measured `pose`, and return the rest pose to steer.

        A slowed base will stop short of the one that the rows hold at, unless it is let go.
        """
        self._time = time
        now = self._situation(time, dt, pose, world)
        self._rows = [(barrier, rows) for barrier in BARRIERS if len(rows := barrier.rows(now))]
        share, (x, y, yaw) = self._base_model.slowdown.share, now.remaining
        return compose(now.pose, (share * x, share * y, share * yaw))

    def solve(self, pair: Pair, x: Vector, problem: Problem, in_commands: bool = False) -> Step:
        """Return the law's answer under all safety rows, as a motion or `in_commands`."""
        gains = self._base_model.response.gains() if in_commands and self._rows else None
        first = self._most_violated(_within(problem, problem.target), gains)
        rows = [first] if first else []
        step = self.law.step(pair, x, problem, rows)
        while step.verdict is not Verdict.OBSTACLE_GAVE_WAY and len(rows) <= _MOST_ROWS:
            row = self._most_violated(step.u, gains)
            if row is None or row in rows:
                break
            rows.append(row)
            step = self.law.step(pair, x, problem, rows)
        else:  # brake: standing still meets every row
            u = self.law.hard(problem._replace(target=STOP), []) or _within(problem, STOP)
            step = step._replace(u=u, verdict=Verdict.OBSTACLE_GAVE_WAY)

        limits = self._base_model.limits
        slow = abs(step.u[0]) < max(_CRAWL, limits.linear.floor)
        slow &= abs(step.u[1]) < max(_SLOW_TURN, limits.angular.floor)
        self._held.update(bool(rows) and slow, self._time)
        self._limited_at = self._time if rows else self._limited_at
        return step

    def _situation(self, time: float, dt: float, pose: Pose, world: World) -> Situation:
        base, limits = self._base_model, self._base_model.limits
        if abs(base.centre - self._centre) > _CENTRE_MOVED:
            self._centre = base.centre
            self.footprint = self._body.about(self._centre)
        footprint = self.footprint
        centre, remaining = base.centre_pose(pose), base.remaining()
        lever = footprint.outer if len(footprint.corners) else 0.0  # a disc's outline never swings
        pending = hypot(remaining[0], remaining[1])
        margin = self._settings.obstacles.margin + _PREDICTION_ERROR * (
            pending + lever * abs(remaining[2])
        )

        weakest = min(limits.linear.braking, limits.angular.braking * lever if lever else inf)
        reaction = max(limits.linear.reaction, 2.0 * dt) + base.unforeseen_delay
        # A base that seems weak may be held by a safety field, which can let go at any time.
        gain, in_flight = base.response.speed_gain, base.response.delay + base.response.lag
        if gain < 1.0 - LEAST_DROP:
            weakest, reaction = gain * weakest, (reaction + in_flight) / gain - in_flight
        braking = Profile(limits.linear.top, BRAKING_SHARE * weakest, reaction)
        fastest = min(abs(base.motion[0]) + limits.v_rate * dt, limits.v_max)
        fastest += lever * min(abs(base.motion[1]) + limits.w_rate * dt, limits.w_max)
        reach = footprint.outer + margin + max(braking.distance(fastest), pending)
        poses = centre, remaining, compose(centre, remaining)
        return Situation(
            world, self._settings, base, time, dt, *poses, footprint, margin, braking, reach
        )

    def _most_violated(self, u: Vector, gains: np.ndarray | None) -> Row | None:
        """Return the row that `u` breaks by the greatest factor. The motion is `gains·u`."""
        motion = u if gains is None else gains @ u
        worst, found = 1.0, None
        for barrier, rows in self._rows:
            factors = (rows[:, :2] @ motion) / (rows[:, 2] + _TOLERANCE)
            if factors[index := factors.argmax()] > worst:
                worst, found = factors[index], rows[index]
                self.hindrance = barrier.hindrance
        if found is None:
            return None
        coefficients, bound = found[:2] if gains is None else found[:2] @ gains, float(found[2])
        return Row((-coefficients).tolist(), -bound if bound > 0.1 * _TOLERANCE else 0.0)


def _within(problem: Problem, motion: Vector) -> Vector:
    return list(map(clip, motion, problem.lower, problem.upper))
