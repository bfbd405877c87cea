"""Tell a base that is slowed from outside, as by a safety field, from one that is weak."""

from collections import deque

import numpy as np

from ...geometry import Command, Movement
from ..noise import Noise
from .learner import STRONG, Learner

_WINDOW = 3  # samples that are averaged
_SPAN = 2 * _WINDOW  # samples of which the base may be answering any, if its delay is misjudged
LEAST_DROP = 0.12  # share of the speed; a smaller change is the floor's or the battery's
_OUTRUN = 1.25  # times the expected speed
_SIGMAS = 2.0
_VEER = 0.05  # share of the other speed that may show in a slowed one


class Slowdown:
    """A field shrinks the speed, the turn rate or both, at once. It never adds to either.

    Only a strong command can show that, because a dead band shrinks the weak ones too. The learner
    then returns to what it knew when the base last obeyed. A field that is there from the start
    shows only as it ends, and the learner starts anew.
    """

    def __init__(self, learner: Learner) -> None:
        self.share = 1.0
        """Of the expected motion that the base makes: exactly 1 unless it is slowed."""
        self._learner = learner
        self._obeying = learner.knowledge
        self._arms = np.array([1.0, learner.estimate.half_track])  # from speeds to the wheels'
        self._expected: deque[np.ndarray] = deque(maxlen=_SPAN)
        self._seen: deque[np.ndarray] = deque(maxlen=_WINDOW)

    def update(self, command: Command, expected: Movement, seen: Movement, noise: Noise) -> None:
        """Take in one sample, and the command that is in force."""
        learner, scale = self._learner, self._arms / seen.span
        self._expected.append(scale * (expected.ahead, expected.turn))
        self._seen.append(scale * (seen.ahead, seen.turn))
        model = np.array([self._arms * learner.estimate.motion(command), *self._expected])
        # Real odometry loses a sample now and then, or counts part of one with the next.
        averages = np.array([np.median(self._seen, axis=0), np.mean(self._seen, axis=0)])
        blur = _SIGMAS * scale * noise / 2.0  # a median of three has half the noise of one
        least = np.abs(averages).min(axis=0) - blur
        if learner.trusted and self._outruns(least, np.abs(model).max(axis=0)):
            learner.restart()
            self.share, self._obeying = 1.0, learner.knowledge
            return

        # The learner may have taken in some of a slowdown already.
        model *= self._obeying.estimate.gains().diagonal() / learner.estimate.gains().diagonal()
        wanted = np.median(model[-len(self._seen) :], axis=0)
        sense = np.copysign(1.0, wanted)
        got, wanted = (sense * averages).max(axis=0), sense * wanted
        strong = wanted > STRONG
        telling = strong if strong.any() else wanted > 2.0 * blur
        surely = np.where(strong, np.minimum(blur, 0.5 * LEAST_DROP * wanted), blur)
        usual = 1.0 - np.maximum(LEAST_DROP, self._obeying.doubt)
        slack = blur + _VEER * wanted[::-1]
        short = strong & (got + blur < usual * (sense * model).min(axis=0))
        if telling.any() and (got > usual * wanted + surely)[telling].all():
            self.share, self._obeying = 1.0, learner.knowledge
        elif strong.any() and ((got < -slack) | (got > _OUTRUN * wanted + slack)).any():
            self.share = 1.0
        elif short.any() and (got > 2.0 * blur).any():
            self.share = max(0.0, float((got[short] / wanted[short]).min()))
            learner.knowledge = self._obeying
        elif strong.any() and (got > 0.5 * (1.0 + self.share) * wanted)[strong].all():
            self.share = 1.0

    def _outruns(self, got: np.ndarray, expected: np.ndarray) -> bool:
        """Tell whether a base that has seemed weak does clearly more than that."""
        estimate, probe = self._learner.estimate, 2.0 * STRONG
        weak = estimate.gains().diagonal() * (probe - estimate.friction) * _OUTRUN < probe
        return bool((weak & (got > _OUTRUN * expected + 0.25 * STRONG)).any())
