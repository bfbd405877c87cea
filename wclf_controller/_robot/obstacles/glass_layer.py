"""Find glass. A pane returns only the beams near its normal: a glint that slides with the robot."""

from collections.abc import Callable

import numpy as np

from ..lidar.scan import Sweep
from ..lidar.segments import RANGE_NOISE, foreground
from ..lidar.view import View
from .pane import Pane

_WIDEST = 0.5  # rad that a glint may span
_FARTHEST = 0.9  # share of the lidar's range; at its limit, any wall shows only a glint
_ROUGHEST = 0.018  # m: the deviation of its returns from a line across the beam
_SAME_NORMAL = 0.06  # rad between the beams of two glints on one pane
_LEAST_SLIDE = 0.06  # m along the pane
_SLIDE_ERROR = 0.4  # share by which the glint's slide may differ from the robot's
_LEAST_SIGHTINGS = 2  # earlier ones, each of which it must have slid away from
_SUSPECT_LIFE = 3.0  # s in which even a slow robot slides far enough
_MOST_PANES = 32  # which bounds the time for each scan

_SUSPECT = np.dtype([("centre", complex), ("origin", complex), ("time", float)])


class GlassLayer:
    """Remembers panes apart from other obstacles, because most beams pass through them.

    A board that faces the robot looks like a glint too, but it stays where it is.
    """

    def __init__(self) -> None:
        self.points = np.empty(0, complex)
        self._panes: list[Pane] = []
        self._suspects = np.empty(0, _SUSPECT)

    def update(self, view: View, time: float, blind_range: float, odometer: float) -> np.ndarray:
        """Take in a scan, and mark its returns from glass."""
        sweep = view.sweep
        glass = np.zeros(len(sweep.points), bool)
        self._suspects = self._suspects[self._suspects["time"] > time - _SUSPECT_LIFE]
        unseen = set(self._panes)
        for returns in _flat_segments(sweep):
            if pane := self._take_glint(sweep.points[returns], view, time):
                glass[returns] = True
                pane.seen_at = odometer
                unseen.discard(pane)
        for pane in unseen:
            pane.miss(view, blind_range)
        self.drop(lambda pane: pane.gone)
        return glass

    def drop(self, unwanted: Callable[[Pane], bool]) -> None:
        """Forget these panes."""
        self._panes = [pane for pane in self._panes[-_MOST_PANES:] if not unwanted(pane)]
        self.points = np.concatenate([self.points[:0], *(pane.points for pane in self._panes)])

    def _take_glint(self, glint: np.ndarray, view: View, time: float) -> Pane | None:
        """Return the pane that the flat segment belongs to, unless it is only a suspect so far."""
        centre, origin = complex(glint.mean()), view.sweep.origin
        for pane in self._panes:
            if pane.matches(centre, origin):
                pane.extend(glint, origin)
                return pane
        if self._follows_the_robot(centre, view):
            self._panes.append(Pane(glint, origin))
            return self._panes[-1]
        self._suspects = np.append(self._suspects, np.array((centre, origin, time), _SUSPECT))
        return None

    def _follows_the_robot(self, centre: complex, view: View) -> bool:
        """Beams have to pass through where it was: a row of legs has one in each place."""
        earlier, origin = self._suspects, view.sweep.origin
        onto_beam = abs(centre - origin) / (centre - origin)
        slides = (centre - earlier["centre"]) * onto_beam
        travels = ((origin - earlier["origin"]) * onto_beam).imag
        turns = np.angle((earlier["centre"] - earlier["origin"]) * onto_beam)
        same_line = (np.abs(turns) < _SAME_NORMAL) & (np.abs(slides.real) < RANGE_NOISE)
        in_step = np.abs(slides.imag - travels) < _SLIDE_ERROR * np.abs(travels)
        sightings = same_line & in_step & (np.abs(travels) > _LEAST_SLIDE)
        if sightings.sum() < _LEAST_SIGHTINGS:
            return False
        sectors, distances = view.locate(earlier["centre"][sightings])
        passed = view.nearest[sectors] > distances + RANGE_NOISE
        stayed = (np.abs(travels) > _LEAST_SLIDE) & (np.abs(slides) < 0.5 * _LEAST_SLIDE)
        return bool(passed.sum() >= _LEAST_SIGHTINGS and not stayed.any())


def _flat_segments(sweep: Sweep) -> list[slice]:
    """Return the returns of each narrow foreground segment that faces the lidar."""
    segments = foreground(sweep)
    spans = np.abs(np.angle(sweep.local[segments.ends - 1] / sweep.local[segments.starts]))
    counts = segments.ends - segments.starts
    narrow = (counts > 1) & (spans < _WIDEST) & (counts * sweep.spacing < _WIDEST)
    narrow &= np.abs(sweep.local[segments.starts]) < _FARTHEST * sweep.range_max
    flat = []
    for returns in map(slice, segments.starts[narrow], segments.ends[narrow]):
        beams = sweep.points[returns] - sweep.origin
        middle = beams.mean()
        if (beams * (abs(middle) / middle)).real.std() < _ROUGHEST:
            flat.append(returns)
    return flat
