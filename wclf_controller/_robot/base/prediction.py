"""The rest pose: where the robot would stop if all commands were zero from now on."""

from bisect import bisect
from math import exp

from ..geometry import STOP, Command, Pose, along_arc, compose, movement, relative, wrap
from .command_log import SLOT, CommandLog
from .response import Response

_HINDSIGHT = 2.3  # s beyond the delay for which poses are kept: a repeated one may be that old
_SETTLED = 5.0  # lags after which under 1% of a command is still to come


class Predictor:
    """A Smith predictor: a model of the base that runs without the delay.

    What the model has done in the last `delay` seconds, the base has yet to do. After that it
    coasts for `lag` times its speed. The rest pose then advances and turns at the rate of the
    command itself, so the pair and its rows apply to it whatever the delay and the lag. It also
    slides a little sideways, which `ObstacleConstraints` allows for.
    """

    def __init__(self, response: Response, log: CommandLog, hindsight: float = _HINDSIGHT) -> None:
        """Replay as much of the `log` as has had an effect in the last `hindsight` seconds."""
        self.response = response
        self.velocity = STOP
        """The speed and turn rate that the base will have after the delay."""
        self._times = [0.0]
        self._poses: list[Pose] = [(0.0, 0.0, 0.0)]
        count = int((response.delay + hindsight + _SETTLED * response.lag) / SLOT)
        speeds, turns = (values[:count][::-1].tolist() for values in log.slots())
        for command in zip(speeds, turns):
            self.hold(command, SLOT)

    def hold(self, command: Command, duration: float) -> None:
        """Advance the model: `lag·ṡ = motion(command) − s` for both speeds, solved exactly."""
        lag = self.response.lag
        times = self._times
        poses = self._poses
        v, w = self.response.motion(command)
        excess_v, excess_w = self.velocity[0] - v, self.velocity[1] - w
        kept = exp(-duration / lag) if lag else 0.0
        spent = lag * (1.0 - kept)
        self.velocity = v + kept * excess_v, w + kept * excess_w
        length, turn = v * duration + spent * excess_v, w * duration + spent * excess_w
        times.append(times[-1] + duration)
        poses.append(along_arc(poses[-1], length, turn))
        while times[1] < times[-1] - self.response.delay - _HINDSIGHT:
            del times[0], poses[0]

    def remaining(self) -> Pose:
        """Return the rest pose as seen from the present pose of the turning centre."""
        lag, (v, w) = self.response.lag, self.velocity
        rest = along_arc(self._poses[-1], lag * v, lag * w)
        return relative(self._pose_at(self.response.delay), rest)

    def recent(self, span: float) -> tuple[float, float]:
        """Return the metres and radians that the base should have moved in the last `span` s."""
        delay = self.response.delay
        moved = movement(self._pose_at(delay + span), self._pose_at(delay), span)
        return moved.ahead, moved.turn

    def reckon(self, pose: Pose, span: float) -> Pose:
        """Return where the last `span` seconds should have taken the odometry from `pose`."""
        centre = self.response.centre
        moved = along_arc(compose(pose, (centre.real, centre.imag, 0.0)), *self.recent(span))
        return compose(moved, (-centre.real, -centre.imag, 0.0))

    def _pose_at(self, age: float) -> Pose:
        times, time = self._times, self._times[-1] - age
        index = min(max(bisect(times, time), 1), len(times) - 1)
        before, after = self._poses[index - 1], self._poses[index]
        share = max(0.0, (time - times[index - 1]) / (times[index] - times[index - 1]))
        return (
            before[0] + share * (after[0] - before[0]),
            before[1] + share * (after[1] - before[1]),
            before[2] + share * wrap(after[2] - before[2]),
        )
