"""Notice a base that backs off by itself, as a Create 3 does from a bump or a cliff."""

from collections import deque

from ..geometry import Movement, Pose
from .noise import Noise

_SAMPLES = 2  # in a row; a single one may be a localiser's correction
_QUIET = 20  # samples since the last command to reverse, which a late base may yet answer
_LEAST_SPEED = 0.03  # m/s forward that the base has to be told
_LEAST_TRAVEL = 0.005  # m, on top of the noise
_SIGMAS = 4.0


class Reflex:
    """Both wheels run backward against a command to drive on, which the base has obeyed before."""

    def __init__(self, half_track: float) -> None:
        self._half_track = half_track
        self._travels: deque[float] = deque(maxlen=_SAMPLES)
        self._poses: deque[Pose] = deque(maxlen=_SAMPLES + 1)
        self._has_obeyed = False
        self._quiet = _QUIET

    @property
    def began_at(self) -> Pose:
        """The pose before the samples that were judged last."""
        return self._poses[0]

    def check(self, pose: Pose, expected: Movement, seen: Movement, noise: Noise) -> bool:
        """Take in the sample that ends at `pose`, and tell whether the base backs off."""
        self._poses.append(pose)
        self._quiet = 0 if expected.ahead < -_LEAST_SPEED * seen.span else self._quiet + 1
        in_line = abs(seen.ahead) > 2.0 * self._half_track * abs(seen.turn)
        told = self._quiet > _QUIET and expected.ahead > _LEAST_SPEED * seen.span
        self._travels.append(seen.ahead if told and in_line else 0.0)
        clear = _LEAST_TRAVEL + _SIGMAS * noise.position
        self._has_obeyed |= sum(self._travels) > clear
        backs = max(self._travels) < -noise.position and sum(self._travels) < -clear
        return backs and self._has_obeyed
