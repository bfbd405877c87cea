"""Follow how far the wheels are off, scan by scan."""

from cmath import rect
from math import hypot

import numpy as np

from ..geometry import ORIGIN, Pose, compose, from_frame
from ..sensors.scan import Sweep
from .alignment import FIT, LEAST_SUPPORT, Alignment, align, closeness
from .landmarks import Landmarks, landmarks_of
from .local_map import LocalMap

_GOOD = 0.6  # share of the landmarks that fit if the wheels were nearly right
_BETTER = 1.5  # times as many that a far-off pose has to fit
_TURNS = np.linspace(-0.72, 0.72, 25)  # rad that a search tries; a square room repeats at 1.57
_TRIED = 40  # landmarks that it tries them with
_STUCK = 0.4  # share of the wheels' travel, under which the body is taken to be stuck
_SURE = 4.0  # standard errors
_JITTER = 0.002  # m and rad of noise in the pose that has placed a scan


class ScanMatcher:
    """The room's frame is the odometry's at the first scan, and stays with what has been seen."""

    def __init__(self) -> None:
        self.correction: Pose = ORIGIN
        """The odometry frame's pose in the room."""
        self.contradicted = False
        """Whether a scan has proved the wheels wrong. Until then, matching would only add noise."""
        self.forget()

    def forget(self) -> None:
        """Let the room lie where the wheels place the next scan."""
        self.known = LocalMap()
        self._fixed_at = 0j  # where the wheels had the lidar when a scan last fixed its place
        self._stuck = False

    def update(self, sweep: Sweep, time: float) -> Alignment:
        """Take in a scan as the wheels have placed it, and return what it says of them."""
        origin, spin = from_frame(self.correction, sweep.origin), rect(1.0, self.correction[2])
        places, normals, weights = landmarks_of(sweep)
        seen = Landmarks((places - sweep.origin) * spin, normals * spin, weights)

        travel = (sweep.origin - self._fixed_at) * spin
        found = self._match(origin, seen, travel)
        if found.directions:
            self._fixed_at = sweep.origin
            self._stuck = abs(travel + found.shift) < _STUCK * abs(travel) - _JITTER
        self.contradicted |= abs(found.shift) > _SURE * hypot(found.shift_error, _JITTER)
        self.contradicted |= abs(found.turn) > _SURE * hypot(found.turn_error, _JITTER)
        if self.contradicted:
            self.correction = compose(found.motion(origin), self.correction)
        spin = rect(1.0, self.correction[2])
        self.known.add(from_frame(self.correction, places), normals * spin, time)
        return found

    def _match(self, origin: complex, seen: Landmarks, travel: complex) -> Alignment:
        if not (len(self.known) and len(seen.places)):
            return Alignment()
        least = 0.5 * LEAST_SUPPORT if self._stuck else LEAST_SUPPORT  # one thing confirms that
        near = align(self.known, origin, seen, Alignment(), least)
        if near.support >= _GOOD * seen.weights.sum():
            return near
        far = align(self.known, origin, seen, self._search(origin, seen, travel), least)
        return far if far.support > _BETTER * near.support + least else near

    def _search(self, origin: complex, seen: Landmarks, travel: complex) -> Alignment:
        """Try each heading that slip could have given, with the wheels' `travel` and without."""
        turns = np.repeat(_TURNS, 2)
        shifts = np.resize([0j, -travel], len(turns))
        arms, normals = (each[:: 1 + len(each) // _TRIED] for each in seen[:2])
        spins = np.exp(1j * turns)[:, None]
        places = origin + shifts[:, None] + arms * spins
        misfits = self.known.pair(places.ravel(), (normals * spins).ravel()).misfits
        best = closeness(misfits, 3.0 * FIT).reshape(places.shape).sum(axis=1).argmax()
        return Alignment(shifts[best], turns[best])
