"""Tell an acceleration limit of the base's own from a delay and a lag."""

from math import inf

import numpy as np

from ..command_log import SLOT

_STEP = 2.0 * SLOT  # s of each step of the models
_SHARES = np.append(inf, np.geomspace(0.15, 0.85, 16))  # of the commands' acceleration
_LAGS = np.array([1e-6, 0.04, 0.08, 0.14, 0.22, 0.32, 0.45, 0.6])  # s
_DELAYS = SLOT * np.arange(25)  # s
_STEEP = 4  # steps over which the commands' acceleration is taken
_BETTER = 2.5  # times the squared error, that the best model without a limit has to have
_SIGNIFICANT = 10.0  # times the variance of the noise, on top of that
_MODEL_ERROR = 0.01  # share of the travel by which a limit may miss; more is a base in trouble


def find_ramp(commands: np.ndarray, spans: np.ndarray, travels: np.ndarray, noise: float) -> float:
    """Return the limit that the base has shown, or infinity.

    All is of one speed, and newest first: the slots of its `commands`, and the samples since then.
    Each model is a limit, a lag and a delay, with the gain that fits it best.
    """
    wanted = commands[::-1].reshape(-1, 2).mean(axis=1)
    limits = _SHARES * np.abs(wanted[_STEEP:] - wanted[:-_STEEP]).max() / (_STEEP * _STEP)
    most, taken = limits[:, None] * _STEP, -np.expm1(-_STEP / _LAGS)
    ramped = np.full((len(limits), 1), wanted[0])
    speeds = [ramped + 0.0 * _LAGS]
    for command in wanted:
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
    explained = products**2 / (np.einsum("ijk,ijk->jk", expected, expected) + 1e-12)
    errors = seen @ seen - explained.max(axis=0).reshape(len(limits), -1).max(axis=1)
    fits = errors.min() < np.sum(noise**2 + (_MODEL_ERROR * seen) ** 2)
    better = errors[0] > _BETTER * errors.min() + _SIGNIFICANT * noise**2
    return float(limits[errors.argmin()]) if fits and better else inf
