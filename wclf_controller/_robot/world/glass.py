"""Find glass. A pane returns only the beams near its normal: a glint that slides with the robot."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..sensors.scan import Sweep
from ..sensors.segments import RANGE_NOISE, Segments, foreground
from ..sensors.view import View
from .pane import Pane

_WIDEST = 0.5  # rad that a glint may span
_FARTHEST = 0.9  # share of the lidar's range; at its limit, any wall shows only a glint
_ROUGHEST = 0.018  # m: the deviation of its returns from a line across the beam
_SAME_NORMAL = 0.06  # rad between the beams of two glints on one pane
_LEAST_SLIDE = 0.06  # m along the pane
_SLIDE_ERROR = 0.4  # share by which the glint's slide may differ from the robot's
_LEAST_SIGHTINGS = 2  # earlier ones, each of which it must have slid away from
_STEADY_SHARE = 0.4  # of the scans since then that show it; noise and failed beams hide it often
_SUSPECT_LIFE = 3.0  # s in which even a slow robot slides far enough
_MOST_PANES = 32  # which bounds the time for each scan

_SUSPECT = np.dtype([("centre", complex), ("origin", complex), ("time", float), ("scan", int)])


class _Glint(NamedTuple):
    """A flat segment, which may be a glint."""

    returns: slice
    centre: complex


class Glass:
    """Remembers panes apart from other obstacles, because most beams pass through them.

    A board that faces the robot looks like a glint too, but it stays where it is.
    """

    def __init__(self) -> None:
        self.panes: list[Pane] = []
        self._suspects = np.empty(0, _SUSPECT)
        self._scans = 0

    def update(
        self, view: View, time: float, blind_range: float, odometer: float, people: np.ndarray
    ) -> np.ndarray:
        """Take in a scan, and mark its returns from glass. Those marked as `people` are none."""
        sweep = view.sweep
        glass = np.zeros(len(sweep.points), bool)
        self._suspects = self._suspects[self._suspects["time"] > time - _SUSPECT_LIFE]
        unseen = set(self.panes)
        self._scans += 1
        glints = [glint for glint in _flat_segments(sweep) if not people[glint.returns].any()]
        suspects = []
        for glint, slides in zip(glints, self._slide_with_the_robot(glints, view)):
            if pane := self._pane_of(glint, sweep, slides):
                glass[glint.returns] = True
                pane.seen_at = odometer
                unseen.discard(pane)
            else:
                suspects.append((glint.centre, sweep.origin, time, self._scans))
        self._suspects = np.append(self._suspects, np.array(suspects, _SUSPECT))
        for pane in unseen:
            pane.miss(view, blind_range)
        self.drop(lambda pane: pane.gone)
        return glass

    def drop(self, unwanted: Callable[[Pane], bool]) -> None:
        """Forget these panes."""
        self.panes = [pane for pane in self.panes[-_MOST_PANES:] if not unwanted(pane)]

    def _pane_of(self, glint: _Glint, sweep: Sweep, slides: bool) -> Pane | None:
        """Return the pane that a flat segment belongs to, unless it is only a suspect so far."""
        for pane in self.panes:
            if pane.matches(glint.centre, sweep.origin):
                pane.extend(sweep.points[glint.returns], sweep.origin)
                return pane
        if slides:
            self.panes.append(Pane(sweep.points[glint.returns], sweep.origin))
            return self.panes[-1]
        return None

    def _slide_with_the_robot(self, glints: list[_Glint], view: View) -> list[bool]:
        """Compare each glint with each suspect: the tables have a row and a column for each.

        Beams have to pass through where it was: a row of legs has one in each place. And it
        has to have been there all along: among people and furniture, sightings line up by chance.
        """
        earlier, origin = self._suspects, view.sweep.origin
        if not (glints and len(earlier)):
            return [False] * len(glints)
        centres = np.array([[glint.centre] for glint in glints])
        onto_beam = np.abs(centres - origin) / (centres - origin)
        slides = (centres - earlier["centre"]) * onto_beam
        travels = ((origin - earlier["origin"]) * onto_beam).imag
        beams = (earlier["centre"] - earlier["origin"]) * onto_beam

        far = np.abs(travels) > _LEAST_SLIDE
        stayed = (far & (np.abs(slides) < 0.5 * _LEAST_SLIDE)).any(axis=1)
        same_normal = np.abs(beams.imag) < _SAME_NORMAL * beams.real
        same_line = same_normal & (np.abs(slides.real) < RANGE_NOISE)
        allowed = _SLIDE_ERROR * np.maximum(np.abs(travels), _LEAST_SLIDE)
        in_step = np.abs(slides.imag - travels) < allowed
        trails = same_line & in_step
        hopeful = ~stayed & ((trails & far).sum(axis=1) >= _LEAST_SIGHTINGS)
        for row in np.flatnonzero(hopeful):
            hopeful[row] = self._is_steady(earlier[trails[row]], far[row, trails[row]], view)
        return hopeful.tolist()

    def _is_steady(self, trail: np.ndarray, far: np.ndarray, view: View) -> bool:
        """Tell whether beams pass through the `far` part of a trail, and few scans missed it."""
        passed = far & (view.beyond(trail["centre"]) > RANGE_NOISE)
        if passed.sum() < _LEAST_SIGHTINGS:
            return False
        since = trail["scan"][passed][-_LEAST_SIGHTINGS]
        return bool((trail["scan"] >= since).sum() >= _STEADY_SHARE * (self._scans - since))


def _flat_segments(sweep: Sweep) -> list[_Glint]:
    """Return each narrow foreground segment that faces the lidar."""
    starts, ends = foreground(sweep)
    spans = np.abs(np.angle(sweep.local[ends - 1] / sweep.local[starts]))
    counts = ends - starts
    narrow = (counts > 1) & (spans < _WIDEST) & (counts * sweep.spacing < _WIDEST)
    narrow &= np.abs(sweep.local[starts]) < _FARTHEST * sweep.range_max
    segments = Segments(starts[narrow], ends[narrow])
    beams = sweep.points - sweep.origin
    middles = segments.means(beams)
    # The variance of the depth along the middle beam, from the moments of the returns.
    turned_squares = segments.means(beams**2) * (middles.conj() / middles)
    depth_squares = 0.5 * (segments.means(np.abs(beams) ** 2) + turned_squares.real)
    flat = depth_squares - np.abs(middles) ** 2 < _ROUGHEST**2
    returns = map(slice, segments.starts[flat].tolist(), segments.ends[flat].tolist())
    return list(map(_Glint, returns, (sweep.origin + middles[flat]).tolist()))
