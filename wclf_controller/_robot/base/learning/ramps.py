"""Learn the acceleration limits of a base that has lower ones than it is configured with."""

from collections import deque
from dataclasses import replace
from math import inf

import numpy as np

from ...._parameters.robot import LimitSettings
from ...geometry import Movement
from ..command_log import SLOT, CommandLog
from ..noise import Noise

_WINDOW = 2.4  # s of samples in which a limit is sought; the log of commands reaches further back
_PERIOD = 0.45  # s between two searches
_LEAST_SAMPLES = 8
_BRISK = 0.8  # share of the limit in force that the commands have to have used
_TELLING = 0.8, 3.2  # m/s² and rad/s² that are brisk enough in any case
_LOWER = 0.9  # share of the limit in force, under which another is news
_RESERVE = 0.95  # share of a limit that is used, since it is found only so exactly

_STEP = 2.0 * SLOT  # s of each step of the models
_BANDS = np.linspace(0.0, 0.42, 8)  # of the commands, that friction takes in the rival models
_RAMPS = np.geomspace(0.15, 0.85, 16)  # of the commands' acceleration, in those with a limit
_SHARES = np.append(np.full(len(_BANDS), inf), _RAMPS)
_BINDING = 0.72  # a limit above this share is a rival too: it can pass for a bit of lag
_MOST_GAINS = np.where(_SHARES < inf, 1.05, inf)  # more gain could stand in for a higher limit
_LAGS = np.array([1e-6, 0.04, 0.08, 0.14, 0.22, 0.32, 0.45, 0.6])  # s
_DELAYS = SLOT * np.arange(25)  # s
_STEEP = 8  # slots over which the commands' acceleration is taken
_BETTER = 2.5  # times the squared error, that the best model without a limit has to have
_SIGNIFICANT = 10.0  # times the variance of the noise, on top of that
_TIMING = 0.007  # s by which the nearest of the delays and lags may be off
_MODEL_ERROR = 0.01  # share of the travel by which a limit may miss; more is a base in trouble


class Ramps:
    """Commands within a limit show nothing of it, so one that has been found stays."""

    def __init__(self) -> None:
        self._found = [inf, inf]
        self._samples: deque[Movement] = deque()
        self._due = _PERIOD

    def lowered(self, limits: LimitSettings) -> LimitSettings:
        """Return what is left of the limits. A turn still stops within the same angle."""
        if self._found == [inf, inf]:
            return limits
        given = _accelerations(limits)
        linear, angular = map(min, given, self._found)
        share = (angular / given[1]) ** 0.5 if given[1] < inf else 1.0
        return replace(
            limits,
            max_angular_velocity=share * limits.max_angular_velocity,
            max_linear_acceleration=linear if linear < inf else 0.0,
            max_angular_acceleration=angular if angular < inf else 0.0,
        )

    def add(
        self, log: CommandLog, moved: Movement | None, noise: Noise, limits: LimitSettings
    ) -> bool:
        """Take in the next sample, if the model covers it. Tell whether a limit has shown."""
        samples = self._samples
        if moved is None:
            samples.clear()
            return False
        samples.appendleft(moved)
        while sum(each.span for each in samples) > _WINDOW:
            samples.pop()
        self._due -= moved.span
        if self._due > 0.0 or len(samples) < _LEAST_SAMPLES:
            return False
        self._due, old = _PERIOD, self._found.copy()
        spans, ahead, _, turn = np.array(samples).T
        for axis, (commands, travels) in enumerate(zip(log.slots(), (ahead, turn))):
            in_force = min(_accelerations(limits)[axis], old[axis])
            steepest = _steepest(commands[: round(spans.sum() / SLOT)])
            # In gentle weaving, dead bands and unequal wheels can pass for a limit.
            if steepest > min(_BRISK * in_force, _TELLING[axis]):
                found = _find_limit(commands, steepest * _SHARES, spans, travels, noise[axis])
                if found < _LOWER * in_force:
                    self._found[axis] = _RESERVE * found
        return self._found != old


def _accelerations(limits: LimitSettings) -> tuple[float, float]:
    return limits.max_linear_acceleration or inf, limits.max_angular_acceleration or inf


def _steepest(commands: np.ndarray) -> float:
    return float(np.abs(commands[_STEEP:] - commands[:-_STEEP]).max()) / (_STEEP * SLOT)


def _find_limit(
    commands: np.ndarray, limits: np.ndarray, spans: np.ndarray, travels: np.ndarray, noise: float
) -> float:
    """Return the one of the `limits` that the base has shown, or infinity.

    All is of one speed, and newest first: the slots of its `commands`, and the samples since then.
    Each model is a limit or friction, a lag and a delay, with the gain that fits it best.
    """
    wanted = commands[::-1].reshape(-1, 2).mean(axis=1)
    most, taken = limits[:, None] * _STEP, -np.expm1(-_STEP / _LAGS)
    bands = np.append(_BANDS, 0.0 * _RAMPS)[:, None] * np.abs(wanted).max()
    passed = wanted[:, None, None] - np.clip(wanted[:, None, None], -bands, bands)
    ramped = passed[0]
    speeds = [ramped + 0.0 * _LAGS]
    for command in passed:
        ramped = ramped + np.minimum(np.maximum(command - ramped, -most), most)
        speeds.append(speeds[-1] + taken * (ramped - speeds[-1]))
    places = _STEP * np.cumsum(speeds, axis=0).reshape(len(speeds), -1)

    ages = np.append(0.0, spans.cumsum())[:, None] + _DELAYS
    steps, parts = np.divmod(np.maximum(len(wanted) - ages / _STEP - 1e-9, 0.0), 1.0)
    before, after = places[steps.astype(int)], places[steps.astype(int) + 1]
    expected = before + parts[..., None] * (after - before)
    expected -= expected.mean(axis=0)
    seen = -np.append(0.0, travels.cumsum())  # noise lies on each pose, and does not add up
    seen -= seen.mean()
    products = np.maximum(np.einsum("i,ijk->jk", seen, expected), 0.0)
    squares = np.einsum("ijk,ijk->jk", expected, expected) + 1e-12
    gains = np.minimum(products / squares, np.repeat(_MOST_GAINS, len(_LAGS)))
    explained = gains * (2.0 * products - gains * squares)
    errors = seen @ seen - explained.max(axis=0).reshape(len(limits), -1).max(axis=1)
    fits = errors.min() < np.sum(noise**2 + (_MODEL_ERROR * seen) ** 2)
    by_chance = _SIGNIFICANT * noise**2 + len(spans) * np.var(_TIMING * travels / spans)
    better = errors[_SHARES > _BINDING].min() > _BETTER * errors.min() + by_chance
    return float(limits[errors.argmin()]) if fits and better else inf
