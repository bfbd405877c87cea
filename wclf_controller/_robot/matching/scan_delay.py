"""Learn how much older the scans are than their stamps, from the turns that they show."""

from math import inf

import numpy as np

from ..localisation.pose_history import PoseHistory

_DELAYS = 0.02 * np.arange(-15, 31)  # s
_NOISE = 0.01  # rad by which the wheels and a match disagree on any turn
_SHARE = 0.05  # of the turn, on top of that
_KEPT = 0.9  # share of the scores that each telling scan leaves
_LEAD = 6.0  # in score, that another delay needs; two scans at least
_GENTLE = 0.8  # rad/s; a body that slips in a brisker turn lags just as a late scan does
_SLIDING = 1.0  # s for which it may go on sliding after that


class ScanDelay:
    """A late scan lags by the turn of that time, which would look like slip and delay the steering.

    Each delay is scored by how well the wheels' turn, taken that much earlier, fits the scans'.
    """

    def __init__(self) -> None:
        self.seconds = 0.0
        """On top of `obstacles.scan_delay`."""
        self._scores = np.zeros(len(_DELAYS))
        self._last: tuple[float, float, np.ndarray] | None = None
        self._calm_from = -inf

    def skip(self) -> None:
        """Compare the next scan with none."""
        self._last = None

    def add(self, time: float, heading: float, age: float, history: PoseHistory) -> None:
        """Take in a matched heading, of a scan that was taken to be `age` seconds old."""
        headings = history.at(age - self.seconds + _DELAYS)[2]
        last, self._last = self._last, (time, heading, headings)
        if last is None:
            return
        turns = np.angle(np.exp(1j * (headings - last[2])))
        if np.abs(turns).max() > _GENTLE * (time - last[0]):
            self._calm_from = time + _SLIDING
        if time < self._calm_from or np.ptp(turns) < 2.0 * _NOISE:
            return
        seen = np.angle(np.exp(1j * (heading - last[1])))
        misfits = (turns - seen) / (_NOISE + _SHARE * abs(seen))
        self._scores = _KEPT * self._scores + np.log1p(misfits**2)
        if np.interp(self.seconds, _DELAYS, self._scores) > self._scores.min() + _LEAD:
            self.seconds = float(_DELAYS[self._scores.argmin()])
