"""Smooth a localiser's corrections on the way, and hold them still near the goal.

The robot's own pose is smooth and drifts; a localiser is true on average and jumps.
"""

from collections import deque
from math import hypot, inf
from statistics import median

from ..geometry import ORIGIN, Pose, compose, inverse, position, relative, wrap
from ..stopwatch import Stopwatch

_NEW_SHIFT = 0.004  # m; a smaller change of a transform is the odometry's own noise
_NEW_TURN = 0.01  # rad, likewise
_STEPS_KEPT = 15  # from which the localiser's usual step is found
_SAMPLE_DISTANCE = 0.25  # m of driving after which an unchanged transform counts as confirmed
_DRIVING = 0.01  # m between two samples that show the robot to be driving
_DRIFT = 0.01  # m that the odometry is expected to drift for each metre
_LEAST_GAIN = 0.05  # keeps the estimate following while the robot stands
_LEVER = 1.0  # m for each radian, when a turn and a shift are compared
_LEAST_JUMP = 0.17  # m; a smaller correction is never a relocalisation
_JUMP_STEPS = 2.5  # times the localiser's usual step, which a relocalisation has on top of that
_SURE_JUMP = 0.3  # m; a larger one always is, unless those steps alone are more
_HYSTERESIS = 0.7  # share of that down to which a jump lasts
_LASTING = 1.0  # s for which a jump has to last to move a goal that is held
_MATCH_GAIN = 0.5  # share of each that is taken
_MATCH_LASTS = 2.0  # s, since the next may fail by chance
_MOST_DRIFT = 0.02  # m for each metre, by which it then goes stale, until the localiser is truer


class FrameFilter:
    """The pose of one frame in the room.

    Corrections are measured where the robot is: at a far origin, a tiny turn is a large shift.
    """

    def __init__(self) -> None:
        self.estimate = ORIGIN
        self.drift = ORIGIN
        """The rigid motion that corrections have given the estimate, without relocalisations."""
        self._steps: deque[float] = deque(maxlen=_STEPS_KEPT)
        self._driving_steps: deque[float] = deque(maxlen=_STEPS_KEPT)
        self._sample = self._sampled_at = ORIGIN
        self._matched: Pose | None = None
        self._matched_at, self._matched_from = -inf, 0j
        self.relocalised = False
        """Whether the estimate has jumped since the map was last matched."""
        self.restart()

    @property
    def pose(self) -> Pose:
        """The estimate, unless a match with the map has bettered it."""
        return self._matched or self.estimate

    @property
    def doubt(self) -> float:
        """The metres by which that pose may be off: about half of the localiser's usual step."""
        return 0.5 * median(self._driving_steps or [0.0])

    def take_match(self, matched: Pose | None, robot: Pose, time: float) -> None:
        """Take in the pose that the map has shown, or that it has shown none."""
        if self.relocalised:
            self._matched, self.relocalised = None, False
        if matched:
            self._matched = _toward(self._matched or matched, matched, robot, _MATCH_GAIN)
            self._matched_at, self._matched_from = time, position(robot)

    def may_jump(self, time: float) -> bool:
        """Tell whether the localiser has jumped away from a held estimate, and may yet return."""
        return 0.0 <= self._jump.elapsed(time) < 2.0 * _LASTING

    def restart(self) -> None:
        """Take the next transform as it is. What is known of the noise stays."""
        self._count = 0
        self._jump = Stopwatch()

    def update(self, measured: Pose, robot: Pose, time: float, held: bool) -> None:
        """Take in the newest transform, which may be the last one again."""
        x, y, yaw = _correction(self.estimate, measured, robot)
        jumped = hypot(x, y, _LEVER * yaw) > self._least_jump()
        self._jump.update(jumped, time)
        if self._matched and not held and time > self._matched_at + _MATCH_LASTS:
            drift = _MOST_DRIFT * abs(position(robot) - self._matched_from)
            self._matched = self._matched if drift < self.doubt else None
        if jumped and (not held or self._jump.elapsed(time) >= _LASTING):
            self.restart()
        if not self._count:
            self.relocalised = jumped
            self.estimate = self._sample = measured
            self._sampled_at = robot
            self._count = 1
            return

        step_x, step_y, step_yaw = _correction(self._sample, measured, robot)
        shift = hypot(step_x, step_y)
        travel = hypot(*relative(self._sampled_at, robot)[:2])
        if shift < _NEW_SHIFT and abs(step_yaw) < _NEW_TURN and travel < _SAMPLE_DISTANCE:
            return
        self._sample = measured
        self._sampled_at = robot
        self._steps.append(hypot(shift, _LEVER * step_yaw))
        if travel > _DRIVING:  # in a turn, a pose that is a little late looks like noise
            self._driving_steps.append(self._steps[-1])
        if not held:
            self._count += 1
            noise = median(self._driving_steps or self._steps)
            gain = max(1.0 / self._count, _steady_gain(travel, noise))
            self._correct(_toward(self.estimate, measured, robot, gain))

    def _correct(self, estimate: Pose) -> None:
        motion = compose(estimate, inverse(self.estimate))
        self.drift = compose(motion, self.drift)
        self.estimate = estimate

    def _least_jump(self) -> float:
        """Return the correction that counts as a relocalisation, or as one that goes on."""
        step = median(self._steps) if self._steps else 0.0
        least = min(_LEAST_JUMP + _JUMP_STEPS * step, max(_SURE_JUMP, _JUMP_STEPS * step))
        return least * (_HYSTERESIS if self._jump.running else 1.0)


def _correction(old: Pose, new: Pose, robot: Pose) -> Pose:
    """Return how the robot's pose in a frame changes, if that frame lies at `new` and not `old`."""
    before, after = relative(old, robot), relative(new, robot)
    return after[0] - before[0], after[1] - before[1], wrap(after[2] - before[2])


def _toward(old: Pose, new: Pose, robot: Pose, gain: float) -> Pose:
    """Return the frame's pose that makes this share of that correction."""
    x, y, yaw = _correction(old, new, robot)
    before = relative(old, robot)
    after = before[0] + gain * x, before[1] + gain * y, before[2] + gain * yaw
    return new if gain == 1.0 else compose(robot, inverse(after))


def _steady_gain(travel: float, noise: float) -> float:
    """Return the gain at which a Kalman filter settles, for a drift that grows with `travel`.

    With an error `e`, each sample adds `2·e·drift` to the variance and takes `K·e²` from it,
    where `K ≈ e²/noise²`. Hence `K^1.5 = 2·drift/noise`.
    """
    drift = _DRIFT * travel
    if 2.0 * drift >= noise:
        return 1.0
    return max(_LEAST_GAIN, float((2.0 * drift / noise) ** (2.0 / 3.0)))
