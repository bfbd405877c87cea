"""What a motion costs among people, in seconds of delay that would be as bad."""

import numpy as np

from ...tracking.track import Track, predicted
from ..path_source import PlannerInput
from .rollouts import Rollouts

# The metres by which a prediction may be off:
_ERROR = 0.07  # at once
_LEAST_RATE = 0.06  # more, for each second
_MOST_RATE = 0.3  # likewise; with more, no place would be better than another
_BRISK = 1.1  # m/s from which the tracker's doubt of the velocity counts in full for that rate
_BRAKING = 0.25  # s of the robot's speed toward somebody, for which the barrier wants room

# Seconds for a contact. In a crowd, waiting is a risk too, so it is worth less to avoid one.
_IN_A_CROWD = 9.0
_WHEN_CALM = 70.0  # on top of that
_PATIENCE = 4.0  # s of having `waited` that count as one more person who walks at 1 m/s

_FADING = 4.5  # s; what lies farther ahead can still be mended
_SETTLED = 0.2  # m/s of doubt above which that is sooner: the next scans will tell more
_DRIVING_IN = 0.8  # share of a contact on top, if the robot moves toward the person
_SLOW = 0.1  # m/s toward a person from which that counts in full
_LASTING = 0.2  # share on top for each second in contact, which rewards getting out of one
_POLITE = 0.5  # m between robot and person from which nobody minds
_RUDE = 0.8  # s for each second of driving right beside somebody; below 1, so that it never blocks


def risks(
    rollouts: Rollouts, people: list[Track], now: PlannerInput, until: np.ndarray
) -> np.ndarray:
    """Return the cost of each rollout up to its time `until`.

    The tables have an axis for the people, one for the rollouts and one for their steps.
    Those who stand are obstacles to the planner, so here they only ask for a polite distance.
    """
    times, dt = rollouts.times[1:], float(rollouts.times[1])
    _, velocities, radii, _, spreads, _, _ = np.array(people).T[:, :, None, None]
    speeds = np.abs(velocities)
    nearest = _nearest(predicted(people, rollouts.times)[:, None] - rollouts.places)
    distances = np.abs(nearest) + 1e-6
    gaps = distances - radii.real - now.footprint.outer
    own = np.diff(rollouts.places) / dt
    counts = times - dt < until[:, None]

    closing = np.maximum((own * nearest.conj()).real / distances, 0.0)
    rates = spreads.real * np.minimum(speeds / _BRISK, 1.0)
    errors = _ERROR + times * np.clip(rates, _LEAST_RATE, _MOST_RATE)
    deviations = (gaps - _BRAKING * closing) / errors
    chances = 0.5 - 0.5 * np.tanh(0.85 * deviations)  # near the normal distribution's
    toward = np.minimum(closing / _SLOW, 1.0)
    fading = np.maximum(spreads.real / _SETTLED, 1.0) / _FADING
    harm = chances * (1.0 + _DRIVING_IN * toward) * (counts * np.exp(-times * fading))
    contacts = (harm.max(axis=2) + _LASTING * dt * harm.sum(axis=2)) * (speeds[..., 0] > 0.0)

    nearness = np.clip(1.0 - gaps.min(axis=0) / _POLITE, 0.0, 1.0) ** 2
    driving = np.abs(own) / max(float(np.abs(own).max()), _SLOW)
    rudeness = _RUDE * dt * (nearness * driving * counts).sum(axis=1)
    return _price(speeds, now) * contacts.sum(axis=0) + rudeness


def _price(speeds: np.ndarray, now: PlannerInput) -> float:
    bustle = 1.0 + now.waited / _PATIENCE + float((speeds**2).sum())
    return _IN_A_CROWD + _WHEN_CALM / bustle**2


def _nearest(offsets: np.ndarray) -> np.ndarray:
    """Return the shortest offset within each step, since people cover much ground in one."""
    steps = np.diff(offsets)
    shares = -(offsets[..., :-1] * steps.conj()).real / (steps.real**2 + steps.imag**2 + 1e-9)
    return offsets[..., :-1] + np.clip(shares, 0.0, 1.0) * steps
