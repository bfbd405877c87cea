"""A bank of Kalman filters, one for each delay, lag and dead band, which estimate the gains."""

from copy import copy
from typing import NamedTuple

import numpy as np

from ..command_log import AGES, SLOT

LAGS = np.array([0.0, 0.03, 0.06, 0.1, 0.14, 0.19, 0.24, 0.3, 0.36, 0.43, 0.5, 0.6, 0.75])  # s
MOST_DEAD_BAND = 0.07  # m/s that can be learned
EXTRA_DELAY = 0.5  # s beyond the starting value that can be learned
GAIN_RANGE = 0.4, 1.6
MOST_CROSS_GAIN = 0.3  # likewise, for the share of one speed that shows in the other

_TOO_LATE = np.array([0.15, 0.3, 0.5, 0.75, 1.0])  # s beyond that; recognised, but never used
_DELAYS = 23  # that can be learned, about a slot apart
_BANDS = np.linspace(0.0, MOST_DEAD_BAND, 12)[1:]
_CUTOFFS = np.concatenate([[0.0], _BANDS, 0.0 * _BANDS]).astype(np.float32)
_FRICTIONS = np.concatenate([[0.0], 0.0 * _BANDS, _BANDS]).astype(np.float32)
_GAIN_VARIANCE = 0.2**2  # before anything is known
_GAIN_DRIFT = 0.001**2  # added with each sample
_MODEL_ERROR = 0.06  # share of the wheels' travel that no model is expected to get right
_CONTENDER = 60.0  # a model within this score of the best is still in the running
_MOST_LOSS = 5.0  # of one sample, and a sample that costs every contender this much is left out
_FAR_BEHIND = 10.0  # the score past which a model with a poor fit counts as lost
_POOR_FIT = 3.5  # loss of one sample
_SWITCH = 1.0  # lead in score that a model needs to replace the present one
_LOST_GAIN_DRIFT = 0.05**2  # added with each sample to the variance of a model that is lost
_WORST_SCORE = 2.5 * _CONTENDER  # so that any model can come back if the base changes
_FREEDOM = 3.0  # degrees, of the Student-t; few, because odometry has outliers
_REOPENED = 0.3  # share of the scores that is kept after the base has been in trouble
_REOPENED_VARIANCE = 0.002  # added to that of the gains then
# The first scores, which favour the base as it is configured, and the simpler of two models:
_DELAY_COST = 12.0  # for each second
_LAG_COST = 6.0  # for each second
_BAND_COST = 40.0  # for each m/s of a dead band
_ANY_BAND_COST = 2.0


class Fit(NamedTuple):
    """One model. `gains` maps the commanded `(S, D)` to the measured one, row by row."""

    delay: float
    lag: float
    cutoff: float
    friction: float
    gains: list[list[float]]


