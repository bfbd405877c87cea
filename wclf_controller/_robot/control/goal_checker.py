"""Decide whether the robot is at the goal. This is where `arrived` is declared."""

from math import inf
from typing import Literal

from ..._parameters.robot import GoalSettings
from ..base.base_model import BaseModel
from ..base.noise import Noise
from ..geometry import Pose
from ..stopwatch import Stopwatch
from .rest_detector import RestDetector

# Shares of the tolerances:
TURN_UNTIL = 0.4  # at which the final turn ends
_COARSEST_TURN = 0.8  # likewise, for a base whose smallest step is larger
_ARRIVAL = 0.85  # that arrival needs; the rest is left for noise
_DRIVE_AGAIN = 2.0  # at which the final turn is broken off

_HALF_A_STEP = 0.55  # of the base's smallest turn; one more would end farther from the heading
_LINGER = 1.0  # s within a tolerance after which no better is demanded
_HEAD_START = 0.06  # s by which the watch for rest begins early; it compares poses for longer

Judgement = Literal["arrived", "off position", "off heading", "not settled"]


class GoalChecker:
    """The drive and the turn end by the predicted pose, but arrival rests on the measured one."""

    def __init__(self, settings: GoalSettings, base_model: BaseModel) -> None:
        self.settings = settings
        self.doubt = Noise(0.0, 0.0)
        """The pose's own error. A miss by less is not worth another try."""
        self._base_model = base_model
        # A goal that is within tolerance from the start has nothing to drive or turn.
        self._near = Stopwatch(since=-inf)
        self._facing = Stopwatch(since=-inf)
        self._standing = Stopwatch()  # by the commands
        self._rest = RestDetector()
        self._position_share = _ARRIVAL
        self._heading_share = _ARRIVAL

    def note(self, time: float, distance: float, yaw: float) -> None:
        """Take in the predicted errors."""
        self._near.update(distance <= self.settings.xy_tolerance, time)
        facing = abs(yaw) <= self.settings.yaw_tolerance and not self.off_position(distance)
        self._facing.update(facing, time)

    def restart_clocks(self) -> None:
        """Count none of the time so far, because the robot has to try again."""
        self._near = Stopwatch()
        self._facing = Stopwatch()
        self._standing = Stopwatch()

    def accept_position(self, time: float, distance: float, stop_radius: float) -> bool:
        """Tell whether the drive may end. One that has lingered may then use all the tolerance."""
        lingering = self._near.elapsed(time) >= _LINGER
        least_share = stop_radius / self.settings.xy_tolerance
        self._position_share = 1.0 if lingering else max(_ARRIVAL, least_share)
        return lingering or distance <= stop_radius

    def off_position(self, distance: float) -> bool:
        """Tell whether the robot is too far away to go on with the final turn."""
        return distance - self.doubt.position > _DRIVE_AGAIN * self.settings.xy_tolerance

    def accept_heading(self, time: float, yaw: float, dt: float) -> bool:
        """Tell whether the final turn may end, and likewise."""
        tolerance = self.settings.yaw_tolerance
        lingering = self._facing.elapsed(time) >= _LINGER
        self._heading_share = 1.0 if lingering else _ARRIVAL
        half_a_step = _HALF_A_STEP * self._base_model.limits.angular.floor * dt
        enough = max(TURN_UNTIL * tolerance, min(half_a_step, _COARSEST_TURN * tolerance))
        return lingering or abs(yaw) <= enough

    def off_heading(self, yaw: float) -> bool:
        """Tell whether the final turn has to be taken up again."""
        return abs(yaw) - self.doubt.yaw > self._heading_share * self.settings.yaw_tolerance

    def has_stopped(self, time: float, told_to_stand: bool) -> bool:
        """Tell whether the base has had the time to answer a stop."""
        self._standing.update(told_to_stand, time)
        stopped = self._standing.elapsed(time) >= self._base_model.response_time - _HEAD_START
        if not stopped:
            self._rest.reset()
        return stopped

    def judge(self, time: float, error: Pose) -> Judgement | None:
        """Take in the measured pose, seen from the goal. Return `None` until it has settled."""
        goal, base_model = self.settings, self._base_model
        noise = base_model.noise
        errors = self._rest.add(time, error, base_model.estimate.lag, noise)
        waited = self._standing.elapsed(time) - base_model.response_time
        if errors is None or waited < goal.settle_time - 1e-6:
            return "not settled" if waited > goal.stall_timeout + goal.settle_time else None
        distance, angle = errors[0] - self.doubt.position, errors[1] - self.doubt.yaw
        if distance > _allowed(self._position_share, goal.xy_tolerance, noise.position):
            return "off position"
        if angle > _allowed(self._heading_share, goal.yaw_tolerance, noise.yaw):
            return "off heading"
        return "arrived"


def _allowed(share: float, tolerance: float, noise: float) -> float:
    """Return the measured error that still means a true one within the tolerance."""
    return min(share * tolerance, max(tolerance - noise, _ARRIVAL * tolerance))
