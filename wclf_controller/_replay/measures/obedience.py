"""Which commands the wheels follow, judged without a model of the base."""

from typing import NamedTuple

import numpy as np

from .wheels import Samples, WheelLog

_OBEYED = 0.85  # share of the commands past a limit that the base has to reach
_SHORT = 0.88  # share of its usual gain below which a wheel falls short
_IGNORED = 0.4  # share of its command below which a wheel ignores it: the least gain to learn
_LEAST_SAMPLES = 4  # that make a finding
_MOSTLY = 3  # times as often
_APART = 1.0  # s between two samples of separate episodes


class Ceiling(NamedTuple):
    """From a command of `told` m/s on, a wheel falls short. It has been seen to make `reached`."""

    told: float
    reached: float
    times_short: int
    times_told: int
    within_limits: bool
    """Whether the controller could have sent such commands."""


def obeys(samples: Samples, chosen: np.ndarray) -> bool:
    """Tell whether the base has been seen to follow the chosen commands."""
    shares = np.minimum(samples.made / samples.told, 1.0)[chosen]
    return len(shares) >= _LEAST_SAMPLES and bool(shares.mean() > _OBEYED)


def reversed_axes(log: WheelLog) -> list[bool]:
    """Tell for driving and for turning whether the base mostly goes against its commands."""
    return [
        against >= max(_LEAST_SAMPLES, _MOSTLY * along)
        for along, against in log.directions.tolist()
    ]


def ignored_at(samples: Samples, below: float) -> list[float]:
    """Return when a wheel began to all but ignore commands within the limits, `below` a speed."""
    allowed = ~samples.too_fast & ~samples.backward & (samples.told < below)
    episodes = _episodes(samples.time[allowed & (samples.made < _IGNORED * samples.told)])
    return [float(times[0]) for times in episodes if len(times) > 1]  # one may be a glitch


def _episodes(times: np.ndarray) -> list[np.ndarray]:
    distinct = np.unique(times)
    return np.split(distinct, 1 + np.flatnonzero(np.diff(distinct) > _APART))


def find_ceiling(samples: Samples, limit: float) -> Ceiling | None:
    """Return the speed above which the wheels mostly fall short, if they mostly do not below."""
    forward = ~samples.backward
    told, made = samples.told[forward], samples.made[forward]
    if len(told) < _LEAST_SAMPLES:
        return None
    slower = told <= min(np.median(told), limit)
    gain = float(np.clip(np.median((made / told)[slower]), _IGNORED, 1.0)) if slower.any() else 1.0
    short = made < _SHORT * gain * told
    speeds, groups = np.unique(-told, return_inverse=True)  # the fastest first
    leads = np.cumsum(np.bincount(groups, np.where(short, 1.0, -1.0)))
    split = float(-speeds[leads.argmax()])
    above = told >= split
    reached = float(np.sort(made)[-_LEAST_SAMPLES // 2]) / gain
    obeys_below = above.all() or short[~above].mean() < 0.5 * short[above].mean()
    exceeded = (made > split / _SHORT).sum() >= _LEAST_SAMPLES
    if leads.max() < _LEAST_SAMPLES or not obeys_below or exceeded:
        return None
    standing = np.median(made[above]) < _IGNORED * split
    just_once = len(_episodes(samples.time[forward][above & short])) == 1
    if reached < _IGNORED * min(split, limit) or (
        standing and just_once
    ):  # it is dead, or was held
        return None
    within = (short & above & ~samples.too_fast[forward]).sum() >= _LEAST_SAMPLES
    times_short = int(short[above].sum())
    return Ceiling(split, min(reached, split), times_short, int(above.sum()), bool(within))
