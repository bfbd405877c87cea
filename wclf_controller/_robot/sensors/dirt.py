"""Find dirt on the lidar: a narrow return that stays on one beam, whatever the robot does."""

from cmath import phase
from dataclasses import dataclass

import numpy as np

from .scan import THINNEST_ROD, Sweep
from .segments import RANGE_NOISE, foreground

_WIDEST = 0.06  # m; a leg is wider
_FEW_BEAMS = 3  # that count as narrow at any range
_NEAR = 1.0  # m within which a suspect is worth a turn to test it
_SUSPICIOUS = 0.04  # rad of half-width up to which a near return is more likely dirt than real
_JITTER = 1.5  # beams by which its direction may vary
_LEAST_SIGHTINGS = 4  # on one beam, which strays hardly reach by chance
_LEAST_TRAVEL = 0.06  # m by which a thing that stands still would have left its place on the beam
_TRAVEL_PER_RANGE = 0.1  # more for each metre of range: far rows of legs can feign it for a while
_LEAST_TURN = 0.25  # rad; more than the direction of a glint on glass can change
_SUSPECT_MISSES = 1  # scans in a row without a return that a suspect survives
_DIRT_MISSES = 20  # likewise
_WARNING_AGE = 20  # scans; slipping wheels, which feign dirt, are mostly found before that
_MOST_SPOTS = 64  # which bounds the time for each scan
_MOST_TRAIL = 500  # places, likewise


@dataclass
class _Spot:
    """`local` is its place as the lidar sees it, and `half_width` in radians."""

    local: complex
    half_width: float
    first_beam: complex
    trail: list[complex]
    """Where it seemed to lie in the room, until it was found out."""
    age: int = 0
    misses: int = 0
    is_dirt: bool = False


class DirtFilter:
    """Only returns at the very spot are ignored, so whatever comes nearer is an obstacle again."""

    def __init__(self) -> None:
        self._spots: list[_Spot] = []
        self.phantoms = np.empty(0, complex)
        """Places that earlier scans took for obstacles, and that the newest one has exposed."""

    @property
    def lasting(self) -> list[complex]:
        """Where dirt has been for long enough to warn of it, as seen from the lidar."""
        return [spot.local for spot in self._spots if spot.is_dirt and spot.age > _WARNING_AGE]

    @property
    def maybe_real(self) -> list[complex]:
        """The ignored spots that are wide enough to be a thing that keeps its place."""
        return [
            spot.local
            for spot in self._spots
            if spot.is_dirt and 2.0 * spot.half_width * abs(spot.local) > THINNEST_ROD
        ]

    @property
    def has_suspect(self) -> bool:
        """Whether a near return keeps its beam, and only a motion can tell if it is dirt."""
        return any(
            not spot.is_dirt
            and len(spot.trail) >= _LEAST_SIGHTINGS
            and abs(spot.local) < _NEAR
            and spot.half_width < _SUSPICIOUS
            for spot in self._spots
        )

    def clean(self, sweep: Sweep) -> Sweep:
        """Return the sweep with the dirty beams counted as ones that cannot see."""
        self.phantoms = np.empty(0, complex)
        for spot in self._spots:
            spot.age += 1
            spot.misses += 1
        self._follow_narrow_returns(sweep)
        dirty = np.zeros(len(sweep.points), bool)
        for spot in self._spots:
            if spot.is_dirt:
                hit = _same_place(
                    sweep.local, spot.local, spot.half_width + _JITTER * sweep.spacing
                )
                dirty |= hit
                spot.misses = 0 if hit.any() else spot.misses
        self._spots = [
            spot
            for spot in self._spots
            if spot.misses <= (_DIRT_MISSES if spot.is_dirt else _SUSPECT_MISSES)
        ][:_MOST_SPOTS]
        if not dirty.any():
            return sweep
        blind = np.angle(sweep.points[dirty] - sweep.origin)
        return sweep.select(~dirty)._replace(shaded=np.append(sweep.shaded, blind))

    def _follow_narrow_returns(self, sweep: Sweep) -> None:
        segments = foreground(sweep)
        widths = np.abs(sweep.local[segments.ends - 1] - sweep.local[segments.starts])
        narrow = (widths < _WIDEST) | (segments.ends - segments.starts <= _FEW_BEAMS)
        places = segments.means(sweep.local)[narrow]
        points = segments.means(sweep.points)[narrow]
        known = np.array([spot.local for spot in self._spots], complex)
        same = _same_place(places[:, None], known, _JITTER * sweep.spacing)
        for seen, old in zip(*np.nonzero(same)):
            self._see_again(self._spots[old], complex(points[seen]), sweep)
        new = ~same.any(axis=1)
        columns = (each[new].tolist() for each in (places, points, widths[narrow]))
        for local, point, width in zip(*columns):
            self._spots.append(
                _Spot(local, 0.5 * width / abs(local), point - sweep.origin, [point])
            )

    def _see_again(self, spot: _Spot, point: complex, sweep: Sweep) -> None:
        """Sliding sideways proves nothing, unless the robot turns: a glint on glass does that."""
        spot.misses = 0
        if spot.is_dirt:
            return
        trail = spot.trail
        if len(trail) < _LEAST_SIGHTINGS or abs(point - trail[-1]) > 0.5 * RANGE_NOISE:
            trail[_MOST_TRAIL:] = [point]
        beam = point - sweep.origin
        shift = (point - trail[0]) * abs(beam) / beam
        turned = abs(phase(beam / spot.first_beam)) > _LEAST_TURN
        travel = abs(shift) if turned else abs(shift.real) - _LEAST_TURN * abs(shift.imag)
        enough = _LEAST_TRAVEL + _TRAVEL_PER_RANGE * abs(beam)
        if len(trail) >= _LEAST_SIGHTINGS and travel > enough:
            # Had it been one real thing after another, those would still be there.
            earlier = np.array([[trail[0]], [trail[len(trail) // 2]]])
            spot.is_dirt = bool(np.abs(sweep.points - earlier).min(axis=1).max() > _LEAST_TRAVEL)
        if spot.is_dirt:
            self.phantoms = np.append(self.phantoms, trail)


def _same_place(places: np.ndarray, others: np.ndarray | complex, angle: float) -> np.ndarray:
    same_range = np.abs(np.abs(places) - np.abs(others)) < RANGE_NOISE
    return same_range & (np.abs(np.angle(places / others)) < angle)
