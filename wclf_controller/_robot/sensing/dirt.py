"""Find dirt on the lidar: a narrow return that stays on one beam, whatever the robot does."""

from cmath import phase
from dataclasses import dataclass, field

import numpy as np

from .scan import Sweep
from .segments import RANGE_NOISE, foreground

_WIDEST = 0.06  # m; a leg is wider
_FEW_BEAMS = 3  # that count as narrow at any range
_LEAST_SIGHTINGS = 3
_LEAST_TRAVEL = 0.08  # m by which a thing that stands still would have left its place on the beam
_LEAST_TURN = 0.25  # rad; more than the direction of a glint on glass can change
_SUSPECT_LIFE = 0.5  # s without a return after which a suspect is dropped
_DIRT_LIFE = 2.0  # s, likewise
_MOST_SPOTS = 64
_MOST_TRAIL = 500  # places


@dataclass
class _Spot:
    """`local` is its place as the lidar sees it; `first` is where it first seemed to lie."""

    local: complex
    reach: float
    first: complex
    first_beam: complex
    seen: float
    trail: list[complex] = field(default_factory=list)
    """Where it seemed to lie in the odometry frame, until it was found out."""
    is_dirt: bool = False


class DirtFilter:
    """Only returns at the very spot are ignored, so whatever comes nearer is an obstacle again."""

    def __init__(self) -> None:
        self._spots: list[_Spot] = []
        self.phantoms = np.empty(0, complex)
        """Places that earlier scans took for obstacles, and that the newest one has exposed."""

    @property
    def spots(self) -> list[complex]:
        """Where the dirt seems to be, as seen from the lidar."""
        return [spot.local for spot in self._spots if spot.is_dirt]

    def clean(self, sweep: Sweep, time: float) -> Sweep:
        """Return the sweep with the dirty beams counted as ones that cannot see."""
        self.phantoms = np.empty(0, complex)
        self._follow_narrow_returns(sweep, time)
        dirty = np.zeros(len(sweep.points), bool)
        for spot in self._spots:
            if spot.is_dirt:
                hit = np.abs(sweep.local - spot.local) < spot.reach
                dirty |= hit
                spot.seen = time if hit.any() else spot.seen
        self._spots = [
            spot
            for spot in self._spots[:_MOST_SPOTS]
            if time - spot.seen < (_DIRT_LIFE if spot.is_dirt else _SUSPECT_LIFE)
        ]
        if not dirty.any():
            return sweep
        blind = np.angle(sweep.points[dirty] - sweep.origin)
        return sweep.select(~dirty)._replace(shaded=np.append(sweep.shaded, blind))

    def _follow_narrow_returns(self, sweep: Sweep, time: float) -> None:
        segments = foreground(sweep)
        widths = np.abs(sweep.local[segments.ends - 1] - sweep.local[segments.starts])
        narrow = (widths < _WIDEST) | (segments.ends - segments.starts <= _FEW_BEAMS)
        known = np.array([spot.local for spot in self._spots], complex)
        places = segments.means(sweep.local)[narrow].tolist()
        points = segments.means(sweep.points)[narrow].tolist()
        for local, point, width in zip(places, points, widths[narrow].tolist()):
            misses = np.abs(known - local)
            noise = RANGE_NOISE + sweep.spacing * abs(local)
            if misses.min(initial=np.inf) < noise:
                self._see_again(self._spots[misses.argmin()], point, sweep, time)
            else:
                reach = noise + 0.5 * width
                self._spots.append(_Spot(local, reach, point, point - sweep.origin, time, [point]))

    def _see_again(self, spot: _Spot, point: complex, sweep: Sweep, time: float) -> None:
        """Sliding sideways proves nothing, unless the robot turns: a glint on glass does that."""
        spot.seen = time
        if spot.is_dirt:
            return
        if len(spot.trail) < _LEAST_SIGHTINGS or abs(point - spot.trail[-1]) > 0.5 * RANGE_NOISE:
            spot.trail = [*spot.trail[-_MOST_TRAIL:], point]
        beam = point - sweep.origin
        shift = (point - spot.first) * abs(beam) / beam
        turned = abs(phase(beam / spot.first_beam)) > _LEAST_TURN
        travel = abs(shift) if turned else abs(shift.real) - _LEAST_TURN * abs(shift.imag)
        enough = _LEAST_TRAVEL + sweep.spacing * abs(beam)
        if travel > enough and len(spot.trail) >= _LEAST_SIGHTINGS:
            spot.is_dirt = True
            self.phantoms = np.append(self.phantoms, spot.trail)
