"""One goal from the many that a detector sends."""

from collections import deque
from math import hypot

import numpy as np

from ..._parameters.robot import GoalSettings
from ..geometry import ORIGIN, Pose, relative, wrap

_LEAST, _MOST = 4, 100  # goals from which noise is judged, and that are averaged
_MEDIAN_BEND = 1.65  # the median of |second difference|, over the deviation of white noise
_SMOOTH = 0.5  # that median over the one of |first difference|, in motion; noise has 1.7
_SIGMAS = 4.5  # by which two means of a goal that stands may differ
_NOISIEST = 2.0  # tolerances of noise, beyond which these are different goals
_DOUBT = 3.0  # standard errors


class GoalFilter:
    """Averages the goals that scatter round one pose. One that moves smoothly passes as it is."""

    def __init__(self) -> None:
        self.doubt = 0.0, 0.0
        """The metres and radians by which the last answer may be off."""
        self._goals: deque[Pose] = deque(maxlen=_MOST)
        self._frame = ""
        self._answer = ORIGIN

    def add(self, goal: Pose, frame: str, settings: GoalSettings, held: bool) -> Pose:
        """Take in a goal, in a frame that does not move with the robot. Return the one to go to.

        One that is `held` moves only beyond doubt, so that the robot can come to rest at it.
        """
        if frame != self._frame:
            self._goals.clear()
        self._frame = frame
        self._goals.appendleft(goal)
        xs, ys, yaws = np.array(self._goals).T
        x, x_error = _mean(xs, settings.xy_tolerance)
        y, y_error = _mean(ys, settings.xy_tolerance)
        yaw, yaw_error = _mean(np.unwrap(yaws), settings.yaw_tolerance)
        mean = x, y, wrap(yaw)
        self.doubt = _DOUBT * hypot(x_error, y_error), _DOUBT * yaw_error
        ahead, aside, turn = relative(self._answer, mean)
        if not held or hypot(ahead, aside) > self.doubt[0] or abs(turn) > self.doubt[1]:
            self._answer = mean
        return self._answer


def _mean(values: np.ndarray, tolerance: float) -> tuple[float, float]:
    """Return the mean of the newest values whose confidence intervals meet, and its error."""
    if len(values) < _LEAST:
        return float(values[0]), 0.0
    step, bend = (float(np.median(np.abs(np.diff(values, order)))) for order in (1, 2))
    noise = bend / _MEDIAN_BEND
    if bend <= _SMOOTH * step or noise > _NOISIEST * tolerance:
        return float(values[0]), 0.0
    counts = np.arange(1, len(values) + 1)
    means, errors = np.cumsum(values) / counts, noise / np.sqrt(counts)
    lows, highs = means - _SIGMAS * errors, means + _SIGMAS * errors
    moved = np.maximum.accumulate(lows) > np.minimum.accumulate(highs)
    if not moved.any():
        return float(means[-1]), float(errors[-1])
    # The mean would lag, so the end of a line through the newer half of those stands in for it.
    count = int(moved.argmax()) // 2 + 1
    weights = (4.0 * count + 4.0 - 6.0 * counts[:count]) / (count * (count + 1.0))
    return float(weights @ values[:count]), noise * float(np.linalg.norm(weights))
