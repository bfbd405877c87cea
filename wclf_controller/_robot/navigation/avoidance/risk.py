"""What a motion costs among people, in seconds of delay that would be as bad."""

import numpy as np

from ...obstacles.constraints import Disc
from .rollouts import Rollouts

# The metres by which a prediction may be off:
_ERROR = 0.07  # at once
_ERROR_RATE = 0.02  # more, for each second
_BRISK_RATE = 0.17  # more again at 1 m/s, and with the 1.5th power of the speed

# Seconds for a contact. In a crowd, waiting is a risk too, so it is worth less to avoid one.
_IN_A_CROWD = 13.0
_WHEN_CALM = 80.0  # on top of that
_PATIENCE = 6.0  # s of having `waited` that count like one more person at 1 m/s

_FADING = 4.5  # s; what lies farther ahead can still be mended
_DRIVING_IN = 0.5  # share of a contact on top, if the robot moves toward the person
_SLOW = 0.1  # m/s toward a person from which that counts in full
_LASTING = 0.2  # share on top for each second in contact, which rewards getting out of one
_POLITE = 0.5  # m between robot and person from which nobody minds
_RUDE = 0.8  # s for each second of driving right beside somebody; below 1, so that it never blocks


def risks(
    rollouts: Rollouts, people: list[Disc], radius: float, until: np.ndarray, waited: float
) -> np.ndarray:
    """Return the cost of each rollout up to its time `until`, for a robot of this `radius`.

    The tables have an axis for the people, one for the rollouts and one for their steps.
    Those who stand are obstacles to the planner, so here they only ask for a polite distance.
    """
    times, dt = rollouts.times[1:], float(rollouts.times[1])
    centres, radii, velocities = np.array(people).T[:, :, None, None]
    speeds = np.abs(velocities)
    nearest = _nearest(centres + velocities * rollouts.times - rollouts.places)
    distances = np.abs(nearest) + 1e-6
    gaps = distances - radii.real - radius
    own = np.diff(rollouts.places) / dt
    counts = times - dt < until[:, None]

    errors = _ERROR + times * (_ERROR_RATE + _BRISK_RATE * speeds**1.5)
    chances = 0.5 - 0.5 * np.tanh(0.85 * gaps / errors)  # near the normal distribution's
    toward = np.clip((own * nearest.conj()).real / (distances * _SLOW), 0.0, 1.0)
    harm = chances * (1.0 + _DRIVING_IN * toward) * (counts * np.exp(-times / _FADING))
    contacts = (harm.max(axis=2) + _LASTING * dt * harm.sum(axis=2)) * (speeds[..., 0] > 0.0)
    price = _IN_A_CROWD + _WHEN_CALM / (1.0 + (speeds**2).sum() + waited / _PATIENCE) ** 2

    nearness = np.clip(1.0 - gaps.min(axis=0) / _POLITE, 0.0, 1.0) ** 2
    driving = np.abs(own) / max(float(np.abs(own).max()), _SLOW)
    return price * contacts.sum(axis=0) + _RUDE * dt * (nearness * driving * counts).sum(axis=1)


def _nearest(offsets: np.ndarray) -> np.ndarray:
    """Return the shortest offset within each step, since people cover much ground in one."""
    steps = np.diff(offsets)
    shares = -(offsets[..., :-1] * steps.conj()).real / (steps.real**2 + steps.imag**2 + 1e-9)
    return offsets[..., :-1] + np.clip(shares, 0.0, 1.0) * steps
