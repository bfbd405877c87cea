"""Learn the base's response from the commands and the odometry's poses."""

from copy import copy
from typing import NamedTuple

import numpy as np

from ...geometry import Movement, clip
from ..command_log import SLOT, CommandLog
from ..noise import Noise
from ..response import Response
from .model_bank import MOST_DEAD_BAND, ModelBank

MOST_CENTRE = 0.15  # m ahead of or behind the odometry's origin
STRONG = 1.2 * MOST_DEAD_BAND  # m/s of a wheel's command that every dead band lets through
_MEMORY = 400.0  # samples with a changing command over which old evidence fades
_STEADY = 0.05  # share by which the wheels' commands may vary and still count as steady
_WELL_KNOWN = 15  # samples in motion after which the estimate is trusted
_FIRST_VERDICT = 8  # samples in motion before a delay can be called too long
_SIGNIFICANT = 3.0  # standard deviations of the odometry's noise
_IN_FLIGHT = 1.5  # s of commands that the base may be answering now
_LATELY = 0.5  # s within which a command has to change for its sample to tell of delay and lag
_SKEW = 0.1  # metres aside for each metre ahead that a slightly turned frame explains
_PIVOT_PRIOR = 0.02  # rad² of turning that count as seen about the origin
_PIVOT_FADING = 0.03  # share of the evidence on the turning centre that each radian drops


def sliding(moved: Movement) -> float:
    """Return the metres of sideways travel that no turning centre can explain."""
    return abs(moved.aside) - MOST_CENTRE * abs(moved.turn) - _SKEW * abs(moved.ahead)


class Knowledge(NamedTuple):
    """All that has been learned at one time."""

    estimate: Response
    bank: ModelBank
    samples: int = 0
    """Those in motion."""
    pivot: tuple[float, float] = (0.0, _PIVOT_PRIOR)
    """Σ aside·turn and Σ turn², the latter with a prior."""

    @property
    def doubt(self) -> np.ndarray:
        """The shares by which the gains of the speed and of the turn rate may yet be off."""
        known = self.samples >= _WELL_KNOWN
        return _SIGNIFICANT * self.bank.deviations() if known else np.ones(2)


class Learner:
    """`estimate` is always within the bounds of the model bank."""

    def __init__(self, start: Response) -> None:
        self.estimate = self._start = start
        self.restart()
        self.keep()

    @property
    def trusted(self) -> bool:
        """Whether the base has been seen to move for long enough."""
        return self._samples >= _WELL_KNOWN

    @property
    def knowledge(self) -> Knowledge:
        """A copy, which later samples leave alone."""
        return Knowledge(self.estimate, self._bank.copy(), self._samples, self._pivot)

    @knowledge.setter
    def knowledge(self, known: Knowledge) -> None:
        self.estimate, bank, self._samples, self._pivot = known
        self._bank = bank.copy()

    def restart(self) -> None:
        """Know nothing of the base."""
        self.knowledge = Knowledge(self._start, ModelBank(self._start.delay))

    def keep(self) -> None:
        """Mark the present knowledge as the one to return to."""
        self._kept = self.knowledge

    def discard(self) -> None:
        """Drop all that was learned since `keep`: it came from a base in trouble."""
        self.knowledge = self._kept
        self._bank.reopen()
        self.keep()

    def undecided(self) -> "Learner":
        """Return a copy that weighs the models by later samples alone."""
        learner = copy(self)
        learner._bank = self._bank.undecided()
        return learner

    def excess_delay(self, lead: float) -> float | None:
        """Return a delay too long to be learned, if one leads the others by this score."""
        return self._bank.excess_delay(lead) if self._samples >= _FIRST_VERDICT else None

    def learn(self, log: CommandLog, moved: Movement, noise: Noise, usable: bool) -> None:
        """Take in the movement since the last call. One that is not `usable` only marks time."""
        half_track = self.estimate.half_track
        speeds, turns = log.slots()
        wheels = np.array([speeds + half_track * turns, speeds - half_track * turns])
        travel = self._bank.travel(wheels[0], wheels[1], moved.span)
        fastest = float(np.abs(wheels[:, : round(_IN_FLIGHT / SLOT)]).max())
        if not usable or fastest == 0.0 or sliding(moved) > _SIGNIFICANT * noise.position:
            return
        measured = np.array([moved.ahead, half_track * moved.turn])
        spread = np.array([noise.position, half_track * noise.yaw])
        changing = np.ptp(wheels[:, : round(_LATELY / SLOT)], axis=1).max() > _STEADY * fastest
        if not self._bank.update(travel, measured, spread, changing / _MEMORY):
            return
        in_motion = bool((np.abs(measured) > _SIGNIFICANT * spread).any())
        self._samples += in_motion
        self._learn_pivot(moved)
        # Standing still under a strong command says that the base is held, not what it is like.
        if in_motion or fastest < STRONG:
            self._adopt()

    def _learn_pivot(self, moved: Movement) -> None:
        """Fit `aside = −x·turn`, where `x` is how far the turning centre lies ahead."""
        products, squares = self._pivot
        kept = 1.0 - _PIVOT_FADING * abs(moved.turn)
        self._pivot = kept * products + moved.aside * moved.turn, kept * squares + moved.turn**2

    def _adopt(self) -> None:
        """Move to the turning centre, at which `D` gives no speed: unequal wheels shift it."""
        fit, half_track = self._bank.fit(), self.estimate.half_track
        (speed_gain, creep), (veer, turn_gain) = fit.gains
        ahead = clip(-self._pivot[0] / self._pivot[1], -MOST_CENTRE, MOST_CENTRE)
        self.estimate = Response(
            half_track,
            fit.delay,
            fit.lag,
            fit.cutoff,
            fit.friction,
            speed_gain - creep * veer / turn_gain,
            turn_gain,
            veer,
            complex(ahead, half_track * creep / turn_gain),
        )