class ModelBank:
    """Each filter is scored by the Student-t likelihood of what it predicted for each sample.

    A sample is the travel of the wheels, as half their sum `S` and half their difference `D`.
    For each model it is `gains · (commanded travel − growth of the travel still to come)`.
    """

    def __init__(self, delay: float) -> None:
        """`delay` is the starting value, in seconds."""
        learnable = np.linspace(0.0, delay + EXTRA_DELAY, _DELAYS)
        learnable[np.abs(learnable - delay).argmin()] = delay
        self._delays = np.append(learnable, learnable[-1] + _TOO_LATE)
        self._shape = len(self._delays), len(LAGS), len(_CUTOFFS)
        self._learnable = len(learnable) * len(LAGS) * len(_CUTOFFS)
        delays, lags = self._delays[:, None, None], LAGS[None, :, None]
        late = np.maximum(AGES - delays, 0.0)
        to_come = np.minimum(AGES, delays) - lags * np.expm1(-late / (lags + 1e-9))
        self._kernels = np.diff(to_come).astype(np.float32)

        bands = _CUTOFFS + _FRICTIONS
        prior = _DELAY_COST * np.abs(delays - delay) + _LAG_COST * lags
        prior = prior + _BAND_COST * bands + _ANY_BAND_COST * (bands > 0.0)
        self._scores = prior.astype(np.float32).ravel()
        size = len(self._scores)
        self._gains = np.repeat(np.eye(2, dtype=np.float32)[:, :, None], size, axis=2)
        self._covariance = np.float32(_GAIN_VARIANCE) * self._gains
        self._to_come = np.zeros((2, size), np.float32)
        self._chosen = int(self._scores.argmin())

    def copy(self) -> "ModelBank":
        """Return a bank that later samples leave alone. No array is ever changed in place."""
        return copy(self)

    def undecided(self) -> "ModelBank":
        """Return a copy in which every model has its gains, but none a lead."""
        bank = self.copy()
        bank._scores = np.zeros_like(self._scores)
        return bank

    def reopen(self) -> None:
        """Keep the estimate, but trust it less: the base may really have changed."""
        self._scores = _REOPENED * self._scores
        self._covariance = self._covariance + _per_model(_REOPENED_VARIANCE, 0.0)

    def travel(self, right: np.ndarray, left: np.ndarray, span: float) -> np.ndarray:
        """Return each model's `(S, D)` in metres, before the gains, over the last `span` seconds.

        `right` and `left` are the wheels' commands, slot by slot. `span` must reach back
        to the call before.
        """
        wheels = np.array([right, left], np.float32)[:, :, None]
        size = np.abs(wheels)
        passed = np.copysign(np.maximum(size - _FRICTIONS, 0.0) * (size >= _CUTOFFS), wheels)
        halves = 0.5 * np.array([passed[0] + passed[1], passed[0] - passed[1]])
        commanded = np.clip(span - AGES[:-1], 0.0, SLOT).astype(np.float32) @ halves
        # One product for each delay: a single large one would have BLAS wake its threads.
        before = self._to_come
        self._to_come = (self._kernels @ halves[:, None]).reshape(2, -1)
        growth = (self._to_come - before).reshape(2, -1, len(_CUTOFFS))
        return (commanded[:, None, :] - growth).reshape(2, -1)

    def update(
        self, travel: np.ndarray, measured: np.ndarray, noise: np.ndarray, forgetting: float
    ) -> bool:
        """Take in one sample, and tell whether any model explained it.

        `noise` is the odometry's standard deviation in `S` and `D`, in metres. `forgetting`
        is the share of the old scores to drop.
        """
        variances = (noise + _MODEL_ERROR * np.abs(measured).sum()).astype(np.float32) ** 2
        gains, covariance = self._gains, self._covariance
        errors = measured.astype(np.float32)[:, None] - (gains * travel).sum(axis=1)
        leverage = (covariance * travel).sum(axis=1)
        uncertainty = np.maximum((leverage * travel).sum(axis=0), 0.0)
        totals = variances[:, None] + uncertainty
        surprise = (errors * errors / totals).sum(axis=0)
        losses = np.minimum((0.5 * _FREEDOM + 1.0) * np.log1p(surprise / _FREEDOM), _MOST_LOSS)
        if losses[self._scores < _CONTENDER].min() >= _MOST_LOSS:
            return False
        losses += 0.5 * np.log(totals[0] * totals[1] / (variances[0] * variances[1]))
        scores = (1.0 - forgetting) * self._scores + losses
        self._scores = np.minimum(scores - scores.min(), _WORST_SCORE)

        # A surprising sample counts as a noisy one, which keeps outliers out of the gains.
        inflation = np.maximum(1.0, surprise / _FREEDOM) ** 2
        correction = leverage / (uncertainty + variances[0] * inflation)
        self._gains = np.clip(gains + errors[:, None] * correction, _LEAST_GAINS, _MOST_GAINS)
        # Gains from a bad start would make every later sample an outlier, so they are let go.
        lost = (self._scores > _FAR_BEHIND) & (losses > _POOR_FIT)
        drift = np.where(lost, _LOST_DRIFT, _DRIFT)
        self._covariance = covariance - leverage[:, None] * correction + drift
        best = int(self._scores[: self._learnable].argmin())
        if self._scores[best] < self._scores[self._chosen] - _SWITCH:
            self._chosen = best
        return True

    def fit(self) -> Fit:
        """Return the best model that is within the bounds."""
        delay, lag, band = np.unravel_index(self._chosen, self._shape)
        values = self._delays[delay], LAGS[lag], _CUTOFFS[band], _FRICTIONS[band]
        delay_s, lag_s, cutoff, friction = (round(float(value), 6) for value in values)
        return Fit(delay_s, lag_s, cutoff, friction, self._gains[:, :, self._chosen].tolist())

    def deviations(self) -> np.ndarray:
        """Return that model's standard deviations of the gains from `S` and from `D`."""
        return np.sqrt(self._covariance[:, :, self._chosen].diagonal().clip(0.0))

    def excess_delay(self, lead: float) -> float | None:
        """Return the delay of a model beyond the bounds, if one has this lead over all within."""
        if self._scores[self._chosen] < lead:
            return None
        best = int(self._scores.argmin())
        return float(self._delays[np.unravel_index(best, self._shape)[0]])


def _per_model(diagonal: float, others: float) -> np.ndarray:
    return np.array([[diagonal, others], [others, diagonal]], np.float32)[:, :, None]


_LEAST_GAINS = _per_model(GAIN_RANGE[0], -MOST_CROSS_GAIN)
_MOST_GAINS = _per_model(GAIN_RANGE[1], MOST_CROSS_GAIN)
_DRIFT = _per_model(_GAIN_DRIFT, 0.0)
_LOST_DRIFT = _per_model(_LOST_GAIN_DRIFT, 0.0)
