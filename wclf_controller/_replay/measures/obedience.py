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
    forward = Samples(*(values[~samples.backward] for values in samples))
    told, made = forward.told, forward.made
    if len(told) < _LEAST_SAMPLES:
        return None
    gain = _usual_gain(forward, limit)
    short = made < _SHORT * gain * told
    split = _best_split(told, short)
    if split is None:
        return None
    above = told >= split
    reached = float(np.sort(made)[-_LEAST_SAMPLES // 2]) / gain

    obeys_below = above.all() or short[~above].mean() < 0.5 * short[above].mean()
    exceeded = (made > split / _SHORT).sum() >= _LEAST_SAMPLES
    dead = reached < _IGNORED * min(split, limit)
    standing = np.median(made[above]) < _IGNORED * split
    held_once = standing and len(_episodes(forward.time[above & short])) == 1
    if not obeys_below or exceeded or dead or held_once:
        return None
    return Ceiling(
        told=split,
        reached=min(reached, split),
        times_short=int(short[above].sum()),
        times_told=int(above.sum()),
        within_limits=bool((short & above & ~forward.too_fast).sum() >= _LEAST_SAMPLES),
    )


def _usual_gain(samples: Samples, limit: float) -> float:
    """Return the wheels' gain under the slower half of the commands."""
    slower = samples.told <= min(np.median(samples.told), limit)
    gains = (samples.made / samples.told)[slower]
    return float(np.clip(np.median(gains), _IGNORED, 1.0)) if len(gains) else 1.0


def _best_split(told: np.ndarray, short: np.ndarray) -> float | None:
    """Return the command from which on the short samples lead the others by the most."""
    speeds, groups = np.unique(-told, return_inverse=True)  # the fastest first
    leads = np.cumsum(np.bincount(groups, np.where(short, 1.0, -1.0)))
    return float(-speeds[leads.argmax()]) if leads.max() >= _LEAST_SAMPLES else None
